//! Writes a row, also where a trigger or a rule does the write in the statement's place.

use sea_query::{Condition, Expr, ExprTrait, Query};

use crate::db::change::{RowChange, exactly_one};
use crate::db::connection::Rendered;
use crate::db::{Assignment, Connection, ConstraintKind, DbError, Table, ValueSource};
use crate::value::{Key, Value};

pub async fn save(connection: &mut Connection, change: &RowChange<'_>) -> Result<Key, DbError> {
    let table = change.table;
    let may_be_routed = !table.returns_key || (table.has_subtables && table.triggers.before_insert);
    if change.key.is_none() && may_be_routed {
        return insert_routed(connection, change).await;
    }
    match (write(connection, change).await, known_key(change)) {
        // A trigger may have moved the row to another subtable, or skipped an update that changed nothing.
        (Err(DbError::NotOneRow(0)), Some(key))
            if change.key.is_some() && exists(connection, change, &key, change.values).await? =>
        {
            Ok(key)
        }
        (written, _) => written,
    }
}

/// A row that is routed into a subtable is not reported, so its key must be known beforehand.
async fn insert_routed(
    connection: &mut Connection,
    change: &RowChange<'_>,
) -> Result<Key, DbError> {
    let values = change.values_with_key(connection).await?;
    let change = &RowChange { values: &values, ..*change };
    let Some(key) = known_key(change) else {
        return write(connection, change).await;
    };
    let was_taken = exists(connection, change, &key, &[]).await?;
    match write(connection, change).await {
        // The row that has this key is someone else's, and must not be taken for the new one.
        Err(DbError::NotOneRow(0)) if was_taken => {
            Err(DbError::refused(ConstraintKind::Unique, "a row with this key exists"))
        }
        Err(DbError::NotOneRow(0)) => Ok(key),
        written => written,
    }
}

async fn write(connection: &mut Connection, change: &RowChange<'_>) -> Result<Key, DbError> {
    match known_key(change).filter(|_| !change.table.returns_key) {
        Some(key) => {
            exactly_one(connection.run(render(connection, change, false)).await?).map(|()| key)
        }
        None => connection.fetch_key(render(connection, change, true)).await,
    }
}

fn render(connection: &Connection, change: &RowChange, returning_key: bool) -> Rendered {
    let (mut sql, values) = change.render(connection, returning_key);
    let is_identity =
        |(column, _): &Assignment| change.table.columns[*column].fill == ValueSource::Computed;
    // An imported or restored record keeps its key, even where that is `GENERATED ALWAYS`.
    if let Some(end) = sql.rfind(") VALUES (").filter(|_| change.values.iter().any(is_identity)) {
        sql.insert_str(end + 1, " OVERRIDING SYSTEM VALUE");
    }
    (sql, values)
}

fn known_key(change: &RowChange) -> Option<Key> {
    (0..change.key_columns.len()).map(|part| change.key_part(part)).collect::<Option<_>>().map(Key)
}

/// Whether the row at `key` is there, and has these values.
async fn exists(
    connection: &mut Connection,
    change: &RowChange<'_>,
    key: &Key,
    values: &[Assignment],
) -> Result<bool, DbError> {
    let table = change.table;
    let has_values = values.iter().map(|(column, value)| holds(connection, table, *column, value));
    let row = has_values.fold(connection.row_at(table, change.key_columns, key), Condition::add);
    let lookup =
        Query::select().expr(Expr::cust("1")).from(table.reference()).cond_where(row).take();
    Ok(!connection.select(&lookup).await?.is_empty())
}

/// A type with no order, such as `json`, has no `=` either, so it is compared as text.
fn holds(connection: &Connection, table: &Table, column: usize, value: &Value) -> Expr {
    let dialect = connection.dialect();
    let ty = &table.columns[column].ty;
    match value {
        Value::Null => table.column(column).is_null(),
        _ if ty.ordered => table.column(column).eq(dialect.bind(value, ty)),
        _ => dialect.read(table.column(column), ty).eq(dialect.read(dialect.bind(value, ty), ty)),
    }
}
