//! The pages where admins list, create, change and delete users.

use std::sync::Arc;

use axum::Extension;
use axum::http::StatusCode;
use minijinja::value::Serde;
use minijinja::{Value, context};

use crate::common::Message;
use crate::value::segment;
use crate::web::http_error::{HttpError, HttpResult};
use crate::web::login::{account_error_message_id, account_store};
use crate::web::render::Screen;
use crate::web::request_context::RequestContext;
use crate::{State, User};

/// The user form's fields, as they were typed.
#[derive(Default)]
struct UserFields<'a> {
    name: &'a str,
    role: &'a str,
    /// One `key=value` on each line.
    attributes: &'a str,
}

/// A parsed `/-/users/{name}` or `/-/users/{name}/delete`.
struct UserPath {
    user: User,
    is_delete: bool,
}

pub async fn index(Extension(request): Extension<Arc<RequestContext>>) -> HttpResult {
    let users = require_admin(&request)?.users().await.map_err(HttpError::unavailable)?;
    let rows = users.iter().map(|user| {
        context! {
            name => user.name(),
            role => user.role(),
            attributes => format_attributes(user),
            url => user_url(&request, user.name()),
        }
    });
    let context =
        context! { users => Value::from_iter(rows), url => format!("{}/new", list_url(&request)) };
    request.render(Screen::new("users/index.html", context).title(request.locale().word("users")))
}

/// Shows the form for `/-/users/new` or `/-/users/{name}`, or asks to confirm `{name}/delete`.
pub async fn show_form(Extension(request): Extension<Arc<RequestContext>>) -> HttpResult {
    require_admin(&request)?;
    if request.parts.uri.path() == "/-/users/new" {
        return render_form(&request, None, &UserFields::default(), None);
    }
    let UserPath { user, is_delete } = resolve_path(&request).await?;
    if is_delete {
        let title = request.locale().text(&Message::new("delete-title").with("label", user.name()));
        let context = context! { url => request.url(), users_url => list_url(&request) };
        let screen = Screen::new("users/delete.html", context).title(title);
        return request.render(add_list_breadcrumb(&request, screen));
    }
    let fields =
        UserFields { name: user.name(), role: user.role(), attributes: &format_attributes(&user) };
    render_form(&request, Some(&user), &fields, None)
}

pub async fn create(Extension(request): Extension<Arc<RequestContext>>) -> HttpResult {
    let state = require_admin(&request)?;
    let fields = UserFields::from_request(&request);
    let Some(user) = fields.to_user() else {
        return render_form(&request, None, &fields, Some("account-bad-attributes"));
    };
    match state.create_account(&user, request.form.get("password")).await {
        Ok(()) => redirect_to_list(&request, "flash-created", &user),
        Err(error) => render_form(&request, None, &fields, Some(account_error_message_id(error)?)),
    }
}

/// Updates or deletes a user. An admin cannot demote or delete themselves, so there is always an
/// admin left.
pub async fn update_or_delete(Extension(request): Extension<Arc<RequestContext>>) -> HttpResult {
    let state = require_admin(&request)?;
    let UserPath { user: existing, is_delete } = resolve_path(&request).await?;
    let is_self = existing.name() == request.access()?.user.name();
    if is_delete && is_self {
        return Err(HttpError::forbidden("account-own"));
    }
    if is_delete {
        state.remove_user(existing.name()).await.map_err(HttpError::unavailable)?;
        return redirect_to_list(&request, "flash-deleted", &existing);
    }
    let fields = UserFields { name: existing.name(), ..UserFields::from_request(&request) };
    let password = Some(request.form.get("password")).filter(|password| !password.is_empty());
    let error_id = match fields.to_user() {
        None => "account-bad-attributes",
        // An admin changes their own password on the page that asks for the old one.
        Some(user) if is_self && (!user.is_admin() || password.is_some()) => "account-own",
        Some(user) => match state.update_account(existing.name(), Some(&user), password).await {
            Ok(()) => return redirect_to_list(&request, "flash-saved", &user),
            Err(error) => account_error_message_id(error)?,
        },
    };
    render_form(&request, Some(&existing), &fields, Some(error_id))
}

