//! A list of records, with its headings, search box, tabs, filters and links.

use minijinja::value::Serde;
use minijinja::{Value as TemplateValue, context};
use serde::Serialize;

use super::RenderContext;
use super::find::bar::FilterBar;
use super::find::chips::{FilterChip, filter_chips};
use super::find::views::{self, ViewSelectorView};
use super::link::LinkView;
pub use super::list_footer::ListFooter;
use super::list_heading::ColumnHeading;
use super::row::{RowLayout, RowView};
use super::urls::dom_id;
use crate::read::filter::FilterLookups;
use crate::read::{ListParams, RecordData};
use crate::state::SavedViews;

/// About how long a row's HTML is. It sets the initial size of a buffer.
const TYPICAL_ROW_BYTES: usize = 3000;

/// The `list` variable of `list/index.html`.
#[derive(Serialize)]
pub struct ListView<'a> {
    headings: Vec<ColumnHeading<'a>>,
    /// The rows. This is empty once they have been rendered into `rows_html`.
    records: Vec<RowView<'a>>,
    /// The rows as HTML from the row cache. It replaces `records` when no template is overridden.
    rows_html: Option<TemplateValue>,
    /// Whether the table has a last column for each row's links.
    has_actions: bool,
    search: Option<SearchBox<'a>>,
    tabs: Vec<ScopeTab<'a>>,
    /// The active conditions, each with a link that removes it.
    filters: Vec<FilterChip>,
    /// The inputs of the filters that the settings declare.
    controls: Option<FilterBar>,
    /// The selector of saved views.
    views: Option<ViewSelectorView<'a>>,
    /// Warnings about the parts of the open saved view that no longer work.
    notices: Vec<String>,
    /// Links to the panels for filters, columns, export and so on.
    tools: Vec<LinkView>,
    /// The action links that belong to the whole list, such as New.
    actions: Vec<LinkView>,
    /// `None` when records cannot be marked for bulk actions.
    marks: Option<BulkActionBar>,
}

/// The bar of actions on the records that the user has marked with checkboxes.
#[derive(Serialize)]
struct BulkActionBar {
    actions: Vec<LinkView>,
    /// A hash of the list's conditions. When it changes, "all records" means other records, so the
    /// browser must not keep the old marks.
    selection: String,
}

#[derive(Serialize)]
struct SearchBox<'a> {
    text: &'a str,
    url: String,
    /// The list's other parameters, as hidden inputs, so that a new search keeps them.
    kept: Vec<(String, String)>,
    /// Whether to search as the user types.
    is_live: bool,
    /// Whether the box is collapsed until its link is clicked.
    is_behind_link: bool,
}

/// A tab above the list that chooses a scope.
#[derive(Serialize)]
struct ScopeTab<'a> {
    /// The scope's name. It is empty for the tab of all records.
    name: &'a str,
    label: String,
    url: String,
    is_current: bool,
}

impl<'a> ListView<'a> {
    pub fn new(
        render: &'a RenderContext,
        records: &[RecordData],
        lookups: &FilterLookups,
        saved_views: &'a SavedViews,
    ) -> Self {
        let layout = RowLayout::new(render);
        Self {
            headings: layout
                .columns
                .iter()
                .map(|&column_id| ColumnHeading::new(render, column_id, records))
                .collect(),
            records: records
                .iter()
                .map(|record| RowView::with_layout(render, &layout, record))
                .collect(),
            rows_html: None,
            has_actions: layout.has_actions,
            tabs: scope_tabs(render),
            search: search_box(render),
            filters: filter_chips(render, lookups, saved_views),
            controls: FilterBar::new(render, lookups),
            views: ViewSelectorView::new(render, saved_views),
            notices: views::stale_view_notices(render),
            tools: render.tool_links(),
            actions: render.list_actions(),
            marks: layout.has_marks.then(|| bulk_action_bar(render)),
        }
    }

    /// Renders `records` into `rows_html` through the row cache. It does nothing if any template is
    /// overridden, since the cache is then off.
    ///
    /// `assets` is the URL of the folder of static files, which holds the icons.
    pub fn with_rendered_rows(
        mut self,
        render: &RenderContext,
        record_template: &'static str,
        assets: &str,
    ) -> Result<Self, String> {
        if render.templates.has_overrides() {
            return Ok(self);
        }
        let id = render.list_id();
        let base = render.base_path;
        let is_top = render.location.is_top;
        let language = render.locale.language();
        // Every variable that the template gets below must be in the cache key.
        let other_inputs = (record_template, &id, base, is_top, assets, language);
        let mut html = String::with_capacity(self.records.len() * TYPICAL_ROW_BYTES);
        for row in std::mem::take(&mut self.records) {
            render.templates.row_cache.append_row(&mut html, row, &other_inputs, |row| {
                let scaffold = context! { id => id.as_str(), is_top };
                let context = context! { record => Serde(row), scaffold, base, assets, language };
                render.templates.render(None, record_template, context)
            })?;
        }
        Ok(Self { rows_html: Some(TemplateValue::from_safe_string(html)), ..self })
    }
}

fn bulk_action_bar(render: &RenderContext) -> BulkActionBar {
    let selection = ListParams {
        columns: Vec::new(),
        sort: Vec::new(),
        page: None,
        per_page: None,
        ..render.effective_params.clone()
    };
    BulkActionBar {
        actions: render.bulk_actions(),
        selection: dom_id(&render.list_url_for(&selection)),
    }
}

/// Returns a tab for all records, and one for each scope that is offered as a tab. Returns no tabs
/// if there is no such scope.
fn scope_tabs<'a>(render: &'a RenderContext) -> Vec<ScopeTab<'a>> {
    let scaffold = render.scaffold;
    if scaffold.list.tab_scopes.is_empty() {
        return Vec::new();
    }
    let active_scopes = &render.effective_params.scopes;
    let mut tabs = vec![ScopeTab {
        name: "",
        label: render.locale.word("tab-all"),
        url: render.list_url_after_change(|params| params.set_scopes(Vec::new())),
        is_current: active_scopes.is_empty(),
    }];
    for &scope_index in &scaffold.list.tab_scopes {
        let scope = &scaffold.scopes[scope_index];
        tabs.push(ScopeTab {
            name: &scope.name,
            label: scope.label.clone(),
            url: render.list_url_after_change(|params| params.set_scopes(vec![scope_index])),
            is_current: active_scopes.contains(&scope_index),
        });
    }
    tabs
}

/// Returns `None` when no column is searchable and the URL has no search text either.
fn search_box<'a>(render: &'a RenderContext) -> Option<SearchBox<'a>> {
    let text = render.params.search.as_str();
    if render.scaffold.search_paths.is_empty() && text.is_empty() {
        return None;
    }
    let other_params = ListParams { search: String::new(), page: None, ..render.params.clone() };
    Some(SearchBox {
        text,
        url: render.path(&[]),
        kept: render.query_pairs(&other_params).0,
        is_live: render.scaffold.list.searches_live,
        is_behind_link: render.scaffold.list.is_search_collapsed,
    })
}
