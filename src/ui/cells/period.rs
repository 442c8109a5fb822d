//! Shows a date as the name of its month or week.

use super::{CellContent, CellInput, CellRenderer};
use crate::value::Period;

pub struct PeriodCell(pub Period);

impl CellRenderer for PeriodCell {
    fn render(&self, _input: CellInput) -> CellContent {
        let pattern_id = match self.0 {
            Period::Month => "format-month",
            Period::Week => "format-week",
        };
        CellContent::Period { period: self.0, pattern_id }
    }
}
