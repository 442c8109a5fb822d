//! Where a request's write comes from, and how far it has come.

use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use crate::state::history::WriteSource;

#[derive(Default)]
pub struct Progress {
    done: AtomicU64,
    total: AtomicU64,
    has_committed: AtomicBool,
    /// For the history: the way that the write came by, and its scaffold.
    pub origin: OnceLock<(WriteSource, String)>,
    /// The id of the change set that it made, where that can be undone.
    pub undoable: OnceLock<String>,
}

impl Progress {
    pub fn comes_by(&self, way: WriteSource, scaffold: &str) {
        self.origin.get_or_init(|| (way, scaffold.into()));
    }

    pub fn start(&self, total: u64) {
        self.done.store(0, Relaxed);
        self.total.store(total, Relaxed);
    }

    pub fn advance(&self, steps: u64) {
        self.done.fetch_add(steps, Relaxed);
    }

    /// What is done, and of how much. None for a request that counts nothing.
    pub fn share(&self) -> Option<(u64, u64)> {
        let total = self.total.load(Relaxed);
        (total > 0).then(|| (self.done.load(Relaxed).min(total), total))
    }

    pub fn note_commit(&self) {
        self.has_committed.store(true, Relaxed);
    }

    pub fn has_committed(&self) -> bool {
        self.has_committed.load(Relaxed)
    }
}
