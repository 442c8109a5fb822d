//! Finds out whether an unconfirmed change set was committed, by looking at its rows.
//!
//! A set stays unconfirmed when Putlog stops, or loses the database, between storing it and committing.

use jiff::SignedDuration;
use sea_query::Order;

use super::Query;
use super::history::{HistoryReader, key_of, named};
use crate::db::DbError;
use crate::state::history::{ChangeKind, ChangeSet, HistoryFilter, RecordChange, ValuesByName};

/// A transaction commits all of its changes or none, so the first few are enough to tell by.
const MAX_CHANGES: u64 = 20;

/// Until a set is this old its commit may still be under way, so it is hidden and not yet removed.
const LONGEST_COMMIT: SignedDuration = SignedDuration::from_mins(10);

#[derive(Clone, Copy, PartialEq)]
enum CommitOutcome {
    Committed,
    RolledBack,
}

impl HistoryReader<'_> {
    /// None for a set that was never committed. One whose rows do not tell stays unconfirmed.
    pub async fn verified(&self, set: ChangeSet) -> Result<Option<ChangeSet>, DbError> {
        if set.is_confirmed {
            return Ok(Some(set));
        }
        let all = HistoryFilter::default();
        let changes = self.state.changes((&set.id, &all), (None, Order::Asc), MAX_CHANGES).await?;
        let mut outcomes = Vec::new();
        for change in &changes {
            outcomes.extend(self.outcome_of(&set, change).await?);
        }
        outcomes.dedup();
        match outcomes.as_slice() {
            [CommitOutcome::Committed] => {
                self.state.confirm_set(&set, changes[0].undoes.as_deref()).await?;
                Ok(Some(ChangeSet { is_confirmed: true, ..set }))
            }
            [CommitOutcome::RolledBack] => {
                if self.access.now.duration_since(set.time()) > LONGEST_COMMIT {
                    self.state.forget_sets(&set.id, &set.id).await?;
                }
                Ok(None)
            }
            _ => Ok(Some(set)),
        }
    }

    /// None where the row is neither as the change found it nor as it left it.
    async fn outcome_of(
        &self,
        set: &ChangeSet,
        change: &RecordChange,
    ) -> Result<Option<CommitOutcome>, DbError> {
        let access = self.access;
        let scaffold = access.catalog.any(&change.scaffold);
        let scaffold = scaffold.filter(|scaffold| scaffold.table.name == change.table);
        let key = scaffold.and_then(|scaffold| key_of(scaffold, &change.key));
        // The state is read before a connection is taken, since the two databases may share a pool.
        let later = self.state.changes_to_record(&change.record(), &set.id).await?;
        let (Some(scaffold), Some(key), Some(later)) = (scaffold, key, later) else {
            return Ok(None);
        };
        let connection = &mut access.database().acquire().await?;
        let query = Query::unscoped(access, scaffold).with_key(&key);
        let columns = Vec::from_iter(0..scaffold.table.columns.len());
        let now = query.whole_records(connection, &[]).await?.pop();
        let now = now.map(|record| named(scaffold, &columns, &record.values));
        Ok(compare(change, later.into_iter().fold(now, rewind).as_ref()))
    }
}

/// A row as it was before a change, given how it was afterwards. None is no row.
fn rewind(row: Option<ValuesByName>, change: RecordChange) -> Option<ValuesByName> {
    match change.kind {
        ChangeKind::Created => None,
        ChangeKind::Deleted => Some(change.old),
        ChangeKind::Updated => row.map(|row| row.into_iter().chain(change.old).collect()),
        ChangeKind::Ran => row,
    }
}

fn compare(change: &RecordChange, row: Option<&ValuesByName>) -> Option<CommitOutcome> {
    let has = |values: &ValuesByName| {
        row.is_some_and(|row| values.iter().all(|(name, value)| row.get(name) == Some(value)))
    };
    let (is_as_before, is_as_after) = match change.kind {
        ChangeKind::Created => (row.is_none(), has(&change.new)),
        ChangeKind::Updated => (has(&change.old), has(&change.new)),
        ChangeKind::Deleted => (has(&change.old), row.is_none()),
        ChangeKind::Ran => return None,
    };
    match (is_as_before, is_as_after) {
        (true, false) => Some(CommitOutcome::RolledBack),
        (false, true) => Some(CommitOutcome::Committed),
        _ => None,
    }
}
