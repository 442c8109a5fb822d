//! Shows the result of a host's closure, or of a setting such as `list_value`.

use super::{CellContent, CellInput, CellRenderer};
use crate::value::Value;

/// A computed value, which is shown by the renderer that the column would otherwise have had.
pub struct ComputedCell {
    pub value: Value,
    pub column_renderer: &'static dyn CellRenderer,
}

impl CellRenderer for ComputedCell {
    fn replacement_value(&self) -> Option<&Value> {
        Some(&self.value)
    }

    fn render(&self, input: CellInput) -> CellContent {
        match self.column_renderer.render(input) {
            // Only a stored value can be downloaded.
            CellContent::Files => CellContent::Plain,
            content => content,
        }
    }
}