impl<'a> UserFields<'a> {
    fn from_request(request: &'a RequestContext) -> Self {
        let form = &request.form;
        Self {
            name: form.get("username").trim(),
            role: form.get("role").trim(),
            attributes: form.get("attributes"),
        }
    }

    /// Builds the user. Returns `None` if a line of the attributes is not `key=value`.
    fn to_user(&self) -> Option<User> {
        let mut lines = self.attributes.lines().filter(|line| !line.trim().is_empty());
        lines.try_fold(User::new(self.name, self.role), |user, line| {
            let (key, value) = line.split_once('=').filter(|(key, _)| !key.trim().is_empty())?;
            Some(user.with(key.trim(), value.trim()))
        })
    }
}

/// Returns the database that holds the accounts, or a 403 if the user is not an admin.
fn require_admin(request: &RequestContext) -> Result<&State, HttpError> {
    let state = account_store(request)?;
    if !request.access()?.user.is_admin() {
        return Err(HttpError::forbidden("error-forbidden"));
    }
    Ok(state)
}

/// Loads the user that the request's path names.
async fn resolve_path(request: &RequestContext) -> Result<UserPath, HttpError> {
    let subpath = request.parts.uri.path().trim_start_matches("/-/users/");
    let name = segment::decode_name(subpath.strip_suffix("/delete").unwrap_or(subpath))
        .ok_or_else(HttpError::record_not_found)?;
    let account = account_store(request)?
        .account_by_name(&name)
        .await?
        .ok_or_else(HttpError::record_not_found)?;
    Ok(UserPath { user: account.user, is_delete: subpath.ends_with("/delete") })
}

/// Renders the user form. `existing` is `None` for a new user.
fn render_form(
    request: &RequestContext,
    existing: Option<&User>,
    fields: &UserFields,
    error_id: Option<&'static str>,
) -> HttpResult {
    let locale = request.locale();
    let mut roles = request.app.site.definitions.roles();
    // The user's current role stays on offer even if the settings no longer mention it.
    roles.extend([User::ADMIN].into_iter().chain(existing.map(User::role)));
    let context = context! {
        url => existing.map_or_else(|| list_url(request), |user| user_url(request, user.name())),
        users_url => list_url(request),
        account => context! {
            name => fields.name,
            role => fields.role,
            attributes => fields.attributes,
            is_new => existing.is_none(),
            is_own => existing.map(User::name) == Some(request.access()?.user.name()),
        },
        roles => Serde(roles),
        message => error_id.map(|id| locale.word(id)),
    };
    let title = existing.map_or(Message::new("users-new"), |user| {
        Message::new("form-edit").with("label", user.name())
    });
    let status = if error_id.is_some() { StatusCode::UNPROCESSABLE_ENTITY } else { StatusCode::OK };
    request.render(add_list_breadcrumb(
        request,
        Screen::new("users/form.html", context).title(locale.text(&title)).status(status),
    ))
}

fn redirect_to_list(request: &RequestContext, flash_id: &'static str, user: &User) -> HttpResult {
    request.redirect(
        &list_url(request),
        &request.locale().text(&Message::new(flash_id).with("label", user.name())),
    )
}

fn add_list_breadcrumb(request: &RequestContext, screen: Screen) -> Screen {
    screen.add_breadcrumb(&request.locale().word("users"), list_url(request))
}

/// Formats a user's attributes as `key=value` lines.
fn format_attributes(user: &User) -> String {
    user.attributes().map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join("\n")
}

fn list_url(request: &RequestContext) -> String {
    format!("{}/-/users", request.base_path)
}

fn user_url(request: &RequestContext, name: &str) -> String {
    format!("{}/{}", list_url(request), segment::encode(name))
}
