//! The trait that every display of a list implements.

use async_trait::async_trait;
use minijinja::Value;
use serde::Serialize;

use crate::access::HookError;
use crate::db::Connection;
use crate::read::{CountMode, ListParams, RecordData};
use crate::view::RenderContext;

/// One way to show a list's records, such as a table.
#[async_trait]
pub trait ListDisplay: Sync {
    /// Returns whether a list's parameters ask for this display.
    fn accepts(&self, params: &ListParams) -> bool;

    /// Returns the display's name, and the templates that draw it.
    fn partials(&self) -> DisplayPartials;

    /// Runs the display's queries, and builds what its templates read.
    async fn load(
        &self,
        connection: &mut Connection,
        render: &RenderContext<'_>,
        count_mode: CountMode,
    ) -> Result<DisplayContent, HookError>;
}

/// The `display` variable of a scaffold's templates.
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

/// What a display has loaded.
pub struct DisplayContent {
    /// The records that its template gets as `list.records`.
    pub records: Vec<RecordData>,
    /// Its other template variables. They include `footer`, which has the count and page links.
    pub variables: Value,
}
