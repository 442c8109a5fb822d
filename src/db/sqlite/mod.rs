//! SQLite: any column can hold any class of value, so values are read and bound by their class.

mod collations;
mod connect;
mod errors;
mod indexes;
mod introspect;
mod location;
mod math;
mod types;

use sea_query::{BinOper, Expr, ExprTrait, Func, SelectStatement};
use sqlx::sqlite::SqliteRow;
use sqlx::{Row, Sqlite, SqlitePool, TypeInfo, ValueRef};

use super::change::RowChange;
use super::connection::RawConnection;
use super::database::Pool;
use super::dialect::{in_any_case, parameter};
use super::held::ConnectionGuard;
use super::lexer::SqlSyntax;
use super::{Connection, Database, DbError, Dialect, Sequence, Table};
use crate::value::calendar::{CalendarUnit, bare_day};
use crate::value::{ColumnType, Key, TypeKind, Value};

pub(super) use connect::{REPLICATION, canceller, connect, migrate};
pub(super) use errors::{blamed_columns, error, in_write};
pub(super) use introspect::{SCHEMA_MARK, introspect};
pub(super) use location::Location;
pub(super) use sea_query::SqliteQueryBuilder as Builder;

pub(super) const NAME: &str = "sqlite";

pub(super) const IS_SERVER: bool = false;
pub(super) const BEGIN_SNAPSHOT: &str = "BEGIN";
pub(super) const TOUCH_SCHEMA: &str = "SELECT 1 FROM sqlite_schema LIMIT 1";
pub(super) const NULL_IS_LOWEST: bool = true;
pub(super) const SECONDS_AHEAD_OF_UTC: &str = "SELECT 0";

const SYNTAX: SqlSyntax =
    SqlSyntax { brackets: true, lax_quotes: true, marks: true, backslashes: false };

pub(super) struct Spelling;

impl Dialect for Spelling {
    fn read(&self, column: Expr, _: &ColumnType) -> Expr {
        column
    }

    /// Any column can hold a number, which must stay one. Where the column has no type, a long blob
    /// is left out as NULL, for its size to be shown.
    fn read_start(&self, column: Expr, ty: &ColumnType, characters: usize) -> Expr {
        let long_blob = if ty.kind == TypeKind::Other { "NULL" } else { "{}" };
        let sql = format!(
            "CASE WHEN octet_length({{}}) <= {characters} THEN {{}} \
             WHEN typeof({{}}) = 'text' THEN substr({{}}, 1, {characters}) ELSE {long_blob} END"
        );
        (self as &dyn Dialect).fill(&sql, column)
    }

    fn bind(&self, value: &Value, _: &ColumnType) -> Expr {
        match value {
            Value::BrokenText(_) => Func::cast_as(parameter(value), "TEXT").into(),
            _ => parameter(value),
        }
    }

    /// Beside anything but a column, `'7'` would be greater than every number.
    fn bind_loosely(&self, value: &Value, _: Option<&str>) -> Expr {
        let whole = value.text().parse::<i64>().ok().filter(|n| n.to_string() == value.text());
        parameter(&whole.map_or_else(|| value.clone(), Value::from))
    }

    fn reads_ahead(&self) -> bool {
        true
    }

    fn syntax(&self) -> SqlSyntax {
        SYNTAX
    }

    /// With a bare parameter as its limit, a statement is planned again each time that it runs.
    fn finished(&self, sql: String) -> String {
        match sql.strip_suffix(" LIMIT ? OFFSET ?") {
            Some(rest) => format!("{rest} LIMIT ? + 0 OFFSET ?"),
            None => sql,
        }
    }

