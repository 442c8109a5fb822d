//! Decodes PostgreSQL's rows, cancels its statements and runs migrations on it.

use async_trait::async_trait;
use sqlx::migrate::{MigrateError, Migrator};
use sqlx::postgres::{PgQueryResult, PgRow, PgStatement};
use sqlx::{Executor, PgConnection, PgPool, Postgres, Row, Statement, TypeInfo, ValueRef};

use crate::db::engines::server;
use crate::db::error::needs_cast_error;
use crate::db::pool::{Canceller, SqlxDriver};
use crate::value::Value;

/// Selects the text of a statement that cancels whatever this session is running. That statement is
/// sent on a new connection, which a load balancer could route to another server. So it checks the
/// server's start time, in order not to cancel a stranger's session with the same id.
const BUILD_CANCEL_STATEMENT: &str = "
    SELECT format('SELECT pg_cancel_backend(%s) WHERE extract(epoch FROM pg_postmaster_start_time()) = %s',
                  pg_backend_pid(), extract(epoch FROM pg_postmaster_start_time()))";

#[async_trait]
impl SqlxDriver for Postgres {
    fn decode(row: &PgRow, index: usize) -> sqlx::Result<Value> {
        let raw = row.try_get_raw(index)?;
        if raw.is_null() {
            return Ok(Value::Null);
        }
        Ok(match raw.type_info().name() {
            "BOOL" => Value::Integer(row.try_get_unchecked::<bool, _>(index)?.into()),
            "INT2" | "INT4" | "INT8" => {
                Value::Integer(row.try_get_unchecked::<i64, _>(index)?.into())
            }
            "BYTEA" => Value::Bytes(row.try_get_unchecked(index)?),
            "TEXT" | "VARCHAR" | "CHAR" | "NAME" => {
                Value::from_text_bytes(row.try_get_unchecked(index)?)
            }
            other => return Err(needs_cast_error(other)),
        })
    }

    fn rows_affected(result: &PgQueryResult) -> u64 {
        result.rows_affected()
    }

    async fn make_canceller(
        connection: &mut PgConnection,
        pool: &PgPool,
    ) -> sqlx::Result<Canceller> {
        let cancel_sql = connection.fetch_one(BUILD_CANCEL_STATEMENT).await?.try_get(0)?;
        Ok(server::canceller(pool, cancel_sql))
    }

    /// Runs all of the migrations in one transaction, under a lock that ends with it. sqlx's own
    /// lock belongs to a session, and behind a pooler that session would go on holding it.
    async fn migrate(pool: &PgPool, mut migrator: Migrator) -> Result<(), MigrateError> {
        let begin = "BEGIN; SELECT pg_advisory_xact_lock(hashtext('putlog_migrations'))";
        let mut transaction = pool.begin_with(begin).await?;
        let target_version = None;
        let skip_sql = false;
        // This is `run_direct` because the compiler cannot prove that the future of `run` is `Send`
        // when it is given a connection.
        migrator.set_locking(false).run_direct(target_version, &mut *transaction, skip_sql).await?;
        Ok(transaction.commit().await?)
    }

    fn parameter_type_ids(statement: &PgStatement) -> Vec<u32> {
        let types = statement.parameters().and_then(|types| types.left()).unwrap_or_default();
        types.iter().map(|ty| ty.oid().unwrap_or_default().0).collect()
    }
}
