//! The pages on which admins manage the users of Putlog's own login.

mod password;

use std::sync::Arc;

use axum::Extension;
use axum::http::StatusCode;
use minijinja::value::Serde;
use minijinja::{Value, context};

pub use password::{change_password, password_form};

use super::failure::{HttpError, HttpResult};
use super::login;
use super::render::Screen;
use super::visit::RequestContext;
use crate::common::Message;
use crate::state::AccountError;
use crate::value::segment;
use crate::{State, User};

/// A form's fields as they were typed.
struct Typed<'a> {
    name: &'a str,
    role: &'a str,
    /// One `key=value` to a line.
    attributes: &'a str,
}

pub async fn index(Extension(visit): Extension<Arc<RequestContext>>) -> HttpResult {
    let users = as_admin(&visit)?.users().await.map_err(HttpError::unavailable)?;
    let rows = users.iter().map(|user| {
        context! {
            name => user.name(),
            role => user.role(),
            attributes => lines(user),
            url => url(&visit, user.name()),
        }
    });
    let context =
        context! { users => Value::from_iter(rows), url => format!("{}/new", list_url(&visit)) };
    visit.render(Screen::new("users/index.html", context).title(visit.locale().word("users")))
}

/// Answers `new`, `{name}` and `{name}/delete`.
pub async fn open(Extension(visit): Extension<Arc<RequestContext>>) -> HttpResult {
    as_admin(&visit)?;
    if visit.parts.uri.path() == "/-/users/new" {
        return draw(&visit, None, &Typed { name: "", role: "", attributes: "" }, None);
    }
    let (user, is_delete) = named(&visit).await?;
    if is_delete {
        let title = visit.locale().text(&Message::new("delete-title").with("label", user.name()));
        let context = context! { url => visit.url(), users_url => list_url(&visit) };
        return visit
            .render(below_list(&visit, Screen::new("users/delete.html", context).title(title)));
    }
    draw(
        &visit,
        Some(&user),
        &Typed { name: user.name(), role: user.role(), attributes: &lines(&user) },
        None,
    )
}

pub async fn create(Extension(visit): Extension<Arc<RequestContext>>) -> HttpResult {
    let (state, typed) = (as_admin(&visit)?, Typed::posted(&visit));
    let Some(user) = typed.user() else {
        return draw(&visit, None, &typed, Some("account-bad-attributes"));
    };
    match state.create_account(&user, visit.form.get("password")).await {
        Ok(()) => done(&visit, "flash-created", &user),
        Err(error) => draw(&visit, None, &typed, Some(wording(error)?)),
    }
}

/// An admin cannot demote or remove themselves, so there is always one left.
pub async fn change(Extension(visit): Extension<Arc<RequestContext>>) -> HttpResult {
    let (state, (old, is_delete)) = (as_admin(&visit)?, named(&visit).await?);
    let is_own = old.name() == visit.access()?.user.name();
    if is_delete && is_own {
        return Err(HttpError::forbidden("account-own"));
    }
    if is_delete {
        state.remove_user(old.name()).await.map_err(HttpError::unavailable)?;
        return done(&visit, "flash-deleted", &old);
    }
    let typed = Typed { name: old.name(), ..Typed::posted(&visit) };
    // One's own password is changed on the page that asks for the old one.
    let password = Some(visit.form.get("password")).filter(|password| !password.is_empty());
    let error = match typed.user() {
        None => "account-bad-attributes",
        Some(user) if is_own && (!user.is_admin() || password.is_some()) => "account-own",
        Some(user) => match state.change_account(old.name(), Some(&user), password).await {
            Ok(()) => return done(&visit, "flash-saved", &user),
            Err(error) => wording(error)?,
        },
    };
    draw(&visit, Some(&old), &typed, Some(error))
}

/// The message for a mistake in an account's details.
pub fn wording(error: AccountError) -> Result<&'static str, HttpError> {
    match error {
        AccountError::BadName => Ok("account-bad-name"),
        AccountError::ShortPassword => Ok("account-short-password"),
        AccountError::Taken(_) => Ok("account-taken"),
        AccountError::Unknown(_) => Err(HttpError::no_record()),
        AccountError::Database(error) => Err(error.into()),
    }
}

impl<'a> Typed<'a> {
    fn posted(visit: &'a RequestContext) -> Self {
        let form = &visit.form;
        Self {
            name: form.get("username").trim(),
            role: form.get("role").trim(),
            attributes: form.get("attributes"),
        }
    }

    fn user(&self) -> Option<User> {
        let mut lines = self.attributes.lines().filter(|line| !line.trim().is_empty());
        lines.try_fold(User::new(self.name, self.role), |user, line| {
            let (key, value) = line.split_once('=').filter(|(key, _)| !key.trim().is_empty())?;
            Some(user.with(key.trim(), value.trim()))
        })
    }
}

fn as_admin(visit: &RequestContext) -> Result<&State, HttpError> {
    let state = login::state(visit)?;
    if visit.access()?.user.is_admin() {
        Ok(state)
    } else {
        Err(HttpError::forbidden("error-forbidden"))
    }
}

/// The user in the path, and whether the path goes on to `/delete`.
async fn named(visit: &RequestContext) -> Result<(User, bool), HttpError> {
    let rest = visit.parts.uri.path().trim_start_matches("/-/users/");
    let name = segment::decode_name(rest.strip_suffix("/delete").unwrap_or(rest))
        .ok_or_else(HttpError::no_record)?;
    let account =
        login::state(visit)?.account_named(&name).await?.ok_or_else(HttpError::no_record)?;
    Ok((account.user, rest.ends_with("/delete")))
}

fn draw(
    visit: &RequestContext,
    old: Option<&User>,
    typed: &Typed,
    error: Option<&'static str>,
) -> HttpResult {
    let locale = visit.locale();
    let mut roles = visit.app.site.definitions.roles();
    roles.extend([User::ADMIN].into_iter().chain(old.map(User::role)));
    let context = context! {
        url => old.map_or_else(|| list_url(visit), |user| url(visit, user.name())),
        users_url => list_url(visit),
        account => context! {
            name => typed.name,
            role => typed.role,
            attributes => typed.attributes,
            is_new => old.is_none(),
            is_own => old.map(User::name) == Some(visit.access()?.user.name()),
        },
        roles => Serde(roles),
        message => error.map(|id| locale.word(id)),
    };
    let title = old.map_or(Message::new("users-new"), |user| {
        Message::new("form-edit").with("label", user.name())
    });
    let status = if error.is_some() { StatusCode::UNPROCESSABLE_ENTITY } else { StatusCode::OK };
    visit.render(below_list(
        visit,
        Screen::new("users/form.html", context).title(locale.text(&title)).status(status),
    ))
}

fn done(visit: &RequestContext, flash: &'static str, user: &User) -> HttpResult {
    visit.redirect(
        &list_url(visit),
        &visit.locale().text(&Message::new(flash).with("label", user.name())),
    )
}

fn below_list(visit: &RequestContext, screen: Screen) -> Screen {
    screen.below(&visit.locale().word("users"), list_url(visit))
}

fn lines(user: &User) -> String {
    user.attributes().map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join("\n")
}

fn list_url(visit: &RequestContext) -> String {
    format!("{}/-/users", visit.base)
}

fn url(visit: &RequestContext, name: &str) -> String {
    format!("{}/{}", list_url(visit), segment::encode(name))
}
