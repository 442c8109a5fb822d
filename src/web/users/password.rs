//! A user changes their own password.

use std::sync::Arc;

use axum::Extension;
use axum::http::StatusCode;
use minijinja::context;

use crate::common::Message;
use crate::web::failure::{HttpError, HttpResult};
use crate::web::login::{self, session};
use crate::web::render::Screen;
use crate::web::visit::RequestContext;

pub async fn password_form(Extension(visit): Extension<Arc<RequestContext>>) -> HttpResult {
    own_name(&visit)?;
    draw(&visit, StatusCode::OK, None)
}

/// Ends the user's other sessions, and gives this browser a new one.
pub async fn change_password(Extension(visit): Extension<Arc<RequestContext>>) -> HttpResult {
    let (name, state) = (own_name(&visit)?, login::state(&visit)?);
    if let Err((status, message)) =
        login::check_password(&visit, name, visit.form.get("password")).await?
    {
        let is_wrong = status == StatusCode::UNPROCESSABLE_ENTITY;
        return draw(
            &visit,
            status,
            Some(if is_wrong { Message::new("password-wrong") } else { message }),
        );
    }
    if let Err(error) = state.change_account(name, None, Some(visit.form.get("new_password"))).await
    {
        return draw(
            &visit,
            StatusCode::UNPROCESSABLE_ENTITY,
            Some(Message::new(super::wording(error)?)),
        );
    }
    let account = state.account_named(name).await?.ok_or_else(HttpError::logged_out)?;
    let response = visit.redirect(visit.home(), &visit.locale().word("password-done"))?;
    session::start(&visit, state, &account, response).await
}

fn own_name(visit: &RequestContext) -> Result<&str, HttpError> {
    let name = visit.access()?.user.name();
    visit.has_session.then_some(name).ok_or_else(HttpError::no_page)
}

fn draw(visit: &RequestContext, status: StatusCode, error: Option<Message>) -> HttpResult {
    let locale = visit.locale();
    let context =
        context! { url => visit.url(), message => error.map(|error| locale.text(&error)) };
    visit.render(
        Screen::new("users/password.html", context)
            .title(locale.word("password-title"))
            .status(status),
    )
}
