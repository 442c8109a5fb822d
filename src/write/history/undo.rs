//! Undoes a change set in one transaction: all of it, or none.

use sea_query::Order;

use super::conflicts::UndoChecker;
use super::restore::{Restorer, UndoOutcome};
use crate::State;
use crate::access::Access;
use crate::common::Message;
use crate::files::Spool;
use crate::state::history::{ChangeSet, HistoryFilter, RecordChange};
use crate::write::batch_error::MAX_REFUSED;
use crate::write::{BatchError, UnitOfWork, WriteError, with_retries};

/// How many changes are read at a time. It is small because a change can hold large values.
const PAGE_SIZE: u64 = 100;

/// Undoes a change set. Every change is checked before anything is written.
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
    // The history is read before the transaction begins, since the two databases may share a pool.
    let changes = read_changes_newest_first(state, set).await?;
    let later_changes = state.changes_after_set(&set.id).await?;
    let mut unit = UnitOfWork::begin(access).await?;
    unit.journal.undone_set_id = Some(set.id.clone());
    // Each change counts twice: once when it is checked, and once when it is restored.
    access.progress.start(changes.count() * 2);

    let mut checker = UndoChecker::new(access, set, later_changes);
    let mut checked_changes = Spool::default();
    let mut refused = Vec::new();
    for change in changes.into_items()? {
        let mut change = change?;
        if let Some(refusal) = checker.check(&mut unit, &mut change).await? {
            refused.push(refusal);
        }
        checked_changes.push(&change)?;
        access.progress.advance(1);
        if refused.len() >= MAX_REFUSED {
            break;
        }
    }
    if !refused.is_empty() {
        return Err(BatchError::from_refusals(refused));
    }

    let mut restorer = Restorer::new(access, set);
    restore_in_passes(&mut restorer, &mut unit, checked_changes).await?;
    if let Err(error) = unit.commit().await {
        let refusal = restorer.refusal_of_commit(error)?;
        return Err(BatchError::from_refusals(vec![refusal]));
    }
    Ok(restorer.outcome)
}

async fn read_changes_newest_first(
    state: &State,
    set: &ChangeSet,
) -> Result<Spool<RecordChange>, WriteError> {
    let filter = HistoryFilter::default();
    let mut changes = Spool::default();
    let mut last_position = None;
    loop {
        let page =
            state.changes_in_set(&set.id, &filter, last_position, Order::Desc, PAGE_SIZE).await?;
        for change in &page {
            changes.push(change)?;
        }
        match page.last() {
            Some(last) => last_position = Some(last.position),
            None => return Ok(changes),
        }
    }
}

/// Restores every change, without needing to know how the tables depend on each other.
///
/// A change that is refused may just need another to go first, so each pass retries what the last
/// one could not do. If a pass makes no progress, the remaining changes may depend on each other in
/// a cycle. Those cycles are broken once, and the next pass without progress fails the undo.
async fn restore_in_passes(
    restorer: &mut Restorer<'_>,
    unit: &mut UnitOfWork<'_>,
    mut changes: Spool<RecordChange>,
) -> Result<(), BatchError> {
    let mut has_broken_cycles = false;
    while changes.count() > 0 {
        let attempted = changes.count();
        let mut remaining = Spool::default();
        let mut refused = Vec::new();
        for change in changes.into_items()? {
            let change = change?;
            if let Some(refusal) = restorer.try_restore(unit, &change).await? {
                remaining.push(&change)?;
                if refused.len() < MAX_REFUSED {
                    refused.push(refusal);
                }
            }
        }
        if remaining.count() == attempted {
            if has_broken_cycles {
                return Err(BatchError::from_refusals(refused));
            }
            has_broken_cycles = true;
            remaining = restorer.break_cycles(unit, remaining).await?;
        }
        changes = remaining;
    }
    Ok(())
}
