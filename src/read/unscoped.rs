//! What a write has to know of every row, in the user's scope or not. None of it is shown.

use sea_query::{Expr, Func, LockType};

use super::{Query, Record};
use crate::access::Access;
use crate::db::{Connection, DbError};
use crate::files;
use crate::scaffold::Scaffold;
use crate::value::Value;

/// Whether any row at all has one of these rows of values, as a unique index would find.
pub async fn is_taken(
    connection: &mut Connection,
    (access, scaffold): (&Access, &Scaffold),
    columns: &[usize],
    rows: &[Vec<Value>],
) -> Result<bool, DbError> {
    let rivals = Query::unscoped(access, scaffold).with_values(columns, rows);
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
) -> Result<Vec<Record>, DbError> {
    let query = Query::unscoped(access, scaffold).with_values(&scaffold.key, keys);
    transaction.select(query.statement().expr(Expr::cust("1")).lock(LockType::Update)).await?;
    query.whole_records(transaction, &[]).await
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
