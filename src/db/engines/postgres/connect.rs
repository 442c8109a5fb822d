//! Opens a pool to PostgreSQL, either directly or through a pooler such as PgBouncer.

use std::collections::HashSet;

use sqlx::{Connection, Executor, PgConnection, Postgres, Row};

use super::{errors, options};
use crate::Error;
use crate::db::engines::server::{self, FirstConnection, ServerUrl};
use crate::db::{Database, DbError, OpenPurpose};

/// Sets the session's time zone to the one that other clients get.
///
/// sqlx starts each session in UTC, where `DEFAULT now()` would differ from every other client's.
/// That also hides the server's configured zone. So unless the role or the database sets a zone,
/// this takes the log's zone, which `initdb` sets to the server's zone. [`setup_sql`] fills in
/// `{is_local}`.
const RESTORE_TIME_ZONE: &str = "
    SELECT set_config('TimeZone', coalesce((
        SELECT substr(setting, length('timezone=') + 1)
        FROM pg_db_role_setting, unnest(setconfig) AS setting
        WHERE setting ILIKE 'timezone=%'
          AND setdatabase IN (0, (SELECT oid FROM pg_database WHERE datname = current_database()))
          AND setrole IN (0, (SELECT oid FROM pg_roles WHERE rolname = session_user))
        ORDER BY setrole DESC, setdatabase DESC LIMIT 1), current_setting('log_timezone')), {is_local})";

/// Checks that the server accepts the login, finds out whether there is a pooler, and opens a pool.
pub async fn open_database(url: ServerUrl, purpose: OpenPurpose) -> Result<Database, Error> {
    let target = options::parse_url(url)?;
    let FirstConnection { connection, options } = target.connect_first().await?;
    let connections = [connection, target.connect_with(&options).await?];
    let has_pooler = detect_pooler(connections)
        .await
        .map_err(|error| DbError::from_sqlx(error, errors::classify))?;
    let setup_sql = setup_sql(purpose, has_pooler);
    if !has_pooler {
        let pool = server::pool_options::<Postgres>(Some(setup_sql)).connect_lazy_with(options);
        return Ok(pool.into());
    }
    // Behind a pooler, neither settings nor prepared statements outlast a transaction.
    let options = options.statement_cache_capacity(0);
    let pool = server::pool_options::<Postgres>(None).connect_lazy_with(options);
    let mut database = Database::from(pool);
    database.pooler_setup_sql = Some(setup_sql.into());
    Ok(database)
}

/// Returns the SQL that sets up a session. Behind a pooler, each setting is local to the
/// transaction, or it would affect the pooler's other clients.
fn setup_sql(purpose: OpenPurpose, has_pooler: bool) -> String {
    let time_zone = RESTORE_TIME_ZONE.replace("{is_local}", &has_pooler.to_string());
    let read_only = match purpose {
        OpenPurpose::ServeReadOnly if has_pooler => "; SET TRANSACTION READ ONLY",
        OpenPurpose::ServeReadOnly => "; SET default_transaction_read_only = on",
        OpenPurpose::Serve | OpenPurpose::State => "",
    };
    // The extra digits make a float's text exact. The last argument of `set_config` is `is_local`.
    format!("{time_zone}, set_config('extra_float_digits', '2', {has_pooler}){read_only}")
}

/// Returns whether the connections go through a pooler in transaction mode, and closes them.
///
/// Without a pooler, each connection has a server process of its own for its whole life. So there
/// is a pooler if the two share a process, or if either reaches more than one.
async fn detect_pooler(mut connections: [PgConnection; 2]) -> sqlx::Result<bool> {
    let mut process_ids = [HashSet::<String>::new(), HashSet::new()];
    // The order is irregular. Otherwise a round-robin pooler could keep each on one process.
    for index in [0, 0, 1, 0, 1, 1, 1, 0].repeat(2) {
        let row = connections[index].fetch_one("SELECT pg_backend_pid()::text").await?;
        process_ids[index].insert(row.try_get(0)?);
    }
    for connection in connections {
        connection.close().await?;
    }
    Ok(process_ids[0] == process_ids[1] || process_ids.iter().any(|ids| ids.len() > 1))
}
