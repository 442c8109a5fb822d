//! Collects what a transaction does to each row, until it commits.

use std::io;

use super::columns::{can_be_recreated, changes_automatically};
use super::describe::{RowVersions, add_timestamps, empty_change};
use crate::access::Access;
use crate::common::ColumnId;
use crate::config::Permission;
use crate::db::{Connection, DbError};
use crate::files::Spool;
use crate::read::history::values_by_name;
use crate::read::{
    CascadedRow, CascadedRows, DeleteEffect, Query, RecordData, RecordStorage, SubtableRow,
    UnloadedValue, surviving_rows,
};
use crate::scaffold::{Scaffold, ScaffoldId};
use crate::state::history::{Authority, ChangeKind, RecordChange, UndoObstacle};
use crate::value::{Key, Value};
use crate::write::WriteError;
use crate::write::pending::PendingWrite;
use crate::write::writer::permission_to_save;

const KEYS_PER_STATEMENT: usize = 200;

/// The history of one transaction that has not committed yet.
#[derive(Default)]
pub struct Journal {
    pub changes: Spool<RecordChange>,
    /// Why the transaction cannot be undone, if anything prevents that.
    pub obstacle: Option<UndoObstacle>,
    /// The name of the action link that is running, if any.
    pub action_name: Option<String>,
    /// The id of the change set that this transaction undoes, if it is an undo.
    pub undone_set_id: Option<String>,
    /// At least one change holds something that an undo could restore.
    pub has_restorable_values: bool,
    /// The position of the latest change. An undo goes through the positions in reverse.
    last_position: u64,
    displaced_values: Vec<DisplacedValue>,
}

/// A column's real value, from before it was given a temporary one so that two rows could swap
/// values under a unique index. The history shows this as the old value, and never the temporary
/// one.
struct DisplacedValue {
    scaffold_id: ScaffoldId,
    key: Key,
    column_id: ColumnId,
    value: Value,
}

/// A record that has just been deleted, with what was read about it beforehand.
pub struct Deletion<'a> {
    pub scaffold: &'a Scaffold,
    pub record: &'a RecordData,
    pub stored_in: &'a RecordStorage,
    /// The rows that the delete was expected to cascade to. `None` if there were too many to keep.
    pub cascade: Option<CascadedRows<'a>>,
}

impl Journal {
    /// Prepares to record a write that is about to run, by loading any large values that it
    /// replaces.
    ///
    /// It also reserves the write's position in the change set, so that positions follow the order
    /// of the SQL. A record is written before its collections' rows, but is not recorded until
    /// after them.
    pub async fn before_write(
        &mut self,
        connection: &mut Connection,
        pending: &mut PendingWrite<'_>,
    ) -> Result<(), DbError> {
        pending.journal_position = self.next_position();
        let replaces_unloaded_value = pending
            .old
            .unloaded_values
            .iter()
            .any(|unloaded| pending.changes.contains_key(&unloaded.column_id));
        if pending.scaffold.has_history && replaces_unloaded_value {
            Query::for_written_record(pending.writer.access, pending.scaffold)
                .load_large_values(connection, &mut pending.old)
                .await?;
        }
        Ok(())
    }

    /// Remembers a column's value before the row is given a temporary one. See [`DisplacedValue`].
    pub fn remember_displaced_value(
        &mut self,
        scaffold: &Scaffold,
        record: &RecordData,
        column_id: ColumnId,
    ) {
        self.displaced_values.push(DisplacedValue {
            scaffold_id: scaffold.id,
            key: record.key(scaffold),
            column_id,
            value: record.values[column_id].clone(),
        });
    }

