//! MySQL and MariaDB: numbers and bytes travel natively, and the rest as the server's own text.

mod connect;
mod errors;
mod indexes;
mod introspect;
mod legacy;
mod options;
mod privileges;
mod save;
mod spatial;
mod transactions;
mod trigger_key;
mod types;

use sea_query::{Expr, Func};
use sqlx::mysql::MySqlRow;
use sqlx::{MySql, MySqlPool, Row, TypeInfo, ValueRef};

use super::connection::RawConnection;
use super::database::Pool;
use super::dialect::parameter;
use super::held::ConnectionGuard;
use super::lexer::SqlSyntax;
use super::{Connection, Database, DbError, Dialect};
use crate::value::calendar::CalendarUnit;
use crate::value::{ColumnType, TypeKind, Value};

pub(super) use connect::{REPLICATION, canceller, connect, migrate};
pub(super) use errors::{blamed_columns, error, in_write};
pub(super) use introspect::{SCHEMA_MARK, introspect};
pub(super) use save::{move_sequence, refuse_if_altered, save, sequence_position};
pub(super) use sea_query::MysqlQueryBuilder as Builder;
pub(super) use transactions::{begin_writing, guard_lookup};

pub(super) const NAME: &str = "mysql";
pub(super) const IS_SERVER: bool = true;
pub(super) const BEGIN_SNAPSHOT: &str = "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; BEGIN";
pub(super) const TOUCH_SCHEMA: &str = "SELECT 1";
pub(super) const NULL_IS_LOWEST: bool = true;
pub(super) const SECONDS_AHEAD_OF_UTC: &str =
    "SELECT TIMESTAMPDIFF(SECOND, UTC_TIMESTAMP(), NOW())";

const SYNTAX: SqlSyntax =
    SqlSyntax { brackets: false, lax_quotes: false, marks: true, backslashes: true };

pub(super) struct Spelling;

impl Dialect for Spelling {
    fn read(&self, column: Expr, ty: &ColumnType) -> Expr {
        match (ty.name.as_str(), &ty.kind) {
            ("bit" | "year", _) => Func::cast_as(column, "UNSIGNED").into(),
            // As text, a `float` keeps only six digits.
            ("float" | "double", _) => column,
            (_, TypeKind::Boolean | TypeKind::Integer { .. } | TypeKind::Binary { .. }) => column,
            _ => Func::cast_as(column, "CHAR").into(),
        }
    }

    fn bind(&self, value: &Value, ty: &ColumnType) -> Expr {
        let Value::Text(text) = value else {
            return parameter(value);
        };
        match (ty.name.as_str(), &ty.kind) {
            // The server widens a `float` to compare it, so 0.1 must be widened in the same way.
            ("float", _) => {
                text.parse::<f32>().map_or(parameter(value), |n| Expr::val(f64::from(n)))
            }
            // Against text, a decimal is compared as a double.
            ("decimal", TypeKind::Decimal { digits: Some((_, scale)) }) => {
                let typed = text.split_once('.').map_or(0, |(_, decimals)| decimals.len() as i64);
                Func::cast_as(
                    parameter(value),
                    format!("DECIMAL(65, {})", typed.clamp(*scale, Ord::max(*scale, 30))),
                )
                .into()
            }
            // The server would fail to convert this to the column's character set for a comparison.
            // With a collation of its own, it is the column that is converted.
            _ if ty.unstorable_character(text).is_some() => Expr::cust_with_expr(
                "CONVERT(? USING utf8mb4) COLLATE utf8mb4_bin",
                parameter(value),
            ),
            _ => parameter(value),
        }
    }

    /// As text, because beside a number a text column is compared as one: `'7up' = 7`.
    fn bind_loosely(&self, value: &Value, _: Option<&str>) -> Expr {
        match value {
            Value::Integer(_) | Value::Real(_) => Expr::val(value.text().into_owned()),
            _ => parameter(value),
        }
    }

