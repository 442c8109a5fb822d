//! The traits through which Putlog uses a pool and its connections without knowing their engine.
//!
//! An engine rarely implements these itself. It implements `SqlxDriver`, which provides both.

use std::any::Any;
use std::sync::Arc;

use async_trait::async_trait;
use futures_util::future::BoxFuture;
use futures_util::stream::BoxStream;
use sqlx::migrate::{MigrateError, Migrator};

use crate::db::DbRow;
use crate::db::statement::RenderedSql;

/// A function that makes the database stop whatever one particular connection is running.
pub type Canceller = Box<dyn Fn() -> BoxFuture<'static, ()> + Send + Sync>;

/// A pool of connections to one database.
#[async_trait]
pub trait DriverPool: Send + Sync {
    /// Takes a connection that is not in a transaction.
    async fn acquire(&self) -> sqlx::Result<Box<dyn DriverConnection>>;

    /// Takes a connection and starts a transaction on it with `begin_sql`.
    async fn begin(&self, begin_sql: String) -> sqlx::Result<Box<dyn DriverConnection>>;

    /// Waits for the connections that are in use, and closes them all.
    async fn close(&self);

    /// Applies the migrations that have not run yet.
    async fn migrate(&self, migrator: Migrator) -> Result<(), MigrateError>;

    fn max_connections(&self) -> u32;

    fn busy_connections(&self) -> u32;

    /// Returns another pool for the same database, whose connections fetch a row only once the
    /// previous one has been consumed. Returns `None` if this pool's connections do so anyway.
    fn without_read_ahead(&self) -> Option<Arc<dyn DriverPool>>;
}

/// One connection from a [`DriverPool`]. Dropping it rolls back any transaction that it was opened
/// with, and returns it to the pool.
#[async_trait]
pub trait DriverConnection: Send + Sync {
    /// Runs a statement and returns all of its rows.
    async fn fetch_all(&mut self, statement: RenderedSql) -> sqlx::Result<Vec<DbRow>>;

    /// Runs a statement and returns its rows as they arrive.
    fn stream(&mut self, statement: RenderedSql) -> BoxStream<'_, sqlx::Result<DbRow>>;

    /// Runs a statement and returns how many rows it matched.
    async fn execute(&mut self, statement: RenderedSql) -> sqlx::Result<u64>;

    /// Runs one or more statements as plain text.
    async fn execute_unprepared(&mut self, sql: String) -> sqlx::Result<()>;

    /// Runs a statement as plain text, and returns its rows.
    async fn fetch_unprepared(&mut self, sql: &'static str) -> sqlx::Result<Vec<DbRow>>;

    /// Prepares a statement without running it.
    async fn prepare(&mut self, sql: String) -> sqlx::Result<PreparedTypes>;

    async fn clear_statement_cache(&mut self) -> sqlx::Result<()>;

    /// Returns a function that cancels this connection's statements from outside.
    async fn make_canceller(&mut self) -> sqlx::Result<Canceller>;

    /// Makes a round trip to the database, which also waits for any earlier statement to end.
    async fn ping(&mut self) -> sqlx::Result<()>;

    /// Commits the transaction that the connection was opened with, if there is one.
    async fn commit(self: Box<Self>) -> sqlx::Result<()>;

    /// Returns sqlx's own connection, such as a `PgConnection`, for a host's hook to use.
    fn sqlx_connection(&mut self) -> &mut dyn Any;
}

/// The types that the driver reports for a prepared statement.
pub struct PreparedTypes {
    /// The driver's name for the type of the first selected value. It is empty if there is none.
    pub first_column_type: String,
    /// The engine's id for each parameter's type. It is empty if the engine does not report them.
    pub parameter_type_ids: Vec<u32>,
}
