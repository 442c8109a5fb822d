//! Shares out a pool's connections, so that no one kind of work can take them all.

use std::collections::HashMap;
use std::sync::atomic::AtomicU64;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::timeout;

use crate::db::DbError;

/// How long a request waits for a free connection before it answers 503.
pub const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(5);

/// How many requests may wait for one kind of permit. The next is refused at once.
const MAX_WAITING: usize = 64;

/// A group of statements that tend to become slow or blocked at the same time. Each workload may
/// use at most half of the pool.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Workload {
    /// All write transactions.
    Writes,
    /// The named scaffold's list with no search, filter, sort or grouping, which is usually quick.
    PlainLists(String),
    /// The named scaffold's list when it is searched, filtered, sorted, grouped or fully counted.
    Scans(String),
}

/// Hands out permits to use a pool's connections, with one semaphore for each [`Workload`].
pub struct WorkloadLimiter {
    permits_per_workload: usize,
    workloads: Mutex<HashMap<Workload, Arc<Semaphore>>>,
    /// Permits for work that is known to be slow. There are so few that a connection stays free
    /// even when they are all taken and one workload uses its whole share.
    slow_work: Arc<Semaphore>,
    /// How many statements have been cancelled, for metrics.
    pub cancelled_statements: AtomicU64,
}

impl WorkloadLimiter {
    pub fn new(max_connections: u32) -> Self {
        let max_connections = max_connections as usize;
        let slow_permits = (max_connections.saturating_sub(1) / 2).max(1);
        Self {
            permits_per_workload: (max_connections / 2).max(1),
            workloads: Mutex::default(),
            slow_work: Arc::new(Semaphore::new(slow_permits)),
            cancelled_statements: AtomicU64::new(0),
        }
    }

    /// Waits for a permit to use one connection for `workload`.
    pub async fn workload_permit(
        &self,
        workload: Workload,
    ) -> Result<OwnedSemaphorePermit, DbError> {
        let semaphore = {
            let mut workloads = self.workloads.lock().unwrap_or_else(PoisonError::into_inner);
            let new_semaphore = || Arc::new(Semaphore::new(self.permits_per_workload));
            workloads.entry(workload).or_insert_with(new_semaphore).clone()
        };
        self.wait_for_permit(semaphore).await
    }

    /// Waits for a permit for slow work.
    pub async fn slow_permit(&self) -> Result<OwnedSemaphorePermit, DbError> {
        self.wait_for_permit(self.slow_work.clone()).await
    }

    /// Takes a permit for slow work if one is free right now.
    pub fn try_slow_permit(&self) -> Option<OwnedSemaphorePermit> {
        self.slow_work.clone().try_acquire_owned().ok()
    }

    async fn wait_for_permit(
        &self,
        semaphore: Arc<Semaphore>,
    ) -> Result<OwnedSemaphorePermit, DbError> {
        // Each request that holds a permit or waits for one has a clone of the `Arc`, so the number
        // of clones shows how long the queue is.
        if Arc::strong_count(&semaphore) > self.permits_per_workload + MAX_WAITING {
            return Err(DbError::PoolBusy);
        }
        match timeout(ACQUIRE_TIMEOUT, semaphore.acquire_owned()).await {
            Ok(Ok(permit)) => Ok(permit),
            Ok(Err(_)) | Err(_) => Err(DbError::PoolBusy),
        }
    }
}
