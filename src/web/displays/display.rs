//! The trait that every display of a list implements.

use async_trait::async_trait;
use minijinja::Value;

use crate::access::HookError;
use crate::db::Connection;
use crate::read::{CountMode, ListParams, RecordData};
use crate::view::{DisplayPartials, RenderContext};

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

/// What a display has loaded.
pub struct DisplayContent {
    /// The records that its template gets as `list.records`.
    pub records: Vec<RecordData>,
    /// Its other template variables. They include `footer`, which has the count and page links.
    pub variables: Value,
}
