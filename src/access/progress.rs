//! Tracks a request's write while it runs: where it came from, how far it is, and its outcome.

use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use crate::state::history::WriteSource;

/// The state of one request's write. The code that writes updates it, and the response reads it,
/// for example to draw a progress bar.
#[derive(Default)]
pub struct Progress {
    steps_done: AtomicU64,
    total_steps: AtomicU64,
    has_committed: AtomicBool,
    pub origin: OnceLock<WriteOrigin>,
    /// The id of the change set that the write added to the history, if it can be undone.
    pub undoable_change_set: OnceLock<String>,
}

/// Where a write came from, as the history records it.
#[derive(Clone, Default)]
pub struct WriteOrigin {
    /// How it was made, such as by a form or through the API.
    pub source: WriteSource,
    /// The name of the scaffold that it was made through.
    pub scaffold: String,
}

impl Progress {
    /// Records where the write came from. Only the first call has an effect.
    pub fn set_origin(&self, source: WriteSource, scaffold: &str) {
        self.origin.get_or_init(|| WriteOrigin { source, scaffold: scaffold.into() });
    }

    /// Starts counting from zero towards `total_steps`.
    pub fn start(&self, total_steps: u64) {
        self.steps_done.store(0, Relaxed);
        self.total_steps.store(total_steps, Relaxed);
    }

    pub fn advance(&self, steps: u64) {
        self.steps_done.fetch_add(steps, Relaxed);
    }

    /// Returns the steps that are done and the total, or `None` if the request counts no steps.
    pub fn done_and_total(&self) -> Option<(u64, u64)> {
        let total = self.total_steps.load(Relaxed);
        (total > 0).then(|| (self.steps_done.load(Relaxed).min(total), total))
    }

    pub fn mark_committed(&self) {
        self.has_committed.store(true, Relaxed);
    }

    pub fn has_committed(&self) -> bool {
        self.has_committed.load(Relaxed)
    }
}
