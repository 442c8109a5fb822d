//! A read replica. It is used only once it has all that the primary had when the request came, so
//! users see their own writes from any browser and through any instance, with nothing kept.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use tokio::time::{sleep, timeout};

use super::database::Pool;
use super::{Database, DbError};

/// How long a request waits for the replica to catch up, and how often it looks.
const PATIENCE: Duration = Duration::from_millis(100);
const INTERVAL: Duration = Duration::from_millis(10);
/// A replica that takes longer to answer is left alone for a while.
const TIMEOUT: Duration = Duration::from_secs(1);
const REST: Duration = Duration::from_secs(5);

/// An engine's statements about replication.
#[cfg_attr(not(any(feature = "postgres", feature = "mysql")), allow(dead_code))]
pub(super) struct Replication {
    /// The same on a database and its replicas.
    pub identity: &'static str,
    /// The end of the primary's log.
    pub position: &'static str,
    /// NULL on a server that is no replica.
    pub has_reached: &'static str,
    pub needs: &'static str,
}

pub struct Replica {
    database: Database,
    primary: Database,
    sql: Replication,
    failed_at: Mutex<Option<Instant>>,
    /// How often it was used, and how often it was behind or away.
    pub used: AtomicU64,
    pub passed_over: AtomicU64,
}

impl Replica {
    /// The error says why `location` is no replica of `primary`.
    pub async fn connect(location: &str, primary: &Database) -> Result<Self, String> {
        let sql = with_engine!(Pool, &primary.pool, |engine, _| engine::REPLICATION)
            .ok_or("SQLite has no replicas")?;
        let mut database =
            Database::connect_read_only(location).await.map_err(|error| error.to_string())?;
        database.time_limit = primary.time_limit;
        let refusal = format!("the replica must be {}", sql.needs);
        let (failed_at, used, passed_over) = Default::default();
        let replica =
            Self { database, primary: primary.clone(), sql, failed_at, used, passed_over };
        match replica.follows().await {
            Ok(true) => Ok(replica),
            Ok(false) => Err(refusal),
            Err(error) => Err(format!("{refusal}, and that cannot be checked: {}", error.cause())),
        }
    }

    /// The replica, or the primary where the replica is behind or away.
    pub async fn for_reading(&self) -> Result<&Database, DbError> {
        let position = ask(&self.primary, self.sql.position).await?;
        let is_current = match position.filter(|_| !self.is_resting()) {
            Some(position) => self.is_at(&position).await,
            None => false,
        };
        if is_current { &self.used } else { &self.passed_over }.fetch_add(1, Relaxed);
        Ok(if is_current { &self.database } else { &self.primary })
    }

    async fn follows(&self) -> Result<bool, DbError> {
        let identity = async |database| ask(database, self.sql.identity).await;
        if self.database.engine_name() != self.primary.engine_name()
            || identity(&self.database).await? != identity(&self.primary).await?
        {
            return Ok(false);
        }
        Ok(match ask(&self.primary, self.sql.position).await? {
            Some(position) => self.has_reached(&position).await?.is_some(),
            None => false,
        })
    }

    async fn is_at(&self, position: &str) -> bool {
        let started = Instant::now();
        while started.elapsed() < PATIENCE {
            match timeout(TIMEOUT, self.has_reached(position)).await {
                Ok(Ok(Some(true))) => return true,
                Ok(Ok(Some(false))) => sleep(INTERVAL).await,
                Ok(Ok(None)) => return self.rest("it is no longer a replica"),
                Ok(Err(error)) => return self.rest(&error.cause()),
                Err(_) => return self.rest("it does not answer"),
            }
        }
        false
    }

    async fn has_reached(&self, position: &str) -> Result<Option<bool>, DbError> {
        let mut connection = self.database.acquire().await?;
        let rows = connection.catalog(self.sql.has_reached, &[position]).await?;
        Ok(rows.first().and_then(|row| Some(row.integer(0)? != 0)))
    }

    fn rest(&self, cause: &str) -> bool {
        tracing::warn!("passing over the replica for {REST:?}: {cause}");
        *self.failed_at.lock().unwrap_or_else(PoisonError::into_inner) = Some(Instant::now());
        false
    }

    fn is_resting(&self) -> bool {
        let failed_at = self.failed_at.lock().unwrap_or_else(PoisonError::into_inner);
        failed_at.is_some_and(|moment| moment.elapsed() < REST)
    }
}

async fn ask(database: &Database, sql: &str) -> Result<Option<String>, DbError> {
    let rows = database.acquire().await?.catalog(sql, &[]).await?;
    Ok(rows.first().and_then(|row| row.optional_text(0)))
}
