//! The default display: a page of records, as the rows of a table.

use async_trait::async_trait;
use minijinja::context;
use minijinja::value::Serde;

use super::display::{DisplayContent, ListDisplay};
use crate::access::HookError;
use crate::db::Connection;
use crate::read::{CountMode, ListPage, ListParams};
use crate::view::list::ListFooter;
use crate::view::{DisplayPartials, RenderContext};

pub struct TableDisplay;

#[async_trait]
impl ListDisplay for TableDisplay {
    fn accepts(&self, _params: &ListParams) -> bool {
        true
    }

    fn partials(&self) -> DisplayPartials {
        DisplayPartials {
            name: "table",
            template: "list/displays/table.html",
            record_template: "list/record.html",
            cell_template: "list/cell.html",
            calculations_template: "list/calculations.html",
        }
    }

    async fn load(
        &self,
        connection: &mut Connection,
        render: &RenderContext<'_>,
        count_mode: CountMode,
    ) -> Result<DisplayContent, HookError> {
        let &RenderContext { access, scaffold, effective_params: ref params, .. } = render;
        // Long values are shortened in a list, except those that a custom template may read.
        let is_read_by_override = |column: &str| render.templates.reads_value(column);
        let page =
            ListPage::load(connection, access, scaffold, params, count_mode, is_read_by_override)
                .await?;
        let variables = context! { footer => Serde(ListFooter::new(render, &page)) };
        Ok(DisplayContent { records: page.into_records(connection).await?, variables })
    }
}
