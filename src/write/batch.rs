//! Changes many records in one transaction: all of them, or none.

use super::action::{Answer, LinkInvocation};
use super::unit::UnitOfWork;
use super::{Adjustment, RejectionReason, WriteError, Writer, with_retries};
use crate::common::Message;
use crate::config::Permission;
use crate::files::Spool;
use crate::read::{Selection, surviving_rows};
use crate::scaffold::{Direction, Sort};
use crate::value::{ExactJson, Key, Problem};

/// Past this many, nobody would read the rest, so the run stops.
pub(super) const MAX_REFUSED: usize = 20;

pub struct Batch<'a> {
    pub selection: Selection<'a>,
    /// The number of records that the user was shown.
    pub expected: Option<u64>,
}

/// What is done to each record.
#[derive(Clone, Copy)]
pub enum BatchOperation<'a> {
    Edit(&'a [Adjustment]),
    Delete,
    Act(&'a LinkInvocation<'a>),
}

#[derive(Default)]
pub struct BatchCounts {
    pub total: u64,
    pub changed: u64,
    /// The last one that a handler gave.
    pub answer: Answer,
}

#[derive(Debug)]
pub enum BatchError {
    /// The selection now has another number of records.
    Miscounted,
    Refused {
        records: Vec<Refused>,
        is_cut_short: bool,
    },
    Write(WriteError),
}

#[derive(Debug)]
pub struct Refused {
    /// None where no one record is at fault.
    pub label: Option<String>,
    pub reasons: Vec<RejectionReason>,
}

/// One pass over some keys.
#[derive(Default)]
struct Pass {
    refused: Vec<Refused>,
    /// Deletes that other rows stand in the way of. Those may be gone by the end of the pass.
    blocked: Spool<Vec<ExactJson>>,
}

impl Writer<'_> {
    pub async fn each(
        &self,
        batch: &Batch<'_>,
        job: BatchOperation<'_>,
    ) -> Result<BatchCounts, BatchError> {
        match job {
            // A handler may have effects outside the database, so it is never run twice.
            BatchOperation::Act(act) if act.handler.is_some() => self.try_each(batch, job).await,
            _ => with_retries(|| self.try_each(batch, job)).await,
        }
    }

    async fn try_each(
        &self,
        batch: &Batch<'_>,
        job: BatchOperation<'_>,
    ) -> Result<BatchCounts, BatchError> {
        match job {
            BatchOperation::Edit(_) => self.authorise(Permission::Update)?,
            BatchOperation::Delete => self.authorise(Permission::Delete)?,
            BatchOperation::Act(act) => act.authorise(self)?,
        }
        let mut unit = UnitOfWork::begin(self.access).await?;
        let mut keys = self.keys(&mut unit, batch, matches!(job, BatchOperation::Delete)).await?;
        let (mut tally, mut is_stuck) =
            (BatchCounts { total: keys.count(), ..BatchCounts::default() }, false);
        while keys.count() > 0 {
            let count = keys.count();
            let pass = self.pass(&mut unit, keys, (job, is_stuck), &mut tally).await?;
            if !pass.refused.is_empty() {
                return Err(BatchError::Refused {
                    is_cut_short: pass.refused.len() >= MAX_REFUSED,
                    records: pass.refused,
                });
            }
            (is_stuck, keys) = (pass.blocked.count() == count, pass.blocked);
        }
        unit.commit().await.map_err(|error| self.refused(None, error))?;
        Ok(tally)
    }

    /// In the list's order. A record is usually newer than what it points at, so deletes go backwards.
    pub(super) async fn keys(
        &self,
        unit: &mut UnitOfWork<'_>,
        batch: &Batch<'_>,
        is_backwards: bool,
    ) -> Result<Spool<Vec<ExactJson>>, BatchError> {
        let order = match self.params {
            Some(params) if !is_backwards => params.order(self.scaffold).into(),
            _ => Vec::from_iter(
                self.scaffold
                    .key
                    .iter()
                    .map(|&column| Sort { column, direction: Direction::Descending }),
            ),
        };
        let keys = batch
            .selection
            .keys(unit.connection(), self.access, self.scaffold, &order)
            .await
            .map_err(WriteError::from)?;
        if batch.expected.is_some_and(|expected| expected != keys.count()) {
            return Err(BatchError::Miscounted);
        }
        if keys.count() > 1 && !self.scaffold.table.can_roll_back {
            return Err(WriteError::Forbidden(Message::new("error-no-rollback")).into());
        }
        self.access.progress.start(keys.count());
        Ok(keys)
    }

    pub(super) fn refused(&self, label: Option<String>, error: WriteError) -> BatchError {
        let records = error.reasons(self.scaffold).map(|reasons| vec![Refused { label, reasons }]);
        records.map_or_else(BatchError::Write, |records| BatchError::Refused {
            records,
            is_cut_short: false,
        })
    }

    async fn pass(
        &self,
        unit: &mut UnitOfWork<'_>,
        keys: Spool<Vec<ExactJson>>,
        (job, is_last): (BatchOperation<'_>, bool),
        tally: &mut BatchCounts,
    ) -> Result<Pass, WriteError> {
        let mut pass = Pass::default();
        for parts in keys.into_items()? {
            let key = Key(ExactJson::values(parts?));
            unit.begin_step().await?;
            let (reasons, is_blocked) = match self.step(unit, &key, job, tally).await {
                Ok(()) => (Vec::new(), false),
                Err(WriteError::Blocked(Problem::InUse)) if !is_last => (Vec::new(), true),
                Err(error) => (error.reasons(self.scaffold)?, false),
            };
            unit.end_step(reasons.is_empty() && !is_blocked).await?;
            if is_blocked {
                pass.blocked.push(&ExactJson::all(&key.0))?;
                continue;
            }
            self.access.progress.advance(1);
            if !reasons.is_empty() {
                let record = self.query().find(unit.connection(), &key).await?;
                let label =
                    record.map_or(key.text(), |record| record.label(self.access, self.scaffold));
                pass.refused.push(Refused { label: Some(label), reasons });
            }
            if pass.refused.len() >= MAX_REFUSED {
                break;
            }
        }
        Ok(pass)
    }

    async fn step(
        &self,
        unit: &mut UnitOfWork<'_>,
        key: &Key,
        job: BatchOperation<'_>,
        tally: &mut BatchCounts,
    ) -> Result<(), WriteError> {
        let is_changed = match job {
            BatchOperation::Edit(adjustments) => self.adjust(unit, key, adjustments).await?,
            BatchOperation::Delete => match self.destroy_in(unit, key).await {
                Ok(_) => true,
                // The database may have cascaded to it from an earlier one.
                Err(WriteError::NotFound) if self.is_gone(unit, key).await? => true,
                Err(error) => return Err(error.into_blocked()),
            },
            BatchOperation::Act(act) => {
                tally.answer = act.on_record(self, unit, key).await?;
                true
            }
        };
        tally.changed += u64::from(is_changed);
        Ok(())
    }

    /// False for a record that someone else has only moved out of the user's scope.
    async fn is_gone(&self, unit: &mut UnitOfWork<'_>, key: &Key) -> Result<bool, WriteError> {
        let keys = [key.0.clone()];
        let rows = surviving_rows(unit.connection(), self.access, self.scaffold, &keys).await?;
        Ok(rows.is_empty())
    }
}

impl<E: Into<WriteError>> From<E> for BatchError {
    fn from(error: E) -> Self {
        Self::Write(error.into())
    }
}
