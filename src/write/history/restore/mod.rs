//! The second phase of an undo, which writes the checked changes back.

mod cycles;
mod restorer;

pub use restorer::{Restorer, UndoOutcome};
