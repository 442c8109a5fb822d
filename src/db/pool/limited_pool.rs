//! A driver's pool, together with the limits that Putlog puts on its use.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use tokio::sync::OwnedSemaphorePermit;

use super::driver::DriverPool;
use super::limiter::WorkloadLimiter;
use crate::db::DbError;

/// How long one statement may take, unless the settings say otherwise.
const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(30);

/// A pool and its limits. Clones share the connections and the limiter, but each has its own time
/// limit.
#[derive(Clone)]
pub struct LimitedPool {
    pub driver: Arc<dyn DriverPool>,
    pub limiter: Arc<WorkloadLimiter>,
    /// How long one statement may run. `None` means that there is no limit.
    pub time_limit: Option<Duration>,
    /// A handle with no time limit holds one of the limiter's few permits for slow work.
    _slow_permit: Option<Arc<OwnedSemaphorePermit>>,
}

/// How much of a pool is in use, for metrics.
pub struct PoolUsage {
    /// The number of connections that are in use.
    pub busy_connections: u32,
    /// The number of connections that the pool may open.
    pub max_connections: u32,
    /// The number of statements that have been cancelled since the pool was opened.
    pub cancelled_statements: u64,
}

impl LimitedPool {
    pub fn new(driver: Arc<dyn DriverPool>) -> Self {
        let limiter = Arc::new(WorkloadLimiter::new(driver.max_connections()));
        Self { driver, limiter, time_limit: Some(DEFAULT_TIME_LIMIT), _slow_permit: None }
    }

    /// Waits for a permit for slow work, and then lifts this handle's time limit.
    pub async fn remove_time_limit(&mut self) -> Result<(), DbError> {
        self._slow_permit = Some(Arc::new(self.limiter.slow_permit().await?));
        self.time_limit = None;
        Ok(())
    }

    /// Whether every connection that the pool may open is in use.
    pub fn is_full(&self) -> bool {
        self.driver.busy_connections() >= self.driver.max_connections()
    }

    pub fn usage(&self) -> PoolUsage {
        PoolUsage {
            busy_connections: self.driver.busy_connections(),
            max_connections: self.driver.max_connections(),
            cancelled_statements: self.limiter.cancelled_statements.load(Relaxed),
        }
    }
}
