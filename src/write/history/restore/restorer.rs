//! Reverses one recorded change at a time.
//!
//! What a user wrote is restored like any other write, with hooks and validations. What a foreign
//! key's cascade did ran no hooks at the time, so it is restored directly, without them.

use std::collections::{BTreeSet, HashMap};

use crate::access::Access;
use crate::common::{ColumnId, Indexed, random_token};
use crate::config::Permission;
use crate::db::{Assignment, DbError, NewRows, ValueSource};
use crate::read::history::key_from_values;
use crate::read::{DeleteImpact, RecordData, RecordStorage, lock_rows_by_key};
use crate::scaffold::{Scaffold, naming};
use crate::state::history::{Authority, ChangeKind, ChangeSet, RecordChange};
use crate::value::{ExactJson, Key, Problem, TypeKind};
use crate::write::history::RowVersions;
use crate::write::history::undo_access::{scaffold_for_change, subtable_scaffold};
use crate::write::pending::{PendingWrite, SubtableValues};
use crate::write::references::find_unreadable_reference;
use crate::write::{RefusedRecord, ScaffoldWriter, UnitOfWork, WriteError};

/// What an undo changed, and what it could not bring back.
#[derive(Default)]
pub struct UndoOutcome {
    /// The names of the tables that it changed.
    pub tables: BTreeSet<String>,
    /// The labels of the columns whose values the history had not kept.
    pub withheld_columns: BTreeSet<String>,
    /// The labels of the columns that have since been renamed or dropped.
    pub former_columns: BTreeSet<String>,
}

/// Writes back the changes of one set.
pub struct Restorer<'a> {
    pub(super) access: &'a Access,
    pub(super) set: &'a ChangeSet,
    pub outcome: UndoOutcome,
    /// For each row that was given a temporary value to break a cycle, the column and its real
    /// value. The key is the position of the row's change in the set.
    pub(super) displaced_values: HashMap<u64, Assignment>,
}

impl<'a> Restorer<'a> {
    pub fn new(access: &'a Access, set: &'a ChangeSet) -> Self {
        Self { access, set, outcome: UndoOutcome::default(), displaced_values: HashMap::new() }
    }

    /// Tries to reverse one change, within a savepoint. Returns `None` on success. Otherwise it
    /// returns why the change was refused, and has written nothing.
    pub async fn try_restore(
        &mut self,
        unit: &mut UnitOfWork<'_>,
        change: &RecordChange,
    ) -> Result<Option<RefusedRecord>, WriteError> {
        let scaffold =
            scaffold_for_change(self.access, self.set, change)?.ok_or(WriteError::NotFound)?;
        unit.begin_savepoint().await?;
        let refusal = match self.write_back(unit, &scaffold, change).await {
            Ok(()) => None,
            Err(error @ WriteError::Forbidden(_)) => return Err(error),
            Err(error) => Some(refusal_of_change(&scaffold, change, error)?),
        };
        unit.end_savepoint(refusal.is_none()).await?;
        if refusal.is_none() {
            self.note_lost_columns(&scaffold, change);
            if let Some(subtable) = subtable_scaffold(self.access, change)
                && let Some(subtable_change) = &change.subtable
            {
                self.note_lost_columns(subtable, subtable_change);
            }
            self.outcome.tables.insert(change.table.clone());
            self.access.progress.advance(1);
        }
        Ok(refusal)
    }

    /// Adds the columns that could not be restored to the outcome, if the user may know of them.
    fn note_lost_columns(&mut self, scaffold: &Scaffold, change: &RecordChange) {
        if change.kind == ChangeKind::Created || !self.access.may(Permission::Read, scaffold) {
            return;
        }
        let withheld = change.withheld.iter().filter_map(|name| scaffold.find_column(name));
        self.outcome
            .withheld_columns
            .extend(withheld.map(|column_id| scaffold.columns[column_id].label.clone()));
        // Renamed or dropped columns are named only to a user who sees every column, since one of
        // them may have been hidden from anyone else.
        if scaffold.columns.iter().all(|column| !column.hidden) {
            let former_names = change.former_columns(&scaffold.table);
            self.outcome.former_columns.extend(former_names.into_iter().map(naming::humanize));
        }
    }

