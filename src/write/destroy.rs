//! Deletes a record, or takes it out of a many-to-many list.

use super::history::{Deletion, Written};
use super::retry::with_retries;
use super::unit::UnitOfWork;
use super::{Precondition, WriteError, Writer, deepest_first};
use crate::access::{self, HookCall};
use crate::config::Permission;
use crate::db::{Connection, ConstraintKind, DbError};
use crate::read::{CascadedRows, DeleteImpact, RecordData, StoredIn, rows_by_key};
use crate::value::{Key, Problem};

impl Writer<'_> {
    /// Returns the record as it was.
    pub async fn destroy(
        &self,
        key: &Key,
        expected: Precondition<'_>,
    ) -> Result<RecordData, WriteError> {
        with_retries(|| self.try_destroy(key, expected)).await.map_err(WriteError::into_blocked)
    }

    async fn try_destroy(
        &self,
        key: &Key,
        expected: Precondition<'_>,
    ) -> Result<RecordData, WriteError> {
        self.authorise(Permission::Delete)?;
        let mut unit = UnitOfWork::begin(self.access).await?;
        if expected.is_some() {
            self.load_whole(&mut unit, key, expected).await?;
        }
        let record = self.destroy_in(&mut unit, key).await?;
        unit.commit().await?;
        Ok(record)
    }

    pub(super) async fn destroy_in(
        &self,
        unit: &mut UnitOfWork<'_>,
        key: &Key,
    ) -> Result<RecordData, WriteError> {
        self.lock_parent(unit.connection(), self.scaffold.join_parent().is_some()).await?;
        let record = self.load(unit.connection(), Permission::Delete, key).await?;
        if let Some(parent) = self.scaffold.join_parent() {
            self.unlink(unit, parent.association(), &parent.values, &record.values).await?;
        }
        if !self.scaffold.unlinks() {
            self.delete(unit, &record).await?;
        }
        Ok(record)
    }

    pub(super) async fn delete(
        &self,
        unit: &mut UnitOfWork<'_>,
        record: &RecordData,
    ) -> Result<(), WriteError> {
        let scaffold = self.scaffold;
        let seen_by_hooks = access::Record::new(scaffold, Some(&record.values), &record.values);
        self.hook(unit.connection(), false, HookCall::BeforeDestroy(&seen_by_hooks)).await?;
        let is_gone = self.delete_with_history(unit, record).await?;
        self.hook(unit.connection(), false, HookCall::AfterDestroy(&seen_by_hooks)).await?;
        if is_gone {
            unit.release_files(scaffold, record.values.iter().cloned().enumerate().collect())
                .await?;
        }
        unit.note_change(scaffold, Permission::Delete, &seen_by_hooks)
    }

    /// Returns false where a trigger changed the row in place of deleting it.
    async fn delete_with_history(
        &self,
        unit: &mut UnitOfWork<'_>,
        record: &RecordData,
    ) -> Result<bool, WriteError> {
        let Self { access, scaffold, .. } = *self;
        let (transaction, journal) = unit.with_journal();
        let stored_in = StoredIn::find(transaction, access, scaffold, record).await?;
        let storing = stored_in.scaffold(scaffold);
        let may_be_replaced = storing.table.triggers.may_replace_delete;
        let fallout =
            DeleteImpact::find(transaction, access, storing, stored_in.record(record)).await?;
        if fallout.blocks() && !may_be_replaced {
            return Err(WriteError::Blocked(Problem::InUse));
        }
        let mut whole = record.clone();
        if scaffold.has_history || may_be_replaced {
            self.query().complete(transaction, &mut whole).await?;
        }
        let cascade = match scaffold.has_history && !fallout.0.is_empty() {
            true => {
                CascadedRows::lock(transaction, access, storing, stored_in.record(record)).await?
            }
            false => Some(CascadedRows::default()),
        };
        if !self.delete_row(transaction, record, &fallout).await?
            && let Some(kept) = self.kept_row(transaction, &whole, may_be_replaced).await?
        {
            journal.kept(access, Written { scaffold, old: Some(&whole), new: Some(&kept) })?;
            return Ok(false);
        }
        let deletion = Deletion { scaffold, record: &whole, stored_in: &stored_in, cascade };
        journal.deleted(transaction, access, deletion).await.map(|()| true)
    }

    /// Returns false where the database passed over the row.
    async fn delete_row(
        &self,
        transaction: &mut Connection,
        record: &RecordData,
        fallout: &DeleteImpact<'_>,
    ) -> Result<bool, DbError> {
        let Self { access, scaffold, .. } = *self;
        if !deepest_first::is_needed(scaffold, fallout) {
            let key = record.key(scaffold);
            match transaction.delete_row(&scaffold.table, &scaffold.key, &key).await {
                Err(error) if error.broke(&ConstraintKind::CascadeTooDeep) => {}
                outcome => return outcome,
            }
        }
        deepest_first::delete(transaction, access, scaffold, record).await.map(|()| true)
    }

    /// The row as a trigger left it, after a delete that the database passed over. None where the
    /// trigger took it away itself. Where nothing happened to it, the delete was refused.
    async fn kept_row(
        &self,
        transaction: &mut Connection,
        before: &RecordData,
        may_be_replaced: bool,
    ) -> Result<Option<RecordData>, WriteError> {
        let table = &self.scaffold.table;
        let key = before.key(self.scaffold);
        let now = rows_by_key(transaction, (self.access, self.scaffold), &[key.0]).await?.pop();
        let stored = ..table.columns.len();
        let is_unchanged =
            now.as_ref().is_some_and(|now| now.values[stored] == before.values[stored]);
        match may_be_replaced && !is_unchanged {
            true => Ok(now),
            false => Err(transaction.no_row_written(table).into()),
        }
    }
}
