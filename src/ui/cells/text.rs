//! Shows a value as plain text.

use super::{CellContent, CellInput, CellRenderer};

pub enum TextCell {
    /// Text that a list cuts short.
    Short,
    Full,
}

impl CellRenderer for TextCell {
    fn is_cut_in_lists(&self) -> bool {
        match self {
            Self::Short => true,
            Self::Full => false,
        }
    }

    fn render(&self, _input: CellInput) -> CellContent {
        CellContent::Plain
    }
}
