//! Lets an undo write back a value that a less strict `sql_mode` once stored, such as a zero date.
//!
//! A user's input never gets this far with such a value, because parsing refuses it.

use super::product::MysqlProduct;
use crate::db::row_change::RowChange;
use crate::db::{Assignment, Connection, DbError};
use crate::value::{TypeKind, Value};

/// A `sql_mode` flag refuses legacy values if its name starts with one of these.
const STRICT_MODE_PREFIXES: [&str; 3] = ["STRICT_", "NO_ZERO_", "TRADITIONAL"];

/// Returns the names of the columns that are given a value which a strict `sql_mode` refuses.
pub fn columns_with_legacy_values<'a>(change: &RowChange<'a>) -> Vec<&'a str> {
    let mut names = Vec::new();
    for Assignment { column_id, value } in change.assignments {
        let column = &change.table.columns[*column_id];
        if is_legacy(value, &column.ty.kind) {
            names.push(column.name.as_str());
        }
    }
    names
}

/// Rewrites an `INSERT` or `UPDATE` to run without the strict modes. The session's mode is
/// unchanged.
pub async fn without_strict_modes(
    connection: &mut Connection,
    sql: &str,
    product: MysqlProduct,
) -> Result<String, DbError> {
    let rows = connection.fetch_unprepared("SELECT @@sql_mode").await?;
    let session_modes = rows.first().map(|row| row.text(0)).unwrap_or_default();
    let is_strict = |mode: &str| STRICT_MODE_PREFIXES.iter().any(|prefix| mode.starts_with(prefix));
    let mut modes = Vec::from_iter(
        session_modes.split(',').filter(|mode| !mode.is_empty() && !is_strict(mode)),
    );
    modes.push("ALLOW_INVALID_DATES");
    let setting = format!("sql_mode = '{}'", modes.join(","));
    Ok(match product {
        MysqlProduct::MariaDb => format!("SET STATEMENT {setting} FOR {sql}"),
        // An optimizer hint must follow the first keyword, so it goes at the first space.
        MysqlProduct::MySql => sql.replacen(' ', &format!(" /*+ SET_VAR({setting}) */ "), 1),
    })
}

fn is_legacy(value: &Value, kind: &TypeKind) -> bool {
    match (value, kind) {
        (Value::Text(text), TypeKind::Date | TypeKind::DateTime { .. }) => {
            let date = text.get(.."2024-01-31".len());
            date.is_some_and(|date| date.parse::<jiff::civil::Date>().is_err())
        }
        // Outside strict mode, the server stores an empty string for a value that an enum lacks.
        (Value::Text(text), TypeKind::Enum(choices)) => text.is_empty() && !choices.contains(text),
        _ => false,
    }
}
