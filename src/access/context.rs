//! The [`Context`] that gives a hook the user, the request and the database.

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
/// During a write, its statements run in the write's transaction.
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
    /// The caller's connection, which during a write is the open transaction.
    borrowed_connection: Option<&'a mut Connection>,
    /// A connection from the pool. It is acquired on first use, if the caller passed none.
    acquired_connection: Option<Connection>,
    /// A flag that is set when the host's code may have written to the database with its own SQL.
    /// The history cannot undo such a write.
    pub(crate) has_written: Option<&'a mut bool>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(
        access: &'a Access,
        scaffold: &'a Scaffold,
        connection: Option<&'a mut Connection>,
    ) -> Self {
        Self {
            access,
            scaffold,
            borrowed_connection: connection,
            acquired_connection: None,
            has_written: None,
        }
    }

    /// The user who made the request.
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

    /// The request's method, URL and headers, with any extensions that your middleware added.
    pub fn request(&self) -> &'a Parts {
        &self.access.request_parts
    }

    /// The embed that the request came through, with its constraints and conditions.
    pub fn embed(&self) -> Option<&'a Embed> {
        self.access.embed.as_ref()
    }

    /// The record that the scaffold is nested under, if any. It is always `None` in `configure` and
    /// `scope`, which run before the parent is loaded.
    pub fn parent(&self) -> Option<Record> {
        let parent = self.scaffold.restrictions.parent.as_ref()?;
        Some(Record::new(&parent.scaffold, Some(&parent.values), &parent.values))
    }

    /// Runs one statement and returns its rows, if any. No scope or permission applies to it.
    ///
    /// Whole numbers, text and bytes can be selected as they are. Cast anything else to text.
    /// [`Value::get_as`] converts the results to Rust types:
    ///
    /// ```
    /// # async fn count(context: &mut putlog::Context<'_>) -> Result<u64, putlog::HookError> {
    /// let rows = context.run("SELECT count(*) FROM invoices").await?;
    /// let count: u64 = rows[0][0].get_as()?;
    /// # Ok(count)
    /// # }
    /// ```
    ///
    /// # Errors
    ///
    /// When a bind has no value, or the database refuses the statement.
    pub async fn run(&mut self, sql: impl Into<Sql>) -> Result<Vec<Vec<Value>>, HookError> {
        let access = self.access;
        let sql = sql.into();
        if !sql.is_select() {
            self.mark_written();
        }
        let mut statement = sql.parse(access.dialect(), &BTreeMap::new())?;
        self.validate_sql(&mut statement, SqlPosition::Statement).await?;
        let statement = statement.render_statement(access.dialect(), |bind| {
            access.bind_value(bind, &ScopeParams::new())
        });
        let rows = self.ensure_connection().await?.run_custom(statement).await?;
        Ok(rows.into_iter().map(|row| row.0).collect())
    }

    /// Returns the sqlx connection, for queries of your own: `context.connection::<PgConnection>()`.
    ///
    /// # Errors
    ///
    /// When the database does not answer, or `C` is the connection type of another engine.
    pub async fn connection<C: sqlx::Connection + 'static>(&mut self) -> Result<&mut C, HookError> {
        self.mark_written();
        self.ensure_connection()
            .await?
            .sqlx_connection()
            .ok_or_else(|| HookError::fail("the database is of another engine"))
    }

    /// Has the database check that a fragment is valid SQL in the given position.
    pub(super) async fn validate_sql(
        &mut self,
        fragment: &mut SqlFragment,
        position: SqlPosition<'_>,
    ) -> Result<(), HookError> {
        let checker = &self.access.site.definitions.sql_checker;
        let connection = self.ensure_connection().await?;
        checker.check(connection, fragment, position).await.map(drop).map_err(HookError::fail)
    }

    fn mark_written(&mut self) {
        if let Some(flag) = &mut self.has_written {
            **flag = true;
        }
    }

    /// Returns the caller's connection, or else one from the pool, which is kept for later calls.
    async fn ensure_connection(&mut self) -> Result<&mut Connection, HookError> {
        if let Some(connection) = &mut self.borrowed_connection {
            return Ok(connection);
        }
        let connection = match self.acquired_connection.take() {
            Some(connection) => connection,
            None => self.access.database().acquire().await?,
        };
        Ok(self.acquired_connection.insert(connection))
    }
}

impl fmt::Debug for Context<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Context").field("user", self.user()).finish_non_exhaustive()
    }
}
