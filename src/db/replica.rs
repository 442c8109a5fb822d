//! Sends reads to a replica when it is up to date, and otherwise to the primary.
//!
//! The replica is used only once it has everything that the primary had when the request arrived.
//! So users see their own writes from any browser and through any instance of Putlog, and nothing
//! has to be remembered between requests.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use tokio::time::{sleep, timeout};

use super::engine::ReplicationQueries;
use super::{Database, DbError};

/// How long a request waits for the replica to catch up.
const CATCH_UP_WAIT: Duration = Duration::from_millis(100);
/// How often the replica is asked whether it has caught up.
const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// A replica that takes longer than this to answer counts as failed.
const ANSWER_TIMEOUT: Duration = Duration::from_secs(1);
/// How long a replica is left alone after a failure.
const BACKOFF: Duration = Duration::from_secs(5);

/// A read replica, together with the primary that it follows.
pub struct Replica {
    database: Database,
    primary: Database,
    queries: ReplicationQueries,
    last_failure: Mutex<Option<Instant>>,
    /// How many reads went to the replica.
    pub replica_reads: AtomicU64,
    /// How many reads went to the primary because the replica was behind or unavailable.
    pub primary_reads: AtomicU64,
}

impl Replica {
    /// Connects to `location` and checks that it is a replica of `primary`. The error says why not.
    pub async fn connect(location: &str, primary: &Database) -> Result<Self, String> {
        let Some(queries) = primary.engine.replication_queries() else {
            return Err(format!("{} has no replicas", primary.engine.display_name()));
        };
        let mut database =
            Database::connect_read_only(location).await.map_err(|error| error.to_string())?;
        database.pool.time_limit = primary.pool.time_limit;
        let requirement = format!("the replica must be {}", queries.requirement);
        let replica = Self {
            database,
            primary: primary.clone(),
            queries,
            last_failure: Mutex::default(),
            replica_reads: AtomicU64::new(0),
            primary_reads: AtomicU64::new(0),
        };
        match replica.follows_primary().await {
            Ok(true) => Ok(replica),
            Ok(false) => Err(requirement),
            Err(error) => Err(format!(
                "{requirement}, and that cannot be checked: {}",
                error.engine_message()
            )),
        }
    }

    /// Returns the replica, or the primary if the replica is behind or unavailable.
    pub async fn choose_database(&self) -> Result<&Database, DbError> {
        if let Some(position) = select_text(&self.primary, self.queries.log_position).await?
            && !self.is_backing_off()
            && self.wait_to_reach(&position).await
        {
            self.replica_reads.fetch_add(1, Relaxed);
            return Ok(&self.database);
        }
        self.primary_reads.fetch_add(1, Relaxed);
        Ok(&self.primary)
    }

    /// Whether the server holds the same database as the primary, and is running as a replica.
    async fn follows_primary(&self) -> Result<bool, DbError> {
        if self.database.engine_name() != self.primary.engine_name() {
            return Ok(false);
        }
        let replica_identity = select_text(&self.database, self.queries.identity).await?;
        let primary_identity = select_text(&self.primary, self.queries.identity).await?;
        if replica_identity != primary_identity {
            return Ok(false);
        }
        match select_text(&self.primary, self.queries.log_position).await? {
            Some(position) => Ok(self.has_reached(&position).await?.is_some()),
            None => Ok(false),
        }
    }

    /// Waits briefly for the replica to reach a position in the log, and returns whether it did.
    async fn wait_to_reach(&self, position: &str) -> bool {
        let started = Instant::now();
        while started.elapsed() < CATCH_UP_WAIT {
            let failure = match timeout(ANSWER_TIMEOUT, self.has_reached(position)).await {
                Ok(Ok(Some(true))) => return true,
                Ok(Ok(Some(false))) => {
                    sleep(POLL_INTERVAL).await;
                    continue;
                }
                Ok(Ok(None)) => "it is no longer a replica".into(),
                Ok(Err(error)) => error.engine_message(),
                Err(_elapsed) => "it does not answer".into(),
            };
            self.back_off(&failure);
            return false;
        }
        false
    }

    /// Returns whether the replica has replayed the primary's log up to `position`, or `None` if
    /// the server is not a replica.
    async fn has_reached(&self, position: &str) -> Result<Option<bool>, DbError> {
        let mut connection = self.database.acquire().await?;
        let rows = connection.query(self.queries.has_reached, &[position]).await?;
        Ok(rows.first().and_then(|row| Some(row.integer(0)? != 0)))
    }

    fn back_off(&self, cause: &str) {
        tracing::warn!("passing over the replica for {BACKOFF:?}: {cause}");
        *self.last_failure.lock().unwrap_or_else(PoisonError::into_inner) = Some(Instant::now());
    }

    fn is_backing_off(&self) -> bool {
        let last_failure = self.last_failure.lock().unwrap_or_else(PoisonError::into_inner);
        last_failure.is_some_and(|moment| moment.elapsed() < BACKOFF)
    }
}

/// Runs a query for a single value. Returns `None` for NULL.
async fn select_text(database: &Database, sql: &str) -> Result<Option<String>, DbError> {
    let rows = database.acquire().await?.query(sql, &[]).await?;
    Ok(rows.first().and_then(|row| row.optional_text(0)))
}
