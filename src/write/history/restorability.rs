//! Predicts how much of a delete an undo could restore, so that the user can be warned beforehand.

use super::columns::{can_be_recreated, is_withheld};
use crate::access::Access;
use crate::common::Indexed;
use crate::config::{Action, Permission};
use crate::db::{Connection, DbError, Privilege};
use crate::read::{CascadedRow, CascadedRows, RecordData, RecordStorage, breaks_constraint};
use crate::scaffold::Scaffold;
use crate::write::ScaffoldWriter;
use crate::write::pending::PendingWrite;
use crate::write::references::find_unreadable_reference;

const ROWS_PER_STATEMENT: usize = 200;

/// How much of a delete an undo could restore. The variants are ordered from best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Restorability {
    All,
    /// Everything except secrets, and columns that keep no history.
    Most,
    /// Everything except what triggers do, during either the delete or the undo.
    ButTriggers,
    /// Everything except any rows that the delete cascades to in tables that Putlog cannot read.
    Readable,
    /// Only an admin could undo it, because this user may not create such a record.
    ForAdmin,
    /// Nothing, because the delete cascades to too many rows to keep.
    TooLarge,
    Nothing,
}

/// A row that the delete would remove.
#[derive(Clone, Copy)]
struct RowToDelete<'a> {
    scaffold: &'a Scaffold,
    record: &'a RecordData,
}

impl Restorability {
    /// Returns the worst case among a record and all the rows that its delete would cascade to.
    pub async fn predict(
        connection: &mut Connection,
        access: &Access,
        scaffold: &Scaffold,
        record: &RecordData,
    ) -> Result<Self, DbError> {
        let stored_in = RecordStorage::find(connection, access, scaffold, record).await?;
        if !scaffold.shows_history() || matches!(stored_in, RecordStorage::UnreadableSubtable) {
            return Ok(Self::Nothing);
        }
        // These two differ only if the record is stored in a table that inherits from the
        // scaffold's.
        let requested = RowToDelete { scaffold, record };
        let stored = RowToDelete {
            scaffold: stored_in.scaffold(scaffold),
            record: stored_in.record(record),
        };
        let Some(cascade) =
            CascadedRows::find(connection, access, stored.scaffold, stored.record).await?
        else {
            return Ok(Self::TooLarge);
        };
        let mut rows = vec![stored];
        rows.extend(
            cascade
                .deleted
                .iter()
                .map(|CascadedRow { scaffold, record }| RowToDelete { scaffold, record }),
        );
        if !cascade.detached.iter().all(|row| can_restore_foreign_key(row.scaffold))
            || any_breaks_constraint(connection, access, &rows).await?
        {
            return Ok(Self::Nothing);
        }
        let worst =
            rows.iter().map(|row| row.restorability()).fold(requested.restorability(), Ord::max);
        Ok(worst.max(requested.restorability_for_user(connection, access).await?))
    }
}

impl RowToDelete<'_> {
    /// Returns how much of this row could be restored, whoever does the undo.
    fn restorability(self) -> Restorability {
        let Self { scaffold, record } = self;
        let table = &scaffold.table;
        if !scaffold.has_history || !table.can_roll_back || !can_be_recreated(scaffold) {
            Restorability::Nothing
        } else if table.has_unseen_dependents {
            Restorability::Readable
        } else if table.triggers.may_lose_data {
            Restorability::ButTriggers
        } else if table.columns.ids().any(|id| is_withheld(scaffold, id) && record.has_content(id))
        {
            Restorability::Most
        } else {
            Restorability::All
        }
    }

    /// Returns whether this user could restore the record itself. It comes back as a new record
    /// would, so it needs the same permissions and must pass the same validations.
    async fn restorability_for_user(
        self,
        connection: &mut Connection,
        access: &Access,
    ) -> Result<Restorability, DbError> {
        let Self { scaffold, record } = self;
        if scaffold.delete_only_unlinks() {
            return Ok(Restorability::All);
        }
        // An undo uses the catalog's scaffold, and not a nested or embedded copy.
        let scaffold = &access.catalog[scaffold.id];
        if !scaffold.offers_action(Action::Create) || self.fails_validation(access) {
            return Ok(Restorability::Nothing);
        }
        if access.user.is_admin() {
            return Ok(Restorability::All);
        }
        let columns = Vec::from_iter(scaffold.table.columns.ids());
        let may_undo = access.may(Permission::Create, scaffold)
            && find_unreadable_reference(connection, access, scaffold, &record.values, &columns)
                .await?
                .is_none();
        Ok(if may_undo { Restorability::All } else { Restorability::ForAdmin })
    }

    /// Returns whether the record breaks one of the settings' rules, as it can if it was saved
    /// before the rule was added.
    fn fails_validation(self, access: &Access) -> bool {
        let scaffold = &access.catalog[self.scaffold.id];
        let writer = ScaffoldWriter { access, scaffold, params: None };
        let mut pending = PendingWrite::new(&writer, RecordData::blank(scaffold));
        for (column_id, column) in scaffold.table.columns.with_ids() {
            if self.record.unloaded_size(column_id).is_some() {
                // One byte stands in for a value that was too large to load.
                pending.set(column_id, vec![0].into());
            } else if !is_withheld(scaffold, column_id) || !column.nullable {
                pending.set(column_id, self.record.values[column_id].clone());
            }
        }
        pending.check_in_memory_rules();
        !pending.problems.is_empty()
    }
}

/// Returns whether an undo could restore a foreign key that the delete clears in this scaffold's
/// rows.
fn can_restore_foreign_key(scaffold: &Scaffold) -> bool {
    let may_update = scaffold.table.privileges.update == Privilege::Granted;
    scaffold.has_history && !scaffold.key.is_empty() && may_update
}

/// Returns whether any of these rows breaks a constraint, so that the database would refuse to
/// insert it again.
async fn any_breaks_constraint(
    connection: &mut Connection,
    access: &Access,
    rows: &[RowToDelete<'_>],
) -> Result<bool, DbError> {
    let by_table = rows.chunk_by(|first, second| first.scaffold.id == second.scaffold.id);
    for batch in Vec::from_iter(by_table.flat_map(|rows| rows.chunks(ROWS_PER_STATEMENT))) {
        let scaffold = batch[0].scaffold;
        let records = Vec::from_iter(batch.iter().map(|row| row.record));
        if !scaffold.key.is_empty()
            && breaks_constraint(connection, access, scaffold, &records).await?
        {
            return Ok(true);
        }
    }
    Ok(false)
}
