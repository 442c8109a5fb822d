//! The library's Rust API: typed getters, closures and errors, and what release 0.1.0 promised.

mod closures;
mod errors;
mod getters;
mod released;

use std::sync::{Arc, Mutex};

/// Lines that a closure writes and a test reads. Clones share them.
#[derive(Clone, Default)]
struct Log(Arc<Mutex<Vec<String>>>);

impl Log {
    fn push(&self, line: impl Into<String>) {
        self.0.lock().unwrap().push(line.into());
    }

    /// Returns the lines that were written since the last call.
    fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap())
    }
}
