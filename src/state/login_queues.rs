//! Makes one instance's login attempts for the same name and address take turns.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use tokio::sync::{Mutex as AsyncMutex, OwnedMutexGuard};

/// A queue for each subject that has an attempt under way.
#[derive(Debug, Default)]
pub struct LoginQueues(Mutex<HashMap<String, Weak<AsyncMutex<()>>>>);

impl LoginQueues {
    /// Waits for the attempts ahead of this one. The turn lasts until the guard is dropped.
    pub async fn wait_for_turn(&self, subject: &str) -> OwnedMutexGuard<()> {
        self.queue(subject).lock_owned().await
    }

    fn queue(&self, subject: &str) -> Arc<AsyncMutex<()>> {
        let mut queues = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(queue) = queues.get(subject).and_then(Weak::upgrade) {
            return queue;
        }
        queues.retain(|_, queue| queue.strong_count() > 0);
        let queue = Arc::default();
        queues.insert(subject.into(), Arc::downgrade(&queue));
        queue
    }
}
