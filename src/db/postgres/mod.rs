//! PostgreSQL: values travel as the server's own text, which is exact for every type.

mod connect;
mod errors;
mod indexes;
mod insert_conditions;
mod introspect;
mod options;
mod privileges;
mod save;
mod sequences;
mod types;

use sea_query::{Expr, Func, SelectStatement};
use sqlx::postgres::{PgRow, PgStatement};
use sqlx::{PgPool, Postgres, Row, Statement, TypeInfo, ValueRef};

use super::connection::RawConnection;
use super::database::Pool;
use super::dialect::{in_any_case, parameter};
use super::held::ConnectionGuard;
use super::lexer::SqlSyntax;
use super::{Connection, Database, DbError, Dialect, Table};
use crate::value::calendar::CalendarUnit;
use crate::value::{ColumnType, Strictness, TypeKind, Value, ZoneKind};

pub(super) use connect::{REPLICATION, canceller, connect, migrate};
pub(super) use errors::{blamed_columns, error, in_write};
pub(super) use introspect::{SCHEMA_MARK, introspect};
pub(super) use save::save;
pub(super) use sea_query::PostgresQueryBuilder as Builder;
pub(super) use sequences::{move_sequence, sequence_position};

pub(super) const NAME: &str = "postgres";
pub(super) const IS_SERVER: bool = true;
pub(super) const BEGIN_SNAPSHOT: &str = "BEGIN ISOLATION LEVEL REPEATABLE READ";
pub(super) const TOUCH_SCHEMA: &str = "SELECT 1";
pub(super) const NULL_IS_LOWEST: bool = false;
pub(super) const SECONDS_AHEAD_OF_UTC: &str = "SELECT extract(timezone FROM now())::int8";

/// Its own text is in the server's locale, where `1,50` can be read as 150. It travels as a number.
const MONEY: &str = "pg_catalog.money";

const SYNTAX: SqlSyntax =
    SqlSyntax { brackets: false, lax_quotes: false, marks: false, backslashes: false };

pub(super) struct Spelling;

impl Dialect for Spelling {
    fn read(&self, column: Expr, ty: &ColumnType) -> Expr {
        match ty.kind {
            TypeKind::Boolean | TypeKind::Integer { .. } | TypeKind::Binary { .. } => column,
            // A cast to text can differ from the type's own output: it adds `/32` to an `inet`.
            TypeKind::Other => {
                Expr::cust_with_expr("CASE WHEN num_nonnulls($1) = 1 THEN concat($1) END", column)
            }
            _ if ty.name == MONEY => Func::cast_as(Func::cast_as(column, "numeric"), "text").into(),
            _ => Func::cast_as(column, "text").into(),
        }
    }

    fn bind(&self, value: &Value, ty: &ColumnType) -> Expr {
        match value {
            Value::Null | Value::Bytes(_) => parameter(value),
            _ if ty.name == MONEY => {
                Func::cast_as(Func::cast_as(value.text().into_owned(), "numeric"), MONEY).into()
            }
            _ => Func::cast_as(value.text().into_owned(), ty.name.clone()).into(),
        }
    }

    fn bind_loosely(&self, value: &Value, found: Option<&str>) -> Expr {
        let text = Some(value.text().into_owned()).filter(|_| !value.is_null());
        match value {
            Value::Bytes(_) => parameter(value),
            _ => Func::cast_as(text, found.unwrap_or("text").to_owned()).into(),
        }
    }

    fn placeholder(&self, nth: usize) -> String {
        format!("${nth}")
    }

    fn syntax(&self) -> SqlSyntax {
        SYNTAX
    }

