//! The login and logout pages.

use std::sync::Arc;

use axum::Extension;
use axum::http::{Method, StatusCode, header};
use axum::response::{IntoResponse, Redirect};
use minijinja::context;
use minijinja::value::Serde;

use super::account::{PasswordRejection, account_store, check_password};
use super::session;
use crate::common::Message;
use crate::web::http_error::HttpResult;
use crate::web::render::Screen;
use crate::web::request_context::RequestContext;

/// What the login form shows, and what it carries through to the next request.
#[derive(Default)]
struct LoginPrompt<'a> {
    /// The page to go to after the login, or to post `kept_fields` to.
    next: &'a str,
    /// The names and values of a form that was posted after its session had expired.
    kept_fields: Vec<(&'a str, &'a str)>,
    message: Option<Message>,
}

/// Shows the login form, or logs the user in if the URL has a valid one-time `token`.
pub async fn login_form(Extension(request): Extension<Arc<RequestContext>>) -> HttpResult {
    let state = account_store(&request)?;
    let next = request.safe_redirect_url(request.query.get("next"));
    let token = request.query.get("token");
    // A link checker's HEAD request must not use up the link.
    if !token.is_empty()
        && request.parts.method == Method::GET
        && let Some(account) = state.redeem_login_link(token).await?
    {
        return session::start(&request, state, &account, Redirect::to(next).into_response()).await;
    }
    if request.access.is_some() {
        return Ok(Redirect::to(next).into_response());
    }
    let message = if !state.has_users().await? {
        Some(Message::new("login-no-users"))
    } else if !token.is_empty() {
        Some(Message::new("login-link-used"))
    } else {
        None
    };
    render_prompt(&request, StatusCode::OK, LoginPrompt { next, message, ..LoginPrompt::default() })
}

/// Shows the login form in place of a request whose session has expired. The form that was posted
/// goes into hidden fields, so that it can be posted to `retry_url` after the login.
pub fn prompt_after_expiry(request: &RequestContext, retry_url: &str) -> HttpResult {
    let mut prompt =
        LoginPrompt { message: Some(Message::new("login-expired")), ..LoginPrompt::default() };
    // A password is never written into a page, so a form that has one cannot be resumed.
    if !request.form.has("password") {
        prompt.next = retry_url;
        // Under htmx the form is still on the page, so its fields need no copy.
        if !request.wants_fragment() {
            let fields = request.form.0.iter();
            prompt.kept_fields =
                fields.map(|(name, value)| (name.as_str(), value.as_str())).collect();
        }
    }
    render_prompt(request, StatusCode::UNAUTHORIZED, prompt)
}

/// Checks the posted password and starts a session. Then redirects, or offers to resume the request
/// that the login interrupted.
pub async fn log_in(Extension(request): Extension<Arc<RequestContext>>) -> HttpResult {
    let state = account_store(&request)?;
    let next = match request.form.get("next") {
        "" => request.query.get("next"),
        url => url,
    };
    let next = request.safe_redirect_url(next);
    let name = request.form.get("username").trim();
    let kept_fields: Vec<_> = request.form.with_prefix("kept").collect();

    let account = match check_password(&request, name, request.form.get("password")).await? {
        Ok(account) => account,
        Err(PasswordRejection { status, message }) => {
            let seconds = u64::from(request.app.limits().failed_login_minutes) * 60;
            let retry_after = (status == StatusCode::TOO_MANY_REQUESTS)
                .then_some([(header::RETRY_AFTER, seconds)]);
            let prompt = LoginPrompt { next, kept_fields, message: Some(message) };
            return Ok((retry_after, render_prompt(&request, status, prompt)?).into_response());
        }
    };

    let response = if request.wants_fragment() || !kept_fields.is_empty() {
        let context = context! { retry_url => next, kept => Serde(&kept_fields) };
        let title = request.locale().word("resume-title");
        request.render(Screen::new("login/resume.html", context).title(title))?
    } else {
        Redirect::to(next).into_response()
    };
    session::start(&request, state, &account, response).await
}

/// Asks whether to log out, because a GET must not change anything.
pub async fn confirm_logout(Extension(request): Extension<Arc<RequestContext>>) -> HttpResult {
    account_store(&request)?;
    request.render(
        Screen::new("login/logout.html", context! {}).title(request.locale().word("logout")),
    )
}

pub async fn log_out(Extension(request): Extension<Arc<RequestContext>>) -> HttpResult {
    let login_url = format!("{}/-/login", request.base_path);
    let response = request.redirect(&login_url, &request.locale().word("logout-done"))?;
    session::end(&request, account_store(&request)?, response).await
}

fn render_prompt(request: &RequestContext, status: StatusCode, prompt: LoginPrompt) -> HttpResult {
    let locale = request.locale();
    let is_error =
        matches!(status, StatusCode::UNPROCESSABLE_ENTITY | StatusCode::TOO_MANY_REQUESTS);
    let context = context! {
        next => prompt.next,
        kept => Serde(prompt.kept_fields),
        message => prompt.message.map(|message| locale.text(&message)),
        is_error,
        username => request.form.get("username"),
    };
    request
        .render(Screen::new("login/form.html", context).title(locale.word("login")).status(status))
}
