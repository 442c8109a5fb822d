//! Opens a pool for a SQLite file. It never creates an application's file or changes its settings.

use std::fs::OpenOptions;
use std::path::Path;

use sqlx::SqlitePool;
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions};

use super::location::SqliteLocation;
use crate::db::OpenPurpose;
use crate::db::pool::ACQUIRE_TIMEOUT;
use crate::{Error, ErrorKind};

/// Opens a pool, and checks that the file is a readable SQLite database.
pub async fn open_pool(
    location: &SqliteLocation,
    purpose: OpenPurpose,
) -> Result<SqlitePool, Error> {
    let mut options = location.options.clone().create_if_missing(false).foreign_keys(true);
    if purpose == OpenPurpose::State && location.is_in_memory {
        return Ok(in_memory_pool(options));
    }
    let path = options.get_filename().to_owned();
    if purpose == OpenPurpose::State && !path.exists() {
        create_private_file(&path)?;
        // The journal mode is stored in the file, so it is set only on one that Putlog made.
        options = options.journal_mode(SqliteJournalMode::Wal);
    }
    if !path.is_file() {
        return Err(missing_file_error(&path));
    }
    if purpose == OpenPurpose::ServeReadOnly {
        options = options.read_only(true);
    }
    let mut pool_options = SqlitePoolOptions::new().acquire_timeout(ACQUIRE_TIMEOUT);
    if purpose == OpenPurpose::State {
        // Each connection costs a thread and a cache, and the state database's connections are held
        // only for a moment.
        pool_options = pool_options.max_connections(4);
    }
    // A connection to a file is never lost, and each test of one is a round trip to its thread.
    let pool = pool_options.test_before_acquire(false).connect_lazy_with(options);
    // SQLite checks the file's header only when something is read.
    if let Err(error) = sqlx::query("SELECT count(*) FROM sqlite_schema").execute(&pool).await {
        return Err(unreadable_file_error(&path, error));
    }
    location.warn_of_unused_parameters();
    Ok(pool)
}

/// Returns a pool of one connection that is never closed, because an in-memory database lasts only
/// as long as its connection.
fn in_memory_pool(options: SqliteConnectOptions) -> SqlitePool {
    SqlitePoolOptions::new()
        .max_connections(1)
        .idle_timeout(None)
        .max_lifetime(None)
        // If a request were cancelled while sqlx tested the connection, sqlx would close the
        // connection, and the data would be lost.
        .test_before_acquire(false)
        .connect_lazy_with(options)
}

/// Creates an empty file that only its owner may read, because it will hold password hashes.
fn create_private_file(path: &Path) -> Result<(), Error> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.append(true).create(true).open(path).map(drop).map_err(|error| {
        let message = format!(
            "cannot create the state database {} ({error}): choose another place with --state",
            path.display()
        );
        Error::new(ErrorKind::Io, message).caused_by(error)
    })
}

fn missing_file_error(path: &Path) -> Error {
    let path = path.display().to_string();
    // A server's address that lacks its scheme is taken for a path, and may contain a password.
    let looks_like_address = path.contains('@') || path.contains('=');
    let shown = if looks_like_address { "that path" } else { &path };
    let message = format!(
        "there is no SQLite file at {shown}: check the path, or give a postgres:// or mysql:// URL"
    );
    Error::new(ErrorKind::Database, message)
}

fn unreadable_file_error(path: &Path, error: sqlx::Error) -> Error {
    let cause = match error.as_database_error() {
        Some(error) => error.message().into(),
        None => error.to_string(),
    };
    let message = format!(
        "cannot read {} ({cause}): check that it is a SQLite database that you may open",
        path.display()
    );
    Error::new(ErrorKind::Database, message).caused_by(error)
}
