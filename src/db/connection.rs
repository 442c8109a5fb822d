//! One connection or open transaction. Every statement that Putlog runs passes through here.

use std::any::Any;

use sea_query::{Condition, Expr, QueryStatementWriter, SelectStatement, Values};
use sea_query_sqlx::SqlxValues;
use sqlx::pool::PoolConnection;
use sqlx::{AssertSqlSafe, Row as _, Transaction};

use super::{DbError, Dialect, Table};
use crate::value::Value;

pub struct Connection(pub(super) Link);

pub(super) enum Link {
    #[cfg(feature = "sqlite")]
    Sqlite(Held<sqlx::Sqlite>),
    #[cfg(feature = "postgres")]
    Postgres(Held<sqlx::Postgres>),
    #[cfg(feature = "mysql")]
    Mysql(Held<sqlx::MySql>),
}

pub(super) enum Held<DB: sqlx::Database> {
    Plain(PoolConnection<DB>),
    Transaction(Transaction<'static, DB>),
}

/// One row of a result.
#[derive(Debug)]
pub struct Row(pub Vec<Value>);

/// SQL with its parameters.
pub(super) type Rendered = (String, Values);

impl Connection {
    pub fn dialect(&self) -> &'static dyn Dialect {
        with_engine!(Link, &self.0, |engine, _| &engine::Spelling)
    }

    pub async fn select(&mut self, statement: &SelectStatement) -> Result<Vec<Row>, DbError> {
        self.fetch(self.render(statement)).await
    }

    /// Returns how many rows matched.
    pub async fn execute(
        &mut self,
        statement: &(impl QueryStatementWriter + Sync),
    ) -> Result<u64, DbError> {
        self.run(self.render(statement)).await
    }

    /// Whether any row matches. No other write through Putlog can add one until this transaction ends.
    pub async fn exists_guarded(
        &mut self,
        table: &Table,
        rows: Condition,
    ) -> Result<bool, DbError> {
        let mut lookup = SelectStatement::new();
        lookup.expr(Expr::cust("1")).from(table.reference()).cond_where(rows).limit(1);
        with_engine!(Link, &self.0, |engine, _| engine::guard_lookup(self, table, &mut lookup)
            .await)?;
        Ok(!self.select(&lookup).await?.is_empty())
    }

    /// Runs a whole statement that someone else wrote, and returns any rows.
    pub async fn run_spliced(&mut self, statement: Expr) -> Result<Vec<Row>, DbError> {
        self.fetch(self.render_spliced(statement)).await
    }

    /// The driver's own connection, if it is a `T`.
    pub fn raw<T: 'static>(&mut self) -> Option<&mut T> {
        with_engine!(Link, &mut self.0, |_engine, held| (held.raw() as &mut dyn Any).downcast_mut())
    }

    pub async fn commit(self) -> Result<(), DbError> {
        with_engine!(Link, self.0, |engine, held| match held {
            Held::Transaction(transaction) => transaction.commit().await.map_err(engine::error),
            Held::Plain(_) => Ok(()),
        })
    }

    pub(super) fn render(&self, statement: &impl QueryStatementWriter) -> Rendered {
        with_engine!(Link, &self.0, |engine, _| statement.build(engine::Builder))
    }

    /// The builder renders only statements, so the expression goes through an empty `SELECT`.
    pub(super) fn render_spliced(&self, statement: Expr) -> Rendered {
        let (sql, values) = self.render(SelectStatement::new().expr(statement));
        (sql["SELECT ".len()..].into(), values)
    }

    /// Runs SQL written out by hand, with text parameters.
    pub(super) async fn catalog(&mut self, sql: &str, names: &[&str]) -> Result<Vec<Row>, DbError> {
        self.fetch((sql.into(), Values(names.iter().map(|&name| name.into()).collect()))).await
    }

    pub(super) async fn fetch(&mut self, (sql, values): Rendered) -> Result<Vec<Row>, DbError> {
        log(&sql);
        with_engine!(Link, &mut self.0, |engine, held| {
            let query = sqlx::query_with(AssertSqlSafe(sql), SqlxValues(values));
            let rows = query.fetch_all(held.raw()).await.map_err(engine::error)?;
            let decoded = rows.iter().map(|row| {
                (0..row.len()).map(|at| engine::decode(row, at)).collect::<Result<_, _>>().map(Row)
            });
            decoded.collect::<Result<_, _>>().map_err(engine::error)
        })
    }

    pub(super) async fn run(&mut self, (sql, values): Rendered) -> Result<u64, DbError> {
        log(&sql);
        with_engine!(Link, &mut self.0, |engine, held| {
            let query = sqlx::query_with(AssertSqlSafe(sql), SqlxValues(values));
            Ok(query.execute(held.raw()).await.map_err(engine::error)?.rows_affected())
        })
    }
}

/// Values are bound, so they never reach the log.
fn log(sql: &str) {
    tracing::debug!(target: "putlog::sql", "{sql}");
}

impl<DB: sqlx::Database> Held<DB> {
    pub(super) fn raw(&mut self) -> &mut DB::Connection {
        match self {
            Self::Plain(connection) => connection,
            Self::Transaction(transaction) => transaction,
        }
    }
}

impl Row {
    /// Empty for NULL.
    pub fn text(&self, at: usize) -> String {
        self.0[at].text().into_owned()
    }

    pub fn optional_text(&self, at: usize) -> Option<String> {
        (!self.0[at].is_null()).then(|| self.text(at))
    }

    pub fn integer(&self, at: usize) -> Option<i64> {
        self.0[at].integer()?.try_into().ok()
    }

    pub fn flag(&self, at: usize) -> bool {
        self.integer(at).is_some_and(|number| number != 0)
    }
}
