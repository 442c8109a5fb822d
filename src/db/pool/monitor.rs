//! Gives up on a statement that runs too long, or that keeps quick statements waiting.

use std::pin::pin;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use futures_util::stream::{self, Stream, TryStreamExt};
use tokio::sync::OwnedSemaphorePermit;
use tokio::time::timeout;

use super::driver::Canceller;
use super::limited_pool::LimitedPool;
use crate::db::{DbError, DbRow};

/// How often the monitor decides whether to keep waiting for a statement. One that runs for longer
/// than this counts as slow.
const CHECK_INTERVAL: Duration = Duration::from_millis(500);

/// Tracks the statements of one connection for as long as Putlog holds that connection.
///
/// It only stops waiting for a statement. The `ConnectionGuard` cancels the statement in the
/// database when the connection is released.
pub struct StatementMonitor {
    pool: LimitedPool,
    /// It is `None` if this connection's statements cannot be cancelled.
    pub canceller: Option<Canceller>,
    /// The permit of the workload that the connection was taken for, if there is one.
    pub workload_permit: Option<OwnedSemaphorePermit>,
    /// Taken once a statement turns out to be slow. With it, the statement may run on even when the
    /// pool is full.
    slow_permit: Option<OwnedSemaphorePermit>,
    /// Whether a slow statement without a permit is abandoned when the pool is full.
    may_abandon_when_pool_is_full: bool,
    status: StatementStatus,
}

#[derive(Clone, Copy, PartialEq)]
enum StatementStatus {
    Idle,
    Running,
    /// Putlog stopped waiting for a statement. Nothing more may run on the connection, because
    /// the database may have ended the transaction along with the statement.
    Abandoned,
}

impl StatementMonitor {
    pub fn new(pool: LimitedPool, may_abandon_when_pool_is_full: bool) -> Self {
        Self {
            pool,
            canceller: None,
            workload_permit: None,
            slow_permit: None,
            may_abandon_when_pool_is_full,
            status: StatementStatus::Idle,
        }
    }

    /// Waits for a statement to finish, unless there comes a reason to abandon it first.
    pub async fn watch<T>(
        &mut self,
        statement: impl Future<Output = Result<T, DbError>>,
    ) -> Result<T, DbError> {
        self.check_not_abandoned()?;
        self.status = StatementStatus::Running;
        let mut statement = pin!(statement);
        let started = Instant::now();
        loop {
            if let Ok(outcome) = timeout(CHECK_INTERVAL, &mut statement).await {
                self.status = StatementStatus::Idle;
                return outcome;
            }
            if let Some(reason) = self.reason_to_abandon(started.elapsed()) {
                self.status = StatementStatus::Abandoned;
                return Err(reason);
            }
        }
    }

    /// Applies [`StatementMonitor::watch`] to the wait for each row of a stream.
    pub fn watch_stream(
        &mut self,
        rows: impl Stream<Item = Result<DbRow, DbError>> + Unpin,
    ) -> impl Stream<Item = Result<DbRow, DbError>> {
        stream::try_unfold((rows, self), |(mut rows, monitor)| async move {
            let Some(row) = monitor.watch(rows.try_next()).await? else {
                return Ok(None);
            };
            // The database is still running the statement while the caller handles this row.
            monitor.status = StatementStatus::Running;
            Ok(Some((row, (rows, monitor))))
        })
    }

    /// Fails if an earlier statement on this connection was abandoned.
    pub fn check_not_abandoned(&self) -> Result<(), DbError> {
        match self.status {
            StatementStatus::Idle | StatementStatus::Running => Ok(()),
            StatementStatus::Abandoned => Err(DbError::Cancelled),
        }
    }

    /// Whether every statement so far has been awaited to its end.
    pub fn is_idle(&self) -> bool {
        self.status == StatementStatus::Idle
    }

    /// Tells the database to stop the running statement, if this connection has a canceller.
    pub async fn cancel(&self) {
        if let Some(cancel) = &self.canceller {
            self.pool.limiter.cancelled_statements.fetch_add(1, Relaxed);
            cancel().await;
        }
    }

    /// Returns the error to abandon a slow statement with, or `None` to keep waiting.
    fn reason_to_abandon(&mut self, elapsed: Duration) -> Option<DbError> {
        let time_limit = self.pool.time_limit?;
        if elapsed >= time_limit {
            return Some(DbError::TimedOut(time_limit.as_secs()));
        }
        if !self.may_abandon_when_pool_is_full {
            return None;
        }
        if self.slow_permit.is_none() {
            self.slow_permit = self.pool.limiter.try_slow_permit();
        }
        let blocks_other_work = self.slow_permit.is_none() && self.pool.is_full();
        blocks_other_work.then_some(DbError::PoolBusy)
    }
}
