//! Loads, saves, renames and deletes a list's views.

use axum::http::StatusCode;
use minijinja::context;
use minijinja::value::Serde;

use super::ActionContext;
use crate::common::Message;
use crate::config::Action as Tool;
use crate::read::ListParams;
use crate::scaffold::NamedView;
use crate::state::{SavedViews, State};
use crate::value::QueryPairs;
use crate::view::find::views;
use crate::view::{ScaffoldLocation, with_query};
use crate::web::failure::{HttpError, HttpResult};
use crate::web::route::Endpoint;
use crate::web::visit::RequestContext;

const MAX_LABEL: usize = 80;
/// For one user and scaffold. Each list loads them all.
const MAX_VIEWS: usize = 100;

/// As little of what the user has saved as this request can need.
pub async fn shelf(
    visit: &RequestContext,
    place: &ScaffoldLocation,
    query: &QueryPairs,
    action: &Endpoint,
) -> Result<SavedViews, HttpError> {
    let (scaffold, user, key) = (&place.scaffold, &visit.access()?.user, place.layout_key());
    let matches_view = |query: &str| query.contains("view]") || query.contains("view%5D");
    let needs_all = action.tool() == Some(Tool::Filter)
        || query
            .0
            .iter()
            .map(|(name, _)| name)
            .chain(&scaffold.list.default_query)
            .any(|text| matches_view(text));
    if !needs_all
        && *action != Endpoint::Index
        && action.tool() != Some(Tool::Views)
        && !query.has("view")
    {
        return Ok(SavedViews::default());
    }
    let Some(state) =
        visit.app.site.services.state.existing().await.map_err(HttpError::unavailable)?
    else {
        return Ok(SavedViews::default());
    };
    let mut shelf =
        state.shelf(user, Some(scaffold.name.as_str()).filter(|_| !needs_all), &key).await?;
    if !needs_all && shelf.views(scaffold).any(|view| matches_view(&view.query)) {
        shelf = state.shelf(user, None, &key).await?;
    }
    // They could not be reset.
    shelf.layout.take_if(|_| !scaffold.offers(Tool::Columns));
    Ok(shelf)
}

pub fn open(call: &ActionContext<'_>) -> HttpResult {
    draw(call, None)
}

/// For a view that exists, `do` is `delete`, or `replace` to give it what the list shows now.
pub async fn keep(call: &ActionContext<'_>, name: Option<&str>) -> HttpResult {
    let (root, form) = (&call.render, &call.request.form);
    let state =
        call.request.app.site.services.state.open().await.map_err(HttpError::unavailable)?;
    let mut view = match name {
        Some(name) => changeable(call, name)?.clone(),
        None => NamedView { owner: Some(root.access.user.name().into()), ..NamedView::default() },
    };
    if name.is_some() && form.get("do") == "delete" {
        return delete(call, state, &view).await;
    }
    (view.label, view.is_shared) = (form.get("label").trim().into(), form.get("shared") == "1");
    if let Some(refusal) = refusal(call, &view) {
        return draw(call, Some((&view, refusal)));
    }
    if name.is_none() || form.get("do") == "replace" {
        view.query =
            root.pairs(&ListParams { page: None, ..root.effective_params.clone() }).encode();
    }
    match name {
        Some(_) => state.change_view(&view).await?,
        None => view.name = state.add_view(&root.scaffold.name, &view).await?,
    }
    let is_still_seen = view.is_shared || view.owner.as_deref() == Some(root.access.user.name());
    let url = if is_still_seen {
        with_query(&root.path(&[]), "view", &view.name)
    } else {
        root.path(&[])
    };
    call.reload(&url, &root.locale.text(&Message::new("flash-saved").with("label", view.label)))
}

async fn delete(call: &ActionContext<'_>, state: &State, view: &NamedView) -> HttpResult {
    let root = &call.render;
    state.delete_view(&view.name).await?;
    let flash = root.locale.text(&Message::new("flash-deleted").with("label", view.label.as_str()));
    let is_open = root.params.view.as_ref().is_some_and(|open| open.view.name == view.name);
    call.reload(&if is_open { root.path(&[]) } else { root.url(&[]) }, &flash)
}

fn changeable<'a>(call: &'a ActionContext, name: &str) -> Result<&'a NamedView, HttpError> {
    let view = call
        .saved_views
        .views(call.render.scaffold)
        .find(|view| view.name == name)
        .ok_or_else(HttpError::no_page)?;
    Some(view)
        .filter(|view| view.may_be_changed_by(&call.render.access.user))
        .ok_or_else(|| HttpError::forbidden("error-forbidden"))
}

fn refusal(call: &ActionContext<'_>, view: &NamedView) -> Option<Message> {
    let others =
        || call.saved_views.views(call.render.scaffold).filter(|other| other.name != view.name);
    if !(1..=MAX_LABEL).contains(&view.label.chars().count())
        || view.label.contains(char::is_control)
    {
        Some(Message::new("view-bad-label").with("limit", MAX_LABEL))
    } else if others().any(|other| other.label.to_lowercase() == view.label.to_lowercase()) {
        Some(Message::new("view-taken"))
    } else {
        let is_full = others().filter(|other| other.owner == view.owner).count() >= MAX_VIEWS;
        is_full.then(|| Message::new("view-too-many").with("limit", MAX_VIEWS))
    }
}

/// `refused` is a view as it was posted, and why it was not kept.
fn draw(call: &ActionContext<'_>, refused: Option<(&NamedView, Message)>) -> HttpResult {
    let root = &call.render;
    let status = if refused.is_some() { StatusCode::UNPROCESSABLE_ENTITY } else { StatusCode::OK };
    let context = context! {
        views => Serde(views::entries(root, &call.saved_views)),
        url => root.url(&["-", "views"]),
        message => refused.as_ref().map(|(_, message)| root.locale.text(message)),
        typed => refused.map(|(view, _)| context! {
            name => view.name.as_str(),
            label => view.label.as_str(),
            is_shared => view.is_shared,
        }),
    };
    call.request.render(
        call.panel("find/views.html", context).title(root.locale.word("tool-views")).status(status),
    )
}
