//! Compares a row before and after a write, to build the [`RecordChange`] that the history stores.

use super::columns::is_withheld;
use crate::common::{ColumnId, Indexed};
use crate::db::ValueSource;
use crate::files;
use crate::read::RecordData;
use crate::read::history::values_by_name;
use crate::scaffold::Scaffold;
use crate::state::history::{Authority, ChangeKind, RecordChange};
use crate::value::{ExactJson, Value};

/// A row before and after a write.
#[derive(Clone, Copy)]
pub struct RowVersions<'a> {
    pub scaffold: &'a Scaffold,
    /// `None` if the row was created.
    pub old: Option<&'a RecordData>,
    /// `None` if the row was deleted.
    pub new: Option<&'a RecordData>,
}

impl RowVersions<'_> {
    /// Returns a change that holds the columns that differ, or `None` if there is neither version.
    pub(super) fn diff(self, authority: Authority) -> Option<RecordChange> {
        let Self { scaffold, old, new } = self;
        let (kind, latest) = match (old, new) {
            (Some(_), Some(new)) => (ChangeKind::Updated, new),
            (Some(old), None) => (ChangeKind::Deleted, old),
            (None, Some(new)) => (ChangeKind::Created, new),
            (None, None) => return None,
        };
        let key = values_by_name(scaffold, &scaffold.key, &latest.values);
        let mut change = RecordChange { kind, authority, key, ..empty_change(scaffold) };
        for column_id in scaffold.table.columns.ids() {
            // A value that was too large to load cannot be compared.
            let is_loaded = |row: &RecordData| row.unloaded_size(column_id).is_none();
            if old.is_none_or(is_loaded) && new.is_none_or(is_loaded) {
                let old_value = old.map(|row| &row.values[column_id]);
                let new_value = new.map(|row| &row.values[column_id]);
                add_column(&mut change, scaffold, column_id, old_value, new_value);
            }
        }
        Some(change)
    }
}

/// Returns a change that names the scaffold and its table, and holds nothing else yet.
pub(super) fn empty_change(scaffold: &Scaffold) -> RecordChange {
    RecordChange {
        scaffold: scaffold.name.clone(),
        table: scaffold.table.name.clone(),
        ..RecordChange::default()
    }
}

/// Adds a column to the change if its values differ. For a column whose values are kept out of the
/// history, only its name is added. The exception is a NULL in a created or deleted row, which
/// reveals nothing and is added as usual.
fn add_column(
    change: &mut RecordChange,
    scaffold: &Scaffold,
    column_id: ColumnId,
    old: Option<&Value>,
    new: Option<&Value>,
) {
    if old == new {
        return;
    }
    let column = &scaffold.columns[column_id];
    let is_only_null = old.is_none_or(Value::is_null) && new.is_none_or(Value::is_null);
    if is_withheld(scaffold, column_id) && !is_only_null {
        change.withheld.push(column.name.clone());
        return;
    }
    if let Some(new) = new {
        change.new.insert(column.name.clone(), ExactJson(new.clone()));
    }
    let Some(old) = old else {
        return;
    };
    change.old.insert(column.name.clone(), ExactJson(old.clone()));
    // The old value's files are listed, so that they can be deleted when the history is pruned.
    if column.field.kind.holds_files() {
        let paths = column.split_items(&old.text()).unwrap_or_default();
        let stored_paths = paths.into_iter().filter(|path| files::is_generated_path(path));
        change.files.extend(stored_paths.map(|path| (column.name.clone(), path)));
    }
}

/// Adds an update's automatic timestamps even if they did not change, as with two writes in the
/// same second. An undo then restores those values, and does not set them to the current time.
pub(super) fn add_timestamps(change: &mut RecordChange, scaffold: &Scaffold, row: &RecordData) {
    for (column_id, column) in scaffold.table.columns.with_ids() {
        let is_timestamp = scaffold.updated_at_column == Some(column_id)
            || column.value_source == ValueSource::UpdateTimestamp;
        if is_timestamp && scaffold.columns[column_id].has_history {
            for values in [&mut change.old, &mut change.new] {
                values
                    .entry(column.name.clone())
                    .or_insert_with(|| ExactJson(row.values[column_id].clone()));
            }
        }
    }
}