    /// Explains a failed commit, for which no single record can be blamed.
    /// Returns `Err(error)` if it is not an error that the user can be told about.
    pub fn refusal_of_commit(&self, error: WriteError) -> Result<RefusedRecord, WriteError> {
        // The scaffold is needed only to label fields, so any will do if the set's own is gone.
        let catalog = &self.access.catalog;
        let Some(scaffold) =
            catalog.find_including_hidden(&self.set.scaffold).or(catalog.served_scaffolds().next())
        else {
            return Err(error);
        };
        Ok(RefusedRecord { label: None, reasons: error.reasons(scaffold)? })
    }

    /// Deletes a created record, inserts a deleted one, or restores an updated one's old values.
    async fn write_back(
        &self,
        unit: &mut UnitOfWork<'_>,
        scaffold: &Scaffold,
        change: &RecordChange,
    ) -> Result<(), WriteError> {
        let writer = ScaffoldWriter { access: self.access, scaffold, params: None };
        let assignments = values_to_restore(scaffold, change);
        if change.kind == ChangeKind::Updated && assignments.is_empty() {
            return Ok(());
        }
        let mut stored = None;
        if change.kind != ChangeKind::Deleted {
            let mut record = self.load_record(unit, scaffold, change).await?;
            if let Some(Assignment { column_id, value: real_value }) =
                self.displaced_values.get(&change.position)
            {
                record.values[*column_id] = real_value.clone();
            }
            if change.kind == ChangeKind::Created {
                return self.delete_created(unit, &writer, change.authority, &record).await;
            }
            stored = Some(record);
        }

        match change.authority {
            Authority::Database => {
                return self
                    .write_without_hooks(unit, scaffold, stored.as_ref(), &assignments)
                    .await;
            }
            Authority::Own => {
                if let Some(record) = &stored {
                    writer.authorise_record(unit.connection(), Permission::Update, record).await?;
                }
            }
            Authority::Borrowed => {}
        }
        let record = stored.unwrap_or_else(|| RecordData::blank(scaffold));
        let mut pending = PendingWrite::new(&writer, record);
        pending.overwrite(assignments);
        pending.subtable = self.subtable_values(change);
        if let Some(field_column) = self.forbidden_foreign_key(unit, change, &pending).await? {
            return Err(WriteError::invalid(Some(field_column), Problem::NoSuchRecord));
        }
        writer.save_without_form(unit, pending).await?;
        Ok(())
    }

    /// Returns the first foreign key that `pending` would point at a record that the user cannot
    /// read. An undo must not allow that any more than a form does.
    ///
    /// An admin can always restore a deleted record, or else it might be lost for good.
    pub(super) async fn forbidden_foreign_key(
        &self,
        unit: &mut UnitOfWork<'_>,
        change: &RecordChange,
        pending: &PendingWrite<'_>,
    ) -> Result<Option<ColumnId>, DbError> {
        if change.authority != Authority::Own || (pending.old.is_new && self.access.user.is_admin())
        {
            return Ok(None);
        }
        let columns = Vec::from_iter(pending.changes.keys().copied());
        let values = pending.values();
        find_unreadable_reference(
            unit.connection(),
            self.access,
            pending.scaffold,
            &values,
            &columns,
        )
        .await
    }

    /// Returns the subtable that a deleted row must go back into, if it was stored in one.
    fn subtable_values(&self, change: &RecordChange) -> Option<SubtableValues> {
        let subtable = subtable_scaffold(self.access, change)?;
        let values = values_to_restore(subtable, change.subtable.as_ref()?);
        Some(SubtableValues { table: subtable.table.clone(), values })
    }

    /// Loads a change's record as it is now, whether or not it is in the user's scope.
    pub(super) async fn load_record(
        &self,
        unit: &mut UnitOfWork<'_>,
        scaffold: &Scaffold,
        change: &RecordChange,
    ) -> Result<RecordData, WriteError> {
        let key = key_from_values(scaffold, &change.key).ok_or(WriteError::NotFound)?;
        let mut records =
            lock_rows_by_key(unit.connection(), self.access, scaffold, &[key.0]).await?;
        records.pop().ok_or(WriteError::NotFound)
    }

