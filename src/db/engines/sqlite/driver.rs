//! Decodes SQLite's rows and cancels its statements.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use async_trait::async_trait;
use sqlx::migrate::{MigrateError, Migrator};
use sqlx::sqlite::{SqliteQueryResult, SqliteRow};
use sqlx::{Row, Sqlite, SqliteConnection, SqlitePool, TypeInfo, ValueRef};

use super::math;
use crate::db::pool::{Canceller, SqlxDriver};
use crate::value::Value;

/// How many of its instructions SQLite runs between checks of whether it has been cancelled.
const STEPS_BETWEEN_CHECKS: i32 = 10_000;

#[async_trait]
impl SqlxDriver for Sqlite {
    fn decode(row: &SqliteRow, index: usize) -> sqlx::Result<Value> {
        let raw = row.try_get_raw(index)?;
        if raw.is_null() {
            return Ok(Value::Null);
        }
        Ok(match raw.type_info().name() {
            "INTEGER" => Value::Integer(row.try_get_unchecked::<i64, _>(index)?.into()),
            "REAL" => Value::Real(row.try_get_unchecked(index)?),
            "BLOB" => Value::Bytes(row.try_get_unchecked(index)?),
            _ => match row.try_get_unchecked(index) {
                Ok(text) => Value::Text(text),
                // SQLite does not check that text is valid UTF-8.
                Err(_) => Value::BrokenText(row.try_get_unchecked(index)?),
            },
        })
    }

    fn rows_affected(result: &SqliteQueryResult) -> u64 {
        result.rows_affected()
    }

    /// Installs a progress handler that stops the statement once a flag is set.
    ///
    /// This runs whenever Putlog takes a connection, from its own pool or from a host's. So it is
    /// also where a connection gets the math functions.
    async fn make_canceller(
        connection: &mut SqliteConnection,
        _pool: &SqlitePool,
    ) -> sqlx::Result<Canceller> {
        let is_cancelled = Arc::new(AtomicBool::new(false));
        // The handler stays on the connection after it returns to the pool. Its reference is weak,
        // so from then on it stops nothing.
        let weak_flag = Arc::downgrade(&is_cancelled);
        let should_continue = move || weak_flag.upgrade().is_none_or(|flag| !flag.load(Relaxed));

        let mut handle = connection.lock_handle().await?;
        handle.set_progress_handler(STEPS_BETWEEN_CHECKS, should_continue);
        let has_math_functions = math::is_registered(&mut handle);
        drop(handle);
        if !has_math_functions {
            math::register(connection).await?;
        }
        Ok(Box::new(move || {
            is_cancelled.store(true, Relaxed);
            Box::pin(async {})
        }))
    }

    async fn migrate(pool: &SqlitePool, migrator: Migrator) -> Result<(), MigrateError> {
        migrator.run(pool).await
    }

    /// By default, sqlx reads up to 50 rows ahead of their consumer, however large they are.
    fn without_read_ahead(pool: &SqlitePool) -> Option<SqlitePool> {
        let options = (*pool.connect_options()).clone().row_buffer_size(1);
        let one_connection = pool.options().clone().min_connections(0).max_connections(1);
        Some(one_connection.connect_lazy_with(options))
    }
}
