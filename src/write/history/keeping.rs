//! What an undo could bring back of a record that is about to be deleted.

use crate::access::Access;
use crate::db::{Connection, DbError};
use crate::read::{Cascade, Record};
use crate::scaffold::Scaffold;

/// From the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Keeping {
    All,
    /// All but secrets, and columns that keep no history.
    Most,
    TooLarge,
    Nothing,
}

impl Keeping {
    pub async fn foresee(
        connection: &mut Connection,
        access: &Access,
        scaffold: &Scaffold,
        record: &Record,
    ) -> Result<Self, DbError> {
        if !scaffold.shows_history() {
            return Ok(Self::Nothing);
        }
        let Some(cascade) = Cascade::find(connection, access, scaffold, record).await? else {
            return Ok(Self::TooLarge);
        };
        let deleted =
            || cascade.deleted.iter().map(|(own, row)| (*own, row)).chain([(scaffold, record)]);
        let loses_some = |(own, row): (&Scaffold, &Record)| {
            (0..own.table.columns.len()).any(|at| {
                (own.columns[at].secret || !own.columns[at].has_history) && row.has_bytes(at)
            })
        };
        let needs_more =
            |own: &Scaffold| (0..own.table.columns.len()).any(|at| is_irreplaceable(own, at));
        let is_lost = deleted().any(|(own, _)| needs_more(own))
            || deleted().any(|(own, _)| !own.has_history || !own.table.can_roll_back)
            || cascade.detached.iter().any(|(own, _)| !own.has_history || own.key.is_empty());
        if is_lost {
            return Ok(Self::Nothing);
        }
        Ok(if deleted().any(loses_some) { Self::Most } else { Self::All })
    }
}

/// Whether a record cannot be made without a value here that is not kept. A secret of text can be made up.
pub fn is_irreplaceable(scaffold: &Scaffold, at: usize) -> bool {
    let (column, stored) = (&scaffold.columns[at], &scaffold.table.columns[at]);
    let is_withheld = if column.secret { !column.ty.kind.is_text() } else { !column.has_history };
    is_withheld && !stored.nullable && !stored.fills_itself()
}
