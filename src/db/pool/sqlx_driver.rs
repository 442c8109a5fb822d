//! Implements [`DriverPool`] and [`DriverConnection`] once, for any database that sqlx supports.

use std::any::Any;
use std::sync::Arc;

use async_trait::async_trait;
use futures_util::StreamExt;
use futures_util::stream::BoxStream;
use sea_query_sqlx::SqlxValues;
use sqlx::database::HasStatementCache;
use sqlx::migrate::{MigrateError, Migrator};
use sqlx::pool::PoolConnection;
use sqlx::query::Query;
use sqlx::{
    AssertSqlSafe, Column, Connection as _, Executor, IntoArguments, Pool, Row, SqlSafeStr,
    Statement, Transaction, TypeInfo,
};

use super::driver::{Canceller, DriverConnection, DriverPool, PreparedTypes};
use crate::db::DbRow;
use crate::db::statement::RenderedSql;
use crate::value::Value;

/// A statement with more parameters than this is large and seldom repeated, so it is not cached.
const MAX_CACHED_PARAMETERS: usize = 300;

/// What sqlx's own traits do not cover. An engine implements this for its sqlx type, such as
/// `sqlx::Postgres`, and that type's `Pool` then is a [`DriverPool`].
#[async_trait]
pub trait SqlxDriver: sqlx::Database + HasStatementCache {
    /// Decodes the value at `index` in a row, without any loss.
    fn decode(row: &Self::Row, index: usize) -> sqlx::Result<Value>;

    fn rows_affected(result: &Self::QueryResult) -> u64;

    /// Returns a function that cancels `connection`'s statements from outside.
    async fn make_canceller(
        connection: &mut Self::Connection,
        pool: &Pool<Self>,
    ) -> sqlx::Result<Canceller>;

    /// Applies the migrations that have not run yet.
    async fn migrate(pool: &Pool<Self>, migrator: Migrator) -> Result<(), MigrateError>;

    /// Supplies [`PreparedTypes::parameter_type_ids`].
    fn parameter_type_ids(_statement: &Self::Statement) -> Vec<u32> {
        Vec::new()
    }

    /// Supplies [`DriverPool::without_read_ahead`].
    fn without_read_ahead(_pool: &Pool<Self>) -> Option<Pool<Self>> {
        None
    }
}

struct SqlxConnection<DB: SqlxDriver> {
    handle: SqlxHandle<DB>,
    /// The pool that the connection came from.
    pool: Pool<DB>,
}

/// The two forms in which sqlx lends out a connection.
enum SqlxHandle<DB: SqlxDriver> {
    Plain(PoolConnection<DB>),
    Transaction(Transaction<'static, DB>),
}

impl<DB: SqlxDriver> SqlxHandle<DB> {
    fn connection(&mut self) -> &mut DB::Connection {
        match self {
            Self::Plain(connection) => connection,
            Self::Transaction(transaction) => transaction,
        }
    }
}

#[async_trait]
impl<DB: SqlxDriver> DriverPool for Pool<DB>
where
    DB::Connection: Sync,
    for<'c> &'c mut DB::Connection: Executor<'c, Database = DB>,
    SqlxValues: IntoArguments<DB>,
{
    async fn acquire(&self) -> sqlx::Result<Box<dyn DriverConnection>> {
        let handle = SqlxHandle::Plain(Pool::acquire(self).await?);
        Ok(Box::new(SqlxConnection { handle, pool: self.clone() }))
    }

    async fn begin(&self, begin_sql: String) -> sqlx::Result<Box<dyn DriverConnection>> {
        let handle = SqlxHandle::Transaction(self.begin_with(AssertSqlSafe(begin_sql)).await?);
        Ok(Box::new(SqlxConnection { handle, pool: self.clone() }))
    }

    async fn close(&self) {
        Pool::close(self).await;
    }

    async fn migrate(&self, migrator: Migrator) -> Result<(), MigrateError> {
        DB::migrate(self, migrator).await
    }

    fn max_connections(&self) -> u32 {
        self.options().get_max_connections()
    }

    fn busy_connections(&self) -> u32 {
        self.size().saturating_sub(self.num_idle().try_into().unwrap_or(u32::MAX))
    }

    fn without_read_ahead(&self) -> Option<Arc<dyn DriverPool>> {
        Some(Arc::new(DB::without_read_ahead(self)?))
    }
}

#[async_trait]
impl<DB: SqlxDriver> DriverConnection for SqlxConnection<DB>
where
    DB::Connection: Sync,
    for<'c> &'c mut DB::Connection: Executor<'c, Database = DB>,
    SqlxValues: IntoArguments<DB>,
{
    async fn fetch_all(&mut self, statement: RenderedSql) -> sqlx::Result<Vec<DbRow>> {
        let query = query_cached_if_small::<DB>(statement).try_map(|row| decode_row::<DB>(&row));
        query.fetch_all(self.handle.connection()).await
    }

    fn stream(&mut self, statement: RenderedSql) -> BoxStream<'_, sqlx::Result<DbRow>> {
        let rows = query::<DB>(statement).fetch(self.handle.connection());
        rows.map(|row| decode_row::<DB>(&row?)).boxed()
    }

