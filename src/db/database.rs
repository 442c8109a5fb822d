//! The methods of [`Database`] that concern the whole pool or the whole schema.
//!
//! Opening a database is in `connect.rs`, and taking a connection from it is in `acquire.rs`.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use sqlx::migrate::{MigrateError, Migrator};

use super::engine::Engine;
use super::pool::{DriverPool, LimitedPool, PoolUsage};
use super::{Database, DbError, Dialect, Schema, Table, Violation};
use crate::common::ColumnId;

impl Database {
    pub(super) fn new(engine: &'static dyn Engine, pool: impl DriverPool + 'static) -> Self {
        Self {
            engine,
            pool: LimitedPool::new(Arc::new(pool)),
            can_cancel: true,
            pooler_setup_sql: None,
            begin_write_sql: Arc::default(),
        }
    }

    /// Waits for the statements under way, and closes every connection.
    pub async fn close(&self) {
        self.pool.driver.close().await;
    }

    pub(crate) fn dialect(&self) -> &'static dyn Dialect {
        self.engine.dialect()
    }

    /// The name of the engine's folder in `migrations/`.
    pub(crate) fn engine_name(&self) -> &'static str {
        self.engine.name()
    }

    /// Sets how long one statement may run before it is cancelled.
    pub(crate) fn with_time_limit(mut self, limit: Duration) -> Self {
        self.pool.time_limit = Some(limit);
        self
    }

    /// Returns a handle to the same database whose statements have no time limit, for an export or
    /// an import. Only a few such handles may exist at once. This waits for one to be dropped, and
    /// fails with [`DbError::PoolBusy`] if that takes too long.
    pub(crate) async fn without_time_limit(&self) -> Result<Self, DbError> {
        let mut database = self.clone();
        database.pool.remove_time_limit().await?;
        Ok(database)
    }

    /// Returns a handle to the same database whose connections fetch a row only once the previous
    /// one has been consumed. Returns `None` if this engine's connections do so anyway.
    pub(crate) fn without_read_ahead(&self) -> Option<Self> {
        let driver = self.pool.driver.without_read_ahead()?;
        let mut database = self.clone();
        database.pool.driver = driver;
        Some(database)
    }

    pub(crate) fn pool_usage(&self) -> PoolUsage {
        self.pool.usage()
    }

    /// Whether a commit that failed with this error is certain to have stored nothing. That is not
    /// always so, because a server may commit and then lose the connection before it can reply.
    pub(crate) fn commit_certainly_failed(&self, error: &DbError) -> bool {
        !self.engine.is_server()
            || matches!(error, DbError::Refused(_) | DbError::Deadlock(_) | DbError::Cancelled)
    }

    /// Checks that the database answers.
    pub(crate) async fn ping(&self) -> Result<(), DbError> {
        self.acquire().await?.query("SELECT 1", &[]).await.map(drop)
    }

    /// Returns a string that changes whenever the schema does. Reading it is much quicker than
    /// introspecting.
    pub(crate) async fn schema_fingerprint(&self) -> Result<String, DbError> {
        let sql = self.engine.schema_fingerprint_query();
        let rows = self.acquire().await?.query(sql, &[]).await?;
        Ok(rows.first().map(|row| row.text(0)).unwrap_or_default())
    }

    /// Reads every table and view that the database user can see.
    pub(crate) async fn introspect(&self) -> Result<Schema, DbError> {
        self.engine.introspect(&mut self.acquire().await?).await
    }

    /// Applies the migrations that have not run yet.
    pub(crate) async fn migrate(&self, migrator: Migrator) -> Result<(), MigrateError> {
        self.pool.driver.migrate(migrator).await
    }

    /// Returns the columns of `table` that a violation is about, or none if the error does not say.
    pub(crate) fn violated_columns(&self, violation: &Violation, table: &Table) -> Vec<ColumnId> {
        self.engine.violated_columns(violation, table)
    }
}

/// Leaves out the address, which may carry a password.
impl fmt::Debug for Database {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Database").field(&self.engine_name()).finish()
    }
}
