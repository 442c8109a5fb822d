//! Records each write, and takes one back.

mod commit;
mod conflicts;
mod journal;
mod keeping;
mod prune;
mod restore;
mod undo;

pub use journal::{Deletion, Journal, Written};
pub use keeping::Restorability;
pub use prune::prune;
pub use undo::{UndoOutcome, undo};
