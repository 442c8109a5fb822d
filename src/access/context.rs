//! What a hook has at hand.

use std::collections::BTreeMap;
use std::fmt;

use axum::http::request::Parts;

use super::{Access, HookError, Record, ScopeParams, Sql};
use crate::User;
use crate::config::Embed;
use crate::db::Connection;
use crate::scaffold::{Scaffold, SqlFragment, SqlPosition};
use crate::value::Value;

/// The user, the request and the database, for a [hook](crate::Hooks).
///
/// During a write, the database is the open transaction.
///
/// ```
/// use putlog::{Context, HookError, Record, Sql};
///
/// async fn note(context: &mut Context<'_>, invoice: &Record) -> Result<(), HookError> {
///     let insert = Sql::new("INSERT INTO audit (who, invoice_id) VALUES (:user.name, :id)");
///     context.run(insert.bind("id", invoice.get("id")?.clone())).await?;
///     Ok(())
/// }
/// ```
pub struct Context<'a> {
    access: &'a Access,
    scaffold: &'a Scaffold,
    lent: Option<&'a mut Connection>,
    own: Option<Connection>,
    /// Set once it may have written something itself.
    pub(crate) has_written: Option<&'a mut bool>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(
        access: &'a Access,
        scaffold: &'a Scaffold,
        lent: Option<&'a mut Connection>,
    ) -> Self {
        Self { access, scaffold, lent, own: None, has_written: None }
    }

    /// Who is asking.
    pub fn user(&self) -> &'a User {
        &self.access.user
    }

    /// The language of the user's screens, such as `de`, for a hook's own messages.
    pub fn language(&self) -> &'static str {
        self.access.preferences.language
    }

    /// The name of the user's time zone, such as `Europe/Berlin`.
    pub fn time_zone(&self) -> &'a str {
        self.access.preferences.zone_name()
    }

    /// The head of the request, with any extensions that your middleware added.
    pub fn request(&self) -> &'a Parts {
        &self.access.request
    }

    /// The embed that the request came through, with its constraints and conditions.
    pub fn embed(&self) -> Option<&'a Embed> {
        self.access.embed.as_ref()
    }

    /// The record that the scaffold is nested under. `configure` and `scope` run before it is known.
    pub fn parent(&self) -> Option<Record> {
        let parent = self.scaffold.restrictions.parent.as_ref()?;
        Some(Record::new(&parent.scaffold, Some(&parent.values), &parent.values))
    }

    /// Runs one statement, outside every scope and permission, and returns any rows.
    ///
    /// Whole numbers, text and bytes can be selected as they are. Cast anything else to text.
    ///
    /// # Errors
    ///
    /// When a bind has no value, or the database refuses the statement.
    pub async fn run(&mut self, sql: impl Into<Sql>) -> Result<Vec<Vec<Value>>, HookError> {
        let access = self.access;
        let sql = sql.into();
        if !sql.is_select() {
            self.note_write();
        }
        let mut statement = sql.parse(access.dialect(), &BTreeMap::new())?;
        self.check(&mut statement, SqlPosition::Statement).await?;
        let statement = statement
            .render_statement(access.dialect(), |bind| access.supply(bind, &ScopeParams::new()));
        let rows = self.open().await?.run_spliced(statement).await?;
        Ok(rows.into_iter().map(|row| row.0).collect())
    }

    /// sqlx's own connection, for queries of your own: `context.connection::<PgConnection>()`.
    ///
    /// # Errors
    ///
    /// When the database is away, or is of another engine.
    pub async fn connection<C: sqlx::Connection + 'static>(&mut self) -> Result<&mut C, HookError> {
        self.note_write();
        self.open().await?.raw().ok_or_else(|| HookError::fail("the database is of another engine"))
    }

    pub(super) async fn check(
        &mut self,
        fragment: &mut SqlFragment,
        place: SqlPosition<'_>,
    ) -> Result<(), HookError> {
        let probes = &self.access.site.definitions.probes;
        probes.check(self.open().await?, fragment, place).await.map(drop).map_err(HookError::fail)
    }

    fn note_write(&mut self) {
        if let Some(flag) = &mut self.has_written {
            **flag = true;
        }
    }

    async fn open(&mut self) -> Result<&mut Connection, HookError> {
        if let Some(lent) = &mut self.lent {
            return Ok(lent);
        }
        let own = match self.own.take() {
            Some(own) => own,
            None => self.access.database().acquire().await?,
        };
        Ok(self.own.insert(own))
    }
}

impl fmt::Debug for Context<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Context").field("user", self.user()).finish_non_exhaustive()
    }
}