    fn last_counted_key(&self) -> Option<&'static str> {
        Some("SELECT LAST_INSERT_ID(), @@auto_increment_increment")
    }

    fn syntax(&self) -> SqlSyntax {
        SYNTAX
    }

    /// A column's own collation may be binary, ignore accents, or lack the characters that were typed.
    fn like(&self) -> &'static str {
        "LOWER(CONVERT(? USING utf8mb4) COLLATE utf8mb4_unicode_520_ci) COLLATE utf8mb4_bin \
         LIKE LOWER(CONVERT(? USING utf8mb4) COLLATE utf8mb4_unicode_520_ci) COLLATE utf8mb4_bin"
    }

    fn spelling(&self, column: Expr) -> Option<Expr> {
        Some(Expr::cust_with_expr("CAST(CONVERT(? USING utf8mb4) AS BINARY)", column))
    }

    fn later(&self, reading: &str, seconds: &str) -> String {
        format!("({reading} + INTERVAL ({seconds}) SECOND)")
    }

    fn first_day(&self, unit: CalendarUnit) -> String {
        let day = match unit {
            CalendarUnit::Day => "{}",
            CalendarUnit::Week => "{} - INTERVAL WEEKDAY({}) DAY",
            CalendarUnit::Month => "{} - INTERVAL (DAYOFMONTH({}) - 1) DAY",
            CalendarUnit::Quarter => {
                "{} - INTERVAL (DAYOFMONTH({}) - 1) DAY - INTERVAL ((MONTH({}) - 1) % 3) MONTH"
            }
            CalendarUnit::Year => "{} - INTERVAL (DAYOFYEAR({}) - 1) DAY",
        };
        format!("DATE_FORMAT({day}, '%Y-%m-%d')")
    }
}

impl From<MySqlPool> for Database {
    fn from(pool: MySqlPool) -> Self {
        Self::new(Pool::Mysql(pool))
    }
}

pub(super) fn hold(held: ConnectionGuard<MySql>) -> Connection {
    Connection(RawConnection::Mysql(held))
}

pub(super) fn decode(row: &MySqlRow, at: usize) -> Result<Value, sqlx::Error> {
    let raw = row.try_get_raw(at)?;
    if raw.is_null() {
        return Ok(Value::Null);
    }
    let ty = raw.type_info();
    Ok(match ty.name() {
        "FLOAT" => Value::Text(format!("{:?}", row.try_get_unchecked::<f32, _>(at)?)),
        "DOUBLE" => Value::Text(format!("{:?}", row.try_get_unchecked::<f64, _>(at)?)),
        _ if <u64 as sqlx::Type<MySql>>::compatible(&ty) => {
            Value::Integer(row.try_get_unchecked::<u64, _>(at)?.into())
        }
        _ if <i64 as sqlx::Type<MySql>>::compatible(&ty) => {
            Value::Integer(row.try_get_unchecked::<i64, _>(at)?.into())
        }
        _ if <str as sqlx::Type<MySql>>::compatible(&ty) => {
            Value::from_text_bytes(row.try_get_unchecked(at)?)
        }
        "DECIMAL" | "JSON" => Value::from_text_bytes(row.try_get_unchecked(at)?),
        other @ ("DATE" | "TIME" | "DATETIME" | "TIMESTAMP") => {
            return Err(super::error::needs_cast(other));
        }
        _ => Value::Bytes(row.try_get_unchecked(at)?),
    })
}

pub(super) fn as_declared(value: &Value, ty: &ColumnType) -> Expr {
    Spelling.bind(value, ty)
}

pub(super) fn without_read_ahead(_: &MySqlPool) -> Option<Pool> {
    None
}

pub(super) async fn parameter_types(
    _: &mut Connection,
    _: &impl Sync,
) -> Result<Vec<String>, DbError> {
    Ok(Vec::new())
}

pub(super) fn result_type(name: &str) -> ColumnType {
    types::read(name, None)
}
