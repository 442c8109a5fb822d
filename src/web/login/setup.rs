//! Creates the first admin, for whoever holds the link that the server printed.

use std::sync::Arc;

use axum::Extension;
use axum::http::StatusCode;
use minijinja::context;

use super::{session, state};
use crate::common::Message;
use crate::view::with_query;
use crate::web::failure::{HttpError, HttpResult};
use crate::web::render::Screen;
use crate::web::users;
use crate::web::visit::RequestContext;

pub async fn setup_form(Extension(visit): Extension<Arc<RequestContext>>) -> HttpResult {
    check_link(&visit).await?;
    draw(&visit, None)
}

pub async fn set_up(Extension(visit): Extension<Arc<RequestContext>>) -> HttpResult {
    check_link(&visit).await?;
    let (state, form) = (state(&visit)?, &visit.form);
    let account = match state
        .set_up(token(&visit), form.get("username").trim(), form.get("password"))
        .await
    {
        Ok(account) => account.ok_or_else(spent)?,
        Err(error) => return draw(&visit, Some(users::wording(error)?)),
    };
    let response = visit.redirect(visit.home(), &visit.locale().word("setup-done"))?;
    session::start(&visit, state, &account, response).await
}

fn token(visit: &RequestContext) -> &str {
    visit.query.get("token")
}

async fn check_link(visit: &RequestContext) -> Result<(), HttpError> {
    state(visit)?.can_set_up(token(visit)).await?.then_some(()).ok_or_else(spent)
}

fn spent() -> HttpError {
    HttpError::new(StatusCode::NOT_FOUND, Message::new("setup-link-used"))
}

fn draw(visit: &RequestContext, error: Option<&'static str>) -> HttpResult {
    let locale = visit.locale();
    let context = context! {
        url => with_query(&format!("{}/-/setup", visit.base), "token", token(visit)),
        username => visit.form.get("username"),
        message => error.map(|id| locale.word(id)),
    };
    let status = if error.is_some() { StatusCode::UNPROCESSABLE_ENTITY } else { StatusCode::OK };
    visit.render(
        Screen::new("login/setup.html", context).title(locale.word("setup-title")).status(status),
    )
}