    fn like(&self) -> &'static str {
        "? LIKE ?"
    }

    fn like_beyond_ascii(&self, column: Expr, [before, text, after]: [&str; 3]) -> Option<Expr> {
        let literal =
            in_any_case(text, |c| if "*?[".contains(c) { format!("[{c}]") } else { c.into() });
        let glob = format!("{}{literal}{}", before.replace('%', "*"), after.replace('%', "*"));
        Some(Expr::cust_with_exprs("? GLOB ?", [column, glob.into()]))
    }

    /// A date may be text with either separator, or a count of seconds or of Julian days.
    fn compare(&self, column: Expr, comparison: BinOper, value: &Value, ty: &ColumnType) -> Expr {
        let (bound, this) = (self.bind(value, ty), self as &dyn Dialect);
        if !ty.kind.is_temporal() {
            return column.binary(comparison, bound);
        }
        if bare_day(&value.text()).is_none() {
            let moment = |value| this.fill("strftime('%Y-%m-%d %H:%M:%f', {}, 'auto')", value);
            return moment(column).binary(comparison, moment(bound));
        }
        // Every number sorts before all text, so an index serves both halves.
        let as_text = column
            .clone()
            .gte(Expr::cust("''"))
            .and(column.clone().binary(comparison, bound.clone()));
        let as_number = this.fill("date({}, 'auto')", column.clone()).binary(comparison, bound);
        as_text.or(column.lt(Expr::cust("''")).and(as_number))
    }

    fn reading(&self, ty: &ColumnType) -> &'static str {
        if ty.kept_in.is_some() { "datetime({}, 'auto')" } else { "{}" }
    }

    fn later(&self, reading: &str, seconds: &str) -> String {
        format!("datetime({reading}, ({seconds}) || ' seconds')")
    }

    fn first_day(&self, unit: CalendarUnit) -> String {
        let day = "iif({} < '', date({}, 'auto'), substr({}, 1, 10))";
        match unit {
            CalendarUnit::Day => format!("date({day})"),
            CalendarUnit::Week => format!("date({day}, '-6 days', 'weekday 1')"),
            CalendarUnit::Month => format!("date({day}, 'start of month')"),
            CalendarUnit::Quarter => format!(
                "date({day}, 'start of month', -((strftime('%m', {day}) - 1) % 3) || ' months')"
            ),
            CalendarUnit::Year => format!("date({day}, 'start of year')"),
        }
    }

    /// `quote` gives digits that read back as the same double.
    fn terms_of_sum(&self, value: Expr, count: Expr) -> Option<Expr> {
        let sql = "group_concat(quote(?) || '*' || ?) FILTER (WHERE ? IS NOT NULL)";
        Some(Expr::cust_with_exprs(sql, [value.clone(), count, value]))
    }
}

impl From<SqlitePool> for Database {
    fn from(pool: SqlitePool) -> Self {
        Self::new(Pool::Sqlite(pool))
    }
}

pub(super) fn hold(held: ConnectionGuard<Sqlite>) -> Connection {
    Connection(RawConnection::Sqlite(held))
}

pub(super) fn decode(row: &SqliteRow, at: usize) -> Result<Value, sqlx::Error> {
    let raw = row.try_get_raw(at)?;
    if raw.is_null() {
        return Ok(Value::Null);
    }
    Ok(match raw.type_info().name() {
        "INTEGER" => Value::Integer(row.try_get_unchecked::<i64, _>(at)?.into()),
        "REAL" => Value::Real(row.try_get_unchecked(at)?),
        "BLOB" => Value::Bytes(row.try_get_unchecked(at)?),
        _ => match row.try_get_unchecked(at) {
            Ok(text) => Value::Text(text),
            Err(_) => Value::BrokenText(row.try_get_unchecked(at)?),
        },
    })
}

pub(super) fn as_declared(value: &Value, ty: &ColumnType) -> Expr {
    Spelling.bind(value, ty)
}

pub(super) async fn save(
    connection: &mut Connection,
    change: &RowChange<'_>,
) -> Result<Key, DbError> {
    let (mut sql, values) = change.render(connection, true);
    if change.table.hides_conflicts {
        // `ON CONFLICT REPLACE` would delete the other row without a word. This is not done for
        // every table, because it also overrides the `OR IGNORE` in that table's triggers.
        sql = sql.replacen(' ', " OR ABORT ", 1);
    }
    connection.fetch_key((sql, values)).await
}

/// Nothing: a write transaction already has the whole database to itself.
pub(super) async fn guard_lookup(
    _: &mut Connection,
    _: &Table,
    _: &SelectStatement,
) -> Result<(), DbError> {
    Ok(())
}

pub(super) async fn parameter_types(
    _: &mut Connection,
    _: &impl Sync,
) -> Result<Vec<String>, DbError> {
    Ok(Vec::new())
}

/// An expression has no type, only each value has.
pub(super) fn result_type(_: &str) -> ColumnType {
    types::read("")
}

/// Never called, since this engine has no sequences.
pub(super) async fn move_sequence(_: &mut Connection, _: &Sequence, _: i64) -> Result<(), DbError> {
    Ok(())
}

pub(super) async fn sequence_position(
    _: &mut Connection,
    _: &Sequence,
) -> Result<Option<i64>, DbError> {
    Ok(None)
}

/// Takes the write lock at once. Upgrading a read lock later fails instead of waiting.
pub(super) async fn begin_writing(_: &Database) -> Result<&'static str, DbError> {
    Ok("BEGIN IMMEDIATE")
}

/// sqlx reads up to 50 rows ahead of their reader, however large they are.
pub(super) fn without_read_ahead(pool: &SqlitePool) -> Option<Pool> {
    let options = (*pool.connect_options()).clone().row_buffer_size(1);
    let one_connection = pool.options().clone().min_connections(0).max_connections(1);
    Some(Pool::Sqlite(one_connection.connect_lazy_with(options)))
}

/// Nothing: this engine stores a value or refuses it.
pub(super) async fn refuse_if_altered(_: &mut Connection) -> Result<(), DbError> {
    Ok(())
}
