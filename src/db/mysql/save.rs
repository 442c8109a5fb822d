//! Writes a row and works out its key, as MySQL has no `RETURNING`.

use sea_query::{Expr, Query};

use super::errors;
use crate::db::change::{Assignment, Change, exactly_one};
use crate::db::{ColumnDefault, Connection, DbError, Fill};
use crate::value::{Key, Value};

pub async fn save(connection: &mut Connection, change: &Change<'_>) -> Result<Key, DbError> {
    let mut values = change.values.to_vec();
    if change.key.is_none() {
        values.extend(key_defaults(connection, change).await?);
    }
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

/// A default such as `uuid()` is evaluated beforehand, or the new row could not be found again.
async fn key_defaults(
    connection: &mut Connection,
    change: &Change<'_>,
) -> Result<Vec<Assignment>, DbError> {
    let mut defaults = Vec::new();
    for &at in change.key_columns {
        let column = &change.table.columns[at];
        if column.fill != Fill::Given || change.values.iter().any(|(given, _)| *given == at) {
            continue;
        }
        match &column.default {
            Some(ColumnDefault::Literal(value)) => defaults.push((at, value.clone())),
            Some(ColumnDefault::Expression(sql)) => {
                let expression = connection.dialect().read(Expr::cust(sql.clone()), &column.ty);
                defaults.push((at, evaluate(connection, expression).await?));
            }
            None => {}
        }
    }
    Ok(defaults)
}

async fn evaluate(connection: &mut Connection, expression: Expr) -> Result<Value, DbError> {
    let rows = connection.select(Query::select().expr(expression)).await?;
    Ok(rows.into_iter().flat_map(|row| row.0).next().unwrap_or(Value::Null))
}

/// On a host's pool the server may be lax, and only warn that it stored something else.
async fn refuse_if_altered(connection: &mut Connection) -> Result<(), DbError> {
    let warnings = connection.catalog("SHOW WARNINGS", &[]).await?;
    let mut serious = warnings.iter().filter(|warning| warning.text(0) != "Note");
    match serious.find_map(|row| errors::from_warning(row.integer(1)?, row.text(2))) {
        Some(error) => Err(error),
        None => Ok(()),
    }
}
