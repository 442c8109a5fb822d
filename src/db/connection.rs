//! One connection or open transaction. Every statement that Putlog runs passes through here.

use std::any::Any;

use futures_util::stream::{self, BoxStream};
use futures_util::{FutureExt, StreamExt, TryFutureExt, TryStreamExt};
use sea_query::{Condition, Expr, QueryStatementWriter, SelectStatement, Values};
use sea_query_sqlx::SqlxValues;
use sqlx::{AssertSqlSafe, Executor};

use super::held::ConnectionGuard;
use super::watch::Watch;
use super::{Database, DbError, Dialect, Table};
use crate::value::Value;

/// A statement with more is large and seldom repeated, so it is not kept prepared.
const MAX_CACHED_VALUES: usize = 300;

pub struct Connection(pub(super) RawConnection);

pub(super) enum RawConnection {
    #[cfg(feature = "sqlite")]
    Sqlite(ConnectionGuard<sqlx::Sqlite>),
    #[cfg(feature = "postgres")]
    Postgres(ConnectionGuard<sqlx::Postgres>),
    #[cfg(feature = "mysql")]
    Mysql(ConnectionGuard<sqlx::MySql>),
}

/// One row of a result.
#[derive(Debug)]
pub struct DbRow(pub Vec<Value>);

/// SQL with its parameters.
pub(super) type Rendered = (String, Values);

