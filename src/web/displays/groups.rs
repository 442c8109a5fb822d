//! The display of a grouped list: a row for each group with its count, and an optional chart.

use async_trait::async_trait;
use minijinja::context;
use minijinja::value::Serde;

use super::display::{DisplayContent, ListDisplay};
use super::table::TableDisplay;
use crate::access::HookError;
use crate::db::Connection;
use crate::read::{CountMode, ListPage, ListParams};
use crate::view::find::groups::GroupedListView;
use crate::view::list::ListFooter;
use crate::view::{DisplayPartials, RenderContext};

pub struct GroupsDisplay;

#[async_trait]
impl ListDisplay for GroupsDisplay {
    fn accepts(&self, params: &ListParams) -> bool {
        params.group.is_some()
    }

    fn partials(&self) -> DisplayPartials {
        DisplayPartials { name: "groups", template: "list/groups.html", ..TableDisplay.partials() }
    }

    async fn load(
        &self,
        connection: &mut Connection,
        render: &RenderContext<'_>,
        count_mode: CountMode,
    ) -> Result<DisplayContent, HookError> {
        let &RenderContext { access, scaffold, effective_params: ref params, .. } = render;
        let grouping = params.group.as_ref().expect("`accepts` has checked for a grouping");
        // No records are drawn, so no long value is needed in full.
        let needs_full_value = |_: &str| false;
        let page =
            ListPage::load(connection, access, scaffold, params, count_mode, needs_full_value)
                .await?;
        let rows = page.load_groups(connection, grouping).await?;
        let variables = context! {
            footer => Serde(ListFooter::new(render, &page)),
            groups => Serde(GroupedListView::new(render, grouping, &rows, &page.aggregate_results)),
        };
        Ok(DisplayContent { records: Vec::new(), variables })
    }
}
