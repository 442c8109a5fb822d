//! The JSON API: the same roots, rules and permissions as the screens.

mod caller;
mod format;
mod openapi;
mod page;
mod problem;
mod read;
mod record;
mod replace;
mod schema;
mod verbs;
mod write;

use std::sync::Arc;

use axum::Extension;
use axum::http::{Method, StatusCode, header};
use axum::response::{IntoResponse, Response};
pub use caller::caller;
pub use format::Formats;
pub use problem::ApiProblem;

use super::failure::{HttpError, HttpResult};
use super::place;
use super::route::{Endpoint, Route, Start};
use super::visit::RequestContext;
use crate::User;
use crate::access::Access;
use crate::config::{Action as Tool, Permission};
use crate::scaffold::Scaffold;
use crate::state::history::WriteSource;
use crate::value::segment;
use crate::view::ScaffoldLocation;
use crate::write::Writer;

const ROOT: &str = "/-/api";

/// Marks a request to one scaffold's API, which a host has mounted by itself.
#[derive(Clone)]
pub struct Resource(pub String);

/// A request for a list, or for one of its records.
struct ApiRequest<'a> {
    request: &'a RequestContext,
    access: &'a Access,
    place: &'a ScaffoldLocation,
    scaffold: &'a Scaffold,
    /// As in the URL.
    key: Option<&'a str>,
}

type Outcome = Result<Response, ApiProblem>;

impl RequestContext {
    pub fn is_api(&self) -> bool {
        let path = self.parts.uri.path();
        let is_below = path.strip_prefix(ROOT).is_some_and(|rest| rest.starts_with('/'));
        is_below
            || path == super::metrics::PATH
            || self.parts.extensions.get::<Resource>().is_some()
    }

    /// The path from the scaffold's name on.
    fn api_path(&self) -> String {
        let path = self.parts.uri.path();
        match self.parts.extensions.get() {
            Some(Resource(name)) => format!("/{}{path}", segment::encode(name)),
            None => path.strip_prefix(ROOT).unwrap_or(path).into(),
        }
    }
}

pub async fn dispatch(Extension(visit): Extension<Arc<RequestContext>>) -> HttpResult {
    let path = visit.api_path();
    if path == "/openapi.json" {
        return openapi::describe(&visit).await;
    }
    let route = Route::parse(&Method::GET, &path);
    let Some(Route {
        start: Start::Scaffold(name),
        action: action @ (Endpoint::Index | Endpoint::Show { .. }),
        steps,
    }) = &route
    else {
        return Err(visit.access().err().unwrap_or_else(HttpError::no_page));
    };
    let public = public_access(&visit, name).await?;
    let access = public.as_ref().map_or_else(|| visit.access(), Ok)?;
    let mut place = offered(place::top(access, name)?)?;
    for step in steps {
        let connection = &mut access.database().acquire().await?;
        let parent = record::find(connection, access, &place.scaffold, &step.key).await?;
        let column = place
            .scaffold
            .find_column(&step.associations.join(","))
            .ok_or_else(HttpError::no_page)?;
        place = offered(place::nested(connection, access, &place, &parent, column).await?)?;
    }
    access.progress.comes_by(WriteSource::Api, &place.scaffold.name);
    let key = if let Endpoint::Show { key } = action { Some(key.as_str()) } else { None };
    let call =
        ApiRequest { request: &visit, access, place: &place, scaffold: &place.scaffold, key };
    match Box::pin(call.answer()).await {
        Ok(response) => Ok(response),
        Err(problem) => problem.shaped(&call).await,
    }
}

/// For a read of a public scaffold by someone who could not otherwise read it.
async fn public_access(visit: &RequestContext, name: &str) -> Result<Option<Access>, HttpError> {
    let may_read = |access: &Access| {
        access.catalog.find(name).is_some_and(|own| access.may(Permission::Read, own))
    };
    let is_public =
        visit.app.site.catalog(User::ANONYMOUS).find(name).is_some_and(|own| own.is_public());
    if !is_public || !visit.parts.method.is_safe() || visit.access.as_ref().is_some_and(may_read) {
        return Ok(None);
    }
    anonymous(visit).await.map(Some)
}

async fn anonymous(visit: &RequestContext) -> Result<Access, HttpError> {
    visit.access_for(User::new("", User::ANONYMOUS), None).await
}

fn offered(place: ScaffoldLocation) -> Result<ScaffoldLocation, HttpError> {
    if place.scaffold.offers(Tool::Api) {
        Ok(place)
    } else {
        Err(HttpError::forbidden("error-not-offered"))
    }
}

impl ApiRequest<'_> {
    async fn answer(&self) -> Outcome {
        let method = &self.request.parts.method;
        if let Some(link) = verbs::replacement(self.scaffold, method, self.key.is_some()) {
            return replace::run(self, link).await;
        }
        match (method, self.key) {
            (&Method::GET | &Method::HEAD, None) => read::list(self).await,
            (&Method::GET | &Method::HEAD, Some(_)) => read::one(self).await,
            (&Method::POST, None) => write::create(self).await,
            (&Method::PUT | &Method::PATCH, Some(_)) => write::update(self).await,
            (&Method::DELETE, Some(_)) => write::delete(self).await,
            _ => {
                let allow = [(header::ALLOW, verbs::allowed(self).await?.join(", "))];
                Ok(match *method {
                    Method::OPTIONS => (StatusCode::NO_CONTENT, allow).into_response(),
                    _ => (allow, HttpError::method_not_allowed()).into_response(),
                })
            }
        }
    }

    fn writer(&self) -> Writer<'_> {
        Writer { access: self.access, scaffold: self.scaffold, params: None }
    }

    /// The request's own path, as the caller knows it.
    fn path(&self) -> String {
        format!("{}{}", self.request.base, self.request.parts.uri.path().trim_end_matches('/'))
    }
}
