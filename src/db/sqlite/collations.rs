//! Copes with a collation that only the database's own application has, such as Android's `LOCALIZED`.
//!
//! Putlog never registers a stand-in under the missing name. SQLite would trust it, and so would
//! search and update the application's indexes in the wrong order. Instead, [`Table::column`] adds
//! `COLLATE BINARY` to such a column, which keeps reads away from those indexes. SQLite itself
//! refuses any write that needs the real collation.

use sea_query::{Expr, ExprTrait, Query};

use crate::db::{Connection, DbError, Table};

/// How SQLite's error message starts. The collation's name follows.
pub const MISSING: &str = "no such collation sequence";

/// Returns the positions of the columns that this connection cannot compare.
///
/// It asks the connection and not the schema, because a host's pool may have the real collation.
pub async fn find_missing(
    connection: &mut Connection,
    table: &Table,
) -> Result<Vec<usize>, DbError> {
    let positions = Vec::from_iter(0..table.columns.len());
    if can_compare(connection, table, &positions).await? {
        return Ok(Vec::new());
    }
    let mut missing = Vec::new();
    for position in positions {
        if !can_compare(connection, table, &[position]).await? {
            tracing::warn!(
                "{}.{} has a collation that this SQLite lacks, so it is sorted and compared byte by byte",
                table.name,
                table.columns[position].name
            );
            missing.push(position);
        }
    }
    Ok(missing)
}

/// What a user reads when SQLite refuses a write for lack of `collation`.
pub fn refusal(collation: &str) -> String {
    format!(
        "This change needs the collation {collation}, which Putlog does not have. \
         Make it in the application that owns this database."
    )
}

async fn can_compare(
    connection: &mut Connection,
    table: &Table,
    positions: &[usize],
) -> Result<bool, DbError> {
    // A comparison makes SQLite look up the collation. An `ORDER BY` could be optimised away.
    let comparisons = positions.iter().map(|&position| table.column(position).lt(Expr::cust("''")));
    let select = Query::select().exprs(comparisons).from(table.reference()).limit(0).take();
    match connection.select(&select).await {
        Ok(_) => Ok(true),
        Err(error) if error.cause().starts_with(MISSING) => Ok(false),
        Err(error) => Err(error),
    }
}