    /// Records a create or an update. `stored` is the record as it was read back afterwards.
    pub fn record_save(&mut self, pending: &PendingWrite, stored: &RecordData) -> io::Result<()> {
        let scaffold = pending.scaffold;
        let mut new = stored.clone();
        // Large values are not read back, but those that were just written are known.
        let was_written =
            |value: &mut UnloadedValue| pending.changes.contains_key(&value.column_id);
        for UnloadedValue { column_id, .. } in new.unloaded_values.extract_if(.., was_written) {
            new.values[column_id] = pending.value(column_id).clone();
        }

        let mut old = pending.old.clone();
        let key = pending.old.key(scaffold);
        let is_of_this_record = |displaced: &mut DisplacedValue| {
            displaced.scaffold_id == scaffold.id && displaced.key == key
        };
        for displaced in self.displaced_values.extract_if(.., is_of_this_record) {
            old.values[displaced.column_id] = displaced.value;
        }
        // A secret that was written must always show as changed, or the history would confirm a
        // guess. So its old value is replaced with one that no input can equal.
        for &column_id in pending.changes.keys() {
            if scaffold.columns[column_id].secret {
                old.values[column_id] = Value::BrokenText(Vec::new());
            }
        }

        let is_new = pending.old.is_new;
        let versions = RowVersions { scaffold, old: (!is_new).then_some(&old), new: Some(&new) };
        let authority = authority_for(pending.writer.access, permission_to_save(is_new), scaffold);
        let Some(mut change) = self.build_change(versions, authority) else {
            return Ok(());
        };
        let is_set_by_user =
            |name: &str| pending.set_by_user.keys().any(|&id| scaffold.columns[id].name == name);
        change.derived = change.old.keys().filter(|name| !is_set_by_user(name)).cloned().collect();
        self.changes.push(&RecordChange { position: pending.journal_position, ..change })
    }

    /// Records a delete that has just run, with the rows that it cascaded to.
    ///
    /// An undo goes in reverse, and must restore parents before children. So the children are
    /// recorded first, from the deepest up, and the record itself last.
    pub async fn record_delete(
        &mut self,
        connection: &mut Connection,
        access: &Access,
        deletion: Deletion<'_>,
    ) -> Result<(), WriteError> {
        let Deletion { scaffold, record, stored_in, cascade } = deletion;
        if cascade.is_none() {
            self.prevent_undo(UndoObstacle::TooLarge);
        }
        let mut cascade = cascade.unwrap_or_default();
        for rows in batches_by_table(&cascade.detached) {
            self.record_cascade(connection, access, rows, DeleteEffect::Detached).await?;
        }
        cascade.deleted.reverse();
        for rows in batches_by_table(&cascade.deleted) {
            self.record_cascade(connection, access, rows, DeleteEffect::Deleted).await?;
        }
        if matches!(stored_in, RecordStorage::UnreadableSubtable) {
            self.prevent_undo(UndoObstacle::Partial);
        }
        let position = self.next_position();
        let versions = RowVersions { scaffold, old: Some(record), new: None };
        let authority = authority_for(access, Permission::Delete, scaffold);
        if let Some(change) = self.build_change(versions, authority) {
            let subtable =
                stored_in.subtable().and_then(|row| self.build_subtable_change(scaffold, row));
            self.changes.push(&RecordChange { position, subtable, ..change })?;
        }
        Ok(())
    }

    /// Records the update that a trigger made to a row instead of deleting it.
    pub fn record_soft_delete(&mut self, access: &Access, versions: RowVersions) -> io::Result<()> {
        let position = self.next_position();
        let authority = authority_for(access, Permission::Delete, versions.scaffold);
        let Some(change) = self.build_change(versions, authority) else {
            return Ok(());
        };
        // The trigger set all of these values, and the user none.
        let derived = change.old.keys().cloned().collect();
        self.changes.push(&RecordChange { position, derived, ..change })
    }

    /// Records that an action link ran its own SQL. What that changed is unknown, so the
    /// transaction cannot be undone. `values` are those of the link's record, and are empty if it
    /// has none.
    pub fn record_sql(&mut self, scaffold: &Scaffold, values: &[Value]) -> io::Result<()> {
        self.obstacle = Some(UndoObstacle::Sql);
        if !scaffold.has_history {
            return Ok(());
        }
        let key_columns: &[ColumnId] = if values.is_empty() { &[] } else { &scaffold.key };
        let key = values_by_name(scaffold, key_columns, values);
        let position = self.next_position();
        let change =
            RecordChange { position, kind: ChangeKind::Ran, key, ..empty_change(scaffold) };
        self.changes.push(&change)
    }

    /// Records a change to a row that was written directly, and not through a [`PendingWrite`].
    pub fn record_change(&mut self, versions: RowVersions, authority: Authority) -> io::Result<()> {
        let position = self.next_position();
        match self.build_change(versions, authority) {
            Some(change) => self.changes.push(&RecordChange { position, ..change }),
            None => Ok(()),
        }
    }

