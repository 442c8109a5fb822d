//! Writes a row and works out its key, as only MariaDB has `RETURNING`, and only for an insert.

use sea_query::Expr;

use super::trigger_key::AlikeRows;
use super::{errors, legacy};
use crate::db::change::{RowChange, exactly_one};
use crate::db::connection::Rendered;
use crate::db::new_key::evaluate;
use crate::db::{Connection, DbError, Sequence};
use crate::value::Key;

pub async fn save(connection: &mut Connection, change: &RowChange<'_>) -> Result<Key, DbError> {
    if change.key.is_none() && change.table.returns_key {
        return insert_returning(connection, change).await;
    }
    let values = change.values_with_key(connection).await?;
    let change = &RowChange { values: &values, ..*change };
    let alike_rows = AlikeRows::before_insert(connection, change).await?;
    let statement = render(connection, change).await?;
    exactly_one(connection.run(statement).await?)?;
    check_warnings(connection, &legacy::columns_with_legacy_values(change)).await?;
    if let Some(alike_rows) = alike_rows {
        return alike_rows.new_key(connection).await;
    }

    let mut key = Vec::new();
    for part in 0..change.key_columns.len() {
        key.push(match change.key_part(part) {
            Some(value) => value,
            None => evaluate(connection, Expr::cust("LAST_INSERT_ID()")).await?,
        });
    }
    Ok(Key(key))
}

/// Gets even a key that a trigger made.
async fn insert_returning(
    connection: &mut Connection,
    change: &RowChange<'_>,
) -> Result<Key, DbError> {
    let (insert, values) = render(connection, change).await?;
    let sql = insert + &connection.returning(change.table, change.key_columns);
    let key = connection.fetch_key((sql, values)).await?;
    check_warnings(connection, &legacy::columns_with_legacy_values(change)).await?;
    // A key that MariaDB takes from a sequence can also be typed, so this is not only for imports.
    for (column, _) in
        change.values.iter().filter(|(column, _)| change.key_columns.contains(column))
    {
        connection.advance_sequence(change.table, *column).await?;
    }
    Ok(key)
}

async fn render(connection: &mut Connection, change: &RowChange<'_>) -> Result<Rendered, DbError> {
    let (sql, values) = change.render(connection, false);
    if legacy::columns_with_legacy_values(change).is_empty() {
        return Ok((sql, values));
    }
    let is_mariadb = change.table.returns_key;
    Ok((legacy::in_lax_mode(connection, &sql, is_mariadb).await?, values))
}

/// On a host's pool the server may be lax, and only warn that it stored something else.
pub async fn refuse_if_altered(connection: &mut Connection) -> Result<(), DbError> {
    check_warnings(connection, &[]).await
}

/// A warning about one of the `excused` columns was expected.
async fn check_warnings(connection: &mut Connection, excused: &[&str]) -> Result<(), DbError> {
    // MySQL cannot prepare this statement.
    let warnings = connection.unprepared("SHOW WARNINGS").await?;
    let is_excused = |message: String| {
        excused.iter().any(|column| message.contains(&format!("for column '{column}' at row")))
    };
    let mut serious =
        warnings.iter().filter(|row| row.text(0) != "Note" && !is_excused(row.text(2)));
    match serious.find_map(|row| errors::from_warning(row.integer(1)?, row.text(2))) {
        Some(error) => Err(error),
        None => Ok(()),
    }
}

/// `SETVAL` never moves a sequence back, and takes no parameters.
pub async fn move_sequence(
    connection: &mut Connection,
    sequence: &Sequence,
    highest: i64,
) -> Result<(), DbError> {
    connection.command(&format!("DO SETVAL({}, {highest})", sequence.name)).await
}

/// Never needed, since whoever may use one of MariaDB's sequences may also move it.
pub async fn sequence_position(_: &mut Connection, _: &Sequence) -> Result<Option<i64>, DbError> {
    Ok(None)
}
