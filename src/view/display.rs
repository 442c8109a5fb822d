//! The templates that draw a list's records in one display, such as the table.

use serde::Serialize;

/// The `scaffold.display` variable of a template.
///
/// The response to a write redraws a record, a cell or the calculations with the templates that are
/// named here, so that no action needs to know which display is on screen.
#[derive(Clone, Copy, Serialize)]
pub struct DisplayPartials {
    /// The value of the `data-display` attribute.
    pub name: &'static str,
    /// Draws all the records.
    pub template: &'static str,
    /// Draws one record. The browser scripts find it by `data-record`, `id` and `data-url`.
    pub record_template: &'static str,
    /// Draws one value that can be edited in place.
    pub cell_template: &'static str,
    /// Draws the calculations over the whole list, such as sums.
    pub calculations_template: &'static str,
}
