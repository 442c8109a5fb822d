//! A pool of connections to any one of the engines.

use std::fmt;

use sqlx::migrate::{MigrateError, Migrator};

use super::connection::{Connection, Held};
use super::{DbError, Dialect, Schema, Table, Violation};

/// A SQLite, PostgreSQL or MySQL database.
///
/// Open one with [`Database::connect`], or convert a sqlx pool that you already have.
/// Clones share the pool.
#[derive(Clone)]
pub struct Database(pub(super) Pool);

#[derive(Clone)]
pub(super) enum Pool {
    #[cfg(feature = "sqlite")]
    Sqlite(sqlx::SqlitePool),
    #[cfg(feature = "postgres")]
    Postgres(sqlx::PgPool),
    #[cfg(feature = "mysql")]
    Mysql(sqlx::MySqlPool),
}

impl Database {
    /// Waits for the statements under way, and closes every connection.
    pub async fn close(&self) {
        with_engine!(Pool, &self.0, |_engine, pool| pool.close().await);
    }

    pub(crate) fn dialect(&self) -> &'static dyn Dialect {
        with_engine!(Pool, &self.0, |engine, _| &engine::Spelling)
    }

    /// The engine's name, as in `migrations/`.
    pub(crate) fn engine_name(&self) -> &'static str {
        with_engine!(Pool, &self.0, |engine, _| engine::NAME)
    }

    pub(crate) async fn acquire(&self) -> Result<Connection, DbError> {
        with_engine!(Pool, &self.0, |engine, pool| {
            Ok(engine::hold(Held::Plain(pool.acquire().await.map_err(engine::error)?)))
        })
    }

    /// Starts a transaction that will write. Dropping it rolls back.
    pub(crate) async fn begin(&self) -> Result<Connection, DbError> {
        with_engine!(Pool, &self.0, |engine, pool| {
            let transaction = pool.begin_with(engine::BEGIN).await.map_err(engine::error)?;
            Ok(engine::hold(Held::Transaction(transaction)))
        })
    }

    /// Starts a transaction that takes no lock, and is never meant to write.
    pub(crate) async fn begin_reading(&self) -> Result<Connection, DbError> {
        with_engine!(Pool, &self.0, |engine, pool| Ok(engine::hold(Held::Transaction(
            pool.begin().await.map_err(engine::error)?
        ))))
    }

    /// Starts a transaction whose statements all see the database as it was at one moment.
    pub(crate) async fn begin_snapshot(&self) -> Result<Connection, DbError> {
        with_engine!(Pool, &self.0, |engine, pool| {
            let transaction =
                pool.begin_with(engine::BEGIN_SNAPSHOT).await.map_err(engine::error)?;
            Ok(engine::hold(Held::Transaction(transaction)))
        })
    }

    /// Whether NULL sorts before every value.
    pub(crate) fn null_is_lowest(&self) -> bool {
        with_engine!(Pool, &self.0, |engine, _| engine::NULL_IS_LOWEST)
    }

    pub(crate) async fn ping(&self) -> Result<(), DbError> {
        self.acquire().await?.catalog("SELECT 1", &[]).await.map(drop)
    }

    pub(crate) async fn introspect(&self) -> Result<Schema, DbError> {
        let connection = &mut self.acquire().await?;
        with_engine!(Pool, &self.0, |engine, _| engine::introspect(connection).await)
    }

    pub(crate) async fn migrate(&self, migrator: &Migrator) -> Result<(), MigrateError> {
        with_engine!(Pool, &self.0, |_engine, pool| migrator.run(pool).await)
    }

    /// The columns of `table` that the engine blames. None where it does not say.
    pub(crate) fn blamed_columns(&self, violation: &Violation, table: &Table) -> Vec<usize> {
        with_engine!(Pool, &self.0, |engine, _| engine::blamed_columns(violation, table))
    }
}

/// Leaves out the address, which may carry a password.
impl fmt::Debug for Database {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Database").field(&self.engine_name()).finish()
    }
}
