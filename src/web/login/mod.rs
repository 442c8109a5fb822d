//! Putlog's own login, and what happens to a request that has none.

pub mod session;
mod setup;

use std::sync::Arc;

use axum::Extension;
use axum::http::{Method, StatusCode, header};
use axum::response::{IntoResponse, Redirect};
use minijinja::context;
use minijinja::value::Serde;

pub use setup::{set_up, setup_form};

use super::Authenticator;
use super::failure::{HttpError, HttpResult};
use super::render::Screen;
use super::visit::RequestContext;
use crate::State;
use crate::common::Message;
use crate::state::{Account, LoginOutcome};
use crate::view::with_query;

/// The login form's own state.
#[derive(Default)]
struct Prompt<'a> {
    /// The page to go on to, or to post `kept` to.
    next: &'a str,
    /// A form that was posted after its session had ended.
    kept: Vec<(&'a str, &'a str)>,
    message: Option<Message>,
}

/// Answers a request that needs a login and has none, without losing what it carried.
pub fn ask(visit: &RequestContext) -> HttpResult {
    let (url, is_read) = (visit.url(), matches!(visit.parts.method, Method::GET | Method::HEAD));
    let login_url = match &visit.app.authenticator {
        Authenticator::Host(host) => host.login_url.clone(),
        _ => Some(format!("{}/-/login", visit.base)),
    };
    match (&visit.app.authenticator, login_url) {
        (_, Some(login_url)) if is_read && !visit.is_fragment() => {
            Ok(Redirect::to(&with_query(&login_url, "next", &url)).into_response())
        }
        (Authenticator::Login(_), _) => {
            // Under htmx the form is still on the page. A password is never written into one.
            let posted =
                visit.form.0.iter().filter(|_| !visit.is_fragment() && !visit.form.has("password"));
            let kept = posted.map(|(name, value)| (name.as_str(), value.as_str())).collect();
            let next = if is_read || visit.form.has("password") { "" } else { &url };
            prompt(
                visit,
                StatusCode::UNAUTHORIZED,
                Prompt { next, kept, message: Some(Message::new("login-expired")) },
            )
        }
        (_, login_url) => HttpError::logged_out().screen(visit, login_url),
    }
}

pub async fn form(Extension(visit): Extension<Arc<RequestContext>>) -> HttpResult {
    let (state, next) = (state(&visit)?, visit.within_app(visit.query.get("next")));
    let token = visit.query.get("token");
    // A link checker's HEAD must not use up the link.
    if !token.is_empty()
        && visit.parts.method == Method::GET
        && let Some(account) = state.redeem_login(token).await?
    {
        return session::start(&visit, state, &account, Redirect::to(next).into_response()).await;
    }
    if visit.access.is_some() {
        return Ok(Redirect::to(next).into_response());
    }
    let message = match (token, state.has_users().await?) {
        (_, false) => Some("login-no-users"),
        ("", _) => None,
        _ => Some("login-link-used"),
    };
    prompt(
        &visit,
        StatusCode::OK,
        Prompt { next, message: message.map(Message::new), ..Prompt::default() },
    )
}

pub async fn submit(Extension(visit): Extension<Arc<RequestContext>>) -> HttpResult {
    let (state, form, limits) = (state(&visit)?, &visit.form, visit.app.limits());
    let next = [form.get("next"), visit.query.get("next")].into_iter().find(|url| !url.is_empty());
    let (next, name) = (visit.within_app(next.unwrap_or_default()), form.get("username").trim());
    let kept: Vec<_> = form.under("kept").collect();
    let again = |status, message| {
        prompt(&visit, status, Prompt { next, kept: kept.clone(), message: Some(message) })
    };

    let account = match check_password(&visit, name, form.get("password")).await? {
        Ok(account) => account,
        Err((status, message)) => {
            let wait = (status == StatusCode::TOO_MANY_REQUESTS)
                .then(|| [(header::RETRY_AFTER, u64::from(limits.failed_login_minutes) * 60)]);
            return Ok((wait, again(status, message)?).into_response());
        }
    };

    let response = if visit.is_fragment() || !kept.is_empty() {
        let context = context! { retry_url => next, kept => Serde(&kept) };
        visit.render(
            Screen::new("login/resume.html", context).title(visit.locale().word("resume-title")),
        )?
    } else {
        Redirect::to(next).into_response()
    };
    session::start(&visit, state, &account, response).await
}

/// Checks a password, unless there have been too many wrong ones. A refusal has its status.
pub async fn check_password(
    visit: &RequestContext,
    name: &str,
    password: &str,
) -> Result<Result<Account, (StatusCode, Message)>, HttpError> {
    let (state, limits) = (state(visit)?, visit.app.limits());
    let subject = format!("{:?} {name}", visit.client_address());
    Ok(match state.try_password(&subject, name, password, limits).await? {
        LoginOutcome::Accepted(account) => Ok(account),
        LoginOutcome::Wrong => Err((StatusCode::UNPROCESSABLE_ENTITY, Message::new("login-wrong"))),
        LoginOutcome::Throttled => {
            let message = Message::new("login-throttled")
                .with("limit", limits.failed_logins)
                .with("minutes", limits.failed_login_minutes);
            Err((StatusCode::TOO_MANY_REQUESTS, message))
        }
    })
}

/// A GET changes nothing, so it only asks.
pub async fn confirm_logout(Extension(visit): Extension<Arc<RequestContext>>) -> HttpResult {
    state(&visit)?;
    visit.render(Screen::new("login/logout.html", context! {}).title(visit.locale().word("logout")))
}

pub async fn logout(Extension(visit): Extension<Arc<RequestContext>>) -> HttpResult {
    let login_url = format!("{}/-/login", visit.base);
    let response = visit.redirect(&login_url, &visit.locale().word("logout-done"))?;
    session::end(&visit, state(&visit)?, response).await
}

pub fn state(visit: &RequestContext) -> Result<&State, HttpError> {
    match &visit.app.authenticator {
        Authenticator::Login(state) => Ok(state),
        _ => Err(HttpError::no_page()),
    }
}

fn prompt(visit: &RequestContext, status: StatusCode, prompt: Prompt) -> HttpResult {
    let locale = visit.locale();
    let context = context! {
        next => prompt.next,
        kept => Serde(prompt.kept),
        message => prompt.message.map(|message| locale.text(&message)),
        is_error => matches!(status, StatusCode::UNPROCESSABLE_ENTITY | StatusCode::TOO_MANY_REQUESTS),
        username => visit.form.get("username"),
    };
    visit.render(Screen::new("login/form.html", context).title(locale.word("login")).status(status))
}
