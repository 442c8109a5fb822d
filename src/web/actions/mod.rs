//! What each of a scaffold's routes does.

mod destroy;
mod form;
mod index;
mod options;
mod save;
mod show;

use std::sync::Arc;

use axum::Extension;
use axum::http::header;
use axum::response::IntoResponse;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::failure::{Failure, Reply};
use super::list_params;
use super::render::Screen;
use super::route::{Action, Route};
use super::visit::Visit;
use crate::db::Connection;
use crate::read::{Query, Record};
use crate::scaffold::{Access, Permission, ReadOnly, Scaffold};
use crate::value::Key;
use crate::view::list::Footer;
use crate::view::{Root, layout};
use crate::write::{WriteError, Writer};

/// A visit to one scaffold, by a user who may do what they ask.
struct Call<'a> {
    visit: &'a Visit,
    root: Root<'a>,
}

pub async fn home(Extension(visit): Extension<Arc<Visit>>) -> Reply {
    let (access, locale) = (visit.access()?, &visit.app.locale);
    let menu = Serde(layout::menu(access, locale, &visit.base));
    let context = context! { menu, is_admin => access.user.is_admin() };
    visit.render(Screen::new("home.html", context).title(locale.word("home")))
}

pub async fn dispatch(Extension(visit): Extension<Arc<Visit>>) -> Reply {
    let (app, access, path) = (&visit.app, visit.access()?, visit.request.uri.path());
    let Some(route) = Route::parse(&visit.request.method, path) else {
        return match Route::methods(path).join(", ") {
            methods if methods.is_empty() => Err(Failure::no_page()),
            methods => {
                Ok(([(header::ALLOW, methods)], Failure::method_not_allowed()).into_response())
            }
        };
    };
    let scaffold = access.catalog.find(&route.scaffold).ok_or_else(Failure::no_page)?;
    authorise(access, scaffold, route.action.permission())?;
    let params = list_params::parse(&visit.query, scaffold, &app.limits, &app.locale)?;
    let call =
        Call { visit: &visit, root: Root::new(access, scaffold, &app.locale, &visit.base, params) };

    match &route.action {
        Action::Index => index::list(&call).await,
        Action::Row { key } => index::row(&call, key).await,
        Action::Show { key } => show::show(&call, key).await,
        Action::New => form::open(&call, None).await,
        Action::Edit { key } => form::open(&call, Some(key)).await,
        Action::Refresh { key, column } => form::refresh(&call, key.as_deref(), column).await,
        Action::Create => save::save(&call, None).await,
        Action::Update { key } => save::save(&call, Some(key)).await,
        Action::Confirm { key } => destroy::confirm(&call, key, None).await,
        Action::Destroy { key } => destroy::destroy(&call, key).await,
        Action::Options { column } => options::search(&call, column).await,
    }
}

fn authorise(access: &Access, scaffold: &Scaffold, permission: Permission) -> Result<(), Failure> {
    if access.may(permission, scaffold) {
        return Ok(());
    }
    let reason = access.read_only(scaffold).filter(|_| access.may(Permission::Read, scaffold));
    Err(Failure::forbidden(match reason {
        Some(ReadOnly::View) => "read-only-view",
        Some(ReadOnly::NoKey) => "read-only-no-key",
        Some(ReadOnly::Everything) => "read-only-everything",
        None => "error-forbidden",
    }))
}

impl Call<'_> {
    async fn connection(&self) -> Result<Connection, Failure> {
        Ok(self.visit.app.database.acquire().await?)
    }

    fn writer(&self) -> Writer<'_> {
        Writer {
            database: &self.visit.app.database,
            access: self.root.access,
            scaffold: self.root.scaffold,
        }
    }

    fn key(&self, text: &str) -> Result<Key, Failure> {
        self.root.scaffold.decode_key(text).ok_or_else(Failure::no_record)
    }

    async fn find(&self, connection: &mut Connection, key: &str) -> Result<Record, Failure> {
        let query = Query::new(self.root.access, self.root.scaffold);
        query.find(connection, &self.key(key)?).await?.ok_or_else(Failure::no_record)
    }

    /// The list's footer after a write. The write has committed, so a failure here is not its failure.
    async fn footer_after_write(&self) -> Option<Footer> {
        let (root, mut connection) = (&self.root, self.connection().await.ok()?);
        let page = root.params.locate(&mut connection, root.access, root.scaffold).await.ok()?;
        Some(Footer::new(root, page, self.visit.app.limits.per_page))
    }

    fn screen(&self, partial: &'static str, context: Value) -> Screen {
        Screen::new(partial, context! { scaffold => Serde(self.root.view()), ..context })
    }

    /// A screen that opens in the list, or as a page below it.
    fn panel(&self, partial: &'static str, context: Value) -> Screen {
        self.screen(partial, context).below(&self.root.scaffold.label, self.root.url(&[]))
    }
}

/// The refusals that an action has no screen of its own for.
impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        match error {
            WriteError::Forbidden => Self::forbidden("error-forbidden"),
            WriteError::NotFound => Self::no_record(),
            WriteError::Database(error) => error.into(),
            unexpected => Self::internal(format_args!("{unexpected:?}")),
        }
    }
}
