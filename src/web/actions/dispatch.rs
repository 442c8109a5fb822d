//! Finds a request's root, authorises its action, and hands it over.

use std::sync::Arc;

use axum::Extension;
use axum::http::header;
use axum::response::IntoResponse;
use futures_util::FutureExt;
use futures_util::future::{BoxFuture, ready};
use minijinja::{Value, context};

use super::{
    Call, bulk, cell, columns, destroy, existing, export, files, filter, form, history, import,
    index, link, once, open, options, refresh, save, show, views,
};
use crate::access::Access;
use crate::config::Action as Tool;
use crate::read::Counting;
use crate::value::Pairs;
use crate::view::Place;
use crate::web::failure::{Failure, Reply};
use crate::web::place;
use crate::web::render::Screen;
use crate::web::route::{Action, Route, Stage, Start};
use crate::web::visit::Visit;

pub async fn dispatch(Extension(visit): Extension<Arc<Visit>>) -> Reply {
    let access = visit.access()?;
    let path = visit.request.uri.path();
    let Some(route) = &visit.route else {
        return match Route::methods(path).join(", ") {
            methods if methods.is_empty() => Err(Failure::no_page()),
            methods => {
                Ok(([(header::ALLOW, methods)], Failure::method_not_allowed()).into_response())
            }
        };
    };
    let places = locate(access, route).await?;
    let [place] = places.as_slice() else {
        return several(&visit, access, &places).await;
    };
    Failure::unless_allowed(access.denial(route.action.permission(), &place.scaffold))?;
    if route.action.tool().is_some_and(|tool| !place.scaffold.offers(tool)) {
        return Err(Failure::forbidden("error-not-offered"));
    }
    access.progress.comes_by(route.action.way(), &place.scaffold.name);
    let call = Call::new(&visit, access, place, &visit.query, &route.action).await?;
    match route.action {
        Action::Create
        | Action::Link { stage: Stage::Run, .. }
        | Action::Import
        | Action::BulkEdit(Stage::Run)
        | Action::BulkDelete(Stage::Run) => once::guard(&call, perform(&call, &route.action)).await,
        _ => perform(&call, &route.action).await,
    }
}

/// Boxed, since the future of all these together is too large to move about.
fn perform<'a>(call: &'a Call<'_>, action: &'a Action) -> BoxFuture<'a, Reply> {
    match action {
        Action::Index => index::open(call).boxed(),
        Action::Total => index::total(call).boxed(),
        Action::Row { key } => index::row(call, key).boxed(),
        Action::Show { key } => show::show(call, key).boxed(),
        Action::History { key } => history::show(call, key).boxed(),
        Action::New => form::open(call, None).boxed(),
        Action::Edit { key } => form::open(call, Some(key)).boxed(),
        Action::Duplicate { key } => form::duplicate(call, key).boxed(),
        Action::Refresh { key, path } => refresh::refresh(call, key.as_deref(), path).boxed(),
        Action::Download { key, column } => files::download(call, key, column).boxed(),
        Action::Upload { column } => files::upload(call, column).boxed(),
        Action::Pending { column } => files::pending(call, column).boxed(),
        Action::Images { column } => files::images(call, column).boxed(),
        Action::AddImage { column } => files::add_image(call, column).boxed(),
        Action::Create => save::save(call, None).boxed(),
        Action::Update { key } => save::save(call, Some(key)).boxed(),
        Action::Confirm { key } => destroy::confirm(call, key, None).boxed(),
        Action::Destroy { key } => destroy::destroy(call, key).boxed(),
        Action::Options { column } => options::search(call, column).boxed(),
        Action::Open => open::open(call).boxed(),
        Action::Existing => existing::search(call).boxed(),
        Action::AddExisting => existing::add(call).boxed(),
        Action::Tool(Tool::Filter) => filter::builder(call).boxed(),
        Action::Tool(Tool::Columns) => ready(columns::open(call)).boxed(),
        Action::Tool(Tool::Group) => ready(index::grouping(call)).boxed(),
        Action::Tool(_) => ready(views::open(call)).boxed(),
        Action::Choices { name } => filter::choices(call, name).boxed(),
        Action::Cell { key, column } => cell::open(call, key, column).boxed(),
        Action::SaveCell { key, column } => cell::save(call, key, column).boxed(),
        Action::Link { key, name, stage } => {
            link::follow(call, key.as_deref(), name, stage).boxed()
        }
        Action::BulkEdit(stage) => bulk::edit(call, stage).boxed(),
        Action::BulkDelete(stage) => bulk::delete(call, stage).boxed(),
        Action::Export(format) => export::export(call, *format).boxed(),
        Action::Import => import::import(call).boxed(),
        Action::KeepColumns => columns::keep(call).boxed(),
        Action::KeepView { name } => views::keep(call, name.as_deref()).boxed(),
    }
}

/// A list as it first opens, to stand inside another page.
pub async fn list_html(visit: &Visit, access: &Access, place: &Place) -> Result<Value, Failure> {
    let query = Pairs::default();
    let call = Call::new(visit, access, place, &query, &Action::Index).await?;
    visit.fragment(index::list(&call, Counting::Quick).await?)
}

/// One place, or one for each association that the last step names.
async fn locate(access: &Access, route: &Route) -> Result<Vec<Place>, Failure> {
    let mut places = vec![match &route.start {
        Start::Scaffold(name) => place::top(access, name)?,
        Start::Embed(token) => {
            let embed = access.embed.as_ref().ok_or_else(Failure::no_page)?;
            place::embedded(access, embed, &format!("/-/embed/{token}")).await?
        }
    }];
    for step in &route.steps {
        let (above, connection) = (places.swap_remove(0), &mut access.database().acquire().await?);
        let parent = place::parent(connection, access, &above, &step.key).await?;
        for (nth, name) in step.associations.iter().enumerate() {
            let column =
                above.scaffold.position(name).filter(|_| !step.associations[..nth].contains(name));
            places.push(
                place::nested(
                    connection,
                    access,
                    &above,
                    &parent,
                    column.ok_or_else(Failure::no_page)?,
                )
                .await?,
            );
        }
    }
    Ok(places)
}

async fn several(visit: &Visit, access: &Access, places: &[Place]) -> Reply {
    let mut lists = Vec::new();
    for place in places {
        lists.push(list_html(visit, access, place).await?);
    }
    let labels: Vec<_> = places.iter().map(|place| place.scaffold.label.as_str()).collect();
    let screen = Screen::new("list/several.html", context! { lists => Value::from(lists) });
    visit.render(screen.title(labels.join(", ")).under(&places[0].trail))
}
