//! The history of every write: change sets, each with a change for each row.

mod change;
mod reading;
mod writing;

pub use change::{Authority, Change, ChangeKind, ChangeSet, Obstacle, Values, Way, record_hash};
pub use reading::Sought;

const SETS: &str = "putlog_change_sets";
const CHANGES: &str = "putlog_changes";
