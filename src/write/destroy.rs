//! Deletes a record, or takes it out of a many-to-many list.

use super::unit::{Unit, with_retries};
use super::{Precondition, WriteError, Writer};
use crate::access::{self, Event};
use crate::config::Permission;
use crate::read::{Cascade, Fallout, Record};
use crate::value::{Key, Problem};

impl Writer<'_> {
    /// Returns the record as it was.
    pub async fn destroy(
        &self,
        key: &Key,
        expected: Precondition<'_>,
    ) -> Result<Record, WriteError> {
        with_retries(|| self.try_destroy(key, expected)).await.map_err(WriteError::into_blocked)
    }

    async fn try_destroy(
        &self,
        key: &Key,
        expected: Precondition<'_>,
    ) -> Result<Record, WriteError> {
        self.authorise(Permission::Delete)?;
        let mut unit = Unit::begin(self.access).await?;
        if expected.is_some() {
            self.load_whole(&mut unit, key, expected).await?;
        }
        let record = self.destroy_in(&mut unit, key).await?;
        unit.commit().await?;
        Ok(record)
    }

    pub(super) async fn destroy_in(
        &self,
        unit: &mut Unit<'_>,
        key: &Key,
    ) -> Result<Record, WriteError> {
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
        unit: &mut Unit<'_>,
        record: &Record,
    ) -> Result<(), WriteError> {
        let (scaffold, (transaction, journal)) = (self.scaffold, unit.with_journal());
        let seen_by_hooks = access::Record::new(scaffold, Some(&record.values), &record.values);
        self.hook(transaction, false, Event::BeforeDestroy(&seen_by_hooks)).await?;
        let fallout = Fallout::find(transaction, self.access, scaffold, record).await?;
        if fallout.blocks() {
            return Err(WriteError::Blocked(Problem::InUse));
        }
        let (mut whole, mut cascade) = (record.clone(), Some(Cascade::default()));
        if scaffold.has_history {
            self.query().complete(transaction, &mut whole).await?;
        }
        if scaffold.has_history && !fallout.0.is_empty() {
            cascade = Cascade::find(transaction, self.access, scaffold, record).await?;
        }
        transaction.delete_row(&scaffold.table, &scaffold.key, &record.key(scaffold)).await?;
        journal.deleted((transaction, self.access), (scaffold, &whole), cascade).await?;
        self.hook(transaction, false, Event::AfterDestroy(&seen_by_hooks)).await?;
        unit.release_files(scaffold, record.values.iter().cloned().enumerate().collect()).await?;
        unit.note_change(scaffold, Permission::Delete, &seen_by_hooks)
    }
}
