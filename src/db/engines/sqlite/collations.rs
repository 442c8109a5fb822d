//! Copes with a collation that only the database's own application has, such as Android's
//! `LOCALIZED`.
//!
//! Putlog never registers a stand-in under the missing name. SQLite would trust it, and so would
//! search and update the application's indexes in the wrong order. Instead, Putlog adds
//! `COLLATE BINARY` wherever it names such a column, which keeps reads away from those indexes.
//! SQLite itself refuses any write that needs the real collation.

use sea_query::{Expr, ExprTrait, Query};

use crate::common::{ColumnId, Indexed};
use crate::db::{Connection, DbError, Table};

/// The start of SQLite's error message. The collation's name follows it.
pub const MISSING_COLLATION_ERROR: &str = "no such collation sequence";

/// Finds the columns that this connection cannot compare, and records them in `table`.
///
/// It asks the connection and not the schema, because a host's pool may have the real collation.
pub async fn mark_missing(connection: &mut Connection, table: &mut Table) -> Result<(), DbError> {
    let all_columns = Vec::from_iter(table.columns.ids());
    if can_compare(connection, table, &all_columns).await? {
        return Ok(());
    }
    let mut missing = Vec::new();
    for column_id in all_columns {
        if !can_compare(connection, table, &[column_id]).await? {
            tracing::warn!(
                "{}.{} has a collation that this SQLite lacks, so it is sorted and compared byte by byte",
                table.name,
                table.columns[column_id].name
            );
            missing.push(column_id);
        }
    }
    table.missing_collation_columns = missing;
    table.fallback_collation_sql = "? COLLATE BINARY";
    Ok(())
}

/// Returns what a user is told when SQLite refuses a write for lack of `collation`.
pub fn refusal_message(collation: &str) -> String {
    format!(
        "This change needs the collation {collation}, which Putlog does not have. \
         Make it in the application that owns this database."
    )
}

async fn can_compare(
    connection: &mut Connection,
    table: &Table,
    columns: &[ColumnId],
) -> Result<bool, DbError> {
    // A comparison makes SQLite look up the collation. An `ORDER BY` could be optimised away.
    let comparisons =
        columns.iter().map(|&column_id| table.column_expr(column_id).lt(Expr::cust("''")));
    let select = Query::select().exprs(comparisons).from(table.table_ref()).limit(0).take();
    match connection.select(&select).await {
        Ok(_) => Ok(true),
        Err(error) if error.engine_message().starts_with(MISSING_COLLATION_ERROR) => Ok(false),
        Err(error) => Err(error),
    }
}
