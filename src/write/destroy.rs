//! Deletes a record, or removes it from a many-to-many list.

use super::history::{Deletion, RowVersions};
use super::retry::with_retries;
use super::unit::UnitOfWork;
use super::{Precondition, ScaffoldWriter, WriteError, deepest_first};
use crate::access::HookCall;
use crate::common::Indexed;
use crate::config::Permission;
use crate::db::{Assignment, Connection, ConstraintKind, DbError};
use crate::read::{CascadedRows, DeleteImpact, RecordData, RecordStorage, lock_rows_by_key};
use crate::value::{Key, Problem};

impl ScaffoldWriter<'_> {
    /// Runs the Delete action on one record, in its own transaction. Returns the record as it was.
    ///
    /// In a many-to-many list, the scaffold may be set to remove only the link and keep the record.
    pub async fn destroy(
        &self,
        key: &Key,
        precondition: Precondition<'_>,
    ) -> Result<RecordData, WriteError> {
        with_retries(|| self.try_destroy(key, precondition)).await.map_err(WriteError::into_blocked)
    }

    async fn try_destroy(
        &self,
        key: &Key,
        precondition: Precondition<'_>,
    ) -> Result<RecordData, WriteError> {
        self.authorise(Permission::Delete)?;
        let mut unit = UnitOfWork::begin(self.access).await?;
        if precondition.is_some() {
            self.lock_and_check_precondition(unit.connection(), key, precondition).await?;
        }
        let record = self.destroy_in_unit(&mut unit, key).await?;
        unit.commit().await?;
        Ok(record)
    }

    /// Does the work of [`ScaffoldWriter::destroy`] in a transaction that the caller commits.
    pub(super) async fn destroy_in_unit(
        &self,
        unit: &mut UnitOfWork<'_>,
        key: &Key,
    ) -> Result<RecordData, WriteError> {
        let join_parent = self.scaffold.many_to_many_parent();
        if join_parent.is_some() {
            self.lock_parent(unit.connection()).await?;
        }
        let record = self.lock_and_authorise(unit.connection(), Permission::Delete, key).await?;
        if let Some(parent) = join_parent {
            self.delete_join_rows(unit, parent.association(), &parent.values, &record.values)
                .await?;
        }
        if !self.scaffold.delete_only_unlinks() {
            self.delete_record(unit, &record).await?;
        }
        Ok(record)
    }

    /// Deletes the record itself, with its hooks and history. Unlike `destroy`, it never just
    /// unlinks it. The caller must have checked permissions.
    pub(super) async fn delete_record(
        &self,
        unit: &mut UnitOfWork<'_>,
        record: &RecordData,
    ) -> Result<(), WriteError> {
        let scaffold = self.scaffold;
        let is_new = false;
        let hook_record = record.to_hook_record(scaffold);
        self.call_hook(unit.connection(), is_new, HookCall::BeforeDestroy(&hook_record)).await?;
        let is_deleted = self.delete_with_history(unit, record).await?;
        self.call_hook(unit.connection(), is_new, HookCall::AfterDestroy(&hook_record)).await?;
        // A soft-deleted row still refers to its files.
        if is_deleted {
            let old_values = record
                .values
                .with_ids()
                .map(|(column_id, value)| Assignment { column_id, value: value.clone() })
                .collect();
            unit.release_files(scaffold, old_values).await?;
        }
        unit.queue_after_commit(scaffold, Permission::Delete, &hook_record)
    }

    /// Deletes the row, and journals it with all that the delete cascaded to.
    /// Returns false if a trigger updated the row instead, as a soft delete does.
    async fn delete_with_history(
        &self,
        unit: &mut UnitOfWork<'_>,
        record: &RecordData,
    ) -> Result<bool, WriteError> {
        let Self { access, scaffold, .. } = *self;
        let (transaction, journal) = unit.connection_and_journal();
        // With table inheritance, the row may be stored in a subtable that has its own triggers
        // and foreign keys.
        let stored_in = RecordStorage::find(transaction, access, scaffold, record).await?;
        let storing_scaffold = stored_in.scaffold(scaffold);
        let stored_record = stored_in.record(record);
        let trigger_may_intercept = storing_scaffold.table.triggers.may_replace_delete;
        let impact =
            DeleteImpact::find(transaction, access, storing_scaffold, stored_record).await?;
        if impact.is_blocked() && !trigger_may_intercept {
            return Err(WriteError::Blocked(Problem::InUse));
        }

        let mut full_record = record.clone();
        if scaffold.has_history || trigger_may_intercept {
            self.query().load_large_values(transaction, &mut full_record).await?;
        }
        let cascade = if scaffold.has_history && !impact.groups.is_empty() {
            CascadedRows::lock(transaction, access, storing_scaffold, stored_record).await?
        } else {
            // The history has no cascaded rows to keep. `None` would mean that there are too many.
            Some(CascadedRows::default())
        };

        if !self.execute_delete(transaction, record, &impact).await?
            && let Some(updated) = self
                .row_after_skipped_delete(transaction, &full_record, trigger_may_intercept)
                .await?
        {
            let versions = RowVersions { scaffold, old: Some(&full_record), new: Some(&updated) };
            journal.record_soft_delete(access, versions)?;
            return Ok(false);
        }
        let deletion = Deletion { scaffold, record: &full_record, stored_in: &stored_in, cascade };
        journal.record_delete(transaction, access, deletion).await?;
        Ok(true)
    }

    /// Runs the `DELETE`. Returns false if the database reports that it deleted no row.
    async fn execute_delete(
        &self,
        transaction: &mut Connection,
        record: &RecordData,
        impact: &DeleteImpact<'_>,
    ) -> Result<bool, DbError> {
        let Self { access, scaffold, .. } = *self;
        // A plain `DELETE` is tried first, unless the database's cascade cannot be trusted. If the
        // cascade turns out to be too deep, the rows are deleted one by one after all.
        if !deepest_first::is_needed(scaffold, impact) {
            let key = record.key(scaffold);
            match transaction.delete_row(&scaffold.table, &scaffold.key, &key).await {
                Err(error) if error.violates(&ConstraintKind::CascadeTooDeep) => {}
                result => return result,
            }
        }
        deepest_first::delete(transaction, access, scaffold, record).await?;
        Ok(true)
    }

    /// Finds out what became of a row after a `DELETE` that reported no rows.
    ///
    /// Returns the row if a trigger updated it, or `None` if the trigger removed it. If no trigger
    /// did either, the database silently refused the delete, and that is returned as an error.
    async fn row_after_skipped_delete(
        &self,
        transaction: &mut Connection,
        before: &RecordData,
        trigger_may_intercept: bool,
    ) -> Result<Option<RecordData>, WriteError> {
        let table = &self.scaffold.table;
        let key = before.key(self.scaffold);
        let after =
            lock_rows_by_key(transaction, self.access, self.scaffold, &[key.0]).await?.pop();
        let table_columns = ..table.columns.len();
        let is_unchanged = after
            .as_ref()
            .is_some_and(|after| after.values[table_columns] == before.values[table_columns]);
        if !trigger_may_intercept || is_unchanged {
            return Err(transaction.no_row_written_error(table).into());
        }
        Ok(after)
    }
}
