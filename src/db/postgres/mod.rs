//! PostgreSQL: values travel as the server's own text, which is exact for every type.

mod errors;
mod introspect;
mod types;

use sea_query::{Expr, Func};
use sqlx::postgres::{PgConnectOptions, PgPoolOptions, PgRow};
use sqlx::{PgPool, Postgres, Row, TypeInfo, ValueRef};

use super::change::Change;
use super::connect::{ACQUIRE_TIMEOUT, server};
use super::connection::{Held, Link};
use super::database::Pool;
use super::dialect::parameter;
use super::lexer::Syntax;
use super::{Connection, Database, DbError, Dialect, Purpose};
use crate::Error;
use crate::value::{Key, Kind, Type, Value};

pub(super) use errors::{blamed_columns, error};
pub(super) use introspect::introspect;
pub(super) use sea_query::PostgresQueryBuilder as Builder;

pub(super) const NAME: &str = "postgres";
pub(super) const BEGIN: &str = "BEGIN";

const SYNTAX: Syntax = Syntax { brackets: false, backslashes: false };

pub(super) struct Spelling;

impl Dialect for Spelling {
    fn read(&self, column: Expr, ty: &Type) -> Expr {
        match ty.kind {
            Kind::Boolean | Kind::Integer { .. } | Kind::Binary { .. } => column,
            // A cast to text can differ from the type's own output: it adds `/32` to an `inet`.
            Kind::Other => {
                Expr::cust_with_expr("CASE WHEN num_nonnulls($1) = 1 THEN concat($1) END", column)
            }
            _ => Func::cast_as(column, "text").into(),
        }
    }

    fn bind(&self, value: &Value, ty: &Type) -> Expr {
        match value {
            Value::Null | Value::Bytes(_) => parameter(value),
            _ => Func::cast_as(value.text().into_owned(), ty.name.clone()).into(),
        }
    }

    /// A column's own collation may be one that `ILIKE` refuses.
    fn like(&self) -> &'static str {
        r#"CAST($1 AS text) COLLATE "default" ILIKE $2 ESCAPE '!'"#
    }
}

impl From<PgPool> for Database {
    fn from(pool: PgPool) -> Self {
        Self(Pool::Postgres(pool))
    }
}

pub(super) async fn connect(location: &str, purpose: Purpose) -> Result<Database, Error> {
    let mut options: PgConnectOptions = server::parse_url(location)?;
    if purpose == Purpose::ServeReadOnly {
        options = options.options([("default_transaction_read_only", "on")]);
    }
    let name = format!("PostgreSQL at {}:{}", options.get_host(), options.get_port());
    server::probe(&options, &name).await?;
    Ok(PgPoolOptions::new().acquire_timeout(ACQUIRE_TIMEOUT).connect_lazy_with(options).into())
}

pub(super) fn hold(held: Held<Postgres>) -> Connection {
    Connection(Link::Postgres(held))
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
        _ => Value::from_text_bytes(row.try_get_unchecked(at)?),
    })
}

pub(super) fn as_declared(value: &Value, ty: &Type) -> Expr {
    let bound = Spelling.bind(value, ty);
    match &ty.domain {
        Some(domain) => Func::cast_as(bound, domain.clone()).into(),
        None => bound,
    }
}

pub(super) async fn save(connection: &mut Connection, change: &Change<'_>) -> Result<Key, DbError> {
    connection.fetch_key(change.render(connection, true)).await
}
