//! Shows a value by its label in the column's options.

use super::{CellContent, CellInput, CellRenderer};

pub struct LabelCell {
    pub as_badge: bool,
}

impl CellRenderer for LabelCell {
    fn render(&self, _input: CellInput) -> CellContent {
        CellContent::Label { as_badge: self.as_badge }
    }
}
