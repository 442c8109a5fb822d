//! A list's saved views, for the selector above it and the panel that manages them.

use serde::Serialize;

use crate::common::Message;
use crate::config::ViewSelector;
use crate::state::SavedViews;
use crate::view::{RenderContext, with_query};

/// `list.views`, which `list/views.html` renders.
#[derive(Serialize)]
pub struct ViewSelectorView<'a> {
    /// Whether the selector is links, radio buttons or a select.
    kind: ViewSelector,
    url: String,
    views: Vec<SavedViewLink<'a>>,
}

/// One saved view, with the URL that opens it.
#[derive(Serialize)]
pub struct SavedViewLink<'a> {
    /// The view's name in a URL. It is empty for the entry that opens the list with no view.
    name: &'a str,
    label: String,
    url: String,
    is_current: bool,
    /// Whether other users have the view too.
    is_shared: bool,
    /// Where the view is renamed or deleted. `None` when this user may not.
    change_url: Option<String>,
}

impl<'a> ViewSelectorView<'a> {
    /// Returns `None` if the list has no saved views.
    pub fn new(render: &'a RenderContext, saved_views: &'a SavedViews) -> Option<Self> {
        let mut views = saved_view_links(render, saved_views);
        if views.is_empty() {
            return None;
        }
        let url = render.path(&[]);
        let no_view = SavedViewLink {
            name: "",
            label: render.locale.word("view-default"),
            url: url.clone(),
            is_current: render.params.view.is_none(),
            is_shared: true,
            change_url: None,
        };
        views.insert(0, no_view);
        Some(Self { kind: render.scaffold.list.view_selector, url, views })
    }
}

/// Returns a link for each saved view that this user has for the list.
pub fn saved_view_links<'a>(
    render: &'a RenderContext,
    saved_views: &'a SavedViews,
) -> Vec<SavedViewLink<'a>> {
    let entries = saved_views.views(render.scaffold).map(|view| SavedViewLink {
        name: &view.name,
        label: view.label.clone(),
        url: with_query(&render.path(&[]), "view", &view.name),
        is_current: render
            .params
            .view
            .as_ref()
            .is_some_and(|open_view| open_view.view.name == view.name),
        is_shared: view.is_shared,
        change_url: view
            .may_be_changed_by(&render.access.user)
            .then(|| render.url(&["-", "views", &view.name])),
    });
    entries.collect()
}

/// Returns warnings about the parts of the open saved view that no longer work, as after a column
/// was dropped.
///
/// Only a user who could repair the view gets the details, since those may name hidden columns.
pub fn stale_view_notices(render: &RenderContext) -> Vec<String> {
    let Some(open_view) = &render.params.view else { return Vec::new() };
    if open_view.dropped_parts.is_empty() {
        return Vec::new();
    }
    let locale = render.locale;
    let mut notices = vec![locale.text(&Message::new("view-losses"))];
    if open_view.view.may_be_changed_by(&render.access.user) {
        let errors = open_view.dropped_parts.iter();
        notices.extend(errors.map(|error| locale.text(&locale.param_error_message(error.clone()))));
    }
    notices.dedup();
    notices
}
