//! Records every write in the history, and undoes a recorded change set.
//!
//! A [`Journal`] collects one transaction's changes, and stores them as a change set when it
//! commits. [`undo`](undo::undo) first checks a change set for conflicts, and then restores its
//! rows in reverse order.

mod columns;
mod commit;
mod conflicts;
mod describe;
mod journal;
mod prune;
mod restorability;
mod restore;
mod undo;
mod undo_access;

pub use describe::RowVersions;
pub use journal::{Deletion, Journal};
pub use prune::prune;
pub use restorability::Restorability;
pub use restore::UndoOutcome;
pub use undo::undo;
