//! Finds a request's root, authorises its action, and hands it over.

use std::sync::Arc;

use axum::Extension;
use axum::http::header;
use axum::response::IntoResponse;
use minijinja::{Value, context};

use super::{
    Call, columns, destroy, existing, files, filter, form, index, open, options, refresh, save,
    show, views,
};
use crate::config::Action as Tool;
use crate::pairs::Pairs;
use crate::view::{Place, Setting};
use crate::web::failure::{Failure, Reply};
use crate::web::place;
use crate::web::render::Screen;
use crate::web::route::{Action, Route, Start};
use crate::web::visit::Visit;

pub async fn dispatch(Extension(visit): Extension<Arc<Visit>>) -> Reply {
    let (setting, path) = (visit.setting()?, visit.request.uri.path());
    let Some(route) = Route::parse(&visit.request.method, path) else {
        return match Route::methods(path).join(", ") {
            methods if methods.is_empty() => Err(Failure::no_page()),
            methods => {
                Ok(([(header::ALLOW, methods)], Failure::method_not_allowed()).into_response())
            }
        };
    };
    let places = locate(setting, &route).await?;
    let [place] = places.as_slice() else {
        return several(&visit, setting, &places).await;
    };
    if let Some(reason) = setting.access.denial(route.action.permission(), &place.scaffold) {
        return Err(Failure::denied(reason));
    }
    if route.action.tool().is_some_and(|tool| !place.scaffold.offers(tool)) {
        return Err(Failure::forbidden("error-not-offered"));
    }
    let call = Call::new(&visit, setting, place, &visit.query, &route.action).await?;
    match &route.action {
        Action::Index => visit.render(index::list(&call).await?),
        Action::Row { key } => index::row(&call, key).await,
        Action::Show { key } => show::show(&call, key).await,
        Action::New => form::open(&call, None).await,
        Action::Edit { key } => form::open(&call, Some(key)).await,
        Action::Duplicate { key } => form::duplicate(&call, key).await,
        Action::Refresh { key, path } => refresh::refresh(&call, key.as_deref(), path).await,
        Action::Download { key, column } => files::download(&call, key, column).await,
        Action::Upload { column } => files::upload(&call, column).await,
        Action::Pending { column } => files::pending(&call, column).await,
        Action::Images { column } => files::images(&call, column).await,
        Action::AddImage { column } => files::add_image(&call, column).await,
        Action::Create => save::save(&call, None).await,
        Action::Update { key } => save::save(&call, Some(key)).await,
        Action::Confirm { key } => destroy::confirm(&call, key, None).await,
        Action::Destroy { key } => destroy::destroy(&call, key).await,
        Action::Options { column } => options::search(&call, column).await,
        Action::Open => open::open(&call).await,
        Action::Existing => existing::search(&call).await,
        Action::AddExisting => existing::add(&call).await,
        Action::Tool(Tool::Filter) => filter::builder(&call).await,
        Action::Tool(Tool::Columns) => columns::open(&call),
        Action::Tool(Tool::Group) => index::grouping(&call),
        Action::Tool(_) => views::open(&call),
        Action::Choices { name } => filter::choices(&call, name).await,
        Action::KeepColumns => columns::keep(&call).await,
        Action::KeepView { name } => views::keep(&call, name.as_deref()).await,
    }
}

/// A list as it first opens, to stand inside another page.
pub async fn list_html(
    visit: &Visit,
    setting: Setting<'_>,
    place: &Place,
) -> Result<Value, Failure> {
    let query = Pairs::default();
    let call = Call::new(visit, setting, place, &query, &Action::Index).await?;
    visit.fragment(index::list(&call).await?)
}

/// One place, or one for each association that the last step names.
async fn locate(setting: Setting<'_>, route: &Route) -> Result<Vec<Place>, Failure> {
    let access = setting.access;
    let mut places = vec![match &route.start {
        Start::Scaffold(name) => place::top(setting, name)?,
        Start::Embed(token) => {
            let embed = access.embed.as_ref().ok_or_else(Failure::no_page)?;
            place::embedded(setting, embed, &format!("/-/embed/{token}")).await?
        }
    }];
    for step in &route.steps {
        let (above, connection) =
            (places.swap_remove(0), &mut access.site.database.acquire().await?);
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

async fn several(visit: &Visit, setting: Setting<'_>, places: &[Place]) -> Reply {
    let mut lists = Vec::new();
    for place in places {
        lists.push(list_html(visit, setting, place).await?);
    }
    let labels: Vec<_> = places.iter().map(|place| place.scaffold.label.as_str()).collect();
    let screen = Screen::new("list/several.html", context! { lists => Value::from(lists) });
    visit.render(screen.title(labels.join(", ")).under(&places[0].trail))
}
