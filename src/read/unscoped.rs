//! What a write has to know of every row, in the user's scope or not. None of it is shown.

use sea_query::{Condition, Expr, Func};

use super::{Query, RecordData};
use crate::access::Access;
use crate::db::{Connection, DbError};
use crate::files;
use crate::scaffold::{Association, AssociationKind, Scaffold};
use crate::value::Value;

/// Whether any row at all has one of these rows of values, as a unique index would find.
pub async fn is_taken(
    connection: &mut Connection,
    (access, scaffold): (&Access, &Scaffold),
    columns: &[usize],
    rows: &[Vec<Value>],
) -> Result<bool, DbError> {
    let rivals = Query::unscoped(access, scaffold).without_subtables().with_values(columns, rows);
    Ok(!rows.is_empty() && rivals.window(1, 0).count(connection).await? > 0)
}

/// Whether any row of the table names the file, as one that SQL has copied would.
pub async fn names_file(
    connection: &mut Connection,
    access: &Access,
    (scaffold, column): (&Scaffold, usize),
    path: &str,
) -> Result<bool, DbError> {
    let (all, id) = (Query::unscoped(access, scaffold), files::id(path));
    let has_path = access.dialect().like_text(all.column(column), ["%", id, "%"]);
    Ok(all.narrow(has_path).window(1, 0).count(connection).await? > 0)
}

/// Whole rows by their keys, in or out of scope, and locked until the transaction ends.
pub async fn rows_by_key(
    transaction: &mut Connection,
    (access, scaffold): (&Access, &Scaffold),
    keys: &[Vec<Value>],
) -> Result<Vec<RecordData>, DbError> {
    let query = Query::unscoped(access, scaffold).with_values(&scaffold.key, keys);
    query.lock_rows(transaction).await?;
    query.whole_records(transaction, &[]).await
}

/// Those of the rows that a delete was expected to reach which are still in their table.
pub async fn surviving_rows(
    transaction: &mut Connection,
    access: &Access,
    scaffold: &Scaffold,
    keys: &[Vec<Value>],
) -> Result<Vec<RecordData>, DbError> {
    let rows = Query::unscoped(access, scaffold).without_subtables();
    rows.with_values(&scaffold.key, keys).whole_records(transaction, &[]).await
}

/// Whether the record that a foreign key points at exists, but is not one that the user can read.
pub async fn is_parent_hidden(
    connection: &mut Connection,
    access: &Access,
    scaffold: &Scaffold,
    association: &Association,
    values: &[Value],
) -> Result<bool, DbError> {
    let visible = Query::associated(access, scaffold, association, values);
    if access.may_follow(association) && visible.count(connection).await? > 0 {
        return Ok(false);
    }
    let parents = Query::unscoped(access, &access.catalog[association.target]);
    Ok(parents.under(scaffold, association, values).count(connection).await? > 0)
}

/// Whether any of these rows breaks a constraint, so that the database would not take it back.
/// Such rows were stored before the constraint was added, or while it was switched off.
pub async fn breaks_constraint(
    connection: &mut Connection,
    access: &Access,
    scaffold: &Scaffold,
    rows: &[&RecordData],
) -> Result<bool, DbError> {
    let keys = Vec::from_iter(rows.iter().map(|row| row.pick(&scaffold.key)));
    let these = Query::unscoped(access, scaffold).with_values(&scaffold.key, &keys);
    for association in &scaffold.associations {
        let parents = Query::unscoped(access, &access.catalog[association.target]);
        let is_enforced =
            association.kind == AssociationKind::BelongsTo && !association.is_declared;
        let is_set =
            |row: &&&RecordData| !row.pick(&association.owner_columns).iter().any(Value::is_null);
        let expected = rows.iter().filter(is_set).count() as u64;
        if is_enforced && expected > 0 && !parents.scaffold.table.privileges.has_row_security {
            let with_parent = these.clone().linked(
                &association.owner_columns,
                &parents,
                &association.target_columns,
            );
            if with_parent.count(connection).await? < expected {
                return Ok(true);
            }
        }
    }
    let checks = &scaffold.table.insert_conditions;
    let failures = checks.iter().map(|check| Expr::cust(format!("NOT ({check})")));
    let failing = these.narrow(failures.fold(Condition::any(), Condition::add));
    let can_ask = !scaffold.table.privileges.has_unreadable_columns;
    Ok(can_ask && !checks.is_empty() && failing.count(connection).await? > 0)
}

/// The greatest whole number that any row has in a column.
pub async fn highest(
    connection: &mut Connection,
    (access, scaffold): (&Access, &Scaffold),
    column: usize,
) -> Result<i128, DbError> {
    let all = Query::unscoped(access, scaffold);
    let rows = connection.select(all.statement().expr(Func::max(all.column(column)))).await?;
    Ok(rows.first().and_then(|row| row.0[0].integer()).unwrap_or_default())
}
