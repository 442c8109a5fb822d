//! Sets up sessions, straight to the server or through a pooler such as PgBouncer.

use std::collections::HashSet;

use sqlx::migrate::{MigrateError, Migrator};
use sqlx::{Connection, Executor, PgConnection, PgPool, Postgres, Row};

use super::options;
use crate::Error;
use crate::db::replica::Replication;
use crate::db::server::{Probe, ServerUrl};
use crate::db::watch::Canceller;
use crate::db::{Database, OpenPurpose, server};

/// sqlx starts each session in UTC, where `DEFAULT now()` would differ from every other client's.
/// That hides the configured zone, for which the log's zone stands in: `initdb` sets both alike.
const OWN_TIME_ZONE: &str = "
    SELECT set_config('TimeZone', coalesce((
        SELECT substr(setting, length('timezone=') + 1)
        FROM pg_db_role_setting, unnest(setconfig) AS setting
        WHERE setting ILIKE 'timezone=%'
          AND setdatabase IN (0, (SELECT oid FROM pg_database WHERE datname = current_database()))
          AND setrole IN (0, (SELECT oid FROM pg_roles WHERE rolname = session_user))
        ORDER BY setrole DESC, setdatabase DESC LIMIT 1), current_setting('log_timezone')), {is_local})";

/// Writes the statement that cancels this session's. Another server may have a session of that id.
const CANCEL: &str = "
    SELECT format('SELECT pg_cancel_backend(%s) WHERE extract(epoch FROM pg_postmaster_start_time()) = %s',
                  pg_backend_pid(), extract(epoch FROM pg_postmaster_start_time()))";

pub const REPLICATION: Option<Replication> = Some(Replication {
    identity: "SELECT concat(system_identifier, current_database()) FROM pg_control_system()",
    // A commit that does not wait for the disk may lie beyond what has been flushed.
    position: "SELECT (CASE current_setting('synchronous_commit') WHEN 'off' THEN pg_current_wal_insert_lsn()
                       ELSE pg_current_wal_flush_lsn() END)::text",
    has_reached: "SELECT CASE WHEN pg_is_in_recovery() THEN pg_last_wal_replay_lsn() >= $1::pg_lsn END",
    needs: "a streaming standby of the database",
});

pub async fn connect(url: ServerUrl, purpose: OpenPurpose) -> Result<Database, Error> {
    let target = options::from_url(url)?;
    let Probe { connection, options } = target.probe().await?;
    let probes = [connection, target.connect_with(&options).await?];
    let is_pooled = share_sessions(probes).await.map_err(super::error)?;
    let setup = setup(purpose, is_pooled);
    if !is_pooled {
        return Ok(server::pool::<Postgres>(Some(setup)).connect_lazy_with(options).into());
    }
    let pool =
        server::pool::<Postgres>(None).connect_lazy_with(options.statement_cache_capacity(0));
    let mut database = Database::from(pool);
    database.pooled_setup = Some(setup.into());
    Ok(database)
}

/// Behind a pooler it must end with the transaction, or it would reach the pooler's other clients.
fn setup(purpose: OpenPurpose, is_pooled: bool) -> String {
    let zone = OWN_TIME_ZONE.replace("{is_local}", &is_pooled.to_string());
    let read_only = match (purpose, is_pooled) {
        (OpenPurpose::ServeReadOnly, true) => "; SET TRANSACTION READ ONLY",
        (OpenPurpose::ServeReadOnly, false) => "; SET default_transaction_read_only = on",
        _ => "",
    };
    format!("{zone}, set_config('extra_float_digits', '2', {is_pooled}){read_only}")
}

/// Whether there is a pooler in transaction mode. With none, each connection has one session of its own.
async fn share_sessions(mut connections: [PgConnection; 2]) -> sqlx::Result<bool> {
    let mut sessions = [HashSet::<String>::new(), HashSet::new()];
    // Irregular, or a pooler that hands its sessions round in turn could give each the same one.
    for turn in [0, 0, 1, 0, 1, 1, 1, 0].repeat(2) {
        let row = connections[turn].fetch_one("SELECT pg_backend_pid()::text").await?;
        sessions[turn].insert(row.try_get(0)?);
    }
    for connection in connections {
        connection.close().await?;
    }
    Ok(sessions[0] == sessions[1] || sessions.iter().any(|own| own.len() > 1))
}

pub async fn canceller(raw: &mut PgConnection, database: &Database) -> sqlx::Result<Canceller> {
    Ok(server::canceller::<Postgres>(database, raw.fetch_one(CANCEL).await?.try_get(0)?))
}

/// All in one transaction, since sqlx's own lock belongs to a session, which a pooler would keep.
pub async fn migrate(pool: &PgPool, mut migrator: Migrator) -> Result<(), MigrateError> {
    let begin = "BEGIN; SELECT pg_advisory_xact_lock(hashtext('putlog_migrations'))";
    let mut transaction = pool.begin_with(begin).await?;
    // The future of `run` cannot be shown to be `Send` for a connection.
    migrator.set_locking(false).run_direct(None, &mut *transaction, false).await?;
    Ok(transaction.commit().await?)
}
