//! A pool of connections to any one of the engines.

use std::any::Any;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use futures_util::FutureExt;
use sqlx::AssertSqlSafe;
use sqlx::migrate::{MigrateError, Migrator};
use tokio::sync::{OnceCell, OwnedSemaphorePermit as Permit};
use tokio::time::timeout;

use super::connect::ACQUIRE_TIMEOUT;
use super::gate::Gate;
use super::held::{ConnectionGuard, Wire};
use super::watch::Watch;
use super::{Connection, DbError, Dialect, Schema, Table, Violation, Workload};

/// How long one statement may take, unless the settings say otherwise.
const TIME_LIMIT: Duration = Duration::from_secs(30);

/// A SQLite, PostgreSQL or MySQL database.
///
/// Open one with [`Database::connect`], or convert a sqlx pool that you already have.
/// Clones share the pool.
///
/// ```
/// # async fn open() -> Result<(), putlog::Error> {
/// let database = putlog::Database::connect("postgres://app@localhost/shop").await?;
/// let builder = putlog::Putlog::builder(database.clone());
/// // Once the server has stopped:
/// database.close().await;
/// # Ok(())
/// # }
/// ```
#[derive(Clone)]
pub struct Database {
    pub(super) pool: Pool,
    pub(super) gate: Arc<Gate>,
    /// For one statement.
    pub(super) time_limit: Option<Duration>,
    /// Whether a statement can be cancelled. That costs a round trip each time that a connection is
    /// taken, which the state's short lookups do without.
    pub(super) cancels: bool,
    /// Set behind a pooler, where a session keeps nothing: what each transaction has to set up.
    pub(super) pooled_setup: Option<Arc<str>>,
    /// A database with no time limit holds one of the gate's few places for slow work.
    _slow_place: Option<Arc<Permit>>,
    /// The SQL that starts a write, which can depend on the server's settings.
    begin_writing: Arc<OnceCell<&'static str>>,
}

/// How much of a pool is in use.
pub struct PoolUsage {
    pub busy: u32,
    pub most: u32,
    /// Statements, since the start.
    pub cancelled: u64,
}

