//! Finds a request's root, authorises its action, and hands it over.

use std::sync::Arc;

use axum::Extension;
use axum::http::header;
use axum::response::IntoResponse;
use futures_util::FutureExt;
use futures_util::future::{BoxFuture, ready};
use minijinja::{Value, context};

use super::{
    ActionContext, bulk, cell, columns, destroy, existing, export, files, filter, form, history,
    import, index, link, once, open, options, refresh, save, show, views,
};
use crate::access::Access;
use crate::config::Action as Tool;
use crate::read::CountMode;
use crate::value::QueryPairs;
use crate::view::ScaffoldLocation;
use crate::web::failure::{HttpError, HttpResult};
use crate::web::place;
use crate::web::render::Screen;
use crate::web::route::{Endpoint, Route, Stage, Start};
use crate::web::visit::RequestContext;

pub async fn dispatch(Extension(visit): Extension<Arc<RequestContext>>) -> HttpResult {
    let access = visit.access()?;
    let path = visit.parts.uri.path();
    let Some(route) = &visit.route else {
        return match Route::methods(path).join(", ") {
            methods if methods.is_empty() => Err(HttpError::no_page()),
            methods => {
                Ok(([(header::ALLOW, methods)], HttpError::method_not_allowed()).into_response())
            }
        };
    };
    let places = locate(access, route).await?;
    let [place] = places.as_slice() else {
        return several(&visit, access, &places).await;
    };
    HttpError::unless_allowed(access.denial(route.action.permission(), &place.scaffold))?;
    if route.action.tool().is_some_and(|tool| !place.scaffold.offers(tool)) {
        return Err(HttpError::forbidden("error-not-offered"));
    }
    access.progress.comes_by(route.action.way(), &place.scaffold.name);
    let call = ActionContext::new(&visit, access, place, &visit.query, &route.action).await?;
    match route.action {
        Endpoint::Create
        | Endpoint::Link { stage: Stage::Run, .. }
        | Endpoint::Import
        | Endpoint::BulkEdit(Stage::Run)
        | Endpoint::BulkDelete(Stage::Run) => {
            once::guard(&call, perform(&call, &route.action)).await
        }
        _ => perform(&call, &route.action).await,
    }
}

/// Boxed, since the future of all these together is too large to move about.
fn perform<'a>(call: &'a ActionContext<'_>, action: &'a Endpoint) -> BoxFuture<'a, HttpResult> {
    match action {
        Endpoint::Index => index::open(call).boxed(),
        Endpoint::Total => index::total(call).boxed(),
        Endpoint::Row { key } => index::row(call, key).boxed(),
        Endpoint::Show { key } => show::show(call, key).boxed(),
        Endpoint::History { key } => history::show(call, key).boxed(),
        Endpoint::New => form::open(call, None).boxed(),
        Endpoint::Edit { key } => form::open(call, Some(key)).boxed(),
        Endpoint::Duplicate { key } => form::duplicate(call, key).boxed(),
        Endpoint::Refresh { key, path } => refresh::refresh(call, key.as_deref(), path).boxed(),
        Endpoint::Download { key, column } => files::download(call, key, column).boxed(),
        Endpoint::Upload { column } => files::upload(call, column).boxed(),
        Endpoint::Pending { column } => files::pending(call, column).boxed(),
        Endpoint::Images { column } => files::images(call, column).boxed(),
        Endpoint::AddImage { column } => files::add_image(call, column).boxed(),
        Endpoint::Create => save::save(call, None).boxed(),
        Endpoint::Update { key } => save::save(call, Some(key)).boxed(),
        Endpoint::Confirm { key } => destroy::confirm(call, key, None).boxed(),
        Endpoint::Destroy { key } => destroy::destroy(call, key).boxed(),
        Endpoint::Options { column } => options::search(call, column).boxed(),
        Endpoint::Open => open::open(call).boxed(),
        Endpoint::Existing => existing::search(call).boxed(),
        Endpoint::AddExisting => existing::add(call).boxed(),
        Endpoint::Tool(Tool::Filter) => filter::builder(call).boxed(),
        Endpoint::Tool(Tool::Columns) => ready(columns::open(call)).boxed(),
        Endpoint::Tool(Tool::Group) => ready(index::grouping(call)).boxed(),
        Endpoint::Tool(_) => ready(views::open(call)).boxed(),
        Endpoint::Choices { name } => filter::choices(call, name).boxed(),
        Endpoint::Cell { key, column } => cell::open(call, key, column).boxed(),
        Endpoint::SaveCell { key, column } => cell::save(call, key, column).boxed(),
        Endpoint::Link { key, name, stage } => {
            link::follow(call, key.as_deref(), name, stage).boxed()
        }
        Endpoint::BulkEdit(stage) => bulk::edit(call, stage).boxed(),
        Endpoint::BulkDelete(stage) => bulk::delete(call, stage).boxed(),
        Endpoint::Export(format) => export::export(call, *format).boxed(),
        Endpoint::Import => import::import(call).boxed(),
        Endpoint::KeepColumns => columns::keep(call).boxed(),
        Endpoint::KeepView { name } => views::keep(call, name.as_deref()).boxed(),
    }
}

/// A list as it first opens, to stand inside another page.
pub async fn list_html(
    visit: &RequestContext,
    access: &Access,
    place: &ScaffoldLocation,
) -> Result<Value, HttpError> {
    let query = QueryPairs::default();
    let call = ActionContext::new(visit, access, place, &query, &Endpoint::Index).await?;
    visit.fragment(index::list(&call, CountMode::Quick).await?)
}

/// One place, or one for each association that the last step names.
async fn locate(access: &Access, route: &Route) -> Result<Vec<ScaffoldLocation>, HttpError> {
    let mut places = vec![match &route.start {
        Start::Scaffold(name) => place::top(access, name)?,
        Start::Embed(token) => {
            let embed = access.embed.as_ref().ok_or_else(HttpError::no_page)?;
            place::embedded(access, embed, &format!("/-/embed/{token}")).await?
        }
    }];
    for step in &route.steps {
        let (above, connection) = (places.swap_remove(0), &mut access.database().acquire().await?);
        let parent = place::parent(connection, access, &above, &step.key).await?;
        for (nth, name) in step.associations.iter().enumerate() {
            let column = above
                .scaffold
                .find_column(name)
                .filter(|_| !step.associations[..nth].contains(name));
            places.push(
                place::nested(
                    connection,
                    access,
                    &above,
                    &parent,
                    column.ok_or_else(HttpError::no_page)?,
                )
                .await?,
            );
        }
    }
    Ok(places)
}

async fn several(
    visit: &RequestContext,
    access: &Access,
    places: &[ScaffoldLocation],
) -> HttpResult {
    let mut lists = Vec::new();
    for place in places {
        lists.push(list_html(visit, access, place).await?);
    }
    let labels: Vec<_> = places.iter().map(|place| place.scaffold.label.as_str()).collect();
    let screen = Screen::new("list/several.html", context! { lists => Value::from(lists) });
    visit.render(screen.title(labels.join(", ")).under(&places[0].trail))
}
