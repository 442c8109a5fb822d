//! Finds the scaffold that a request is for, checks permission, and calls the endpoint's handler.

use std::sync::Arc;

use axum::Extension;
use axum::http::header;
use axum::response::IntoResponse;
use futures_util::FutureExt;
use futures_util::future::{BoxFuture, ready};
use minijinja::{Value, context};

use super::context::ActionContext;
use super::index::{self, render_inline_list};
use super::{
    bulk, cell, columns, delete, existing, export, files, filter, form, history, idempotency,
    import, link, options, refresh, save, saved_views, show, singular,
};
use crate::access::Access;
use crate::view::ScaffoldLocation;
use crate::web::endpoint::{Endpoint, ToolbarPanel};
use crate::web::http_error::{HttpError, HttpResult};
use crate::web::location;
use crate::web::render::Screen;
use crate::web::request_context::RequestContext;
use crate::web::route::{Route, RouteRoot};

/// Handles every request to a scaffold's screens.
pub async fn dispatch(Extension(request): Extension<Arc<RequestContext>>) -> HttpResult {
    let access = request.access()?;
    let Some(route) = &request.route else {
        return reject_unknown_route(request.parts.uri.path());
    };
    let locations = resolve_locations(access, route).await?;
    let [location] = locations.as_slice() else {
        return render_several_lists(&request, access, &locations).await;
    };
    let endpoint = &route.endpoint;
    HttpError::check_denial(access.denial(endpoint.required_permission(), &location.scaffold))?;
    if endpoint.required_action().is_some_and(|required| !location.scaffold.offers_action(required))
    {
        return Err(HttpError::forbidden("error-not-offered"));
    }
    access.progress.set_origin(endpoint.write_source(), &location.scaffold.name);
    let action = ActionContext::new(&request, access, location, &request.query, endpoint).await?;
    if endpoint.must_run_once() {
        idempotency::run_once(&action, call_handler(&action, endpoint)).await
    } else {
        call_handler(&action, endpoint).await
    }
}

/// Responds with a 405 if the path exists for other methods, and otherwise with a 404.
fn reject_unknown_route(path: &str) -> HttpResult {
    let allowed = Route::allowed_methods(path).join(", ");
    if allowed.is_empty() {
        return Err(HttpError::page_not_found());
    }
    Ok(([(header::ALLOW, allowed)], HttpError::method_not_allowed()).into_response())
}

/// Calls an endpoint's handler. Each future is boxed, because a single `async fn` would be as large
/// as the largest handler's state.
fn call_handler<'a>(
    action: &'a ActionContext<'_>,
    endpoint: &'a Endpoint,
) -> BoxFuture<'a, HttpResult> {
    match endpoint {
        Endpoint::Index => index::show_list(action).boxed(),
        Endpoint::Total => index::show_total(action).boxed(),
        Endpoint::Row { key } => index::show_row(action, key).boxed(),
        Endpoint::Show { key } => show::show(action, key).boxed(),
        Endpoint::History { key } => history::show(action, key).boxed(),
        Endpoint::New => form::show(action, None).boxed(),
        Endpoint::Edit { key } => form::show(action, Some(key)).boxed(),
        Endpoint::Duplicate { key } => form::duplicate(action, key).boxed(),
        Endpoint::Refresh { key, path } => refresh::refresh(action, key.as_deref(), path).boxed(),
        Endpoint::Download { key, column } => files::download(action, key, column).boxed(),
        Endpoint::Upload { column } => files::upload(action, column).boxed(),
        Endpoint::PendingUpload { column } => files::download_pending(action, column).boxed(),
        Endpoint::Images { column } => files::show_images(action, column).boxed(),
        Endpoint::AddImage { column } => files::add_image(action, column).boxed(),
        Endpoint::Create => save::save(action, None).boxed(),
        Endpoint::Update { key } => save::save(action, Some(key)).boxed(),
        Endpoint::ConfirmDelete { key } => delete::confirm(action, key, None).boxed(),
        Endpoint::Delete { key } => delete::delete(action, key).boxed(),
        Endpoint::FieldOptions { column } => options::search(action, column).boxed(),
        Endpoint::OpenSingular => singular::open(action).boxed(),
        Endpoint::SearchExisting => existing::search(action).boxed(),
        Endpoint::AddExisting => existing::add(action).boxed(),
        Endpoint::Panel(ToolbarPanel::Filter) => filter::handle_builder(action).boxed(),
        Endpoint::Panel(ToolbarPanel::Columns) => ready(columns::show_panel(action)).boxed(),
        Endpoint::Panel(ToolbarPanel::Group) => ready(index::show_group_panel(action)).boxed(),
        Endpoint::Panel(ToolbarPanel::Views) => ready(saved_views::show_panel(action)).boxed(),
        Endpoint::FilterChoices { name } => filter::search_choices(action, name).boxed(),
        Endpoint::EditCell { key, column } => cell::edit(action, key, column).boxed(),
        Endpoint::SaveCell { key, column } => cell::save(action, key, column).boxed(),
        Endpoint::ActionLink { key, name, stage } => {
            link::handle(action, key.as_deref(), name, stage).boxed()
        }
        Endpoint::BulkEdit(stage) => bulk::edit(action, stage).boxed(),
        Endpoint::BulkDelete(stage) => bulk::delete(action, stage).boxed(),
        Endpoint::Export(format) => export::export(action, *format).boxed(),
        Endpoint::Import => import::import(action).boxed(),
        Endpoint::SaveColumns => columns::submit(action).boxed(),
        Endpoint::SaveView { name } => saved_views::submit(action, name.as_deref()).boxed(),
    }
}

/// Follows a route from its root through each nesting step. Returns one location, or one for each
/// association if the last step names several.
async fn resolve_locations(
    access: &Access,
    route: &Route,
) -> Result<Vec<ScaffoldLocation>, HttpError> {
    let mut locations = vec![match &route.root {
        RouteRoot::Scaffold(name) => location::top_level(access, name)?,
        RouteRoot::Embed(token) => {
            let embed = access.embed.as_ref().ok_or_else(HttpError::page_not_found)?;
            location::embedded(access, embed, &format!("/-/embed/{token}")).await?
        }
    }];
    for step in &route.steps {
        // Only the last step can name several associations, so there is exactly one location here.
        let parent_location = locations.swap_remove(0);
        let connection = &mut access.database().acquire().await?;
        let parent = location::find_parent(connection, access, &parent_location, &step.key).await?;
        for (name_index, name) in step.associations.iter().enumerate() {
            // A path may not name the same association twice.
            if step.associations[..name_index].contains(name) {
                return Err(HttpError::page_not_found());
            }
            let column_id =
                parent_location.scaffold.find_column(name).ok_or_else(HttpError::page_not_found)?;
            let nested =
                location::nested(connection, access, &parent_location, &parent, column_id).await?;
            locations.push(nested);
        }
    }
    Ok(locations)
}

/// Shows the nested lists of several associations together.
async fn render_several_lists(
    request: &RequestContext,
    access: &Access,
    locations: &[ScaffoldLocation],
) -> HttpResult {
    let mut lists = Vec::new();
    for location in locations {
        lists.push(render_inline_list(request, access, location).await?);
    }
    let labels: Vec<_> =
        locations.iter().map(|location| location.scaffold.label.as_str()).collect();
    let screen = Screen::new("list/several.html", context! { lists => Value::from(lists) });
    request.render(screen.title(labels.join(", ")).breadcrumbs(&locations[0].breadcrumbs))
}
