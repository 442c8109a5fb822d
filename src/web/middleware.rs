//! The middleware around every handler. It builds the `RequestContext` on the way in, and renders
//! errors and logs the request on the way out.

use std::sync::{Arc, Mutex};
use std::time::Instant;

use axum::body::Body;
use axum::extract::{Request, State};
use axum::http::request::Parts;
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::Response;
use futures_util::FutureExt;

use super::app::App;
use super::endpoint::Endpoint;
use super::http_error::HttpError;
use super::live_app::LiveApp;
use super::request_context::RequestContext;
use super::route::Route;
use super::{body, error_page, progress};
use crate::User;

/// The request headers that decide between a fragment and a page.
const VARY: &str = "HX-Request, HX-Request-Type, HX-History-Restore-Request";

/// Serves a request with the current app, and retries a read that a schema change has broken.
pub async fn handle_request(
    State(live): State<Arc<LiveApp>>,
    request: Request,
    next: Next,
) -> Response {
    let app = live.up_to_date().await;
    let (parts, body) = request.into_parts();
    let retry = parts.method.is_safe().then(|| (parts.clone(), next.clone()));
    let response = serve(app.clone(), parts, body, next).await;
    if response.status() != StatusCode::INTERNAL_SERVER_ERROR {
        return response;
    }
    // A column may have just been dropped, so check the schema. A write is not retried, but the
    // user can submit its form again.
    let newer_app = live.reload_after_failure(&app).await;
    match (newer_app, retry) {
        (Some(app), Some((parts, next))) => serve(app, parts, Body::empty(), next).await,
        _ => response,
    }
}

/// Builds the request's context and runs its handler.
async fn serve(app: Arc<App>, parts: Parts, body: Body, next: Next) -> Response {
    let started = Instant::now();
    let mut request = RequestContext::new(app, parts);
    let prepared = prepare(&mut request, body).await;
    let request = Arc::new(request);
    let mut response = run_handler(request.clone(), prepared, next, started).boxed();
    if request.form.has("once") {
        // This form must take effect only once (see `actions/idempotency.rs`). On a double click
        // the browser drops the first connection, which would cancel its handler, while the second
        // request waits for that handler's outcome. So the handler runs in a task of its own.
        let task = tokio::spawn(response);
        response = task
            .map(|joined| joined.unwrap_or_else(|error| HttpError::internal(error).into()))
            .boxed();
    }
    // `static/js/progress.js` sends this header.
    if request.header("putlog-progress") == "true" {
        progress::respond_with_progress(request, response).await
    } else {
        response.await
    }
}

/// Fills in the context: parses the route, reads the body, admits the request and authenticates it.
///
/// The body is read before the user is looked up. If the lookup fails, the error page can then
/// offer to submit the same form again.
async fn prepare(request: &mut RequestContext, body: Body) -> Result<(), HttpError> {
    request.route = Route::parse(&request.parts.method, request.parts.uri.path());
    let is_import = request.route.as_ref().is_some_and(|route| route.endpoint == Endpoint::Import);
    let is_multipart = body::is_multipart(request.header("content-type"));
    // For a multipart form, the result of authenticating before the body is read. It stays `None`
    // for any other request.
    let mut uploader = None;
    let mut body_result = Ok(());
    // These handlers read the body themselves, after checking permissions.
    if request.is_api() || (is_import && is_multipart) {
        request.unread_body = Mutex::new(body);
    } else {
        if is_multipart {
            uploader = Some(find_uploader(request).await);
        }
        let keeps_files = matches!(uploader, Some(Ok(Some(_))));
        body_result = body::read_form(request, body, keeps_files).await.map(|posted| {
            request.form = posted.fields;
            request.uploads = posted.uploads;
        });
    }
    // A permit counts against the limit on concurrent requests. It is taken after the body has
    // arrived, because otherwise slow clients could hold every permit.
    request.permit = Some(request.app.traffic.admit()?);
    let user = match uploader.transpose()? {
        // Nobody was logged in when the files came. They were discarded, so nothing may be saved.
        Some(None) => None,
        // An uploader is looked up again, because they may have logged out during a slow upload.
        Some(Some(_)) | None => request.authenticate().await?,
    };
    request.set_user(user).await?;
    request.query = body::parse_pairs(request.parts.uri.query().unwrap_or_default().as_bytes())?;
    // An error in the body is reported last, so that its page is rendered for the right user.
    body_result
}

/// Authenticates a request before its body is read. Uploads are held in memory, so they are
/// accepted only from a known user.
async fn find_uploader(request: &mut RequestContext) -> Result<Option<User>, HttpError> {
    let _permit = request.app.traffic.admit()?;
    request.authenticate().await
}

/// Runs the handler unless `prepared` is an error. Then renders any error, and logs the request.
async fn run_handler(
    request: Arc<RequestContext>,
    prepared: Result<(), HttpError>,
    next: Next,
    started: Instant,
) -> Response {
    let mut response = match prepared {
        Ok(()) => {
            let mut http_request = Request::from_parts(request.parts.clone(), Body::empty());
            http_request.extensions_mut().insert(request.clone());
            next.run(http_request).await
        }
        Err(error) => error.into(),
    };
    if let Some(error) = response.extensions_mut().remove::<HttpError>() {
        let allowed_methods = response.headers_mut().remove(header::ALLOW);
        response = error_page::render_error(&request, error);
        if let Some(methods) = allowed_methods {
            response.headers_mut().insert(header::ALLOW, methods);
        }
    }
    response.headers_mut().append(header::VARY, HeaderValue::from_static(VARY));
    if response.status() == StatusCode::SERVICE_UNAVAILABLE {
        response.headers_mut().insert(header::RETRY_AFTER, HeaderValue::from_static("1"));
    }
    let user = request.access.as_ref().map(|access| &access.user);
    request.app.traffic.record(&request.parts, user, response.status(), started.elapsed());
    response
}
