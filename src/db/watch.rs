//! Gives up a statement that takes too long, or that keeps quick ones waiting.

use std::pin::pin;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use futures_util::future::BoxFuture;
use tokio::sync::OwnedSemaphorePermit as Permit;
use tokio::time::timeout;

use super::{Database, DbError};

/// A statement is looked at this often, and counts as slow from the first look.
const INTERVAL: Duration = Duration::from_millis(500);

/// Has the database stop whatever one connection is running.
pub(super) type Canceller = Box<dyn Fn() -> BoxFuture<'static, ()> + Send + Sync>;

/// Goes with a connection for as long as Putlog holds it.
pub(super) struct Watch {
    pub database: Database,
    pub canceller: Option<Canceller>,
    pub lane_place: Option<Permit>,
    slow_place: Option<Permit>,
    /// Whether a slow statement is given up when the pool is full. A transaction's is not, since
    /// that may be far along.
    gives_way: bool,
    status: Status,
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Idle,
    Running,
    /// Nothing more may run, since the database may have ended the transaction with the statement.
    GivenUp,
}

impl Watch {
    pub fn new(database: Database, gives_way: bool) -> Self {
        Self {
            database,
            canceller: None,
            lane_place: None,
            slow_place: None,
            gives_way,
            status: Status::Idle,
        }
    }

    /// Waits for a statement, or for its next row.
    pub async fn over<T>(
        &mut self,
        statement: impl Future<Output = Result<T, DbError>>,
    ) -> Result<T, DbError> {
        self.check_not_given_up()?;
        self.status = Status::Running;
        let (mut statement, started) = (pin!(statement), Instant::now());
        loop {
            if let Ok(outcome) = timeout(INTERVAL, &mut statement).await {
                self.status = Status::Idle;
                return outcome;
            }
            if let Some(reason) = self.reason_to_give_up(started.elapsed()) {
                self.status = Status::GivenUp;
                return Err(reason);
            }
        }
    }

    pub fn check_not_given_up(&self) -> Result<(), DbError> {
        if self.status == Status::GivenUp { Err(DbError::Cancelled) } else { Ok(()) }
    }

    /// Between the rows of a stream, the database is still at work.
    pub fn expect_more(&mut self) {
        self.status = Status::Running;
    }

    pub fn is_idle(&self) -> bool {
        self.status == Status::Idle
    }

    pub async fn cancel(&self) {
        if let Some(cancel) = &self.canceller {
            self.database.gate.cancelled.fetch_add(1, Relaxed);
            cancel().await;
        }
    }

    fn reason_to_give_up(&mut self, elapsed: Duration) -> Option<DbError> {
        let limit = self.database.time_limit?;
        if elapsed >= limit {
            return Some(DbError::TimedOut(limit.as_secs()));
        }
        if self.gives_way && self.slow_place.is_none() {
            self.slow_place = self.database.gate.free_slow_place();
        }
        let is_in_the_way =
            self.gives_way && self.slow_place.is_none() && self.database.usage().is_full();
        is_in_the_way.then_some(DbError::Crowded)
    }
}
