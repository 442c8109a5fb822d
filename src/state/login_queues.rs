//! Runs login attempts for the same user name and IP address one at a time, within one process.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use tokio::sync::{Mutex as AsyncMutex, OwnedMutexGuard};

/// A lock for each subject that has a login attempt under way. A subject is the name and address
/// that attempts are counted by.
#[derive(Debug, Default)]
pub struct LoginQueues(Mutex<HashMap<String, Weak<AsyncMutex<()>>>>);

impl LoginQueues {
    /// Waits for the attempts ahead of this one. The turn lasts until the guard is dropped.
    pub async fn wait_for_turn(&self, subject: &str) -> OwnedMutexGuard<()> {
        self.queue(subject).lock_owned().await
    }

    /// Returns the subject's lock. When it creates one, it also drops those that nobody is using.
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
