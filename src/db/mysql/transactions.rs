//! Chooses how writes are isolated, and takes the lock that stands in for a unique index.

use futures_util::future::BoxFuture;
use sea_query::SelectStatement;
use sqlx::{Executor, MySqlConnection};

use crate::db::connection::RawConnection;
use crate::db::{Connection, Database, DbError, Table};

/// Under the default, `REPEATABLE READ`, a row that has been locked is still read as it was when
/// the transaction began, and a write that is based on it would undo someone else's.
const BEGIN: &str = "SET TRANSACTION ISOLATION LEVEL READ COMMITTED; BEGIN";

/// A server that logs statements for its replicas refuses to write under `READ COMMITTED`. Here
/// every read takes a shared lock instead, which also returns the row as it is.
const BEGIN_WITH_STATEMENT_LOG: &str = "SET TRANSACTION ISOLATION LEVEL SERIALIZABLE; BEGIN";

const LOG_SETTINGS: &str = "SHOW VARIABLES WHERE Variable_name IN ('log_bin', 'binlog_format')";

/// The server cannot see a deadlock between a named lock and a row lock, so the wait is short.
const LOCK_TABLE_NAME: &str =
    "SELECT GET_LOCK(CONCAT('putlog ', LEFT(SHA2(CONCAT(DATABASE(), '.', ?), 256), 48)), 2)";

pub async fn begin_writing(database: &Database) -> Result<&'static str, DbError> {
    let settings = database.acquire().await?.unprepared(LOG_SETTINGS).await?;
    let has = |value: &str| settings.iter().any(|row| row.text(1) == value);
    Ok(if has("ON") && has("STATEMENT") { BEGIN_WITH_STATEMENT_LOG } else { BEGIN })
}

/// A row that is not there yet cannot be locked, so rivals queue on the table's name instead.
pub async fn guard_lookup(
    connection: &mut Connection,
    table: &Table,
    lookup: &SelectStatement,
) -> Result<(), DbError> {
    // Other programs take no named lock. This waits for the rows that they have not yet committed.
    if let Some(lock) = table.privileges.row_lock {
        connection.select(lookup.clone().lock(lock)).await?;
    }
    #[allow(
        irrefutable_let_patterns,
        reason = "it is irrefutable in a build with this engine alone"
    )]
    if let RawConnection::Mysql(held) = &mut connection.0 {
        held.end_and_unlock = Some(end_and_unlock);
    }
    let rows = connection.catalog(LOCK_TABLE_NAME, &[&table.name]).await?;
    if rows.first().is_some_and(|row| row.flag(0)) {
        return Ok(());
    }
    let cause = format!("another write is checking the unique values of {}", table.name);
    Err(DbError::Deadlock(sqlx::Error::Io(std::io::Error::other(cause))))
}

/// A named lock belongs to the session, so it would go back to the pool with the connection.
fn end_and_unlock<'c>(
    connection: &'c mut MySqlConnection,
    end: &'static str,
) -> BoxFuture<'c, sqlx::Result<()>> {
    Box::pin(async move {
        connection.execute(end).await?;
        // The outcome is decided. This fails only on a broken connection, whose locks have gone with it.
        let _ = connection.execute("DO RELEASE_ALL_LOCKS()").await;
        Ok(())
    })
}
