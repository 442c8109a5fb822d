//! Opens a pool to MySQL or MariaDB, and sets up each of its sessions.

use sqlx::{Connection, MySql, MySqlPool};

use super::options;
use crate::Error;
use crate::db::OpenPurpose;
use crate::db::engines::server::{self, FirstConnection, ServerUrl};

/// The settings for each session:
///
/// - Strict mode. Otherwise the server would truncate or zero a bad value, which a MyISAM table
///   could not roll back.
/// - `NO_AUTO_VALUE_ON_ZERO`, so that a key of 0 is stored, and not replaced by the next number.
/// - A short lock wait. Otherwise writes that wait for someone else's lock would fill the pool.
/// - The server's time zone. sqlx starts each session in UTC, where `DEFAULT now()` would store a
///   different time than it does for other clients.
const SESSION_SETUP: &str =
    "SET SESSION sql_mode = CONCAT(@@sql_mode, ',STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO'),
    innodb_lock_wait_timeout = 5, time_zone = @@global.time_zone";

/// Checks that the server accepts the login, and opens a pool.
pub async fn open_pool(url: ServerUrl, purpose: OpenPurpose) -> Result<MySqlPool, Error> {
    let FirstConnection { connection, options } = options::parse_url(url)?.connect_first().await?;
    let _ = connection.close().await;
    let setup_sql = match purpose {
        OpenPurpose::ServeReadOnly => format!("{SESSION_SETUP}; SET SESSION TRANSACTION READ ONLY"),
        OpenPurpose::Serve | OpenPurpose::State => SESSION_SETUP.into(),
    };
    Ok(server::pool_options::<MySql>(Some(setup_sql)).connect_lazy_with(options))
}
