//! Deletes a tree of rows from its deepest rows up, where MySQL's own cascade would go wrong.
//!
//! MySQL and MariaDB cascade through at most 15 levels. MySQL 9.7 also mishandles a cascade that
//! comes back to a table: it fails on some trees, and on others leaves rows with no parent.

use std::collections::HashSet;

use crate::access::Access;
use crate::db::{Connection, DbError};
use crate::read::{DeleteEffect, DeleteImpact, RecordData, lock_branching_children};
use crate::scaffold::Scaffold;

enum Step<'a> {
    FindChildren(&'a Scaffold, RecordData),
    Delete(&'a Scaffold, RecordData),
}

/// Whether the database could report success for this delete and leave a part of it undone.
pub fn is_needed(scaffold: &Scaffold, fallout: &DeleteImpact) -> bool {
    let is_met_again = |other: &Scaffold| {
        other.id == scaffold.id
            || other.table.foreign_keys.iter().any(|key| key.target == other.table.name)
    };
    let mut deleted = fallout.0.iter().filter(|group| group.fate == DeleteEffect::Deleted);
    scaffold.table.has_faulty_cascades && deleted.any(|group| is_met_again(group.scaffold))
}

/// Rows that nothing can point at are still left to the database, as is setting a key to NULL.
pub async fn delete(
    transaction: &mut Connection,
    access: &Access,
    scaffold: &Scaffold,
    record: &RecordData,
) -> Result<(), DbError> {
    let mut steps = vec![Step::FindChildren(scaffold, record.clone())];
    let mut met = HashSet::new();
    while let Some(step) = steps.pop() {
        match step {
            Step::FindChildren(scaffold, row) => {
                if met.insert((scaffold.id, scaffold.encode_key(&row.key(scaffold)))) {
                    let children =
                        lock_branching_children(transaction, access, scaffold, &row).await?;
                    steps.push(Step::Delete(scaffold, row));
                    steps.extend(
                        children.into_iter().map(|(child, row)| Step::FindChildren(child, row)),
                    );
                }
            }
            // In a ring, the row may already have gone with one of the others.
            Step::Delete(scaffold, row) => {
                transaction.delete_row(&scaffold.table, &scaffold.key, &row.key(scaffold)).await?;
            }
        }
    }
    Ok(())
}
