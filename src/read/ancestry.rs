//! Climbs a tree of records.

use super::Query;
use crate::access::Access;
use crate::db::{Connection, DbError};
use crate::scaffold::{Association, Scaffold};
use crate::value::Value;

/// Whether following `association` from a record with these values comes back to it.
///
/// It climbs through rows that the user cannot see, and locks each, so that two moves at once
/// cannot close a loop between them.
pub async fn is_own_ancestor(
    transaction: &mut Connection,
    access: &Access,
    scaffold: &Scaffold,
    association: &Association,
    values: &[Value],
) -> Result<bool, DbError> {
    let pick = |values: &[Value], columns: &[usize]| {
        Vec::from_iter(columns.iter().map(|&at| values[at].clone()))
    };
    let (own, far) = (&association.owner_columns, &association.target_columns);
    let (itself, mut current, mut seen) = (pick(values, far), values.to_vec(), Vec::new());
    let columns = [association.stored().as_slice(), far].concat();
    while association.applies_to(&current) {
        let parent =
            Query::unscoped(access, scaffold).among(far, scaffold, own, &[pick(&current, own)]);
        let mut statement = parent.statement();
        if let Some(lock) = scaffold.table.privileges.row_lock {
            statement.lock(lock);
        }
        let Some(row) = transaction.select(statement.exprs(parent.read(&columns))).await?.pop()
        else {
            break;
        };
        columns.iter().zip(row.0).for_each(|(&at, value)| current[at] = value);
        match pick(&current, far) {
            ancestor if ancestor == itself => return Ok(true),
            // A loop further up, which was there before.
            ancestor if seen.contains(&ancestor) => break,
            ancestor => seen.push(ancestor),
        }
    }
    Ok(false)
}
