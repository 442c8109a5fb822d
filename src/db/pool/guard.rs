//! Holds a connection while Putlog uses it, and cleans it up before it returns to the pool.

use super::driver::DriverConnection;
use super::limited_pool::LimitedPool;
use super::monitor::StatementMonitor;
use crate::db::DbError;

const ALREADY_RELEASED: &str = "a connection is not used after it is released";

/// Owns a connection. Dropping it in the middle of a statement cancels that statement in the
/// database.
pub struct ConnectionGuard {
    /// It is `None` once the connection has been committed or released.
    active: Option<ActiveConnection>,
    mode: ConnectionMode,
    /// The SQL that releases the session's locks. An engine sets it when it takes a lock that
    /// outlasts the transaction, and that would otherwise go back to the pool with the connection.
    pub unlock_sql: Option<&'static str>,
}

struct ActiveConnection {
    driver: Box<dyn DriverConnection>,
    monitor: StatementMonitor,
}

/// How a connection's statements are committed.
#[derive(Clone, Copy, PartialEq)]
pub enum ConnectionMode {
    /// Each statement commits by itself.
    AutoCommit,
    /// Nothing is stored until the caller commits.
    Transaction,
    /// A transaction that acts like [`ConnectionMode::AutoCommit`], for use behind a pooler.
    ///
    /// A pooler keeps a client on one server session only during a transaction. Outside one, Putlog
    /// could prepare a statement on one session and execute it on another, where the same statement
    /// name stands for another client's SQL.
    PinnedSession,
}

impl ConnectionGuard {
    pub fn new(driver: Box<dyn DriverConnection>, mode: ConnectionMode, pool: LimitedPool) -> Self {
        // A transaction may have done a lot of work already, so it is not abandoned to free its
        // connection for other requests.
        let may_abandon_when_pool_is_full = mode != ConnectionMode::Transaction;
        let monitor = StatementMonitor::new(pool, may_abandon_when_pool_is_full);
        Self { active: Some(ActiveConnection { driver, monitor }), mode, unlock_sql: None }
    }

    pub fn driver_and_monitor(&mut self) -> (&mut dyn DriverConnection, &mut StatementMonitor) {
        let active = self.active.as_mut().expect(ALREADY_RELEASED);
        (active.driver.as_mut(), &mut active.monitor)
    }

    pub fn driver(&mut self) -> &mut dyn DriverConnection {
        self.driver_and_monitor().0
    }

    pub fn monitor(&mut self) -> &mut StatementMonitor {
        self.driver_and_monitor().1
    }

    pub fn is_pinned_session(&self) -> bool {
        self.active.is_some() && self.mode == ConnectionMode::PinnedSession
    }

    /// Commits any transaction, releases any session locks, and returns the connection to the pool.
    pub async fn commit(
        mut self,
        convert_error: impl Fn(sqlx::Error) -> DbError,
    ) -> Result<(), DbError> {
        self.monitor().check_not_abandoned()?;
        if let Some(unlock_sql) = self.unlock_sql {
            end_and_unlock(self.driver(), "COMMIT", unlock_sql).await.map_err(&convert_error)?;
        }
        // The monitor, and so its permits, are held until the commit has finished.
        let ActiveConnection { driver, monitor: _monitor } =
            self.active.take().expect(ALREADY_RELEASED);
        driver.commit().await.map_err(convert_error)
    }

    /// Returns the connection to the pool. Any cleanup that needs the database runs in a background
    /// task, because this is also called from `drop`.
    pub fn release(&mut self) {
        let Some(active) = self.active.take() else {
            return;
        };
        let Ok(runtime) = tokio::runtime::Handle::try_current() else {
            return;
        };
        let ActiveConnection { driver, monitor } = active;
        let unlock_sql = self.unlock_sql.take();
        if !monitor.is_idle() || unlock_sql.is_some() {
            runtime.spawn(cancel_and_unlock(driver, monitor, unlock_sql));
        } else if self.mode == ConnectionMode::PinnedSession {
            // A hook may have written through sqlx directly, expecting auto-commit.
            runtime.spawn(async move {
                if let Err(error) = driver.commit().await {
                    tracing::warn!("a pooled session did not end well: {error}");
                }
            });
        }
    }
}

impl Drop for ConnectionGuard {
    fn drop(&mut self) {
        self.release();
    }
}

/// Cancels any running statement and releases any session locks, and then drops the connection.
async fn cancel_and_unlock(
    mut driver: Box<dyn DriverConnection>,
    monitor: StatementMonitor,
    unlock_sql: Option<&'static str>,
) {
    if !monitor.is_idle() {
        monitor.cancel().await;
        // The ping holds the connection until the statement has ended, so that the cancellation
        // cannot hit the next user's statement instead.
        let _ = driver.ping().await;
    }
    if let Some(unlock_sql) = unlock_sql {
        // This fails only on a broken connection, whose locks have gone with it.
        let _ = end_and_unlock(driver.as_mut(), "ROLLBACK", unlock_sql).await;
    }
}

/// Runs `end_sql`, which is `COMMIT` or `ROLLBACK`, and then releases the session's locks.
async fn end_and_unlock(
    driver: &mut dyn DriverConnection,
    end_sql: &str,
    unlock_sql: &str,
) -> sqlx::Result<()> {
    driver.execute_unprepared(end_sql.into()).await?;
    // The transaction's outcome is already decided. This fails only on a broken connection, whose
    // locks have gone with it.
    let _ = driver.execute_unprepared(unlock_sql.into()).await;
    Ok(())
}
