//! Runs statements on a [`Connection`]. Every statement that Putlog runs passes through here.

use futures_util::future::BoxFuture;
use futures_util::stream::BoxStream;
use futures_util::{StreamExt, TryFutureExt, TryStreamExt};
use sea_query::{Condition, Expr, SelectStatement, Values};

use super::engine::Engine;
use super::pool::DriverConnection;
use super::statement::RenderedSql;
use super::{Connection, Database, DbError, DbRow, Dialect, SqlStatement, Table};

impl Connection {
    pub fn database(&self) -> &Database {
        &self.database
    }

    pub fn dialect(&self) -> &'static dyn Dialect {
        self.engine().dialect()
    }

    pub(super) fn engine(&self) -> &'static dyn Engine {
        self.database.engine
    }

    /// Returns sqlx's own connection, or `None` if that is not a `T`.
    pub fn sqlx_connection<T: 'static>(&mut self) -> Option<&mut T> {
        self.guard.driver().sqlx_connection().downcast_mut()
    }

    pub async fn select(&mut self, statement: &SelectStatement) -> Result<Vec<DbRow>, DbError> {
        self.fetch_rows(self.render(statement)).await
    }

    /// Returns the rows one at a time, all from one snapshot. The time limit applies to the wait
    /// for each row.
    pub fn stream(&mut self, statement: &SelectStatement) -> BoxStream<'_, Result<DbRow, DbError>> {
        let statement = self.render(statement);
        log_sql(&statement.sql);
        let engine = self.engine();
        let (driver, monitor) = self.guard.driver_and_monitor();
        let rows = driver.stream(statement).map_err(|error| engine.convert_error(error));
        monitor.watch_stream(rows).boxed()
    }

    /// Runs an insert, an update or a delete, and returns how many rows it matched.
    pub async fn execute(&mut self, statement: &impl SqlStatement) -> Result<u64, DbError> {
        self.execute_rendered(self.render(statement)).await
    }

    /// Runs a whole statement from the settings or a hook, and returns any rows. The statement
    /// comes as an expression, built by `Dialect::splice` from its text and its parameters.
    pub async fn run_custom(&mut self, statement: Expr) -> Result<Vec<DbRow>, DbError> {
        self.fetch_rows(self.render_custom(statement)).await
    }

    /// Returns whether any row matches. It first takes a lock, so that no other write through
    /// Putlog can add a matching row until this transaction ends.
    pub async fn lock_and_check_exists(
        &mut self,
        table: &Table,
        condition: Condition,
    ) -> Result<bool, DbError> {
        let mut lookup = SelectStatement::new();
        lookup.expr(Expr::cust("1")).from(table.table_ref()).cond_where(condition).limit(1);
        self.engine().lock_for_lookup(self, table, &lookup).await?;
        Ok(!self.select(&lookup).await?.is_empty())
    }

    /// Starts a part of the transaction that can be kept or undone by itself.
    pub async fn create_savepoint(&mut self) -> Result<(), DbError> {
        self.execute_unprepared("SAVEPOINT putlog_step").await
    }

    /// Undoes everything since the latest savepoint, which stays in place.
    pub async fn roll_back_to_savepoint(&mut self) -> Result<(), DbError> {
        self.execute_unprepared("ROLLBACK TO SAVEPOINT putlog_step").await
    }

    /// Removes the latest savepoint, and keeps what was done since.
    pub async fn release_savepoint(&mut self) -> Result<(), DbError> {
        self.execute_unprepared("RELEASE SAVEPOINT putlog_step").await
    }

    pub async fn commit(self) -> Result<(), DbError> {
        let engine = self.engine();
        self.guard.commit(|error| engine.convert_error(error)).await
    }

    /// Cancels a statement that its caller has stopped waiting for, and replaces this connection
    /// with another from the pool. It must not be used in a transaction.
    pub async fn cancel_and_reconnect(&mut self) -> Result<(), DbError> {
        let workload_permit = self.guard.monitor().workload_permit.take();
        self.guard.release();
        *self = self.database.acquire().await?;
        self.guard.monitor().workload_permit = workload_permit;
        Ok(())
    }

    pub(super) fn render(&self, statement: &impl SqlStatement) -> RenderedSql {
        self.dialect().render(statement.as_statement_ref())
    }

    /// Renders a whole statement that comes as an expression. sea-query renders only statements,
    /// so this wraps the expression in a `SELECT` and then cuts that keyword off.
    pub(super) fn render_custom(&self, statement: Expr) -> RenderedSql {
        let select = self.render(SelectStatement::new().expr(statement));
        RenderedSql { sql: select.sql["SELECT ".len()..].into(), values: select.values }
    }

    /// Runs Putlog's own SQL from a string instead of a sea-query statement, with text parameters,
    /// and returns its rows.
    pub(super) async fn query(
        &mut self,
        sql: &str,
        parameters: &[&str],
    ) -> Result<Vec<DbRow>, DbError> {
        let values = Values(parameters.iter().map(|&parameter| parameter.into()).collect());
        self.fetch_rows(RenderedSql { sql: sql.into(), values }).await
    }

    /// Runs any statement and returns its rows.
    pub(super) async fn fetch_rows(
        &mut self,
        statement: RenderedSql,
    ) -> Result<Vec<DbRow>, DbError> {
        log_sql(&statement.sql);
        let is_select = statement.sql.starts_with("SELECT");
        let rows = self.run_monitored(|driver| driver.fetch_all(statement)).await;
        // A write has to be committed, and an error may have aborted the transaction. A successful
        // read needs neither, which saves a round trip.
        if rows.is_err() || !is_select {
            self.emulate_auto_commit().await?;
        }
        rows
    }

    /// Runs any statement and returns how many rows it matched.
    pub(super) async fn execute_rendered(
        &mut self,
        statement: RenderedSql,
    ) -> Result<u64, DbError> {
        log_sql(&statement.sql);
        let matched_rows = self.run_monitored(|driver| driver.execute(statement)).await;
        self.emulate_auto_commit().await?;
        matched_rows
    }

    /// Runs SQL as plain text, for statements that not every engine can prepare.
    pub(super) async fn execute_unprepared(&mut self, sql: &str) -> Result<(), DbError> {
        self.run_monitored(|driver| driver.execute_unprepared(sql.to_owned())).await
    }

    /// Like [`Connection::execute_unprepared`], for a statement that returns rows.
    pub(super) async fn fetch_unprepared(
        &mut self,
        sql: &'static str,
    ) -> Result<Vec<DbRow>, DbError> {
        self.run_monitored(|driver| driver.fetch_unprepared(sql)).await
    }

    /// Finds out how to cancel this connection's statements. That has to be done in advance,
    /// because a connection cannot be asked anything while it is running one.
    pub(super) async fn prepare_to_cancel(&mut self) -> Result<(), DbError> {
        if self.database.can_cancel {
            let canceller = self.guard.driver().make_canceller().await;
            let canceller = canceller.map_err(|error| self.engine().convert_error(error))?;
            self.guard.monitor().canceller = Some(canceller);
        }
        Ok(())
    }

    /// Behind a pooler, even an auto-commit connection is really in a transaction. This commits
    /// that transaction and starts the next. On any other connection it does nothing.
    pub(super) async fn emulate_auto_commit(&mut self) -> Result<(), DbError> {
        if !self.guard.is_pinned_session() || !self.guard.monitor().is_idle() {
            return Ok(());
        }
        // After the commit, the pooler may lend this session to another client.
        self.guard.monitor().canceller = None;
        let restart = format!("COMMIT; {}", self.database.begin_sql_with_setup("BEGIN"));
        self.execute_unprepared(&restart).await?;
        self.prepare_to_cancel().await
    }

    /// Makes one call to the driver under the time limit, and converts its error.
    async fn run_monitored<'c, T>(
        &'c mut self,
        call: impl FnOnce(&'c mut dyn DriverConnection) -> BoxFuture<'c, sqlx::Result<T>>,
    ) -> Result<T, DbError> {
        let engine = self.engine();
        let (driver, monitor) = self.guard.driver_and_monitor();
        monitor.watch(call(driver).map_err(|error| engine.convert_error(error))).await
    }
}

/// Logs a statement's text. Values are always bound, so they never reach the log.
fn log_sql(sql: &str) {
    tracing::debug!(target: "putlog::sql", "{sql}");
}
