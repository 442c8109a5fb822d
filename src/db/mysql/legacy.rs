//! Lets an undo write back a value that a laxer `sql_mode` once stored, such as a zero date.
//!
//! Typed text never gets this far with such a value, since parsing refuses it.

use crate::db::change::RowChange;
use crate::db::{Connection, DbError};
use crate::value::{TypeKind, Value};

/// The columns that are given a value which today's usual `sql_mode` refuses.
pub fn columns_with_legacy_values<'a>(change: &RowChange<'a>) -> Vec<&'a str> {
    let columns = &change.table.columns;
    let legacy =
        change.values.iter().filter(|(column, value)| is_legacy(value, &columns[*column].ty.kind));
    legacy.map(|(column, _)| columns[*column].name.as_str()).collect()
}

/// Makes one `INSERT` or `UPDATE` run in a lax mode, and leaves the session as it is.
pub async fn in_lax_mode(
    connection: &mut Connection,
    sql: &str,
    is_mariadb: bool,
) -> Result<String, DbError> {
    let rows = connection.unprepared("SELECT @@sql_mode").await?;
    let current = rows.first().map(|row| row.text(0)).unwrap_or_default();
    let is_kept = |mode: &&str| {
        !mode.is_empty()
            && !["STRICT_", "NO_ZERO_", "TRADITIONAL"].iter().any(|lax| mode.starts_with(lax))
    };
    let modes = current.split(',').filter(is_kept).chain(["ALLOW_INVALID_DATES"]);
    let setting = format!("sql_mode = '{}'", Vec::from_iter(modes).join(","));
    Ok(match is_mariadb {
        true => format!("SET STATEMENT {setting} FOR {sql}"),
        false => sql.replacen(' ', &format!(" /*+ SET_VAR({setting}) */ "), 1),
    })
}

fn is_legacy(value: &Value, kind: &TypeKind) -> bool {
    match (value, kind) {
        (Value::Text(text), TypeKind::Date | TypeKind::DateTime { .. }) => {
            let day = text.get(.."2024-01-31".len());
            day.is_some_and(|day| day.parse::<jiff::civil::Date>().is_err())
        }
        // This is what a lax server stores for a value that is not one of an enum's.
        (Value::Text(text), TypeKind::Enum(choices)) => text.is_empty() && !choices.contains(text),
        _ => false,
    }
}
