//! Creates or updates a record.

use super::draft::PendingWrite;
use super::form::{BoundForm, FormLoader, FormPurpose, deeper};
use super::retry::with_retries;
use super::unit::UnitOfWork;
use super::{Submission, WriteError, Writer, violation};
use crate::access::{self, HookCall};
use crate::config::Permission;
use crate::db::{Connection, DbError};
use crate::read::{Query, RecordData};
use crate::scaffold::{AssociationKind, Scaffold};
use crate::value::{Key, Problem};

pub struct SavedRecord {
    pub record: RecordData,
    pub is_changed: bool,
}

impl Writer<'_> {
    /// Updates the record at `key`, or creates one.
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
        let saved = self.save_in(&mut unit, key, submission).await;
        unit.roll_back().await;
        saved
    }

    async fn save_in(
        &self,
        unit: &mut UnitOfWork<'_>,
        key: Option<&Key>,
        submission: &Submission,
    ) -> Result<SavedRecord, WriteError> {
        self.lock_parent(unit.connection(), key.is_none()).await?;
        let draft = self.draft(unit.connection(), key).await?;
        let mut sheet = self.sheet(unit, draft, submission.clone()).await?;
        let saved = sheet.save(unit, Vec::new()).await?;
        if saved.is_changed {
            sheet.commit(unit).await?;
        }
        Ok(saved)
    }

    /// Binds a write's input to the record's whole form. Every write but an undo comes through here.
    ///
    /// Where a write names its columns, one that this record's form has switched off is refused.
    /// A whole form just passes over it.
    pub(super) async fn sheet(
        &self,
        unit: &mut UnitOfWork<'_>,
        draft: PendingWrite<'_>,
        submission: Submission,
    ) -> Result<BoundForm, WriteError> {
        let mut loader =
            FormLoader::with_purpose(self.access, unit.connection(), FormPurpose::Saving);
        let sheet = loader.sheet(draft, submission, 0).await?;
        match sheet.posted.0.iter().find(|(at, posted)| posted.is_named && !sheet.takes(**at)) {
            Some((&at, _)) => Err(WriteError::invalid(Some(at), Problem::Fixed)),
            None => Ok(sheet),
        }
    }

    pub(super) async fn draft(
        &self,
        transaction: &mut Connection,
        key: Option<&Key>,
    ) -> Result<PendingWrite<'_>, WriteError> {
        match key {
            Some(key) => {
                Ok(PendingWrite::new(self, self.load(transaction, Permission::Update, key).await?))
            }
            None => self.new_draft(transaction).await,
        }
    }

    /// Saves the values that were pinned in a draft, with all that the record's form makes of them.
    pub(super) async fn save_draft(
        &self,
        unit: &mut UnitOfWork<'_>,
        draft: PendingWrite<'_>,
    ) -> Result<RecordData, WriteError> {
        let mut sheet = deeper(self.sheet(unit, draft, Submission::default())).await?;
        Ok(sheet.save_boxed(unit).await?.record)
    }

    /// Saves exactly a draft's values, as an undo does. One that changes nothing is not written.
    pub(super) async fn write_exactly(
        &self,
        unit: &mut UnitOfWork<'_>,
        mut draft: PendingWrite<'_>,
    ) -> Result<RecordData, WriteError> {
        if !draft.old.is_new && draft.changes.is_empty() {
            return Ok(draft.old);
        }
        let key = self.store(unit, &mut draft).await?;
        self.finish(unit, &draft, &key).await
    }

    /// Stamps, runs the before-hook, validates and writes. Returns the record's key.
    pub(super) async fn store(
        &self,
        unit: &mut UnitOfWork<'_>,
        draft: &mut PendingWrite<'_>,
    ) -> Result<Key, WriteError> {
        draft.keep_uploads(unit).await?;
        let (transaction, journal) = unit.with_journal();
        // Checking a unique value can be the first time that the database sees it.
        let stored = match draft.prepare(transaction).await {
            Ok(()) => {
                draft.hash_passwords().await;
                journal.expect(transaction, draft).await?;
                draft.write(transaction).await
            }
            Err(WriteError::Database(error)) => Err(error),
            Err(error) => return Err(error),
        };
        let key = match stored {
            Err(DbError::Refused(refusal)) => {
                return Err(violation::explain(unit, draft, &refusal).await);
            }
            stored => stored?,
        };
        let old = draft.changes.keys().map(|&at| (at, draft.old.values[at].clone())).collect();
        unit.release_files(self.scaffold, old).await?;
        Ok(key)
    }

    /// Checks that the record is in scope, and runs the after-hook.
    pub(super) async fn finish(
        &self,
        unit: &mut UnitOfWork<'_>,
        draft: &PendingWrite<'_>,
        key: &Key,
    ) -> Result<RecordData, WriteError> {
        let (transaction, is_new) = (unit.connection(), draft.old.is_new);
        // The parent that was loaded does not point at its new record yet.
        let is_new_parent = is_new
            && self
                .scaffold
                .restrictions
                .parent
                .as_ref()
                .is_some_and(|parent| parent.association().kind == AssociationKind::BelongsTo);
        let within =
            if is_new_parent { &self.access.catalog[self.scaffold.id] } else { self.scaffold };
        let mut record = self.read_back(transaction, within, key).await?;
        let seen_by_hooks = |record: &RecordData| {
            access::Record::new(self.scaffold, draft.stored_values(), &record.values)
        };
        if self.access.has_hooks(self.scaffold) {
            self.hook(transaction, is_new, HookCall::AfterSave(&seen_by_hooks(&record))).await?;
            record = self.read_back(transaction, within, key).await?;
        }
        unit.journal.saved(draft, &record)?;
        unit.note_change(self.scaffold, permission_to_save(is_new), &seen_by_hooks(&record))?;
        Ok(record)
    }

    pub(super) async fn read_back(
        &self,
        transaction: &mut Connection,
        within: &Scaffold,
        key: &Key,
    ) -> Result<RecordData, WriteError> {
        let mut records =
            Query::for_written(self.access, within).with_key(key).records(transaction, &[]).await?;
        let is_scoped = within.is_confined() || self.access.conditions(within).next().is_some();
        match (records.pop(), records.len()) {
            (Some(record), 0) => Ok(record),
            (None, _) if is_scoped => Err(WriteError::invalid(None, Problem::OutOfScope)),
            // A key from the settings is not one that the database keeps unique.
            (Some(_), _) => Err(WriteError::invalid(None, Problem::Duplicate)),
            (None, _) => Err(DbError::NotOneRow(0).into()),
        }
    }
}

pub(super) fn permission_to_save(is_new: bool) -> Permission {
    if is_new { Permission::Create } else { Permission::Update }
}