impl PoolUsage {
    pub(super) fn is_full(&self) -> bool {
        self.busy >= self.most
    }
}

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
        with_engine!(Pool, &self.pool, |_engine, pool| pool.close().await);
    }

    pub(crate) fn dialect(&self) -> &'static dyn Dialect {
        with_engine!(Pool, &self.pool, |engine, _| &engine::Spelling)
    }

    /// The engine's name, as in `migrations/`.
    pub(crate) fn engine_name(&self) -> &'static str {
        with_engine!(Pool, &self.pool, |engine, _| engine::NAME)
    }

    pub(super) fn new(pool: Pool) -> Self {
        let most = with_engine!(Pool, &pool, |_engine, pool| pool.options().get_max_connections());
        Self {
            pool,
            gate: Arc::new(Gate::new(most)),
            time_limit: Some(TIME_LIMIT),
            cancels: true,
            pooled_setup: None,
            _slow_place: None,
            begin_writing: Arc::default(),
        }
    }

    pub(crate) fn with_time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// The same database with no time limit, for an export or import. Only a few are had at once.
    pub(crate) async fn unhurried(&self) -> Result<Self, DbError> {
        let place = Arc::new(self.gate.slow_place().await?);
        Ok(Self { time_limit: None, _slow_place: Some(place), ..self.clone() })
    }

    pub(crate) async fn acquire(&self) -> Result<Connection, DbError> {
        let mut connection = with_engine!(Pool, &self.pool, |engine, pool| {
            let wire = match self.pooled_setup {
                Some(_) => {
                    let opening = pool.begin_with(AssertSqlSafe(self.opening("BEGIN"))).boxed();
                    self.unless_crowded(opening).await?.map(Wire::Pinned)
                }
                None => pool.acquire().await.map(Wire::Plain),
            };
            engine::hold(ConnectionGuard::new(
                wire.map_err(engine::error)?,
                Watch::new(self.clone(), true),
            ))
        });
        connection.arm().await?;
        Ok(connection)
    }

    pub(crate) async fn acquire_in(&self, lane: Workload) -> Result<Connection, DbError> {
        self.in_lane(lane, self.acquire()).await
    }

    /// Starts a transaction that will write. Dropping it rolls back.
    ///
    /// On every engine, each of its statements sees what others had committed before that statement.
    /// So a row that is read after it was locked is the row as it is.
    pub(crate) async fn begin(&self) -> Result<Connection, DbError> {
        let choose =
            async || with_engine!(Pool, &self.pool, |engine, _| engine::begin_writing(self).await);
        let begin = *self.begin_writing.get_or_try_init(choose).await?;
        self.in_lane(Workload::Writes, self.begin_with(begin)).await
    }

    /// Starts a transaction that takes no lock, and is never meant to write.
    pub(crate) async fn begin_reading(&self) -> Result<Connection, DbError> {
        self.begin_with("BEGIN").await
    }

    /// Starts a transaction whose statements all see the database as it was at one moment.
    pub(crate) async fn begin_snapshot(&self) -> Result<Connection, DbError> {
        self.begin_with(with_engine!(Pool, &self.pool, |engine, _| engine::BEGIN_SNAPSHOT)).await
    }

    async fn begin_with(&self, begin: &str) -> Result<Connection, DbError> {
        let mut connection = with_engine!(Pool, &self.pool, |engine, pool| {
            let opening = pool.begin_with(AssertSqlSafe(self.opening(begin))).boxed();
            let open = self.unless_crowded(opening).await?;
            let wire = Wire::Transaction(open.map_err(engine::error)?);
            engine::hold(ConnectionGuard::new(wire, Watch::new(self.clone(), false)))
        });
        connection.arm().await?;
        Ok(connection)
    }

    async fn in_lane(
        &self,
        lane: Workload,
        opening: impl Future<Output = Result<Connection, DbError>>,
    ) -> Result<Connection, DbError> {
        let place = self.gate.enter(lane).await?;
        let mut connection = opening.await?;
        connection.watch().lane_place = Some(place);
        Ok(connection)
    }

    /// A full pooler has no session to cancel through, so there the server is told the limit too.
    pub(super) fn opening(&self, begin: &str) -> String {
        let limit = self.time_limit.map_or(0, |limit| limit.as_millis() + 1000);
        match &self.pooled_setup {
            Some(setup) => format!("{begin}; {setup}; SET LOCAL statement_timeout = {limit}"),
            None => begin.into(),
        }
    }

    /// A pooler keeps a transaction waiting for as long as it has no session free.
    async fn unless_crowded<T>(&self, opening: impl Future<Output = T>) -> Result<T, DbError> {
        match self.pooled_setup {
            Some(_) => timeout(ACQUIRE_TIMEOUT, opening).await.map_err(|_| DbError::Crowded),
            None => Ok(opening.await),
        }
    }

    /// The driver's own pool, if it is of this engine.
    #[cfg_attr(not(any(feature = "postgres", feature = "mysql")), allow(dead_code))]
    pub(super) fn raw<DB: sqlx::Database>(&self) -> Option<&sqlx::Pool<DB>> {
        with_engine!(Pool, &self.pool, |_engine, pool| (pool as &dyn Any).downcast_ref())
    }

    pub(crate) fn usage(&self) -> PoolUsage {
        with_engine!(Pool, &self.pool, |_engine, pool| PoolUsage {
            busy: pool.size().saturating_sub(pool.num_idle().try_into().unwrap_or(u32::MAX)),
            most: pool.options().get_max_connections(),
            cancelled: self.gate.cancelled.load(Relaxed),
        })
    }

    /// The same database, on connections that fetch a row only once the last has been taken.
    /// None where this engine's connections do so anyway.
    pub(crate) fn without_read_ahead(&self) -> Option<Self> {
        let pool = with_engine!(Pool, &self.pool, |engine, pool| engine::without_read_ahead(pool));
        pool.map(|pool| Self { pool, ..self.clone() })
    }

    /// Whether a commit that failed with this error is sure to have stored nothing. A server may
    /// commit, and lose the connection before it can say so.
    pub(crate) fn is_rolled_back_by(&self, error: &DbError) -> bool {
        !with_engine!(Pool, &self.pool, |engine, _| engine::IS_SERVER)
            || matches!(error, DbError::Refused(_) | DbError::Deadlock(_) | DbError::Cancelled)
    }

    /// Whether NULL sorts before every value.
    pub(crate) fn null_is_lowest(&self) -> bool {
        with_engine!(Pool, &self.pool, |engine, _| engine::NULL_IS_LOWEST)
    }

    pub(crate) async fn ping(&self) -> Result<(), DbError> {
        self.acquire().await?.catalog("SELECT 1", &[]).await.map(drop)
    }

    /// Differs once the schema does, and is much quicker to read.
    pub(crate) async fn schema_mark(&self) -> Result<String, DbError> {
        let sql = with_engine!(Pool, &self.pool, |engine, _| engine::SCHEMA_MARK);
        let rows = self.acquire().await?.catalog(sql, &[]).await?;
        Ok(rows.first().map(|row| row.text(0)).unwrap_or_default())
    }

    pub(crate) async fn introspect(&self) -> Result<Schema, DbError> {
        let connection = &mut self.acquire().await?;
        with_engine!(Pool, &self.pool, |engine, _| engine::introspect(connection).await)
    }

    pub(crate) async fn migrate(&self, migrator: Migrator) -> Result<(), MigrateError> {
        with_engine!(Pool, &self.pool, |engine, pool| engine::migrate(pool, migrator).await)
    }

    /// The columns of `table` that the engine blames. Empty where it does not say.
    pub(crate) fn blamed_columns(&self, violation: &Violation, table: &Table) -> Vec<usize> {
        with_engine!(Pool, &self.pool, |engine, _| engine::blamed_columns(violation, table))
    }
}

/// Leaves out the address, which may carry a password.
impl fmt::Debug for Database {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Database").field(&self.engine_name()).finish()
    }
}
