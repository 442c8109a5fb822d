//! Finds out whether an unconfirmed change set was committed, by looking at its rows.
//!
//! With a separate state database, a set is stored before its transaction commits, and confirmed
//! afterwards. It stays unconfirmed if Putlog stops, or loses a connection, in between.

use jiff::SignedDuration;
use sea_query::Order;

use super::{HistoryReader, key_from_values, values_by_name};
use crate::common::Indexed;
use crate::db::DbError;
use crate::read::Query;
use crate::state::history::{ChangeKind, ChangeSet, HistoryFilter, RecordChange, ValuesByName};

/// A transaction commits all of its changes or none, so checking the first few is enough.
const MAX_CHECKED_CHANGES: u64 = 20;

/// The longest that a commit is assumed to take. A newer set that looks rolled back may still be
/// committing, so it is hidden but not yet deleted.
const LONGEST_COMMIT: SignedDuration = SignedDuration::from_mins(10);

#[derive(Clone, Copy, PartialEq)]
enum CommitOutcome {
    Committed,
    RolledBack,
}

impl HistoryReader<'_> {
    /// Checks an unconfirmed set against the data, and confirms or deletes it accordingly.
    ///
    /// Returns `None` if the set was rolled back. If its rows give no clear answer, it is returned
    /// still unconfirmed.
    pub async fn verify_committed(&self, set: ChangeSet) -> Result<Option<ChangeSet>, DbError> {
        if set.is_confirmed {
            return Ok(Some(set));
        }
        let no_filter = HistoryFilter::default();
        let changes = self
            .state
            .changes_in_set(&set.id, &no_filter, None, Order::Asc, MAX_CHECKED_CHANGES)
            .await?;
        let mut outcomes = Vec::new();
        for change in &changes {
            if let Some(outcome) = self.outcome_of(&set, change).await? {
                outcomes.push(outcome);
            }
        }
        // One outcome is left only if all the changes agree.
        outcomes.dedup();
        match outcomes.as_slice() {
            [CommitOutcome::Committed] => {
                self.state.confirm_set(&set, changes[0].undoes.as_deref()).await?;
                Ok(Some(ChangeSet { is_confirmed: true, ..set }))
            }
            [CommitOutcome::RolledBack] => {
                if self.access.now.duration_since(set.time()) > LONGEST_COMMIT {
                    self.state.delete_sets(&set.id, &set.id).await?;
                }
                Ok(None)
            }
            _ => Ok(Some(set)),
        }
    }

    /// Works out whether one change was committed. It takes the row as it is now, reverses any
    /// later changes, and compares the result. Returns `None` if that gives no clear answer.
    async fn outcome_of(
        &self,
        set: &ChangeSet,
        change: &RecordChange,
    ) -> Result<Option<CommitOutcome>, DbError> {
        let access = self.access;
        let scaffold = access.catalog.find_including_hidden(&change.scaffold);
        let scaffold = scaffold.filter(|scaffold| scaffold.table.name == change.table);
        let key = scaffold.and_then(|scaffold| key_from_values(scaffold, &change.key));
        // The state database is read before a connection to the served one is taken. They may share
        // a pool, and waiting for a second connection while holding one could deadlock.
        let later_changes = self.state.changes_to_record(&change.record_hash(), &set.id).await?;
        let Some(scaffold) = scaffold else {
            return Ok(None);
        };
        let Some(key) = key else {
            return Ok(None);
        };
        let Some(later_changes) = later_changes else {
            return Ok(None);
        };
        let connection = &mut access.database().acquire().await?;
        let query = Query::unscoped(access, scaffold).with_key(&key);
        let columns = Vec::from_iter(scaffold.table.columns.ids());
        let record = query.full_records(connection, &[]).await?.pop();
        let current_row = record.map(|record| values_by_name(scaffold, &columns, &record.values));
        let row_after_set = later_changes.into_iter().fold(current_row, rewind);
        Ok(infer_outcome(change, row_after_set.as_ref()))
    }
}

/// Returns a row as it was before a change, given how it was afterwards. `None` means that the row
/// does not exist.
fn rewind(row: Option<ValuesByName>, change: RecordChange) -> Option<ValuesByName> {
    match change.kind {
        ChangeKind::Created => None,
        ChangeKind::Deleted => Some(change.old),
        ChangeKind::Updated => row.map(|row| row.into_iter().chain(change.old).collect()),
        ChangeKind::Ran => row,
    }
}

/// Compares a row with a change's old and new values. Returns `None` if it matches both or neither.
fn infer_outcome(change: &RecordChange, row: Option<&ValuesByName>) -> Option<CommitOutcome> {
    let row_has = |values: &ValuesByName| {
        row.is_some_and(|row| values.iter().all(|(name, value)| row.get(name) == Some(value)))
    };
    let (is_as_before, is_as_after) = match change.kind {
        ChangeKind::Created => (row.is_none(), row_has(&change.new)),
        ChangeKind::Updated => (row_has(&change.old), row_has(&change.new)),
        ChangeKind::Deleted => (row_has(&change.old), row.is_none()),
        ChangeKind::Ran => return None,
    };
    match (is_as_before, is_as_after) {
        (true, false) => Some(CommitOutcome::RolledBack),
        (false, true) => Some(CommitOutcome::Committed),
        _ => None,
    }
}
