//! Shows a number as a bar.

use super::{CellContent, CellInput, CellRenderer};
use crate::value::TypeKind;

pub struct PercentageCell;

impl CellRenderer for PercentageCell {
    fn render(&self, input: CellInput) -> CellContent {
        if *input.column_type == TypeKind::Boolean {
            return CellContent::Plain;
        }
        let number = input.value.text().parse::<f64>().ok().filter(|number| number.is_finite());
        number.map_or(CellContent::Plain, CellContent::Meter)
    }
}
