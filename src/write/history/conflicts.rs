//! The first phase of an undo, before anything is written. It locks each record, checks that the
//! user may undo its change, and checks that nobody has changed the record since.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};

use super::columns::changes_automatically;
use super::undo_access::{authorise_undo, scaffold_for_change, subtable_scaffold};
use crate::access::Access;
use crate::common::{ColumnId, Indexed, Message};
use crate::config::Permission;
use crate::read::history::key_from_values;
use crate::read::{Query, RecordData, any_row_has_values, lock_rows_by_key};
use crate::scaffold::Scaffold;
use crate::state::history::{Authority, ChangeKind, ChangeSet, LaterChanges, RecordChange};
use crate::value::Key;
use crate::write::{RefusedRecord, RejectionReason, UnitOfWork, WriteError};

/// These stand in for a column's name in [`UndoChecker::seen_hashes`], to mark a record that the
/// set deleted or created. No real column has either name.
const DELETED_MARKER: &str = "";
const CREATED_MARKER: &str = "\0";

/// Checks that each change of one change set can be undone. They must be given to it newest first.
pub struct UndoChecker<'a> {
    access: &'a Access,
    set: &'a ChangeSet,
    /// What other change sets have changed since this one.
    later_changes: LaterChanges,
    /// A hash of each pair of record and column name that has been checked so far. A set can change
    /// one value more than once, and only its newest change can be compared with what is stored.
    seen_hashes: HashSet<u64>,
    hasher: RandomState,
}

/// A record as it is now, locked for the undo.
struct LockedRecord {
    record: RecordData,
    /// `None` if the user may not see the record.
    label: Option<String>,
}

impl<'a> UndoChecker<'a> {
    pub fn new(access: &'a Access, set: &'a ChangeSet, later_changes: LaterChanges) -> Self {
        Self { access, set, later_changes, seen_hashes: HashSet::new(), hasher: RandomState::new() }
    }

    /// Locks a change's record, and returns why the change cannot be undone, or `None` if it can.
    /// Old values that are not to be restored are removed from `change`.
    pub async fn check(
        &mut self,
        unit: &mut UnitOfWork<'_>,
        change: &mut RecordChange,
    ) -> Result<Option<RefusedRecord>, WriteError> {
        let Self { access, set, .. } = *self;
        let Some(scaffold) = scaffold_for_change(access, set, change)? else {
            return Ok(Some(refusal(None, "undo-schema-changed")));
        };
        authorise_undo(access, set, &scaffold, change)?;
        if let Some(subtable) = subtable_scaffold(access, change)
            && let Some(subtable_change) = &change.subtable
        {
            authorise_undo(access, set, subtable, subtable_change)?;
        }

        let record_id = change.record_hash();
        let deleted_hash = self.hasher.hash_one((&record_id, DELETED_MARKER));
        let created_hash = self.hasher.hash_one((&record_id, CREATED_MARKER));
        if self.seen_hashes.contains(&deleted_hash) {
            // The set went on to delete this record, so there is nothing to compare with.
            return Ok(None);
        }
        match change.kind {
            ChangeKind::Deleted => {
                self.seen_hashes.insert(deleted_hash);
                // The same set may have given the key to a new record, which the undo deletes
                // first.
                let is_key_reused = self.seen_hashes.contains(&created_hash);
                let key = key_from_values(&scaffold, &change.key)
                    .filter(|_| change.authority == Authority::Own && !is_key_reused);
                return self
                    .check_key_is_free(unit, &scaffold, key, change.subtable.is_some())
                    .await;
            }
            ChangeKind::Created => {
                self.seen_hashes.insert(created_hash);
            }
            ChangeKind::Updated | ChangeKind::Ran => {}
        }

        let Some(locked) = self.lock_record(unit, &scaffold, change).await? else {
            change.old.clear();
            // If a cascade only cleared this row's foreign key, and the row has been deleted since,
            // there is simply nothing to restore.
            let was_only_detached =
                change.authority == Authority::Database && change.kind == ChangeKind::Updated;
            return Ok((!was_only_detached).then(|| refusal(None, "undo-gone")));
        };
        let mut reasons = Vec::new();
        for column_id in self.find_conflicting_columns(&scaffold, change, &locked.record) {
            let column = &scaffold.columns[column_id];
            let may_name_column = locked.label.is_some() && !column.hidden;
            let field = may_name_column.then(|| column.label.clone());
            reasons.push(RejectionReason {
                field_label: field,
                message: Message::new("undo-conflict"),
            });
        }
        Ok((!reasons.is_empty()).then_some(RefusedRecord { label: locked.label, reasons }))
    }

