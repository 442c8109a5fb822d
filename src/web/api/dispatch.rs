//! Finds the scaffold that an API request is for, and calls the handler for its method.

use std::sync::Arc;

use axum::Extension;
use axum::http::{Method, StatusCode, header};
use axum::response::IntoResponse;

use super::context::{ApiRequest, anonymous_access};
use super::error::ApiResult;
use super::{action_link, methods, openapi, read, record, write};
use crate::User;
use crate::access::Access;
use crate::config::{Action, Permission};
use crate::state::history::WriteSource;
use crate::value::segment;
use crate::view::ScaffoldLocation;
use crate::web::endpoint::Endpoint;
use crate::web::http_error::{HttpError, HttpResult};
use crate::web::location;
use crate::web::request_context::{API_PATH, MountedApiScaffold, RequestContext};
use crate::web::route::{Route, RouteRoot};

/// Handles every API request.
pub async fn dispatch(Extension(request): Extension<Arc<RequestContext>>) -> HttpResult {
    let path = api_path(&request);
    if path == "/openapi.json" {
        return openapi::serve(&request).await;
    }
    // The API's paths are those of the list and show screens, whatever the method.
    let route = Route::parse(&Method::GET, &path);
    let Some(Route {
        root: RouteRoot::Scaffold(name),
        endpoint: endpoint @ (Endpoint::Index | Endpoint::Show { .. }),
        steps,
    }) = &route
    else {
        // A caller with no login gets a 401, whether or not the path exists.
        request.access()?;
        return Err(HttpError::page_not_found());
    };
    let public = public_access(&request, name).await?;
    let access = match &public {
        Some(access) => access,
        None => request.access()?,
    };
    let mut location = require_api(location::top_level(access, name)?)?;
    for step in steps {
        let connection = &mut access.database().acquire().await?;
        let parent = record::find(connection, access, &location.scaffold, &step.key).await?;
        // The route splits the segment at commas, to show several lists. The API serves only one,
        // so the segment is looked up whole.
        let column_id = location
            .scaffold
            .find_column(&step.associations.join(","))
            .ok_or_else(HttpError::page_not_found)?;
        location = require_api(
            location::nested(connection, access, &location, &parent, column_id).await?,
        )?;
    }
    access.progress.set_origin(WriteSource::Api, &location.scaffold.name);
    let key = if let Endpoint::Show { key } = endpoint { Some(key.as_str()) } else { None };
    let api = ApiRequest {
        request: &request,
        access,
        location: &location,
        scaffold: &location.scaffold,
        key,
    };
    match Box::pin(call_handler(&api)).await {
        Ok(response) => Ok(response),
        Err(error) => error.into_response_with_hook(&api).await,
    }
}

/// Returns the request's path from the scaffold's name onwards.
fn api_path(request: &RequestContext) -> String {
    let path = request.parts.uri.path();
    match request.parts.extensions.get() {
        Some(MountedApiScaffold(name)) => format!("/{}{path}", segment::encode(name)),
        None => path.strip_prefix(API_PATH).unwrap_or(path).into(),
    }
}

/// Returns the anonymous role's access, if the request reads a public scaffold and the caller has
/// no access of their own to it. `None` means that the caller's own access applies.
async fn public_access(request: &RequestContext, name: &str) -> Result<Option<Access>, HttpError> {
    let may_read = |access: &Access| {
        access.catalog.find(name).is_some_and(|scaffold| access.may(Permission::Read, scaffold))
    };
    let is_public = request
        .app
        .site
        .catalog(User::ANONYMOUS)
        .find(name)
        .is_some_and(|scaffold| scaffold.is_public());
    if !is_public
        || !request.parts.method.is_safe()
        || request.access.as_ref().is_some_and(may_read)
    {
        return Ok(None);
    }
    anonymous_access(request).await.map(Some)
}

/// Passes a location through, or fails with a 403 if its scaffold does not offer the API.
fn require_api(location: ScaffoldLocation) -> Result<ScaffoldLocation, HttpError> {
    if location.scaffold.offers_action(Action::Api) {
        Ok(location)
    } else {
        Err(HttpError::forbidden("error-not-offered"))
    }
}

async fn call_handler(api: &ApiRequest<'_>) -> ApiResult {
    let method = &api.request.parts.method;
    if let Some(link_name) = methods::link_for_request(api.scaffold, method, api.target()) {
        return action_link::run(api, link_name).await;
    }
    match (method, api.key) {
        (&Method::GET | &Method::HEAD, None) => read::list(api).await,
        (&Method::GET | &Method::HEAD, Some(_)) => read::show(api).await,
        (&Method::POST, None) => write::create(api).await,
        (&Method::PUT | &Method::PATCH, Some(_)) => write::update(api).await,
        (&Method::DELETE, Some(_)) => write::delete(api).await,
        _ => {
            let allow = [(header::ALLOW, methods::allowed_methods(api).await?.join(", "))];
            Ok(match *method {
                Method::OPTIONS => (StatusCode::NO_CONTENT, allow).into_response(),
                _ => (allow, HttpError::method_not_allowed()).into_response(),
            })
        }
    }
}