    async fn execute(&mut self, statement: RenderedSql) -> sqlx::Result<u64> {
        let query = query_cached_if_small::<DB>(statement);
        Ok(DB::rows_affected(&query.execute(self.handle.connection()).await?))
    }

    async fn execute_unprepared(&mut self, sql: String) -> sqlx::Result<()> {
        self.handle.connection().execute(AssertSqlSafe(sql)).await.map(drop)
    }

    async fn fetch_unprepared(&mut self, sql: &'static str) -> sqlx::Result<Vec<DbRow>> {
        let rows = self.handle.connection().fetch_all(sql).await?;
        rows.iter().map(decode_row::<DB>).collect()
    }

    async fn prepare(&mut self, sql: String) -> sqlx::Result<PreparedTypes> {
        let statement = self.handle.connection().prepare(AssertSqlSafe(sql).into_sql_str()).await?;
        let first_column = statement.columns().first();
        Ok(PreparedTypes {
            first_column_type: first_column.map_or("", |column| column.type_info().name()).into(),
            parameter_type_ids: DB::parameter_type_ids(&statement),
        })
    }

    async fn clear_statement_cache(&mut self) -> sqlx::Result<()> {
        self.handle.connection().clear_cached_statements().await
    }

    async fn make_canceller(&mut self) -> sqlx::Result<Canceller> {
        DB::make_canceller(self.handle.connection(), &self.pool).await
    }

    async fn ping(&mut self) -> sqlx::Result<()> {
        self.handle.connection().ping().await
    }

    async fn commit(self: Box<Self>) -> sqlx::Result<()> {
        match self.handle {
            SqlxHandle::Plain(_) => Ok(()),
            SqlxHandle::Transaction(transaction) => transaction.commit().await,
        }
    }

    fn sqlx_connection(&mut self) -> &mut dyn Any {
        self.handle.connection()
    }
}

fn query<DB: SqlxDriver>(statement: RenderedSql) -> Query<'static, DB, SqlxValues>
where
    SqlxValues: IntoArguments<DB>,
{
    sqlx::query_with(AssertSqlSafe(statement.sql), SqlxValues(statement.values))
}

fn query_cached_if_small<DB: SqlxDriver>(statement: RenderedSql) -> Query<'static, DB, SqlxValues>
where
    SqlxValues: IntoArguments<DB>,
{
    let is_small = statement.values.0.len() <= MAX_CACHED_PARAMETERS;
    query(statement).persistent(is_small)
}

fn decode_row<DB: SqlxDriver>(row: &DB::Row) -> sqlx::Result<DbRow> {
    let values = (0..row.len()).map(|index| DB::decode(row, index));
    Ok(DbRow(values.collect::<sqlx::Result<_>>()?))
}
