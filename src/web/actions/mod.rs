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
use super::render::Screen;
use super::route::{Action, Route};
use super::visit::Visit;
use crate::config::Permission;
use crate::db::Connection;
use crate::message::Message;
use crate::read::{self, List, ListParams, ParamError, Query, Record};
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
    let setting = visit.setting()?;
    let context = context! { menu => Serde(layout::menu(setting)) };
    visit.render(Screen::new("home.html", context).title(setting.locale.word("home")))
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
    if let Some(reason) = access.denial(route.action.permission(), scaffold) {
        return Err(Failure::denied(reason));
    }
    let parse =
        if route.action == Action::Index { ListParams::parse_for_index } else { ListParams::parse };
    let params =
        parse(&visit.query, scaffold, app.limits()).map_err(|ParamError(message, problem)| {
            let problem = problem.map(|problem| app.locale.text(&(&problem).into()));
            Failure::bad_request(message.with("problem", problem))
        })?;
    let call = Call { visit: &visit, root: Root::new(visit.setting()?, scaffold, params) };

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

impl Call<'_> {
    async fn connection(&self) -> Result<Connection, Failure> {
        Ok(self.visit.app.site.database.acquire().await?)
    }

    fn writer(&self) -> Writer<'_> {
        Writer { access: self.root.access, scaffold: self.root.scaffold, params: &self.root.params }
    }

    fn key(&self, text: &str) -> Result<Key, Failure> {
        self.root.scaffold.decode_key(text).ok_or_else(Failure::no_record)
    }

    async fn find(&self, connection: &mut Connection, key: &str) -> Result<Record, Failure> {
        let query = Query::new(self.root.access, self.root.scaffold);
        query.find(connection, &self.key(key)?).await?.ok_or_else(Failure::no_record)
    }

    /// Finds a record that the user may do this to.
    async fn find_for(
        &self,
        connection: &mut Connection,
        permission: Permission,
        key: &str,
    ) -> Result<Record, Failure> {
        let (root, record) = (&self.root, self.find(connection, key).await?);
        match root
            .access
            .record_denial(connection, permission, root.scaffold, &record.values)
            .await?
        {
            Some(reason) => Err(Failure::denied(reason)),
            None => Ok(record),
        }
    }

    async fn add_details(
        &self,
        connection: &mut Connection,
        columns: &[usize],
        record: &mut Record,
    ) -> Result<(), Failure> {
        let records = std::slice::from_mut(record);
        Ok(read::add_details(connection, self.root.access, self.root.scaffold, columns, records)
            .await?)
    }

    /// The list's footer after a write. The write has committed, so a failure here is not its failure.
    async fn footer_after_write(&self) -> Option<Footer> {
        let (root, mut connection) = (&self.root, self.connection().await.ok()?);
        let list =
            List::count(&mut connection, root.access, root.scaffold, &root.params).await.ok()?;
        Some(Footer::new(root, list.page))
    }

    fn screen(&self, partial: &'static str, context: Value) -> Screen {
        let context = context! { scaffold => Serde(self.root.view()), ..context };
        Screen::new(partial, context).of_scaffold(&self.root.scaffold.name)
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
            WriteError::Forbidden(reason) => Self::denied(reason),
            WriteError::NotFound => Self::no_record(),
            WriteError::Database(error) => error.into(),
            WriteError::Hook(error) => error.into(),
            WriteError::Blocked(problem) => Self::denied((&problem).into()),
            WriteError::Invalid(problems) | WriteError::Conflict(problems) => Self::denied(
                problems.first().map_or(Message::new("error-forbidden"), Message::from),
            ),
        }
    }
}
