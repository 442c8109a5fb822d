//! Shares out a pool's connections, so that no one kind of work can take them all.

use std::collections::HashMap;
use std::sync::atomic::AtomicU64;
use std::sync::{Arc, Mutex, PoisonError};

use tokio::sync::{OwnedSemaphorePermit as Permit, Semaphore};
use tokio::time::timeout;

use super::DbError;
use super::connect::ACQUIRE_TIMEOUT;

/// How many may wait their turn in one lane. The next is refused at once.
const MAX_QUEUE: usize = 64;

/// Work that tends to be slow, or blocked, all together. Each lane has at most half of the pool.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Workload {
    Writes,
    /// A scaffold's lists as they first open.
    Lists(String),
    /// Those that are searched, filtered, sorted, grouped or counted to the end.
    Scans(String),
}

pub(super) struct Gate {
    lane_width: usize,
    lanes: Mutex<HashMap<Workload, Arc<Semaphore>>>,
    /// Places for work that is known to be slow. With any one lane, they still leave a connection.
    slow: Arc<Semaphore>,
    pub cancelled: AtomicU64,
}

impl Gate {
    pub fn new(connections: u32) -> Self {
        let connections = connections as usize;
        Self {
            lane_width: (connections / 2).max(1),
            lanes: Mutex::default(),
            slow: Arc::new(Semaphore::new((connections.saturating_sub(1) / 2).max(1))),
            cancelled: AtomicU64::new(0),
        }
    }

    pub async fn enter(&self, lane: Workload) -> Result<Permit, DbError> {
        let places = {
            let mut lanes = self.lanes.lock().unwrap_or_else(PoisonError::into_inner);
            lanes.entry(lane).or_insert_with(|| Arc::new(Semaphore::new(self.lane_width))).clone()
        };
        self.wait_for(places).await
    }

    pub async fn slow_place(&self) -> Result<Permit, DbError> {
        self.wait_for(self.slow.clone()).await
    }

    pub fn free_slow_place(&self) -> Option<Permit> {
        self.slow.clone().try_acquire_owned().ok()
    }

    async fn wait_for(&self, places: Arc<Semaphore>) -> Result<Permit, DbError> {
        // Each that holds a place, or waits for one, has a clone.
        if Arc::strong_count(&places) > self.lane_width + MAX_QUEUE {
            return Err(DbError::Crowded);
        }
        let place = timeout(ACQUIRE_TIMEOUT, places.acquire_owned()).await;
        place.ok().and_then(Result::ok).ok_or(DbError::Crowded)
    }
}
