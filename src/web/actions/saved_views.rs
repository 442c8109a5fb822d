//! The panel where a user saves, renames and deletes a list's views.

use axum::http::StatusCode;
use minijinja::context;
use minijinja::value::Serde;

use super::context::ActionContext;
use crate::common::Message;
use crate::read::ListParams;
use crate::scaffold::NamedView;
use crate::state::State;
use crate::view::find::views;
use crate::view::with_query;
use crate::web::http_error::{HttpError, HttpResult};

const MAX_LABEL_CHARS: usize = 80;
/// The most views that one user may save for one scaffold. Every list request loads them all.
const MAX_VIEWS: usize = 100;

/// A view as it was posted, and why it was not saved.
struct RejectedView<'a> {
    view: &'a NamedView,
    reason: Message,
}

pub fn show_panel(action: &ActionContext<'_>) -> HttpResult {
    render_panel(action, None)
}

/// Saves the list's parameters as a new view. If `name` is given, changes that view's label and
/// sharing instead.
///
/// For an existing view the `do` field may be `delete`, or `replace` to overwrite its parameters
/// with the list's current ones.
pub async fn submit(action: &ActionContext<'_>, name: Option<&str>) -> HttpResult {
    let render = &action.render;
    let posted = &action.request.form;
    let state =
        action.request.app.site.services.state.open().await.map_err(HttpError::unavailable)?;
    let mut view = match name {
        Some(name) => find_changeable_view(action, name)?.clone(),
        None => NamedView { owner: Some(render.access.user.name().into()), ..NamedView::default() },
    };
    if name.is_some() && posted.get("do") == "delete" {
        return delete(action, state, &view).await;
    }
    view.label = posted.get("label").trim().into();
    view.is_shared = posted.get("shared") == "1";
    if let Some(reason) = validation_error(action, &view) {
        return render_panel(action, Some(RejectedView { view: &view, reason }));
    }
    if name.is_none() || posted.get("do") == "replace" {
        view.query = render
            .query_pairs(&ListParams { page: None, ..render.effective_params.clone() })
            .encode();
    }
    match name {
        Some(_) => state.update_view(&view).await?,
        None => view.name = state.add_view(&render.scaffold.name, &view).await?,
    }
    // Someone who stops sharing another user's view can no longer open it.
    let is_still_visible =
        view.is_shared || view.owner.as_deref() == Some(render.access.user.name());
    let url = if is_still_visible {
        with_query(&render.path(&[]), "view", &view.name)
    } else {
        render.path(&[])
    };
    action.return_to_list(
        &url,
        &render.locale.text(&Message::new("flash-saved").with("label", view.label)),
    )
}

async fn delete(action: &ActionContext<'_>, state: &State, view: &NamedView) -> HttpResult {
    let render = &action.render;
    state.delete_view(&view.name).await?;
    let flash =
        render.locale.text(&Message::new("flash-deleted").with("label", view.label.as_str()));
    let is_open = render.params.view.as_ref().is_some_and(|open| open.view.name == view.name);
    // If the deleted view was open, its name must not stay in the URL.
    let url = if is_open { render.path(&[]) } else { render.url(&[]) };
    action.return_to_list(&url, &flash)
}

/// Finds a view by name. It is a 403 if the user may not change it.
fn find_changeable_view<'a>(
    action: &'a ActionContext,
    name: &str,
) -> Result<&'a NamedView, HttpError> {
    let view = action
        .saved_views
        .views(action.render.scaffold)
        .find(|view| view.name == name)
        .ok_or_else(HttpError::page_not_found)?;
    if !view.may_be_changed_by(&action.render.access.user) {
        return Err(HttpError::forbidden("error-forbidden"));
    }
    Ok(view)
}

/// Returns why a view cannot be saved, or `None` if it can.
fn validation_error(action: &ActionContext<'_>, view: &NamedView) -> Option<Message> {
    let others =
        || action.saved_views.views(action.render.scaffold).filter(|other| other.name != view.name);
    if !(1..=MAX_LABEL_CHARS).contains(&view.label.chars().count())
        || view.label.contains(char::is_control)
    {
        Some(Message::new("view-bad-label").with("limit", MAX_LABEL_CHARS))
    } else if others().any(|other| other.label.to_lowercase() == view.label.to_lowercase()) {
        Some(Message::new("view-taken"))
    } else {
        let is_full = others().filter(|other| other.owner == view.owner).count() >= MAX_VIEWS;
        is_full.then(|| Message::new("view-too-many").with("limit", MAX_VIEWS))
    }
}

/// Renders the panel. A `rejected` view is shown as it was typed, with its error.
fn render_panel(action: &ActionContext<'_>, rejected: Option<RejectedView>) -> HttpResult {
    let render = &action.render;
    let status = if rejected.is_some() { StatusCode::UNPROCESSABLE_ENTITY } else { StatusCode::OK };
    let context = context! {
        views => Serde(views::saved_view_links(render, &action.saved_views)),
        url => render.url(&["-", "views"]),
        message => rejected.as_ref().map(|rejected| render.locale.text(&rejected.reason)),
        typed => rejected.map(|RejectedView { view, .. }| context! {
            name => view.name.as_str(),
            label => view.label.as_str(),
            is_shared => view.is_shared,
        }),
    };
    action.request.render(
        action
            .panel("find/views.html", context)
            .title(render.locale.word("tool-views"))
            .status(status),
    )
}
