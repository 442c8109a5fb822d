//! Chooses the isolation level for writes, and takes the lock that stands in for a unique index.

use sea_query::SelectStatement;

use crate::db::{Connection, Database, DbError, Table};

/// The usual start of a write. Under MySQL's default level, `REPEATABLE READ`, even a locked row is
/// read as it was when the transaction began. A write based on such a stale row could overwrite
/// someone else's change.
const BEGIN_READ_COMMITTED: &str = "SET TRANSACTION ISOLATION LEVEL READ COMMITTED; BEGIN";

/// The start of a write on a server that logs statements for its replicas, which refuses to write
/// under `READ COMMITTED`. At this level every read takes a shared lock, and so sees current rows.
const BEGIN_SERIALIZABLE: &str = "SET TRANSACTION ISOLATION LEVEL SERIALIZABLE; BEGIN";

const BINARY_LOG_SETTINGS: &str =
    "SHOW VARIABLES WHERE Variable_name IN ('log_bin', 'binlog_format')";

/// Takes a named lock for one table. The table's name is hashed, as a lock's name may have only 64
/// characters. It waits only 2 seconds, because the server cannot detect a deadlock between a named
/// lock and a row lock.
const TAKE_NAMED_LOCK: &str =
    "SELECT GET_LOCK(CONCAT('putlog ', LEFT(SHA2(CONCAT(DATABASE(), '.', ?), 256), 48)), 2)";

/// Returns the SQL that starts a write on this server.
pub async fn begin_write_sql(database: &Database) -> Result<&'static str, DbError> {
    let settings = database.acquire().await?.fetch_unprepared(BINARY_LOG_SETTINGS).await?;
    let has_value = |value: &str| settings.iter().any(|row| row.text(1) == value);
    // Only `log_bin` can be `ON`, and only `binlog_format` can be `STATEMENT`.
    let logs_statements = has_value("ON") && has_value("STATEMENT");
    Ok(if logs_statements { BEGIN_SERIALIZABLE } else { BEGIN_READ_COMMITTED })
}

/// Keeps other Putlog writes from adding a row that `lookup` would find. A row that does not exist
/// yet cannot be locked, so competing writes queue on a named lock for the table instead.
pub async fn lock_for_lookup(
    connection: &mut Connection,
    table: &Table,
    lookup: &SelectStatement,
) -> Result<(), DbError> {
    // Other programs do not take the named lock. This waits for their uncommitted matching rows.
    if let Some(row_lock) = table.privileges.row_lock {
        connection.select(lookup.clone().lock(row_lock)).await?;
    }
    // A named lock belongs to the session, so the end of the transaction does not release it.
    connection.guard.unlock_sql = Some("DO RELEASE_ALL_LOCKS()");
    let rows = connection.query(TAKE_NAMED_LOCK, &[&table.name]).await?;
    let has_lock = rows.first().is_some_and(|row| row.boolean(0));
    if has_lock {
        return Ok(());
    }
    // The wait may have been an undetected deadlock, so it is reported as one.
    let cause = format!("another write is checking the unique values of {}", table.name);
    Err(DbError::Deadlock(sqlx::Error::Io(std::io::Error::other(cause))))
}
