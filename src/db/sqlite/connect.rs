//! Opens a SQLite file without creating it or changing its settings.

use std::fs::OpenOptions;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use sqlx::migrate::{MigrateError, Migrator};
use sqlx::sqlite::{SqliteJournalMode, SqlitePoolOptions};
use sqlx::{SqliteConnection, SqlitePool};

use super::{Location, math};
use crate::Error;
use crate::db::connect::ACQUIRE_TIMEOUT;
use crate::db::replica::Replication;
use crate::db::watch::Canceller;
use crate::db::{Database, OpenPurpose};

pub const REPLICATION: Option<Replication> = None;

/// How many of its instructions SQLite runs before it asks whether to go on.
const STEPS_BETWEEN_CHECKS: i32 = 10_000;

pub async fn connect(location: &Location, purpose: OpenPurpose) -> Result<Database, Error> {
    let mut options = location.options.clone().create_if_missing(false).foreign_keys(true);
    if purpose == OpenPurpose::State && location.is_in_memory {
        // Such a database lasts only while a connection to it does.
        let pool =
            SqlitePoolOptions::new().max_connections(1).idle_timeout(None).max_lifetime(None);
        // A request that ended during the test would take the connection with it.
        return Ok(pool.test_before_acquire(false).connect_lazy_with(options).into());
    }
    let path = options.get_filename().to_owned();
    if purpose == OpenPurpose::State && !path.exists() {
        create_private(&path)?;
        // Only a file that Putlog made gets a journal mode.
        options = options.journal_mode(SqliteJournalMode::Wal);
    }
    if !path.is_file() {
        return Err(missing(&path));
    }
    if purpose == OpenPurpose::ServeReadOnly {
        options = options.read_only(true);
    }
    let mut pool = SqlitePoolOptions::new().acquire_timeout(ACQUIRE_TIMEOUT);
    if purpose == OpenPurpose::State {
        // Each connection is a thread and a cache, and these are held only for a moment.
        pool = pool.max_connections(4);
    }
    // A file's connection does not drop, and each test of one is a trip to its thread.
    let pool = pool.test_before_acquire(false).connect_lazy_with(options);
    // SQLite looks at the file's header only when something is read.
    match sqlx::query("SELECT count(*) FROM sqlite_schema").execute(&pool).await {
        Ok(_) => {
            location.warn_of_unused_parameters();
            Ok(pool.into())
        }
        Err(error) => Err(unreadable(&path, &error)),
    }
}

/// The handler outlasts Putlog's hold on the connection, and from then on stops nothing.
///
/// This runs whenever Putlog takes a connection, from its own pool or from a host's. So it is also
/// where a connection gets the math functions.
pub async fn canceller(raw: &mut SqliteConnection, _: &Database) -> sqlx::Result<Canceller> {
    let is_cancelled = Arc::new(AtomicBool::new(false));
    let flag = Arc::downgrade(&is_cancelled);
    let may_go_on = move || flag.upgrade().is_none_or(|flag| !flag.load(Relaxed));
    let mut handle = raw.lock_handle().await?;
    handle.set_progress_handler(STEPS_BETWEEN_CHECKS, may_go_on);
    let has_math_functions = math::is_registered(&mut handle);
    drop(handle);
    if !has_math_functions {
        math::register(raw).await?;
    }
    Ok(Box::new(move || {
        is_cancelled.store(true, Relaxed);
        Box::pin(async {})
    }))
}

pub async fn migrate(pool: &SqlitePool, migrator: Migrator) -> Result<(), MigrateError> {
    migrator.run(pool).await
}

fn missing(path: &Path) -> Error {
    let path = path.display().to_string();
    // A server's address that lacks its scheme may carry a password.
    let looks_like_address = path.contains('@') || path.contains('=');
    let place = if looks_like_address { "that path" } else { &path };
    Error::new(format!(
        "there is no SQLite file at {place}: check the path, or give a postgres:// or mysql:// URL"
    ))
}

fn unreadable(path: &Path, error: &sqlx::Error) -> Error {
    let cause = error.as_database_error().map_or_else(|| error.to_string(), |e| e.message().into());
    Error::new(format!(
        "cannot read {} ({cause}): check that it is a SQLite database that you may open",
        path.display()
    ))
}

/// The file will hold password hashes, so only its owner may read it.
fn create_private(path: &Path) -> Result<(), Error> {
    let mut file = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut file, 0o600);
    file.append(true).create(true).open(path).map(drop).map_err(|error| {
        Error::new(format!(
            "cannot create the state database {} ({error}): choose another place with --state",
            path.display()
        ))
    })
}
