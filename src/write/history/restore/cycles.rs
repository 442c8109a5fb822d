//! Breaks cycles among an undo's changes, where each can be restored only after another.
//!
//! Deleted rows that point at each other are inserted with NULL foreign keys, which are set
//! afterwards. Rows that must swap a unique number are first given temporary numbers.

use super::restorer::{Restorer, values_to_restore};
use crate::common::ColumnId;
use crate::db::{Assignment, DbError};
use crate::files::Spool;
use crate::read::{RecordData, max_integer};
use crate::scaffold::{Column, Scaffold};
use crate::state::history::{Authority, ChangeKind, RecordChange};
use crate::value::{ExactJson, TypeKind, Value};
use crate::write::history::undo_access::scaffold_for_change;
use crate::write::pending::PendingWrite;
use crate::write::{ScaffoldWriter, UnitOfWork, WriteError};

impl Restorer<'_> {
    /// Takes the changes that a whole pass of the undo could not restore, and returns the changes
    /// to try in their place.
    pub async fn break_cycles(
        &mut self,
        unit: &mut UnitOfWork<'_>,
        stuck_changes: Spool<RecordChange>,
    ) -> Result<Spool<RecordChange>, WriteError> {
        let mut changes = Spool::default();
        for change in stuck_changes.into_items()? {
            let mut change = change?;
            let scaffold =
                scaffold_for_change(self.access, self.set, &change)?.ok_or(WriteError::NotFound)?;
            let mut follow_up = None;
            match change.kind {
                ChangeKind::Deleted => {
                    // The update that sets deferred foreign keys is not checked against what the
                    // user may see. So a row with a forbidden foreign key is left as it is, and is
                    // refused again.
                    if !self.has_forbidden_foreign_key(unit, &scaffold, &change).await? {
                        follow_up = defer_foreign_keys(&scaffold, &mut change);
                    }
                }
                ChangeKind::Updated => {
                    self.assign_temporary_number(unit, &scaffold, &change).await?
                }
                ChangeKind::Created | ChangeKind::Ran => {}
            }
            changes.push(&change)?;
            if let Some(follow_up) = follow_up {
                changes.push(&follow_up)?;
            }
        }
        Ok(changes)
    }

    /// Returns whether a deleted row points at a record that the user may not point it at.
    async fn has_forbidden_foreign_key(
        &self,
        unit: &mut UnitOfWork<'_>,
        scaffold: &Scaffold,
        deletion: &RecordChange,
    ) -> Result<bool, DbError> {
        let writer = ScaffoldWriter { access: self.access, scaffold, params: None };
        let mut pending = PendingWrite::new(&writer, RecordData::blank(scaffold));
        pending.overwrite(values_to_restore(scaffold, deletion));
        Ok(self.forbidden_foreign_key(unit, deletion, &pending).await?.is_some())
    }

    /// If the change restores a unique integer, gives the row an unused number for now, so that
    /// another row can take its current one.
    async fn assign_temporary_number(
        &mut self,
        unit: &mut UnitOfWork<'_>,
        scaffold: &Scaffold,
        change: &RecordChange,
    ) -> Result<(), WriteError> {
        let unique_column = values_to_restore(scaffold, change)
            .into_iter()
            .map(|assignment| assignment.column_id)
            .find(|&column_id| is_unique_integer(scaffold, column_id));
        let Some(column_id) = unique_column else {
            return Ok(());
        };
        let record = self.load_record(unit, scaffold, change).await?;
        let highest_stored =
            max_integer(unit.connection(), self.access, scaffold, column_id).await?;
        let unused_number = highest_stored.max(self.set.change_count.into()) + 1;
        let key = record.key(scaffold);
        unit.connection()
            .save_row(
                &scaffold.table,
                &scaffold.key,
                Some(&key),
                &[Assignment { column_id, value: unused_number.into() }],
            )
            .await?;
        self.displaced_values.insert(
            change.position,
            Assignment { column_id, value: record.values[column_id].clone() },
        );
        Ok(())
    }
}

/// Returns whether a column is an integer under a unique index, and not a part of the primary key.
fn is_unique_integer(scaffold: &Scaffold, column_id: ColumnId) -> bool {
    let column = &scaffold.columns[column_id];
    column.is_plain_table_column()
        && !scaffold.key.contains(&column_id)
        && matches!(column.ty.kind, TypeKind::Integer { .. })
        && scaffold.table.unique_sets().any(|columns| columns.contains(&column_id))
}

/// Replaces a deleted row's nullable foreign keys with NULL, and returns an update that sets them
/// again. Returns `None` if it has no such keys, or no primary key for the update to find it by.
fn defer_foreign_keys(scaffold: &Scaffold, deletion: &mut RecordChange) -> Option<RecordChange> {
    if scaffold.key.is_empty() {
        return None;
    }
    let mut update = RecordChange {
        kind: ChangeKind::Updated,
        authority: Authority::Database,
        old: Default::default(),
        withheld: Vec::new(),
        ..deletion.clone()
    };
    for association_id in scaffold.columns.iter().flat_map(Column::belongs_to_ids) {
        for &column_id in &scaffold.associations[association_id].owner_columns {
            let column = &scaffold.table.columns[column_id];
            if column.nullable
                && !scaffold.key.contains(&column_id)
                && let Some(value) = deletion.old.get_mut(&column.name)
                && !value.0.is_null()
            {
                let foreign_key = std::mem::replace(value, ExactJson(Value::Null));
                update.old.insert(column.name.clone(), foreign_key);
            }
        }
    }
    (!update.old.is_empty()).then_some(update)
}
