//! Shows a column's files as downloads, with a thumbnail for a picture.

use super::{CellColumn, CellContent, CellInput, CellRenderer};

pub struct FileCell;

impl CellRenderer for FileCell {
    fn check_column(&self, column: CellColumn) -> Result<(), &'static str> {
        if column.holds_files || column.kind.is_binary() {
            return Ok(());
        }
        Err("`image` and `file` need a binary column, or the `form_ui` `file` or `files`")
    }

    fn render(&self, _input: CellInput) -> CellContent {
        CellContent::Files
    }
}
