//! Classifies a scaffold's columns by how the history and an undo treat them.

use crate::common::{ColumnId, Indexed};
use crate::db::{Privilege, ValueSource};
use crate::scaffold::Scaffold;

/// Returns whether a column changes by itself with every write, like `updated_at` or a generated
/// column.
pub fn changes_automatically(scaffold: &Scaffold, column_id: ColumnId) -> bool {
    let source = scaffold.table.columns[column_id].value_source;
    let is_set_by_database =
        matches!(source, ValueSource::UpdateTimestamp | ValueSource::Generated);
    scaffold.updated_at_column == Some(column_id)
        || (is_set_by_database && !scaffold.key.contains(&column_id))
}

/// Returns whether a column's values are kept out of the history.
pub fn is_withheld(scaffold: &Scaffold, column_id: ColumnId) -> bool {
    let column = &scaffold.columns[column_id];
    column.secret || !column.has_history
}

/// Returns whether a deleted row could be inserted again: the history keeps every value that an
/// insert needs, and the database user has the privileges for it.
pub fn can_be_recreated(scaffold: &Scaffold) -> bool {
    let table = &scaffold.table;
    let can_restore_column = |column_id: ColumnId| {
        let column = &scaffold.columns[column_id];
        let table_column = &table.columns[column_id];
        // The history never keeps a secret. But an undo can put a random value in a secret text
        // column, so that does not prevent it.
        let is_lost = if column.secret { !column.ty.kind.is_text() } else { !column.has_history };
        let has_value = !is_lost || table_column.nullable || table_column.has_automatic_value();
        has_value && (table_column.can_insert || !table_column.is_writable())
    };
    table.privileges.insert == Privilege::Granted
        && !table.privileges.has_unreadable_columns
        && table.columns.ids().all(can_restore_column)
}
