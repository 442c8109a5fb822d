//! The page where a user changes their own password.

use std::sync::Arc;

use axum::Extension;
use axum::http::StatusCode;
use minijinja::context;

use crate::common::Message;
use crate::web::http_error::{HttpError, HttpResult};
use crate::web::login::{
    PasswordRejection, account_error_message_id, account_store, check_password, session,
};
use crate::web::render::Screen;
use crate::web::request_context::RequestContext;

pub async fn password_form(Extension(request): Extension<Arc<RequestContext>>) -> HttpResult {
    session_user_name(&request)?;
    render_form(&request, StatusCode::OK, None)
}

/// Changes the password. That ends all the user's sessions, so this browser is given a new one.
pub async fn change_password(Extension(request): Extension<Arc<RequestContext>>) -> HttpResult {
    let name = session_user_name(&request)?;
    let state = account_store(&request)?;
    if let Err(PasswordRejection { status, message }) =
        check_password(&request, name, request.form.get("password")).await?
    {
        let is_wrong = status == StatusCode::UNPROCESSABLE_ENTITY;
        let message = if is_wrong { Message::new("password-wrong") } else { message };
        return render_form(&request, status, Some(message));
    }
    let new_password = request.form.get("new_password");
    if let Err(error) = state.update_account(name, None, Some(new_password)).await {
        let message = Message::new(account_error_message_id(error)?);
        return render_form(&request, StatusCode::UNPROCESSABLE_ENTITY, Some(message));
    }
    let account = state.account_by_name(name).await?.ok_or_else(HttpError::logged_out)?;
    let response = request.redirect(request.home_url(), &request.locale().word("password-done"))?;
    session::start(&request, state, &account, response).await
}

/// Returns the user's name, or a 404 if they did not log in through Putlog's own login.
fn session_user_name(request: &RequestContext) -> Result<&str, HttpError> {
    let name = request.access()?.user.name();
    request.uses_own_login.then_some(name).ok_or_else(HttpError::page_not_found)
}

fn render_form(request: &RequestContext, status: StatusCode, error: Option<Message>) -> HttpResult {
    let locale = request.locale();
    let context =
        context! { url => request.url(), message => error.map(|error| locale.text(&error)) };
    request.render(
        Screen::new("users/password.html", context)
            .title(locale.word("password-title"))
            .status(status),
    )
}