    /// A column's own collation may be one that `ILIKE` refuses.
    fn like(&self) -> &'static str {
        r#"CAST($1 AS text) COLLATE "default" ILIKE $2"#
    }

    /// `ILIKE` goes by the database's locale, which may be `C`.
    fn like_beyond_ascii(&self, column: Expr, [before, text, after]: [&str; 3]) -> Option<Expr> {
        let literal =
            in_any_case(
                text,
                |c| if c.is_ascii_punctuation() { format!("\\{c}") } else { c.into() },
            );
        let anchor = |wildcard: &str, mark| if wildcard.is_empty() { mark } else { "" };
        let pattern = format!("{}{literal}{}", anchor(before, "^"), anchor(after, "$"));
        Some(Expr::cust_with_exprs(
            r#"CAST($1 AS text) COLLATE "default" ~ $2"#,
            [column, pattern.into()],
        ))
    }

    fn reading(&self, ty: &ColumnType) -> &'static str {
        let is_instant = matches!(ty.kind, TypeKind::DateTime { zone: ZoneKind::Utc, .. });
        if is_instant { "({} AT TIME ZONE 'UTC')" } else { "{}" }
    }

    fn later(&self, reading: &str, seconds: &str) -> String {
        format!("({reading} + ({seconds}) * interval '1 second')")
    }

    fn first_day(&self, unit: CalendarUnit) -> String {
        let day = format!("to_char(date_trunc('{}', {{}}), 'YYYY-MM-DD')", unit.name());
        format!("CASE WHEN {{}} >= '0001-01-01' AND {{}} < '10000-01-01' THEN {day} END")
    }
}

impl From<PgPool> for Database {
    fn from(pool: PgPool) -> Self {
        Self::new(Pool::Postgres(pool))
    }
}

pub(super) fn hold(held: ConnectionGuard<Postgres>) -> Connection {
    Connection(RawConnection::Postgres(held))
}

pub(super) fn decode(row: &PgRow, at: usize) -> Result<Value, sqlx::Error> {
    let raw = row.try_get_raw(at)?;
    if raw.is_null() {
        return Ok(Value::Null);
    }
    Ok(match raw.type_info().name() {
        "BOOL" => Value::Integer(row.try_get_unchecked::<bool, _>(at)?.into()),
        "INT2" | "INT4" | "INT8" => Value::Integer(row.try_get_unchecked::<i64, _>(at)?.into()),
        "BYTEA" => Value::Bytes(row.try_get_unchecked(at)?),
        "TEXT" | "VARCHAR" | "CHAR" | "NAME" => Value::from_text_bytes(row.try_get_unchecked(at)?),
        other => return Err(super::error::needs_cast(other)),
    })
}

pub(super) fn as_declared(value: &Value, ty: &ColumnType) -> Expr {
    let bound = Spelling.bind(value, ty);
    match &ty.domain {
        Some(domain) => Func::cast_as(bound, domain.clone()).into(),
        None => bound,
    }
}

/// Writes that wait for someone's lock would take the whole pool, were there no limit.
pub(super) async fn begin_writing(_: &Database) -> Result<&'static str, DbError> {
    Ok("BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = '5s'")
}

pub(super) fn without_read_ahead(_: &PgPool) -> Option<Pool> {
    None
}

/// A row that is not there yet cannot be locked, so rivals queue on the table's name instead.
pub(super) async fn guard_lookup(
    connection: &mut Connection,
    table: &Table,
    _: &SelectStatement,
) -> Result<(), DbError> {
    let lock = "SELECT pg_advisory_xact_lock(hashtext('putlog'), hashtext($1))::text";
    connection.catalog(lock, &[&table.name]).await.map(drop)
}

pub(super) async fn parameter_types(
    connection: &mut Connection,
    statement: &PgStatement,
) -> Result<Vec<String>, DbError> {
    let types = statement.parameters().and_then(|types| types.left()).unwrap_or_default();
    let oids: Vec<_> = types.iter().map(|ty| ty.oid().unwrap_or_default().0.to_string()).collect();
    if oids.is_empty() {
        return Ok(Vec::new());
    }
    let names = "SELECT format_type(id, -1) FROM unnest(string_to_array($1, ',')::oid[])
                 WITH ORDINALITY AS given (id, place) ORDER BY place";
    Ok(connection.catalog(names, &[&oids.join(",")]).await?.iter().map(|row| row.text(0)).collect())
}

pub(super) fn result_type(name: &str) -> ColumnType {
    let name = name.to_ascii_lowercase();
    let kind = types::built_in(&name, -1);
    let ordered = !matches!(kind, TypeKind::Json | TypeKind::Other) || name == "interval";
    ColumnType { name, ordered, ..ColumnType::of(kind, Strictness::Extended) }
}

/// Nothing: this engine stores a value or refuses it.
pub(super) async fn refuse_if_altered(_: &mut Connection) -> Result<(), DbError> {
    Ok(())
}
