//! Shows 1 and 0 as yes and no.

use super::{CellContent, CellInput, CellRenderer};

pub struct BooleanCell {
    pub as_checkbox: bool,
}

impl CellRenderer for BooleanCell {
    fn render(&self, input: CellInput) -> CellContent {
        let Some(flag @ (0 | 1)) = input.value.integer() else { return CellContent::Plain };
        CellContent::YesOrNo { is_yes: flag == 1, as_checkbox: self.as_checkbox }
    }
}
