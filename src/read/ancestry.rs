//! Detects cycles in a tree of records, such as an employee who would be their own manager.

use super::Query;
use crate::access::Access;
use crate::common::ColumnId;
use crate::db::{Connection, DbError};
use crate::scaffold::{Association, Scaffold};
use crate::value::Value;

/// Returns whether following `association` repeatedly from the record with these `values` leads
/// back to that record.
///
/// It includes ancestors that the user cannot see. It locks each one, so that two concurrent moves
/// cannot create a cycle between them.
pub async fn is_own_ancestor(
    transaction: &mut Connection,
    access: &Access,
    scaffold: &Scaffold,
    association: &Association,
    values: &[Value],
) -> Result<bool, DbError> {
    let values_of = |values: &[Value], columns: &[ColumnId]| {
        Vec::from_iter(columns.iter().map(|&id| values[id].clone()))
    };
    let owner_columns = &association.owner_columns;
    let target_columns = &association.target_columns;
    let selected_columns = [association.source_columns().as_slice(), target_columns].concat();
    let start_key = values_of(values, target_columns);
    let mut current = values.to_vec();
    let mut visited_keys = Vec::new();
    while association.applies_to(&current) {
        let parent = Query::unscoped(access, scaffold).where_in(
            target_columns,
            scaffold,
            owner_columns,
            &[values_of(&current, owner_columns)],
        );
        let mut statement = parent.statement();
        if let Some(lock) = scaffold.table.privileges.row_lock {
            statement.lock(lock);
        }
        statement.exprs(parent.select_exprs(&selected_columns));
        let Some(row) = transaction.select(&statement).await?.pop() else {
            break;
        };
        for (&column_id, value) in selected_columns.iter().zip(row.0) {
            current[column_id] = value;
        }
        let ancestor_key = values_of(&current, target_columns);
        if ancestor_key == start_key {
            return Ok(true);
        }
        if visited_keys.contains(&ancestor_key) {
            // The ancestors already had a cycle, which does not include this record.
            break;
        }
        visited_keys.push(ancestor_key);
    }
    Ok(false)
}
