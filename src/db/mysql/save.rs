//! Writes a row and works out its key, as only MariaDB has `RETURNING`, and only for an insert.

use sea_query::{Expr, Query};

use super::errors;
use crate::db::change::{Assignment, Change, exactly_one};
use crate::db::{ColumnDefault, Connection, DbError, Fill};
use crate::value::{Key, Kind, Value};

pub async fn save(connection: &mut Connection, change: &Change<'_>) -> Result<Key, DbError> {
    if change.key.is_none() && change.table.returns_key {
        return insert_returning(connection, change).await;
    }
    let values = [change.values, &key_defaults(connection, change).await?].concat();
    let change = Change { values: &values, ..*change };
    exactly_one(connection.run(change.render(connection, false)).await?)?;
    refuse_if_altered(connection).await?;

    let mut key = Vec::new();
    for (part, &column) in change.key_columns.iter().enumerate() {
        let given = values.iter().find(|(at, _)| *at == column).map(|(_, value)| value);
        key.push(match given.or(change.key.map(|old| &old.0[part])) {
            Some(value) => value.clone(),
            None => evaluate(connection, Expr::cust("LAST_INSERT_ID()")).await?,
        });
    }
    Ok(Key(key))
}

/// Gets even a key that a trigger made.
async fn insert_returning(
    connection: &mut Connection,
    change: &Change<'_>,
) -> Result<Key, DbError> {
    let (insert, values) = change.render(connection, false);
    let sql = insert + &connection.returning(change.table, change.key_columns);
    let key = connection.fetch_key((sql, values)).await?;
    refuse_if_altered(connection).await.map(|()| key)
}

/// What the database would put in the key is evaluated beforehand, or the row could not be found again.
async fn key_defaults(
    connection: &mut Connection,
    change: &Change<'_>,
) -> Result<Vec<Assignment>, DbError> {
    let mut defaults = Vec::new();
    for &at in change.key_columns {
        let column = &change.table.columns[at];
        let sql = match (&column.default, change.key) {
            _ if change.values.iter().any(|(given, _)| *given == at) => continue,
            (_, Some(_)) if column.fill == Fill::OnUpdate => match column.ty.kind {
                Kind::DateTime { fraction, .. } => format!("CURRENT_TIMESTAMP({fraction})"),
                _ => continue,
            },
            (Some(ColumnDefault::Expression(sql)), None) => sql.clone(),
            (Some(ColumnDefault::Literal(value)), None) => {
                defaults.push((at, value.clone()));
                continue;
            }
            _ => continue,
        };
        let expression = connection.dialect().read(Expr::cust(sql), &column.ty);
        defaults.push((at, evaluate(connection, expression).await?));
    }
    Ok(defaults)
}

async fn evaluate(connection: &mut Connection, expression: Expr) -> Result<Value, DbError> {
    let rows = connection.select(Query::select().expr(expression)).await?;
    Ok(rows.into_iter().flat_map(|row| row.0).next().unwrap_or(Value::Null))
}

/// On a host's pool the server may be lax, and only warn that it stored something else.
pub async fn refuse_if_altered(connection: &mut Connection) -> Result<(), DbError> {
    let warnings = connection.unprepared("SHOW WARNINGS").await?;
    let mut serious = warnings.iter().filter(|warning| warning.text(0) != "Note");
    match serious.find_map(|row| errors::from_warning(row.integer(1)?, row.text(2))) {
        Some(error) => Err(error),
        None => Ok(()),
    }
}
