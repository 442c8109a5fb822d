//! Edits, deletes or runs an action link on many records in one transaction: all of them, or none.
//!
//! Each record gets a savepoint, so the batch can go on after a refusal and report the others too.

use super::action::{Answer, LinkInvocation};
use super::batch_error::MAX_REFUSED;
use super::unit::UnitOfWork;
use super::{Adjustment, BatchError, RefusedRecord, ScaffoldWriter, WriteError, with_retries};
use crate::common::Message;
use crate::config::Permission;
use crate::files::Spool;
use crate::read::{Selection, surviving_rows};
use crate::scaffold::{Direction, Sort};
use crate::value::{ExactJson, Key, Problem};

/// The records that a batch applies to.
pub struct Batch<'a> {
    pub selection: Selection<'a>,
    /// The number of records that the user was shown. If it is set, the batch fails unless the
    /// selection still has exactly that many.
    pub expected_count: Option<u64>,
}

/// What a batch does to each record.
#[derive(Clone, Copy)]
pub enum BatchOperation<'a> {
    Edit(&'a [Adjustment]),
    Delete,
    RunLink(&'a LinkInvocation<'a>),
}

/// The order in which a batch goes through its records.
#[derive(Clone, Copy)]
pub(super) enum BatchOrder {
    /// The list's sort order, or descending key if the batch was not started from a list.
    AsListed,
    /// For a delete. A record is usually newer than the records that it refers to, so this tends
    /// to delete it before them.
    DescendingKey,
}

/// The result of a batch that has committed.
#[derive(Default)]
pub struct BatchOutcome {
    /// How many records were selected.
    pub total: u64,
    /// How many of those were changed.
    pub changed: u64,
    /// The last answer that an action link's handler returned.
    pub answer: Answer,
}

/// The records that one pass over a batch's keys could not change.
#[derive(Default)]
struct PassFailures {
    refused: Vec<RefusedRecord>,
    /// The keys of records that could not be deleted because other rows refer to them. The same
    /// batch may delete those rows, so these are tried again in the next pass.
    blocked: Spool<Vec<ExactJson>>,
}

