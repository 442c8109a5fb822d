//! Sets up sessions.

use sqlx::migrate::{MigrateError, Migrator};
use sqlx::mysql::MySqlConnectOptions;
use sqlx::{Connection, Executor, MySql, MySqlConnection, MySqlPool, Row};

use crate::Error;
use crate::db::replica::Replication;
use crate::db::watch::Canceller;
use crate::db::{Database, Purpose, server};

/// A lax server would cut or zero a value, which MyISAM could not roll back, and would count up for
/// a key of 0. Writes that wait for someone's lock would take the whole pool. And in sqlx's UTC,
/// `DEFAULT now()` would differ from every other client's.
const SESSION: &str =
    "SET SESSION sql_mode = CONCAT(@@sql_mode, ',STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO'),
    innodb_lock_wait_timeout = 5, time_zone = @@global.time_zone";
const READ_ONLY: &str = "SET SESSION TRANSACTION READ ONLY";

/// Writes the statement that cancels this session's. Another server may have a session of that id.
const CANCEL: &str = "
    SELECT CONCAT('KILL QUERY IF(HEX(CONCAT(@@hostname, @@port)) = ', QUOTE(HEX(CONCAT(@@hostname, @@port))),
                  ', ', CONNECTION_ID(), ', 0)')";

/// Only MariaDB reads what is in `/*M! */`, and only MySQL what is in `/*!80000 */`.
pub const REPLICATION: Option<Replication> = Some(Replication {
    identity: "SELECT DATABASE()",
    position: "SELECT IF(@@log_bin, /*M! @@gtid_binlog_pos */ /*!80000 NULLIF(@@gtid_executed, '') */, NULL)",
    has_reached: "SELECT /*M! IF(@@gtid_slave_pos = '', NULL, MASTER_GTID_WAIT(position, 0) = 0) */
                         /*!80000 GTID_SUBSET(position, @@gtid_executed) */
                  FROM (SELECT ? AS position) AS given",
    needs: "a replica that follows the database by GTID",
});

pub async fn connect(location: &str, purpose: Purpose) -> Result<Database, Error> {
    let options: MySqlConnectOptions = server::parse_url(location)?;
    let name = format!("MySQL at {}:{}", options.get_host(), options.get_port());
    if options.get_database().is_none() {
        return Err(Error::new(format!("the URL for {name} names no database: end it in /name")));
    }
    let _ = server::probe(&options, &name).await?.close().await;
    let setup = match purpose {
        Purpose::ServeReadOnly => format!("{SESSION}; {READ_ONLY}"),
        _ => SESSION.into(),
    };
    Ok(server::pool::<MySql>(Some(setup)).connect_lazy_with(options).into())
}

pub async fn canceller(raw: &mut MySqlConnection, database: &Database) -> sqlx::Result<Canceller> {
    Ok(server::canceller::<MySql>(database, raw.fetch_one(CANCEL).await?.try_get_unchecked(0)?))
}

pub async fn migrate(pool: &MySqlPool, migrator: Migrator) -> Result<(), MigrateError> {
    migrator.run(pool).await
}
