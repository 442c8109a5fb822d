//! The history of every write: change sets, each with a change for each row.

mod change;
mod later;
mod reading;
mod writing;

pub use change::{
    Authority, ChangeKind, ChangeSet, RecordChange, UndoObstacle, ValuesByName, WriteSource,
    record_hash,
};
pub use later::LaterChanges;
pub use reading::HistoryFilter;

/// The kind of a row that only says that a record gave up its key for another. Its position is negative.
const VACATED: &str = "vacated";
const SETS: &str = "putlog_change_sets";
const CHANGES: &str = "putlog_changes";
