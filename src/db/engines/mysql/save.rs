//! Inserts or updates one row, and works out its key.
//!
//! MySQL has no `RETURNING`, and MariaDB has it only for an insert.

use sea_query::Expr;

use super::errors;
use super::legacy_values::{columns_with_legacy_values, without_strict_modes};
use super::product::MysqlProduct;
use super::trigger_key::SimilarRows;
use crate::db::error::expect_one_row;
use crate::db::row_change::RowChange;
use crate::db::statement::RenderedSql;
use crate::db::{Assignment, Connection, DbError};
use crate::value::Key;

/// Carries out the change, and returns the key that the row then has.
pub async fn save_row(connection: &mut Connection, change: &RowChange<'_>) -> Result<Key, DbError> {
    if change.is_insert() && change.table.supports_returning {
        return insert_returning_key(connection, change).await;
    }
    let assignments = change.assignments_with_key(connection).await?;
    let change = &RowChange { assignments: &assignments, ..*change };
    let similar_rows = SimilarRows::list_before_insert(connection, change).await?;
    let statement = render(connection, change).await?;
    expect_one_row(connection.execute_rendered(statement).await?)?;
    check_warnings(connection, &columns_with_legacy_values(change)).await?;
    if let Some(similar_rows) = similar_rows {
        return similar_rows.find_new_key(connection).await;
    }

    let mut key = Vec::new();
    for known_value in change.new_key_values() {
        key.push(match known_value {
            Some(value) => value,
            None => connection.evaluate(Expr::cust("LAST_INSERT_ID()")).await?,
        });
    }
    Ok(Key(key))
}

/// Inserts a row on MariaDB, whose `RETURNING` gives even a key that a trigger chose.
async fn insert_returning_key(
    connection: &mut Connection,
    change: &RowChange<'_>,
) -> Result<Key, DbError> {
    let mut insert = render(connection, change).await?;
    insert.sql += &connection.returning_clause(change.table, change.key_columns);
    let key = connection.fetch_key(insert).await?;
    check_warnings(connection, &columns_with_legacy_values(change)).await?;
    // The user may have typed a key that would otherwise come from a sequence. The sequence must
    // move past it, or it would later give out the same key.
    for Assignment { column_id, .. } in change.assignments {
        if change.key_columns.contains(column_id) {
            connection.advance_sequence(change.table, *column_id).await?;
        }
    }
    Ok(key)
}

/// Renders the statement, with the strict modes off if it writes back a legacy value.
async fn render(
    connection: &mut Connection,
    change: &RowChange<'_>,
) -> Result<RenderedSql, DbError> {
    let mut statement = change.render(connection.dialect());
    if !columns_with_legacy_values(change).is_empty() {
        // Of the two products, only MariaDB has `RETURNING`.
        let is_mariadb = change.table.supports_returning;
        let product = if is_mariadb { MysqlProduct::MariaDb } else { MysqlProduct::MySql };
        statement.sql = without_strict_modes(connection, &statement.sql, product).await?;
    }
    Ok(statement)
}

/// Fails if the last statement left a warning that it stored a different value.
///
/// A host's pool may not be in strict mode, and then a warning is all that the server gives.
/// Warnings about the columns named in `ignored_columns` are expected, and do not count.
pub async fn check_warnings(
    connection: &mut Connection,
    ignored_columns: &[&str],
) -> Result<(), DbError> {
    // MySQL cannot prepare this statement.
    for warning in connection.fetch_unprepared("SHOW WARNINGS").await? {
        let level = warning.text(0);
        let number = warning.integer(1);
        let message = warning.text(2);
        let is_ignored = ignored_columns
            .iter()
            .any(|column| message.contains(&format!("for column '{column}' at row")));
        if level == "Note" || is_ignored {
            continue;
        }
        if let Some(error) = number.and_then(|number| errors::error_from_warning(number, message)) {
            return Err(error);
        }
    }
    Ok(())
}
