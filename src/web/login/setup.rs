//! Creates the first admin, for whoever holds the link that the server printed.

use std::sync::Arc;

use axum::Extension;
use axum::http::StatusCode;
use minijinja::context;

use super::{session, state};
use crate::common::Message;
use crate::view::with_query;
use crate::web::failure::{Failure, Reply};
use crate::web::render::Screen;
use crate::web::users;
use crate::web::visit::Visit;

pub async fn setup_form(Extension(visit): Extension<Arc<Visit>>) -> Reply {
    check_link(&visit).await?;
    draw(&visit, None)
}

pub async fn set_up(Extension(visit): Extension<Arc<Visit>>) -> Reply {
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

fn token(visit: &Visit) -> &str {
    visit.query.get("token")
}

async fn check_link(visit: &Visit) -> Result<(), Failure> {
    state(visit)?.can_set_up(token(visit)).await?.then_some(()).ok_or_else(spent)
}

fn spent() -> Failure {
    Failure::new(StatusCode::NOT_FOUND, Message::new("setup-link-used"))
}

fn draw(visit: &Visit, error: Option<&'static str>) -> Reply {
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
