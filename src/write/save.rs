//! Creates or updates a record.
//!
//! A save locks the record (`start_write`), binds the input to its form (`bind_form`), and then has
//! the form save itself. [`BoundForm::save`] calls back into `validate_and_write` and
//! `finish_save`, and saves the subforms around them.

use super::form::{BoundForm, FormLoader, FormPurpose, recurse};
use super::pending::PendingWrite;
use super::retry::with_retries;
use super::unit::UnitOfWork;
use super::writer::permission_to_save;
use super::{SavedRecord, ScaffoldWriter, Submission, WriteError, violation};
use crate::access::{self, HookCall, UnloadedColumns};
use crate::config::Permission;
use crate::db::{Assignment, Connection, DbError};
use crate::read::{Query, RecordData};
use crate::scaffold::{AssociationKind, Scaffold};
use crate::value::{Key, Problem};

impl ScaffoldWriter<'_> {
    /// Saves a posted form in its own transaction. Updates the record at `key`, or creates one if
    /// `key` is `None`.
    pub async fn save(
        &self,
        key: Option<&Key>,
        submission: &Submission,
    ) -> Result<SavedRecord, WriteError> {
        with_retries(|| self.try_save(key, submission)).await
    }

    async fn try_save(
        &self,
        key: Option<&Key>,
        submission: &Submission,
    ) -> Result<SavedRecord, WriteError> {
        self.authorise(permission_to_save(key.is_none()))?;
        let mut unit = UnitOfWork::begin(self.access).await?;
        let result = self.save_and_commit(&mut unit, key, submission).await;
        // This does nothing after a commit. Otherwise it deletes the files that the save created.
        unit.roll_back().await;
        result
    }

    async fn save_and_commit(
        &self,
        unit: &mut UnitOfWork<'_>,
        key: Option<&Key>,
        submission: &Submission,
    ) -> Result<SavedRecord, WriteError> {
        if key.is_none() {
            self.lock_parent(unit.connection()).await?;
        }
        let pending = self.start_write(unit.connection(), key).await?;
        let mut form = self.bind_form(unit, pending, submission.clone()).await?;
        let saved = form.save(unit, Vec::new()).await?;
        if saved.is_changed {
            form.commit(unit).await?;
        }
        Ok(saved)
    }

    /// Starts a write. Locks the record at `key` and checks that the user may update it, or starts
    /// a new record if `key` is `None`.
    pub(super) async fn start_write(
        &self,
        transaction: &mut Connection,
        key: Option<&Key>,
    ) -> Result<PendingWrite<'_>, WriteError> {
        let Some(key) = key else {
            return self.start_new_record(transaction).await;
        };
        let record = self.lock_and_authorise(transaction, Permission::Update, key).await?;
        Ok(PendingWrite::new(self, record))
    }

    /// Binds a write's input to the record's whole form, so that all the form's rules apply.
    ///
    /// Input for a field that this record's form hides or disables is ignored when a whole form was
    /// posted. It is an error when the write targets that field, as a cell edit or a bulk edit
    /// does.
    pub(super) async fn bind_form(
        &self,
        unit: &mut UnitOfWork<'_>,
        pending: PendingWrite<'_>,
        submission: Submission,
    ) -> Result<BoundForm, WriteError> {
        let mut loader =
            FormLoader::with_purpose(self.access, unit.connection(), FormPurpose::Saving);
        let form = loader.bind(pending, submission, 0).await?;
        for (&column_id, posted) in &form.submission.0 {
            if posted.is_targeted && !form.accepts_input(column_id) {
                return Err(WriteError::invalid(Some(column_id), Problem::Fixed));
            }
        }
        Ok(form)
    }

    /// Saves values that code has pinned in `pending`. They go through the record's form with no
    /// user input, so its chains and validations still run.
    pub(super) async fn save_pinned_values(
        &self,
        unit: &mut UnitOfWork<'_>,
        pending: PendingWrite<'_>,
    ) -> Result<RecordData, WriteError> {
        let mut form = recurse(self.bind_form(unit, pending, Submission::default())).await?;
        Ok(form.save_boxed(unit).await?.record)
    }

    /// Saves the changes in `pending` with hooks and validations, but without running the form's
    /// chains, as an undo needs. An update with no changes is skipped.
    pub(super) async fn save_without_form(
        &self,
        unit: &mut UnitOfWork<'_>,
        mut pending: PendingWrite<'_>,
    ) -> Result<RecordData, WriteError> {
        if !pending.old.is_new && pending.changes.is_empty() {
            return Ok(pending.old);
        }
        let key = self.validate_and_write(unit, &mut pending).await?;
        self.finish_save(unit, &pending, &key).await
    }

    /// Stores uploads, sets timestamps, runs the `before_create` or `before_update` hook,
    /// validates, and writes the row. Returns the record's key. A constraint violation comes back
    /// as a validation error.
    pub(super) async fn validate_and_write(
        &self,
        unit: &mut UnitOfWork<'_>,
        pending: &mut PendingWrite<'_>,
    ) -> Result<Key, WriteError> {
        pending.store_uploads(&mut unit.files).await?;
        let (transaction, journal) = unit.connection_and_journal();
        let result = match pending.run_before_save_steps(transaction).await {
            Ok(()) => {
                pending.hash_passwords().await;
                journal.before_write(transaction, pending).await?;
                pending.execute(transaction).await
            }
            // The database can already reject a value in the query that checks it for uniqueness.
            // That is explained in the same way as a rejected write.
            Err(WriteError::Database(error)) => Err(error),
            Err(error) => return Err(error),
        };
        let key = match result {
            Ok(key) => key,
            Err(DbError::Refused(refusal)) => {
                return Err(violation::explain(unit, pending, &refusal).await);
            }
            Err(error) => return Err(error.into()),
        };
        let replaced_values = pending
            .changes
            .keys()
            .map(|&column_id| Assignment {
                column_id,
                value: pending.old.values[column_id].clone(),
            })
            .collect();
        unit.release_files(self.scaffold, replaced_values).await?;
        Ok(key)
    }

    /// Checks that the written record is still in the user's scope, runs the `after_create` or
    /// `after_update` hook, and journals the change. Returns the record as it is now stored.
    pub(super) async fn finish_save(
        &self,
        unit: &mut UnitOfWork<'_>,
        pending: &PendingWrite<'_>,
        key: &Key,
    ) -> Result<RecordData, WriteError> {
        let transaction = unit.connection();
        let is_new = pending.old.is_new;
        // A scaffold that is nested under a belongs-to finds its record by the parent's foreign
        // key. That key was loaded before the new record existed, so it cannot find it. The
        // unnested scaffold is used instead.
        let parent = self.scaffold.restrictions.parent.as_ref();
        let is_new_under_belongs_to = is_new
            && parent.is_some_and(|parent| parent.association().kind == AssociationKind::BelongsTo);
        let reading_scaffold = if is_new_under_belongs_to {
            &self.access.catalog[self.scaffold.id]
        } else {
            self.scaffold
        };
        let mut record = self.read_back(transaction, reading_scaffold, key).await?;
        let to_hook_record = |record: &RecordData| {
            let unloaded = UnloadedColumns {
                old: pending.old.unloaded_columns(),
                current: record.unloaded_columns(),
            };
            access::Record::new(self.scaffold, pending.stored_values(), &record.values)
                .with_unloaded(unloaded)
        };
        if self.access.has_hooks(self.scaffold) {
            self.call_hook(transaction, is_new, HookCall::AfterSave(&to_hook_record(&record)))
                .await?;
            // The hook may have changed the row with its own SQL.
            record = self.read_back(transaction, reading_scaffold, key).await?;
        }
        unit.journal.record_save(pending, &record)?;
        let change_kind = permission_to_save(is_new);
        unit.queue_after_commit(self.scaffold, change_kind, &to_hook_record(&record))?;
        Ok(record)
    }

    /// Reads a record that has just been written, through `scaffold` and the user's scope.
    /// Fails unless exactly one record is found.
    pub(super) async fn read_back(
        &self,
        transaction: &mut Connection,
        scaffold: &Scaffold,
        key: &Key,
    ) -> Result<RecordData, WriteError> {
        let query = Query::for_written_record(self.access, scaffold).with_key(key);
        let mut records = query.records(transaction, &[]).await?;
        let is_scoped =
            scaffold.is_restricted() || self.access.scope_conditions(scaffold).next().is_some();
        match records.pop() {
            Some(record) if records.is_empty() => Ok(record),
            // Several rows have this key. That can happen if only the settings declare the key,
            // since the database then does not enforce it.
            Some(_) => Err(WriteError::invalid(None, Problem::Duplicate)),
            None if is_scoped => Err(WriteError::invalid(None, Problem::OutOfScope)),
            None => Err(DbError::UnexpectedRowCount(0).into()),
        }
    }
}