    /// Deletes a record that the set created. That is refused while any row points at it, because
    /// such a row came later and must not be taken along by a cascade.
    async fn delete_created(
        &self,
        unit: &mut UnitOfWork<'_>,
        writer: &ScaffoldWriter<'_>,
        authority: Authority,
        record: &RecordData,
    ) -> Result<(), WriteError> {
        let scaffold = writer.scaffold;
        let stored_in =
            RecordStorage::find(unit.connection(), self.access, scaffold, record).await?;
        let storing_scaffold = stored_in.scaffold(scaffold);
        let stored_record = stored_in.record(record);
        let impact =
            DeleteImpact::find(unit.connection(), self.access, storing_scaffold, stored_record)
                .await?;
        if !impact.groups.is_empty() {
            return Err(WriteError::Blocked(Problem::InUse));
        }
        if authority == Authority::Own {
            writer.authorise_record(unit.connection(), Permission::Delete, record).await?;
        }
        if authority != Authority::Database {
            return writer.delete_record(unit, record).await.map_err(WriteError::into_blocked);
        }
        let transaction = unit.connection();
        if !transaction.delete_row(&scaffold.table, &scaffold.key, &record.key(scaffold)).await? {
            return Err(transaction.no_row_written_error(&scaffold.table).into());
        }
        let versions = RowVersions { scaffold, old: Some(record), new: None };
        Ok(unit.journal.record_change(versions, authority)?)
    }

    /// Updates `old` directly, or inserts a row if it is `None`, and journals that.
    async fn write_without_hooks(
        &self,
        unit: &mut UnitOfWork<'_>,
        scaffold: &Scaffold,
        old: Option<&RecordData>,
        assignments: &[Assignment],
    ) -> Result<(), WriteError> {
        let connection = unit.connection();
        let new = if scaffold.key.is_empty() {
            let (columns, row): (Vec<_>, Vec<_>) = assignments
                .iter()
                .map(|Assignment { column_id, value }| (*column_id, value))
                .unzip();
            let rows = NewRows { table: &scaffold.table, columns: &columns, rows: vec![row] };
            connection.insert_rows(&rows, &[]).await?;
            // A row with no key cannot be read back, so the journal gets the values that were sent.
            let mut inserted = RecordData::blank(scaffold);
            for Assignment { column_id, value } in assignments {
                inserted.values[*column_id] = value.clone();
            }
            inserted
        } else {
            let old_key = old.map(|record| record.key(scaffold));
            let Key(key) = connection
                .save_row(&scaffold.table, &scaffold.key, old_key.as_ref(), assignments)
                .await?;
            let mut records = lock_rows_by_key(connection, self.access, scaffold, &[key]).await?;
            records.pop().ok_or(WriteError::NotFound)?
        };
        let versions = RowVersions { scaffold, old, new: Some(&new) };
        Ok(unit.journal.record_change(versions, Authority::Database)?)
    }
}

/// Explains why a change could not be reversed. The record is named only by its key, and only if it
/// was changed under the user's own permission, since they may have no right to see any other.
fn refusal_of_change(
    scaffold: &Scaffold,
    change: &RecordChange,
    error: WriteError,
) -> Result<RefusedRecord, WriteError> {
    let key = match change.authority {
        Authority::Own => key_from_values(scaffold, &change.key),
        Authority::Borrowed | Authority::Database => None,
    };
    let label = key.map(|key| scaffold.key_label(&key));
    Ok(RefusedRecord { label, reasons: error.reasons(scaffold)? })
}

/// Returns a change's old values for the columns that still exist and can be written.
///
/// The history keeps no secrets, so a deleted record that needs one gets a random one that nobody
/// knows.
pub(super) fn values_to_restore(scaffold: &Scaffold, change: &RecordChange) -> Vec<Assignment> {
    let is_deleted = change.kind == ChangeKind::Deleted;
    let mut assignments = Vec::new();
    for (column_id, column) in scaffold.table.columns.with_ids() {
        // A deleted record gets its old key back, even if the database normally generates that.
        let is_restored_key = is_deleted && scaffold.key == [column_id];
        if column.value_source == ValueSource::Generated && !is_restored_key {
            continue;
        }
        let needs_secret = is_deleted && scaffold.columns[column_id].secret && !column.nullable;
        if let Some(ExactJson(value)) = change.old.get(&column.name) {
            assignments.push(Assignment { column_id, value: value.clone() });
        } else if needs_secret && let TypeKind::Text { max } = &column.ty.kind {
            let secret = String::from_iter(random_token().chars().take(max.unwrap_or(usize::MAX)));
            assignments.push(Assignment { column_id, value: secret.into() });
        }
    }
    assignments
}
