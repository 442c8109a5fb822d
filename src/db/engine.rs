//! The [`Engine`] trait, and the two handles that every engine is used through.
//!
//! The three are defined together because they refer to each other: a [`Connection`] belongs to a
//! [`Database`], a database has an engine, and an engine does its work on a connection. The
//! handles' methods are in the files next to this one, such as `acquire.rs` and `connection.rs`.

use std::sync::Arc;
use std::time::Duration;

use async_trait::async_trait;
use sea_query::SelectStatement;
use sqlx::error::DatabaseError;
use tokio::sync::OnceCell;

use super::dialect::Dialect;
use super::error::{DbError, ErrorClass, Violation};
use super::location::DatabaseLocation;
use super::pool::{ConnectionGuard, LimitedPool};
use super::row_change::RowChange;
use super::schema::{Schema, Sequence, Table};
use crate::Error;
use crate::common::ColumnId;
use crate::value::Key;

/// A SQLite, PostgreSQL or MySQL database.
///
/// Open one with [`Database::connect`], or convert a sqlx pool that you already have.
/// Clones share the pool.
///
/// ```
/// # async fn open() -> Result<(), putlog::Error> {
/// let database = putlog::Database::connect("postgres://app@localhost/shop").await?;
/// let builder = putlog::Putlog::builder(database.clone());
/// // Once the server has stopped:
/// database.close().await;
/// # Ok(())
/// # }
/// ```
#[derive(Clone)]
pub struct Database {
    pub(super) engine: &'static dyn Engine,
    pub(super) pool: LimitedPool,
    /// Whether running statements can be cancelled. That costs a round trip each time that a
    /// connection is taken, so it is off for the state database, whose lookups are short.
    pub(super) can_cancel: bool,
    /// The SQL that sets up each transaction when the server is behind a pooler such as PgBouncer,
    /// where session settings do not last. It is `None` when there is no pooler.
    pub(super) pooler_setup_sql: Option<Arc<str>>,
    /// Caches the result of [`Engine::begin_write_sql`].
    pub(super) begin_write_sql: Arc<OnceCell<&'static str>>,
}

/// A connection taken from a [`Database`], with or without an open transaction.
///
/// Dropping it cancels any running statement and rolls back any transaction.
pub struct Connection {
    pub(super) guard: ConnectionGuard,
    pub(super) database: Database,
}

/// What a database is opened for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OpenPurpose {
    /// The application's data, for reading and writing.
    Serve,
    /// The application's data, on connections where the database refuses writes.
    ServeReadOnly,
    /// Putlog's own tables. This is the only purpose for which a missing database file is created.
    State,
}

/// Everything that one database product does in its own way.
///
/// An engine also supplies a [`Dialect`], which writes its SQL expressions, and a
/// [`DriverPool`](super::pool::DriverPool), which runs statements. `engines/mod.rs` lists the
/// steps for adding one.
#[async_trait]
pub(super) trait Engine: Send + Sync {
    /// The name of the engine's folder in `migrations/`.
    fn name(&self) -> &'static str;

    /// The product's name, for messages.
    fn display_name(&self) -> &'static str;

    fn dialect(&self) -> &'static dyn Dialect;

    /// Whether the database is a separate process, so that a connection to it can be lost.
    fn is_server(&self) -> bool {
        true
    }

    /// Opens a pool and checks that the database answers. An error says what to change, and never
    /// holds the password.
    async fn connect(
        &self,
        location: &DatabaseLocation<'_>,
        purpose: OpenPurpose,
    ) -> Result<Database, Error>;

    /// Returns the queries that track a read replica, or `None` if the engine has no replicas.
    fn replication_queries(&self) -> Option<ReplicationQueries> {
        None
    }

    /// Returns the SQL that starts a write transaction, which may depend on the server's settings.
    ///
    /// Each statement in the transaction must see what others committed before that statement.
    async fn begin_write_sql(&self, database: &Database) -> Result<&'static str, DbError>;

    /// The SQL that starts a transaction whose statements all see the same snapshot.
    fn begin_snapshot_sql(&self) -> &'static str;

