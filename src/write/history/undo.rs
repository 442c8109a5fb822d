//! Takes a change set back, in one transaction: all of it, or none.

use std::collections::BTreeSet;

use sea_query::Order;

use super::conflicts::Checker;
use super::restore::Restorer;
use crate::State;
use crate::access::Access;
use crate::common::Message;
use crate::files::Spool;
use crate::state::history::{ChangeSet, HistoryFilter, RecordChange};
use crate::write::batch::MAX_REFUSED;
use crate::write::{BatchError, Refused, UnitOfWork, WriteError, with_retries};

/// Changes can have large values, so few are read at once.
const BATCH: u64 = 100;

#[derive(Default)]
pub struct UndoOutcome {
    /// The tables that it changed.
    pub tables: BTreeSet<String>,
    /// The labels of the columns whose values had not been kept.
    pub lost: BTreeSet<String>,
    /// The labels of the columns that have been renamed or dropped since.
    pub former_columns: BTreeSet<String>,
}

pub async fn undo(
    access: &Access,
    state: &State,
    set: &ChangeSet,
) -> Result<UndoOutcome, BatchError> {
    with_retries(|| try_undo(access, state, set)).await
}

async fn try_undo(
    access: &Access,
    state: &State,
    set: &ChangeSet,
) -> Result<UndoOutcome, BatchError> {
    if access.site.services.read_only {
        return Err(WriteError::Forbidden(Message::new("read-only-everything")).into());
    }
    let (changes, later) = (backwards(state, set).await?, state.changes_since(&set.id).await?);
    let mut unit = UnitOfWork::begin(access).await?;
    unit.journal.undoes = Some(set.id.clone());
    access.progress.start(changes.count() * 2);

    let (mut checker, mut checked, mut refused) =
        (Checker::new(access, set, later), Spool::default(), Vec::new());
    for change in changes.into_items()? {
        let mut change = change?;
        refused.extend(checker.check(&mut unit, &mut change).await?);
        checked.push(&change)?;
        access.progress.advance(1);
        if refused.len() >= MAX_REFUSED {
            break;
        }
    }
    all_clear(refused)?;
    let mut restorer = Restorer::new(access, set);
    restore(&mut restorer, &mut unit, checked).await?;
    unit.commit().await.map_err(|error| {
        restorer.refusal(None, error).map_or_else(BatchError::Write, |own| stopped(vec![own]))
    })?;
    Ok(restorer.undone)
}

/// They are read before the transaction begins, since the two databases may share a pool.
async fn backwards(state: &State, set: &ChangeSet) -> Result<Spool<RecordChange>, WriteError> {
    let (mut all, mut past) = (Spool::default(), None);
    loop {
        let changes =
            state.changes((&set.id, &HistoryFilter::default()), (past, Order::Desc), BATCH).await?;
        changes.iter().try_for_each(|change| all.push(change))?;
        match changes.last() {
            Some(last) => past = Some(last.position),
            None => return Ok(all),
        }
    }
}

/// A change that is refused may be waiting for another, so each pass tries again what the last
/// could not do. When a pass gets nowhere, what is left may be waiting in a ring, and is loosened once.
async fn restore(
    restorer: &mut Restorer<'_>,
    unit: &mut UnitOfWork<'_>,
    mut changes: Spool<RecordChange>,
) -> Result<(), BatchError> {
    let mut is_loosened = false;
    while changes.count() > 0 {
        let (count, mut waiting, mut refused) = (changes.count(), Spool::default(), Vec::new());
        for change in changes.into_items()? {
            let change = change?;
            if let Some(refusal) = restorer.try_one(unit, &change).await? {
                waiting.push(&change)?;
                refused.extend((refused.len() < MAX_REFUSED).then_some(refusal));
            }
        }
        changes = match waiting.count() == count {
            false => waiting,
            true if is_loosened => return all_clear(refused),
            true => {
                is_loosened = true;
                restorer.loosen(unit, waiting).await?
            }
        };
    }
    Ok(())
}

fn all_clear(refused: Vec<Refused>) -> Result<(), BatchError> {
    if refused.is_empty() { Ok(()) } else { Err(stopped(refused)) }
}

fn stopped(records: Vec<Refused>) -> BatchError {
    BatchError::Refused { is_cut_short: records.len() >= MAX_REFUSED, records }
}
