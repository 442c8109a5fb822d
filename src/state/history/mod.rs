//! Stores the history of writes. Each transaction is a [`ChangeSet`], which has a [`RecordChange`]
//! for each row that it touched.

mod change;
mod later;
mod reading;
mod tables;
mod writing;

pub use change::{
    Authority, ChangeKind, ChangeSet, RecordChange, UndoObstacle, ValuesByName, WriteSource,
    record_hash,
};
pub use later::LaterChanges;
pub use reading::HistoryFilter;
