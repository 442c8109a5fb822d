//! Sets up sessions.

use sqlx::migrate::{MigrateError, Migrator};
use sqlx::{Connection, Executor, MySql, MySqlConnection, MySqlPool, Row};

use super::options;
use crate::Error;
use crate::db::replica::Replication;
use crate::db::server::{Probe, ServerUrl};
use crate::db::watch::Canceller;
use crate::db::{Database, OpenPurpose, server};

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
    position: "SELECT IF(@@log_bin, /*M! @@gtid_binlog_pos */
                                    /*!80000 CONCAT(@@server_uuid, NULLIF(@@gtid_executed, '')) */, NULL)",
    // MySQL's position starts with the primary's id, so that it is not taken for its own replica. Nor is
    // a server that has none of its transactions.
    has_reached: "SELECT /*M! IF(@@gtid_slave_pos = '', NULL, MASTER_GTID_WAIT(position, 0) = 0) */
                         /*!80000 IF(LEFT(position, 36) = @@server_uuid
                                     OR GTID_SUBSET(done, GTID_SUBTRACT(done, @@gtid_executed)),
                                     NULL, GTID_SUBSET(done, @@gtid_executed)) */
                  FROM (SELECT position, SUBSTRING(position, 37) AS done
                        FROM (SELECT ? AS position) AS given) AS parts",
    needs: "a replica that follows the database by GTID",
});

pub async fn connect(url: ServerUrl, purpose: OpenPurpose) -> Result<Database, Error> {
    let Probe { connection, options } = options::from_url(url)?.probe().await?;
    let _ = connection.close().await;
    let setup = match purpose {
        OpenPurpose::ServeReadOnly => format!("{SESSION}; {READ_ONLY}"),
        _ => SESSION.into(),
    };
    Ok(server::pool::<MySql>(Some(setup)).connect_lazy_with(options).into())
}

pub async fn canceller(raw: &mut MySqlConnection, database: &Database) -> sqlx::Result<Canceller> {
    check_character_set(database)?;
    Ok(server::canceller::<MySql>(database, raw.fetch_one(CANCEL).await?.try_get_unchecked(0)?))
}

/// sqlx always sends UTF-8, so a host's pool that declares anything else would store garbled text.
fn check_character_set(database: &Database) -> sqlx::Result<()> {
    let options = database.raw::<MySql>().expect("the engine is MySQL").connect_options();
    let charset = options.get_charset();
    if server::is_utf8(charset) {
        return Ok(());
    }
    let message =
        format!("the pool's charset is {charset}, which would garble text: set it to utf8mb4");
    Err(sqlx::Error::Configuration(message.into()))
}

pub async fn migrate(pool: &MySqlPool, migrator: Migrator) -> Result<(), MigrateError> {
    migrator.run(pool).await
}