    /// Records what became of some rows of one table that a delete was expected to cascade to. They
    /// are read again, since a default, a trigger or an unenforced foreign key can change the
    /// outcome.
    async fn record_cascade(
        &mut self,
        connection: &mut Connection,
        access: &Access,
        rows: &[CascadedRow<'_>],
        expected: DeleteEffect,
    ) -> Result<(), WriteError> {
        let scaffold = rows[0].scaffold;
        let mut survivors = Vec::new();
        if !scaffold.key.is_empty() {
            let keys = Vec::from_iter(rows.iter().map(|row| row.record.values_of(&scaffold.key)));
            survivors = surviving_rows(connection, access, scaffold, &keys).await?;
        }
        for CascadedRow { record: old, .. } in rows {
            let new = survivors.iter().find(|survivor| {
                scaffold.key.iter().all(|&part| survivor.values[part] == old.values[part])
            });
            if new.is_none() && expected == DeleteEffect::Detached {
                // The row should still exist but cannot be found, so its change is unknown.
                self.prevent_undo(UndoObstacle::Partial);
            } else {
                let versions = RowVersions { scaffold, old: Some(old), new };
                self.record_change(versions, Authority::Database)?;
            }
        }
        Ok(())
    }

    /// Builds the history's entry for a row, and notes whether an undo could restore it.
    /// Returns `None` if the scaffold keeps no history, or for an update that changed nothing.
    fn build_change(
        &mut self,
        versions: RowVersions,
        authority: Authority,
    ) -> Option<RecordChange> {
        let scaffold = versions.scaffold;
        let cannot_be_found_again = scaffold.key.is_empty() && versions.new.is_some();
        if !scaffold.has_history || !scaffold.table.can_roll_back || cannot_be_found_again {
            self.prevent_undo(UndoObstacle::Partial);
        }
        if !scaffold.has_history {
            return None;
        }
        let mut change = versions.diff(authority)?;
        if change.kind == ChangeKind::Deleted && !can_be_recreated(scaffold) {
            self.prevent_undo(UndoObstacle::Partial);
        }
        if change.kind != ChangeKind::Updated {
            self.has_restorable_values = true;
            return Some(change);
        }

        if change.old.is_empty() && change.withheld.is_empty() {
            return None;
        }
        let is_restorable = |name: &String| {
            scaffold
                .find_column_including_hidden(name)
                .is_ok_and(|id| !changes_automatically(scaffold, id))
        };
        self.has_restorable_values |= change.old.keys().any(is_restorable);
        if let Some(new) = versions.new {
            add_timestamps(&mut change, scaffold, new);
        }
        Some(change)
    }

    /// Builds the entry for the columns that a subtable adds to a deleted row. A subtable is a
    /// PostgreSQL table that inherits from another, here `base`. The inherited columns are left
    /// out, since `base`'s settings decide what is kept of those.
    fn build_subtable_change(
        &mut self,
        base: &Scaffold,
        row: &SubtableRow,
    ) -> Option<Box<RecordChange>> {
        let versions = RowVersions { scaffold: &row.scaffold, old: Some(&row.record), new: None };
        let mut change = self.build_change(versions, Authority::Database)?;
        change.old.retain(|name, _| base.table.find_column(name).is_none());
        change.withheld.retain(|name| base.table.find_column(name).is_none());
        Some(Box::new(change))
    }

    /// Notes that the transaction cannot be undone, unless a reason has been noted already.
    fn prevent_undo(&mut self, obstacle: UndoObstacle) {
        self.obstacle.get_or_insert(obstacle);
    }

    fn next_position(&mut self) -> u64 {
        self.last_position += 1;
        self.last_position
    }
}

/// Splits rows, in order, into batches that are each of one table and fit in one statement.
fn batches_by_table<'r, 's>(rows: &'r [CascadedRow<'s>]) -> Vec<&'r [CascadedRow<'s>]> {
    rows.chunk_by(|first, second| first.scaffold.id == second.scaffold.id)
        .flat_map(|same_table| same_table.chunks(KEYS_PER_STATEMENT))
        .collect()
}

/// Returns `Own` if the user has `permission` on this scaffold. Otherwise another scaffold's
/// permission must have allowed the write, as for a join table's row, and it is `Borrowed`.
fn authority_for(access: &Access, permission: Permission, scaffold: &Scaffold) -> Authority {
    if access.may(permission, scaffold) { Authority::Own } else { Authority::Borrowed }
}