    /// Returns the columns that someone has changed since `change`.
    ///
    /// A later edit of any field also changes automatic columns, such as `updated_at`. That is not
    /// a conflict. Such a column is removed from `change` instead, so that it is not restored.
    fn find_conflicting_columns(
        &mut self,
        scaffold: &Scaffold,
        change: &mut RecordChange,
        stored: &RecordData,
    ) -> Vec<ColumnId> {
        let record_id = change.record_hash();
        let mut conflicts = Vec::new();
        for (column_id, column) in scaffold.table.columns.with_ids() {
            let hash = self.hasher.hash_one((&record_id, column.name.as_str()));
            let written = change.new.get(&column.name);
            // Undoing a create deletes the whole record, so a change to any column is a conflict.
            let needs_check = if change.kind == ChangeKind::Created {
                !self.seen_hashes.contains(&hash)
            } else {
                written.is_some() && self.seen_hashes.insert(hash)
            };
            if !needs_check {
                continue;
            }
            let differs = written.is_some_and(|written| stored.values[column_id] != written.0);
            if !differs && !self.later_changes.has_changed(&record_id, &column.name) {
                continue;
            }
            if changes_automatically(scaffold, column_id) {
                change.old.remove(&column.name);
            } else {
                conflicts.push(column_id);
            }
        }
        conflicts
    }

    /// Refuses to restore a deleted record if another now has its key. With no `key`, nothing is
    /// refused.
    async fn check_key_is_free(
        &self,
        unit: &mut UnitOfWork<'_>,
        scaffold: &Scaffold,
        key: Option<Key>,
        is_for_subtable: bool,
    ) -> Result<Option<RefusedRecord>, WriteError> {
        let keys = Vec::from_iter(key.iter().map(|key| key.0.clone()));
        let is_key_taken = if is_for_subtable {
            // No index spans a table and its subtables, but another row with the same key would
            // hide the restored one.
            !lock_rows_by_key(unit.connection(), self.access, scaffold, &keys).await?.is_empty()
        } else {
            any_row_has_values(unit.connection(), self.access, scaffold, &scaffold.key, &keys)
                .await?
        };
        Ok(match key {
            Some(key) if is_key_taken => {
                Some(refusal(Some(scaffold.key_label(&key)), "undo-key-taken"))
            }
            _ => None,
        })
    }

    /// Locks a change's record. Returns `None` if it is gone, or if its key now belongs to another.
    ///
    /// A record that the user cannot see counts as gone too, unless the change was made by a
    /// cascade, or under another scaffold's permission (see [`Authority`]).
    async fn lock_record(
        &self,
        unit: &mut UnitOfWork<'_>,
        scaffold: &Scaffold,
        change: &RecordChange,
    ) -> Result<Option<LockedRecord>, WriteError> {
        let access = self.access;
        let Some(key) = key_from_values(scaffold, &change.key) else {
            return Ok(None);
        };
        if self.later_changes.is_replaced(&change.record_hash()) {
            return Ok(None);
        }
        let keys = std::slice::from_ref(&key.0);
        let Some(record) = lock_rows_by_key(unit.connection(), access, scaffold, keys).await?.pop()
        else {
            return Ok(None);
        };
        // `scaffold` may be a copy with a borrowed permission, so visibility goes by the user's
        // own.
        let user_scaffold = &access.catalog[scaffold.id];
        let mut is_visible =
            user_scaffold.key == scaffold.key && access.may(Permission::Read, user_scaffold);
        if is_visible && access.scope_conditions(user_scaffold).next().is_some() {
            let query = Query::new(access, user_scaffold).with_key(&key);
            is_visible = query.count(unit.connection()).await? > 0;
        }
        if !is_visible && change.authority == Authority::Own {
            return Ok(None);
        }
        let label = is_visible.then(|| record.label(access, user_scaffold));
        Ok(Some(LockedRecord { record, label }))
    }
}

/// Refuses a record for one reason, which concerns no particular field.
fn refusal(label: Option<String>, message_id: &'static str) -> RefusedRecord {
    let reason = RejectionReason { field_label: None, message: Message::new(message_id) };
    RefusedRecord { label, reasons: vec![reason] }
}