    /// Returns the SQL that starts a transaction behind a pooler such as PgBouncer: `begin`, and
    /// then `setup`. An engine may add a server-side time limit for each statement.
    fn begin_behind_pooler_sql(
        &self,
        begin: &str,
        setup: &str,
        _time_limit: Option<Duration>,
    ) -> String {
        format!("{begin}; {setup}")
    }

    /// Reads every table and view that the database user can see.
    async fn introspect(&self, connection: &mut Connection) -> Result<Schema, DbError>;

    /// A quick query for a single value that changes whenever the schema does.
    fn schema_fingerprint_query(&self) -> &'static str;

    /// A harmless statement that makes the connection notice changes to the schema.
    fn reload_schema_sql(&self) -> &'static str {
        "SELECT 1"
    }

    /// Returns the SQL names of the types that the driver reported for a statement's parameters.
    /// The list is empty for an engine that converts any parameter by itself.
    async fn parameter_type_names(
        &self,
        _connection: &mut Connection,
        _type_ids: &[u32],
    ) -> Result<Vec<String>, DbError> {
        Ok(Vec::new())
    }

    /// Inserts or updates exactly one row, and returns the key that the row then has.
    async fn save_row(
        &self,
        connection: &mut Connection,
        change: &RowChange<'_>,
    ) -> Result<Key, DbError>;

    /// Fails if the last write stored something other than the values that it was given. Most
    /// engines refuse such a write by themselves, and have nothing to check.
    async fn check_last_write(&self, _connection: &mut Connection) -> Result<(), DbError> {
        Ok(())
    }

    /// Takes a lock that keeps other Putlog writes from adding a row that `lookup` would find,
    /// until this transaction ends.
    async fn lock_for_lookup(
        &self,
        connection: &mut Connection,
        table: &Table,
        lookup: &SelectStatement,
    ) -> Result<(), DbError>;

    /// Moves a sequence forward so that its next value is above `highest_key`. It never moves one
    /// back. An engine without sequences keeps this default, which is never called.
    async fn advance_sequence(
        &self,
        _connection: &mut Connection,
        _sequence: &Sequence,
        _highest_key: i64,
    ) -> Result<(), DbError> {
        Ok(())
    }

    /// Returns the last value that a sequence gave out, or `None` if that cannot be read. It is
    /// called only for a sequence that the database user may not advance.
    async fn last_sequence_value(
        &self,
        _connection: &mut Connection,
        _sequence: &Sequence,
    ) -> Result<Option<i64>, DbError> {
        Ok(None)
    }

    /// Works out what an error means from its code and message.
    fn classify_error(&self, error: &dyn DatabaseError) -> ErrorClass;

    /// Reconsiders an error from a write to `table`. Some errors can be recognised as
    /// [`DbError::Refused`] only once the table is known.
    fn refine_write_error(&self, error: DbError, table: &Table) -> DbError;

    /// Whether preparing a statement failed only because it writes and the session is read-only.
    fn is_read_only_prepare_error(&self, _error: &DbError) -> bool {
        false
    }

    /// Returns the columns of `table` that a violation is about, or none if the error does not say.
    fn violated_columns(&self, violation: &Violation, table: &Table) -> Vec<ColumnId>;
}

impl dyn Engine {
    /// Converts one of the driver's errors, using [`Engine::classify_error`].
    pub(super) fn convert_error(&self, error: sqlx::Error) -> DbError {
        DbError::from_sqlx(error, |error| self.classify_error(error))
    }
}

/// The queries with which Putlog checks whether a read replica has caught up with its primary.
pub(super) struct ReplicationQueries {
    /// Selects a value that is the same on a primary and on its replicas.
    pub identity: &'static str,
    /// Selects the primary's current position in its replication log.
    pub log_position: &'static str,
    /// Selects whether a replica has replayed the log up to the position in its one parameter.
    /// The result is NULL on a server that is not a replica.
    pub has_reached: &'static str,
    /// Completes the error message "the replica must be ...".
    pub requirement: &'static str,
}