impl ScaffoldWriter<'_> {
    /// Applies `operation` to every record of the batch, and commits if none was refused.
    pub async fn run_batch(
        &self,
        batch: &Batch<'_>,
        operation: BatchOperation<'_>,
    ) -> Result<BatchOutcome, BatchError> {
        let has_handler = match operation {
            BatchOperation::RunLink(invocation) => invocation.handler.is_some(),
            BatchOperation::Edit(_) | BatchOperation::Delete => false,
        };
        if has_handler {
            // A handler may have effects outside the database, so it is never retried.
            self.try_run_batch(batch, operation).await
        } else {
            with_retries(|| self.try_run_batch(batch, operation)).await
        }
    }

    async fn try_run_batch(
        &self,
        batch: &Batch<'_>,
        operation: BatchOperation<'_>,
    ) -> Result<BatchOutcome, BatchError> {
        match operation {
            BatchOperation::Edit(_) => self.authorise(Permission::Update)?,
            BatchOperation::Delete => self.authorise(Permission::Delete)?,
            BatchOperation::RunLink(invocation) => invocation.authorise(self)?,
        }
        let mut unit = UnitOfWork::begin(self.access).await?;
        let order = match operation {
            BatchOperation::Delete => BatchOrder::DescendingKey,
            BatchOperation::Edit(_) | BatchOperation::RunLink(_) => BatchOrder::AsListed,
        };
        let mut keys = self.select_batch_keys(&mut unit, batch, order).await?;
        let mut counts = BatchOutcome { total: keys.count(), ..BatchOutcome::default() };
        let mut is_last_pass = false;
        while keys.count() > 0 {
            let attempted = keys.count();
            let failures =
                self.run_pass(&mut unit, keys, operation, is_last_pass, &mut counts).await?;
            if !failures.refused.is_empty() {
                return Err(BatchError::from_refusals(failures.refused));
            }
            // If every record was blocked, retrying cannot help. One last pass then reports them as
            // refused.
            is_last_pass = failures.blocked.count() == attempted;
            keys = failures.blocked;
        }
        unit.commit().await.map_err(|error| BatchError::for_record(self.scaffold, None, error))?;
        Ok(counts)
    }

    /// Reads the keys of the batch's records, and starts the progress bar. Fails if their number is
    /// not the expected one, or if there are several and the table cannot roll back, as with
    /// MySQL's MyISAM.
    pub(super) async fn select_batch_keys(
        &self,
        unit: &mut UnitOfWork<'_>,
        batch: &Batch<'_>,
        order: BatchOrder,
    ) -> Result<Spool<Vec<ExactJson>>, BatchError> {
        let descending = |&column| Sort { column, direction: Direction::Descending };
        let sorts: Vec<Sort> = match (order, self.params) {
            (BatchOrder::AsListed, Some(params)) => params.order(self.scaffold).into(),
            (BatchOrder::AsListed, None) | (BatchOrder::DescendingKey, _) => {
                self.scaffold.key.iter().map(descending).collect()
            }
        };
        let keys = batch
            .selection
            .spool_keys(unit.connection(), self.access, self.scaffold, &sorts)
            .await
            .map_err(WriteError::from)?;
        if batch.expected_count.is_some_and(|expected| expected != keys.count()) {
            return Err(BatchError::CountChanged);
        }
        if keys.count() > 1 && !self.scaffold.table.can_roll_back {
            return Err(WriteError::Forbidden(Message::new("error-no-rollback")).into());
        }
        self.access.progress.start(keys.count());
        Ok(keys)
    }

    /// Tries each key once. In the last pass, a blocked delete counts as refused.
    async fn run_pass(
        &self,
        unit: &mut UnitOfWork<'_>,
        keys: Spool<Vec<ExactJson>>,
        operation: BatchOperation<'_>,
        is_last_pass: bool,
        counts: &mut BatchOutcome,
    ) -> Result<PassFailures, WriteError> {
        let mut failures = PassFailures::default();
        for key_parts in keys.into_items()? {
            let key = Key(ExactJson::unwrap_all(key_parts?));
            let mut reasons = Vec::new();
            let mut is_blocked = false;
            unit.begin_savepoint().await?;
            match self.apply_to_record(unit, &key, operation, counts).await {
                Ok(()) => {}
                Err(WriteError::Blocked(Problem::InUse)) if !is_last_pass => is_blocked = true,
                Err(error) => reasons = error.reasons(self.scaffold)?,
            }
            unit.end_savepoint(reasons.is_empty() && !is_blocked).await?;
            if is_blocked {
                failures.blocked.push(&ExactJson::wrap_all(&key.0))?;
                continue;
            }
            self.access.progress.advance(1);
            if !reasons.is_empty() {
                let label = match self.query().find(unit.connection(), &key).await? {
                    Some(record) => record.label(self.access, self.scaffold),
                    None => key.text(),
                };
                failures.refused.push(RefusedRecord { label: Some(label), reasons });
            }
            if failures.refused.len() >= MAX_REFUSED {
                break;
            }
        }
        Ok(failures)
    }

    async fn apply_to_record(
        &self,
        unit: &mut UnitOfWork<'_>,
        key: &Key,
        operation: BatchOperation<'_>,
        counts: &mut BatchOutcome,
    ) -> Result<(), WriteError> {
        let is_changed = match operation {
            BatchOperation::Edit(adjustments) => self.adjust_record(unit, key, adjustments).await?,
            BatchOperation::Delete => match self.destroy_in_unit(unit, key).await {
                Ok(_) => true,
                // The delete of an earlier record may have cascaded to this one.
                Err(WriteError::NotFound) if self.is_deleted(unit, key).await? => true,
                Err(error) => return Err(error.into_blocked()),
            },
            BatchOperation::RunLink(invocation) => {
                counts.answer = invocation.run_on_record(self, unit, key).await?;
                true
            }
        };
        counts.changed += u64::from(is_changed);
        Ok(())
    }

    /// Returns whether a row has left the table, as opposed to only leaving the user's scope.
    async fn is_deleted(&self, unit: &mut UnitOfWork<'_>, key: &Key) -> Result<bool, WriteError> {
        let keys = [key.0.clone()];
        let rows = surviving_rows(unit.connection(), self.access, self.scaffold, &keys).await?;
        Ok(rows.is_empty())
    }
}
