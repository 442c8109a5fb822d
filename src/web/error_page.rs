//! Renders an `HttpError` as an error page, a login prompt or the API's JSON.

use axum::http::{Method, StatusCode};
use axum::response::{IntoResponse, Redirect, Response};
use minijinja::context;
use minijinja::value::Serde;

use super::api::ApiError;
use super::auth::Authenticator;
use super::http_error::{HttpError, HttpResult};
use super::login;
use super::render::Screen;
use super::request_context::RequestContext;
use crate::common::Message;
use crate::view::with_query;

/// Renders an error in the form that the request expects.
///
/// Under htmx it is a message over the current page, so that anything typed into the page is kept.
pub fn render_error(request: &RequestContext, error: HttpError) -> Response {
    if request.is_api() {
        return ApiError::from(error).into_response(request);
    }
    let rendered = match error.status() {
        StatusCode::UNAUTHORIZED => ask_for_login(request),
        _ => render_error_page(request, &error, None),
    };
    // The layout itself may be what is broken, so fall back to plain text.
    rendered.unwrap_or_else(|error| {
        (error.status(), request.locale().text(error.message())).into_response()
    })
}

/// Responds to a request that needs a login and has none, without losing its URL or its form.
fn ask_for_login(request: &RequestContext) -> HttpResult {
    let url = request.url();
    let is_read = matches!(request.parts.method, Method::GET | Method::HEAD);
    let login_url = match &request.app.authenticator {
        Authenticator::Host(host) => host.login_url.clone(),
        Authenticator::Login(_) | Authenticator::LocalAdmin => {
            Some(format!("{}/-/login", request.base_path))
        }
    };
    if is_read
        && !request.wants_fragment()
        && let Some(login_url) = &login_url
    {
        return Ok(Redirect::to(&with_query(login_url, "next", &url)).into_response());
    }
    match &request.app.authenticator {
        Authenticator::Login(_) => {
            login::prompt_after_expiry(request, if is_read { "" } else { &url })
        }
        Authenticator::Host(_) | Authenticator::LocalAdmin => {
            render_error_page(request, &HttpError::logged_out(), login_url)
        }
    }
}

/// Renders the error page. Where a retry could succeed, it offers to post the same form again.
fn render_error_page(
    request: &RequestContext,
    error: &HttpError,
    login_url: Option<String>,
) -> HttpResult {
    let status = error.status();
    let message = request.locale().text(error.message());
    // A 403 never offers a retry: the post may be a cross-site forgery, which the retry button
    // would then send from this site.
    let can_retry = status.is_server_error() || status == StatusCode::UNAUTHORIZED;
    let fields = &request.form.0;
    // A password is never written into a page.
    let keeps_fields = can_retry && !fields.is_empty() && !request.form.has("password");
    let context = context! {
        status => status.as_u16(),
        retry_url => request.url(),
        kept => Serde(keeps_fields.then_some(fields)),
        list_url => url_without_bad_query(request, status),
        message, login_url,
    };
    let title = Message::new("error-title").with("status", status.as_u16());
    let screen = Screen::new("error.html", context).title(request.locale().text(&title));
    request.render(screen.status(status))
}

/// Returns a link that opens a list without the parameters that caused a 400. For any other
/// error, returns `None`.
fn url_without_bad_query(request: &RequestContext, status: StatusCode) -> Option<String> {
    let has_parameters = request.parts.method.is_safe() && !request.query.0.is_empty();
    let url = format!("{}{}", request.base_path, request.parts.uri.path());
    (status == StatusCode::BAD_REQUEST && has_parameters)
        .then(|| request.safe_redirect_url(&url).into())
}
