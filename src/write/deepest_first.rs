//! Deletes a tree of rows from the leaves up, for cases where MySQL's own cascade would go wrong.
//!
//! MySQL and MariaDB cascade through at most 15 levels. MySQL 9.7 also mishandles a cascade that
//! reaches the same table twice: it fails on some trees, and on others leaves orphaned rows.

use std::collections::HashSet;

use crate::access::Access;
use crate::db::{Connection, DbError};
use crate::read::{DeleteEffect, DeleteImpact, RecordData, lock_cascading_children};
use crate::scaffold::Scaffold;

/// An entry on the stack of the depth-first walk.
enum DeleteTask<'a> {
    FindChildren(&'a Scaffold, RecordData),
    Delete(&'a Scaffold, RecordData),
}

/// Returns whether the database could report success for this delete and yet leave part of it
/// undone.
pub fn is_needed(scaffold: &Scaffold, impact: &DeleteImpact) -> bool {
    let may_be_reached_twice = |other: &Scaffold| {
        other.id == scaffold.id
            || other.table.foreign_keys.iter().any(|key| key.target == other.table.name)
    };
    let mut deleted = impact.groups.iter().filter(|group| group.effect == DeleteEffect::Deleted);
    scaffold.table.has_faulty_cascades && deleted.any(|group| may_be_reached_twice(group.scaffold))
}

/// Deletes a record and the rows that its delete cascades to, children first.
///
/// The database still does the safe parts itself: it deletes from tables where the cascade can go
/// no further, and it applies `ON DELETE SET NULL`.
pub async fn delete(
    transaction: &mut Connection,
    access: &Access,
    scaffold: &Scaffold,
    record: &RecordData,
) -> Result<(), DbError> {
    let mut tasks = vec![DeleteTask::FindChildren(scaffold, record.clone())];
    let mut visited = HashSet::new();
    while let Some(task) = tasks.pop() {
        match task {
            DeleteTask::FindChildren(scaffold, row) => {
                if !visited.insert((scaffold.id, scaffold.encode_key(&row.key(scaffold)))) {
                    continue;
                }
                let children = lock_cascading_children(transaction, access, scaffold, &row).await?;
                tasks.push(DeleteTask::Delete(scaffold, row));
                for child in children {
                    tasks.push(DeleteTask::FindChildren(child.scaffold, child.record));
                }
            }
            DeleteTask::Delete(scaffold, row) => {
                // Finding no row is fine. In a cycle of references, an earlier delete may have
                // cascaded to it.
                transaction.delete_row(&scaffold.table, &scaffold.key, &row.key(scaffold)).await?;
            }
        }
    }
    Ok(())
}
