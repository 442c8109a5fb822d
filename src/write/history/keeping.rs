//! What an undo could bring back of a record that is about to be deleted.

use crate::access::Access;
use crate::config::{Action, Permission};
use crate::db::{Connection, DbError, Privilege};
use crate::read::{CascadedRows, RecordData, StoredIn, breaks_constraint};
use crate::scaffold::Scaffold;
use crate::write::draft::PendingWrite;
use crate::write::{Writer, references};

/// How many keys one statement asks about.
const BATCH: usize = 200;

/// From the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Restorability {
    All,
    /// All but secrets, and columns that keep no history.
    Most,
    /// All but what a trigger does, on the way out or back.
    ButTriggers,
    /// All but the rows that Putlog cannot see, if it takes any with it.
    Readable,
    /// This user may not create such a record.
    ForAdmin,
    TooLarge,
    Nothing,
}

/// A row that a delete takes away.
#[derive(Clone, Copy)]
struct Deleted<'a> {
    scaffold: &'a Scaffold,
    record: &'a RecordData,
}

impl Restorability {
    pub async fn foresee(
        connection: &mut Connection,
        access: &Access,
        scaffold: &Scaffold,
        record: &RecordData,
    ) -> Result<Self, DbError> {
        let stored_in = StoredIn::find(connection, access, scaffold, record).await?;
        if !scaffold.shows_history() || matches!(stored_in, StoredIn::UnreadableSubtable) {
            return Ok(Self::Nothing);
        }
        let stored =
            Deleted { scaffold: stored_in.scaffold(scaffold), record: stored_in.record(record) };
        let Some(cascade) =
            CascadedRows::find(connection, access, stored.scaffold, stored.record).await?
        else {
            return Ok(Self::TooLarge);
        };
        let own = Deleted { scaffold, record };
        let cascaded =
            cascade.deleted.iter().map(|(scaffold, record)| Deleted { scaffold, record });
        let rows = Vec::from_iter([stored].into_iter().chain(cascaded));
        let can_reattach = |scaffold: &Scaffold| {
            let may_update = scaffold.table.privileges.update == Privilege::Granted;
            scaffold.has_history && !scaffold.key.is_empty() && may_update
        };
        if !cascade.detached.iter().all(|(scaffold, _)| can_reattach(scaffold))
            || would_be_refused(connection, access, &rows).await?
        {
            return Ok(Self::Nothing);
        }
        let worst = rows.iter().chain([&own]).map(|row| row.keeping()).max().unwrap_or(Self::All);
        Ok(worst.max(own.keeping_for_user(connection, access).await?))
    }
}

impl Deleted<'_> {
    fn keeping(self) -> Restorability {
        let Self { scaffold, record } = self;
        let table = &scaffold.table;
        if !scaffold.has_history || !table.can_roll_back || !can_be_recreated(scaffold) {
            Restorability::Nothing
        } else if table.has_unseen_dependents {
            Restorability::Readable
        } else if table.triggers.may_change_data {
            Restorability::ButTriggers
        } else if (0..table.columns.len())
            .any(|column| is_withheld(scaffold, column) && record.has_bytes(column))
        {
            Restorability::Most
        } else {
            Restorability::All
        }
    }

    /// The record itself comes back as a new one would, with its permissions and validations.
    async fn keeping_for_user(
        self,
        connection: &mut Connection,
        access: &Access,
    ) -> Result<Restorability, DbError> {
        let Self { scaffold, record } = self;
        if scaffold.unlinks() {
            return Ok(Restorability::All);
        }
        let scaffold = &access.catalog[scaffold.id];
        if !scaffold.offers(Action::Create) || self.breaks_rules(access) {
            return Ok(Restorability::Nothing);
        }
        let columns = Vec::from_iter(0..scaffold.table.columns.len());
        let may_undo = access.user.is_admin()
            || (access.may(Permission::Create, scaffold)
                && references::hidden_parent(
                    connection,
                    access,
                    scaffold,
                    &record.values,
                    &columns,
                )
                .await?
                .is_none());
        Ok(if may_undo { Restorability::All } else { Restorability::ForAdmin })
    }

    /// Whether it was stored before one of the settings' validations, which it does not pass.
    fn breaks_rules(self, access: &Access) -> bool {
        let Self { record, .. } = self;
        let scaffold = &access.catalog[self.scaffold.id];
        let writer = Writer { access, scaffold, params: None };
        let mut draft = PendingWrite::new(&writer, RecordData::blank(scaffold));
        for (column, stored) in scaffold.table.columns.iter().enumerate() {
            if record.unloaded_size(column).is_some() {
                draft.put(column, vec![0].into());
            } else if !is_withheld(scaffold, column) || !stored.nullable {
                draft.put(column, record.values[column].clone());
            }
        }
        draft.check_rules();
        !draft.problems.is_empty()
    }
}

async fn would_be_refused(
    connection: &mut Connection,
    access: &Access,
    rows: &[Deleted<'_>],
) -> Result<bool, DbError> {
    let runs = rows.chunk_by(|one, next| one.scaffold.id == next.scaffold.id);
    for batch in Vec::from_iter(runs.flat_map(|run| run.chunks(BATCH))) {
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

/// Whether the history keeps all that an insert needs, and the database user may insert it.
pub fn can_be_recreated(scaffold: &Scaffold) -> bool {
    let table = &scaffold.table;
    let is_replaceable = |position: usize| {
        let column = &scaffold.columns[position];
        let stored = &table.columns[position];
        // A secret of text can be made up.
        let is_lost = if column.secret { !column.ty.kind.is_text() } else { !column.has_history };
        (!is_lost || stored.nullable || stored.fills_itself())
            && (stored.can_insert || !stored.is_writable())
    };
    table.privileges.insert == Privilege::Granted
        && !table.privileges.has_unreadable_columns
        && (0..table.columns.len()).all(is_replaceable)
}

fn is_withheld(scaffold: &Scaffold, column: usize) -> bool {
    scaffold.columns[column].secret || !scaffold.columns[column].has_history
}
