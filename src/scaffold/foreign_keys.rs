//! Finds the tables and columns at both ends of each foreign key, and recognises join tables.

use std::collections::HashMap;

use crate::common::{ColumnId, Indexed};
use crate::db::{ForeignKey, OnDelete, Table, ValueSource};

/// The timestamps that a join table may have in addition to its two foreign keys.
const TIMESTAMP_COLUMNS: [&str; 2] = ["created_at", "updated_at"];

/// A foreign key with both ends looked up. The child table holds the key, and points at the parent.
pub(super) struct ResolvedForeignKey {
    /// An index into the list of tables. It is also the id of that table's scaffold.
    pub child_table: usize,
    pub child_columns: Vec<ColumnId>,
    /// An index into the list of tables, like `child_table`.
    pub parent_table: usize,
    pub parent_columns: Vec<ColumnId>,
    /// `None` if the database does not enforce the key, as when only the settings declare it.
    pub on_delete: Option<OnDelete>,
    /// The name that the settings chose for the child's belongs-to association.
    pub name: Option<String>,
    /// The name that the settings chose for the parent's has-many or has-one association.
    pub reverse_name: Option<String>,
}

impl ResolvedForeignKey {
    /// Returns whether two foreign keys of one table lead from the same columns to the same parent.
    pub fn is_duplicate_of(&self, other: &Self) -> bool {
        self.parent_table == other.parent_table && self.child_columns == other.child_columns
    }
}

/// Returns the foreign keys of each table, in the order of `tables`. Duplicates are left out, and
/// so are keys whose parent table or columns cannot be found.
pub(super) fn resolve_for_tables(tables: &[Table]) -> Vec<Vec<ResolvedForeignKey>> {
    let index_by_name: HashMap<_, _> =
        tables.iter().enumerate().map(|(index, table)| (&table.name, index)).collect();
    let mut foreign_keys_by_table = Vec::new();
    for (child_table, table) in tables.iter().enumerate() {
        let mut foreign_keys: Vec<ResolvedForeignKey> = Vec::new();
        for key in &table.foreign_keys {
            let Some(&parent_table) = index_by_name.get(&key.target) else {
                continue;
            };
            let Some(foreign_key) = resolve_foreign_key(key, child_table, parent_table, tables)
            else {
                continue;
            };
            if !foreign_keys.iter().any(|other| other.is_duplicate_of(&foreign_key)) {
                foreign_keys.push(foreign_key);
            }
        }
        foreign_keys.sort_by(|a, b| a.child_columns.cmp(&b.child_columns));
        foreign_keys_by_table.push(foreign_keys);
    }
    foreign_keys_by_table
}

/// Returns `None` if the parent's columns are missing, or differ in number from the child's.
fn resolve_foreign_key(
    key: &ForeignKey,
    child_table: usize,
    parent_table: usize,
    tables: &[Table],
) -> Option<ResolvedForeignKey> {
    let parent = &tables[parent_table];
    let parent_columns = match key.target_columns.as_slice() {
        [] => parent.primary_key.clone(),
        names => names.iter().map(|name| parent.find_column(name)).collect::<Option<_>>()?,
    };
    if parent_columns.len() != key.columns.len() {
        return None;
    }
    Some(ResolvedForeignKey {
        child_table,
        child_columns: key.columns.clone(),
        parent_table,
        parent_columns,
        on_delete: key.on_delete,
        name: None,
        reverse_name: None,
    })
}

/// Returns whether a table only links two others: it has two foreign keys, and otherwise at most
/// generated ids and timestamps. `foreign_keys` are the table's own.
pub(super) fn is_join_table(table: &Table, foreign_keys: &[ResolvedForeignKey]) -> bool {
    let holds_no_data = |column_id: ColumnId| {
        let column = &table.columns[column_id];
        foreign_keys.iter().any(|foreign_key| foreign_key.child_columns.contains(&column_id))
            || matches!(column.value_source, ValueSource::AutoIncrement | ValueSource::RowId)
            || (table.primary_key == [column_id] && column.has_automatic_value())
            || TIMESTAMP_COLUMNS.contains(&column.name.as_str())
    };
    foreign_keys.len() == 2 && table.columns.ids().all(holds_no_data)
}
