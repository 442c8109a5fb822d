//! Takes a [`Connection`] from a [`Database`], with or without a transaction.
//!
//! A *pooler* is a proxy such as PgBouncer, which shares a few server sessions among many clients.
//! It is separate from Putlog's own *pool* of connections.

use tokio::time::timeout;

use super::pool::{ACQUIRE_TIMEOUT, ConnectionGuard, ConnectionMode, DriverConnection};
use super::{Connection, Database, DbError, Workload};

impl Database {
    /// Takes a connection on which each statement commits by itself.
    pub(crate) async fn acquire(&self) -> Result<Connection, DbError> {
        if self.pooler_setup_sql.is_some() {
            // A pooler may switch sessions between transactions. See `PinnedSession`.
            let driver = self.open_transaction("BEGIN").await?;
            return self.set_up_connection(driver, ConnectionMode::PinnedSession).await;
        }
        let driver = self.pool.driver.acquire().await;
        let driver = driver.map_err(|error| self.engine.convert_error(error))?;
        self.set_up_connection(driver, ConnectionMode::AutoCommit).await
    }

    /// Like [`Database::acquire`], but first waits if `workload` is already using its whole share
    /// of the pool.
    pub(crate) async fn acquire_for(&self, workload: Workload) -> Result<Connection, DbError> {
        self.with_workload_permit(workload, self.acquire()).await
    }

    /// Starts a transaction that will write. Dropping the connection rolls it back.
    ///
    /// On every engine, each statement sees what others committed before that statement. So a row
    /// that is read after it has been locked is up to date.
    pub(crate) async fn begin_write(&self) -> Result<Connection, DbError> {
        let ask_engine = || self.engine.begin_write_sql(self);
        let begin_sql = *self.begin_write_sql.get_or_try_init(ask_engine).await?;
        self.with_workload_permit(Workload::Writes, self.begin_with(begin_sql)).await
    }

    /// Starts a transaction that takes no lock, and that is never meant to write.
    pub(crate) async fn begin_read(&self) -> Result<Connection, DbError> {
        self.begin_with("BEGIN").await
    }

    /// Starts a transaction whose statements all see the database as it was at one moment.
    pub(crate) async fn begin_snapshot(&self) -> Result<Connection, DbError> {
        self.begin_with(self.engine.begin_snapshot_sql()).await
    }

    /// Returns `begin_sql`, followed by the setup that each transaction needs behind a pooler.
    pub(super) fn begin_sql_with_setup(&self, begin_sql: &str) -> String {
        match &self.pooler_setup_sql {
            Some(setup) => {
                self.engine.begin_behind_pooler_sql(begin_sql, setup, self.pool.time_limit)
            }
            None => begin_sql.into(),
        }
    }

    async fn begin_with(&self, begin_sql: &str) -> Result<Connection, DbError> {
        let driver = self.open_transaction(begin_sql).await?;
        self.set_up_connection(driver, ConnectionMode::Transaction).await
    }

    async fn open_transaction(
        &self,
        begin_sql: &str,
    ) -> Result<Box<dyn DriverConnection>, DbError> {
        let opening = self.pool.driver.begin(self.begin_sql_with_setup(begin_sql));
        let opened = if self.pooler_setup_sql.is_some() {
            // A pooler keeps a transaction waiting for as long as it has no free session.
            timeout(ACQUIRE_TIMEOUT, opening).await.map_err(|_| DbError::PoolBusy)?
        } else {
            opening.await
        };
        opened.map_err(|error| self.engine.convert_error(error))
    }

    async fn set_up_connection(
        &self,
        driver: Box<dyn DriverConnection>,
        mode: ConnectionMode,
    ) -> Result<Connection, DbError> {
        let guard = ConnectionGuard::new(driver, mode, self.pool.clone());
        let mut connection = Connection { guard, database: self.clone() };
        connection.prepare_to_cancel().await?;
        Ok(connection)
    }

    /// Waits for one of the workload's permits before it awaits `opening`. The connection then
    /// holds the permit until it is dropped.
    async fn with_workload_permit(
        &self,
        workload: Workload,
        opening: impl Future<Output = Result<Connection, DbError>>,
    ) -> Result<Connection, DbError> {
        let permit = self.pool.limiter.workload_permit(workload).await?;
        let mut connection = opening.await?;
        connection.guard.monitor().workload_permit = Some(permit);
        Ok(connection)
    }
}
