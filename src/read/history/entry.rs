//! The parts of the history that one user is shown.

use crate::common::ColumnId;
use crate::scaffold::Scaffold;
use crate::state::history::{ChangeKind, ChangeSet};
use crate::value::{Key, Value};

/// A change set, with one batch of the changes in it that the user may see.
pub struct HistoryEntry<'a> {
    pub set: ChangeSet,
    pub changes: Vec<VisibleChange<'a>>,
    /// The position of the last change that was examined, if more may follow it.
    pub resume_after: Option<u64>,
}

/// A change to one record, reduced to what the user may see.
pub struct VisibleChange<'a> {
    pub scaffold: &'a Scaffold,
    pub kind: ChangeKind,
    /// The record's label, or `None` if the change concerned no particular record.
    pub label: Option<String>,
    /// The record's key, if it still exists and the user can open it.
    pub key: Option<Key>,
    pub differences: Vec<ColumnDifference>,
    /// The changes to columns that have since been renamed or dropped.
    pub former_columns: Vec<FormerColumn>,
}

/// A change to a column that no longer exists. No setting says who may see it any more, so only an
/// admin gets its values.
pub struct FormerColumn {
    /// The column's name. It is `None` if some columns are hidden from the user's role, since this
    /// may have been one of them.
    pub name: Option<String>,
    pub old: Option<Value>,
    pub new: Option<Value>,
}

/// One column's value before and after a change.
///
/// Both are `None` for a secret. A foreign key is replaced by its record's label, if the user may
/// see that record.
pub struct ColumnDifference {
    pub column: ColumnId,
    pub old: Option<Value>,
    pub new: Option<Value>,
}