impl Connection {
    pub fn dialect(&self) -> &'static dyn Dialect {
        with_engine!(RawConnection, &self.0, |engine, _| &engine::Spelling)
    }

    pub async fn select(&mut self, statement: &SelectStatement) -> Result<Vec<DbRow>, DbError> {
        self.fetch(self.render(statement)).await
    }

    /// The rows one at a time, all from one snapshot.
    pub fn stream(&mut self, statement: &SelectStatement) -> BoxStream<'_, Result<DbRow, DbError>> {
        let (sql, values) = self.render(statement);
        log(&sql);
        with_engine!(RawConnection, &mut self.0, |engine, held| {
            let (raw, watch) = held.parts();
            let rows = sqlx::query_with(AssertSqlSafe(sql), SqlxValues(values)).fetch(raw);
            let rows = rows.map(|row| row.and_then(|row| decoded(&row, engine::decode)));
            watched(rows.map_err(engine::error).boxed(), watch)
        })
    }

    /// Cancels a statement that its caller has stopped waiting for, and goes on with another
    /// connection. It is not for a transaction.
    pub async fn start_afresh(&mut self) -> Result<(), DbError> {
        let (database, lane_place) =
            (self.watch().database.clone(), self.watch().lane_place.take());
        with_engine!(RawConnection, &mut self.0, |_engine, held| held.let_go());
        *self = database.acquire().await?;
        self.watch().lane_place = lane_place;
        Ok(())
    }

    /// Marks the start of a part of the transaction, which can then be kept or undone by itself.
    pub async fn begin_step(&mut self) -> Result<(), DbError> {
        self.command("SAVEPOINT putlog_step").await
    }

    pub async fn undo_step(&mut self) -> Result<(), DbError> {
        self.command("ROLLBACK TO SAVEPOINT putlog_step").await
    }

    pub async fn end_step(&mut self) -> Result<(), DbError> {
        self.command("RELEASE SAVEPOINT putlog_step").await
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
        with_engine!(RawConnection, &self.0, |engine, _| engine::guard_lookup(
            self, table, &lookup
        )
        .await)?;
        Ok(!self.select(&lookup).await?.is_empty())
    }

    /// Runs a whole statement that someone else wrote, and returns any rows.
    pub async fn run_spliced(&mut self, statement: Expr) -> Result<Vec<DbRow>, DbError> {
        self.fetch(self.render_spliced(statement)).await
    }

    /// The driver's own connection, if it is a `T`.
    pub fn raw<T: 'static>(&mut self) -> Option<&mut T> {
        with_engine!(RawConnection, &mut self.0, |_engine, held| (held.raw() as &mut dyn Any)
            .downcast_mut())
    }

    pub async fn commit(self) -> Result<(), DbError> {
        with_engine!(RawConnection, self.0, |engine, held| held.commit(engine::error).await)
    }

    /// The database that this connection is to.
    pub fn database(&mut self) -> &Database {
        &self.watch().database
    }

    pub(super) fn watch(&mut self) -> &mut Watch {
        with_engine!(RawConnection, &mut self.0, |_engine, held| held.parts().1)
    }

    /// Finds out how to cancel this connection's statements, which it cannot say once it is busy.
    pub(super) async fn arm(&mut self) -> Result<(), DbError> {
        with_engine!(RawConnection, &mut self.0, |engine, held| {
            let (raw, watch) = held.parts();
            if watch.database.cancels {
                let canceller = engine::canceller(raw, &watch.database).await;
                watch.canceller = Some(canceller.map_err(engine::error)?);
            }
            Ok(())
        })
    }

    /// Where a transaction stands in for a plain connection, this ends it as a statement's end would.
    pub(super) async fn settle(&mut self) -> Result<(), DbError> {
        let is_pinned = with_engine!(RawConnection, &self.0, |_engine, held| held.is_pinned());
        if !is_pinned || !self.watch().is_idle() {
            return Ok(());
        }
        // The session may be someone else's from here on.
        self.watch().canceller = None;
        let next = format!("COMMIT; {}", self.watch().database.opening("BEGIN"));
        self.command(&next).await?;
        self.arm().await
    }

    pub(super) fn render(&self, statement: &impl QueryStatementWriter) -> Rendered {
        let (sql, values) =
            with_engine!(RawConnection, &self.0, |engine, _| statement.build(engine::Builder));
        (self.dialect().finished(sql), values)
    }

    /// The builder renders only statements, so the expression goes through an empty `SELECT`.
    pub(super) fn render_spliced(&self, statement: Expr) -> Rendered {
        let (sql, values) = self.render(SelectStatement::new().expr(statement));
        (sql["SELECT ".len()..].into(), values)
    }

    /// For what not every engine can prepare.
    pub(super) async fn command(&mut self, sql: &str) -> Result<(), DbError> {
        with_engine!(RawConnection, &mut self.0, |engine, held| {
            let ((raw, watch), sql) = (held.parts(), AssertSqlSafe(sql.to_owned()));
            watch.over(async { raw.execute(sql).await.map(drop).map_err(engine::error) }).await
        })
    }

    /// As [`Connection::command`], for a statement that returns rows.
    #[cfg(feature = "mysql")]
    pub(super) async fn unprepared(&mut self, sql: &'static str) -> Result<Vec<DbRow>, DbError> {
        with_engine!(RawConnection, &mut self.0, |engine, held| {
            let (raw, watch) = held.parts();
            let rows = watch.over(raw.fetch_all(sql).map_err(engine::error)).await?;
            rows.iter().map(|row| decoded(row, engine::decode).map_err(engine::error)).collect()
        })
    }

    /// Runs SQL written out by hand, with text parameters.
    pub(super) async fn catalog(
        &mut self,
        sql: &str,
        names: &[&str],
    ) -> Result<Vec<DbRow>, DbError> {
        self.fetch((sql.into(), Values(names.iter().map(|&name| name.into()).collect()))).await
    }

    pub(super) async fn fetch(&mut self, (sql, values): Rendered) -> Result<Vec<DbRow>, DbError> {
        log(&sql);
        let (is_cached, is_select) = (is_cached(&values), sql.starts_with("SELECT"));
        let rows = with_engine!(RawConnection, &mut self.0, |engine, held| {
            let (raw, watch) = held.parts();
            let query =
                sqlx::query_with(AssertSqlSafe(sql), SqlxValues(values)).persistent(is_cached);
            let rows = query.try_map(|row| decoded(&row, engine::decode)).fetch_all(raw);
            watch.over(rows.map_err(engine::error).boxed()).await
        });
        if rows.is_err() || !is_select {
            self.settle().await?;
        }
        rows
    }

    pub(super) async fn run(&mut self, (sql, values): Rendered) -> Result<u64, DbError> {
        log(&sql);
        let is_cached = is_cached(&values);
        let matched = with_engine!(RawConnection, &mut self.0, |engine, held| {
            let (raw, watch) = held.parts();
            let query =
                sqlx::query_with(AssertSqlSafe(sql), SqlxValues(values)).persistent(is_cached);
            let done = watch.over(query.execute(raw).map_err(engine::error).boxed()).await;
            done.map(|done| done.rows_affected())
        });
        self.settle().await?;
        matched
    }
}

fn is_cached(values: &Values) -> bool {
    values.0.len() <= MAX_CACHED_VALUES
}

/// The time limit is on the wait for each row.
fn watched<'a>(
    rows: BoxStream<'a, Result<DbRow, DbError>>,
    watch: &'a mut Watch,
) -> BoxStream<'a, Result<DbRow, DbError>> {
    let rows = stream::try_unfold((rows, watch), |(mut rows, watch)| async move {
        let row = watch.over(rows.try_next()).await?;
        Ok(row.map(|row| {
            watch.expect_more();
            (row, (rows, watch))
        }))
    });
    rows.boxed()
}

fn decoded<R: sqlx::Row>(
    row: &R,
    decode: fn(&R, usize) -> sqlx::Result<Value>,
) -> sqlx::Result<DbRow> {
    (0..row.len()).map(|at| decode(row, at)).collect::<Result<_, _>>().map(DbRow)
}

/// Values are bound, so they never reach the log.
fn log(sql: &str) {
    tracing::debug!(target: "putlog::sql", "{sql}");
}

impl DbRow {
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
