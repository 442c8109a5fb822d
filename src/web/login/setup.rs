//! The page that creates the first admin. It needs the one-time link that the server printed.

use std::sync::Arc;

use axum::Extension;
use axum::http::StatusCode;
use minijinja::context;

use super::account::{account_error_message_id, account_store};
use super::session;
use crate::common::Message;
use crate::view::with_query;
use crate::web::http_error::{HttpError, HttpResult};
use crate::web::render::Screen;
use crate::web::request_context::RequestContext;

pub async fn setup_form(Extension(request): Extension<Arc<RequestContext>>) -> HttpResult {
    require_valid_token(&request).await?;
    render_form(&request, None)
}

/// Creates the admin's account, and logs them in.
pub async fn create_first_admin(Extension(request): Extension<Arc<RequestContext>>) -> HttpResult {
    require_valid_token(&request).await?;
    let state = account_store(&request)?;
    let name = request.form.get("username").trim();
    let account =
        match state.create_first_admin(token(&request), name, request.form.get("password")).await {
            Ok(account) => account.ok_or_else(link_used_error)?,
            Err(error) => return render_form(&request, Some(account_error_message_id(error)?)),
        };
    let response = request.redirect(request.home_url(), &request.locale().word("setup-done"))?;
    session::start(&request, state, &account, response).await
}

fn token(request: &RequestContext) -> &str {
    request.query.get("token")
}

/// Fails with a 404 unless the link's token can still be used.
async fn require_valid_token(request: &RequestContext) -> Result<(), HttpError> {
    let is_valid = account_store(request)?.can_set_up(token(request)).await?;
    if is_valid { Ok(()) } else { Err(link_used_error()) }
}

fn link_used_error() -> HttpError {
    HttpError::new(StatusCode::NOT_FOUND, Message::new("setup-link-used"))
}

fn render_form(request: &RequestContext, error_id: Option<&'static str>) -> HttpResult {
    let locale = request.locale();
    let context = context! {
        url => with_query(&format!("{}/-/setup", request.base_path), "token", token(request)),
        username => request.form.get("username"),
        message => error_id.map(|id| locale.word(id)),
    };
    let status = if error_id.is_some() { StatusCode::UNPROCESSABLE_ENTITY } else { StatusCode::OK };
    request.render(
        Screen::new("login/setup.html", context).title(locale.word("setup-title")).status(status),
    )
}
