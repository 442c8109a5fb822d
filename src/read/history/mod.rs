//! The history of changes, limited to what the user's current permissions let them see.
//!
//! `state::history` stores and loads the history, and checks no permissions.

mod entry;
mod reader;
mod stored_values;
mod unconfirmed;

pub use entry::{ColumnDifference, FormerColumn, HistoryEntry, VisibleChange};
pub use reader::{HistoryPage, HistoryReader};
pub use stored_values::{key_from_values, values_by_name};
