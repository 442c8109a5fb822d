//! Implements [`Engine`] for PostgreSQL.

use std::time::Duration;

use async_trait::async_trait;
use sea_query::SelectStatement;
use sqlx::PgPool;
use sqlx::error::DatabaseError;

use super::dialect::PostgresDialect;
use super::{connect, errors, introspect, save, sequences};
use crate::Error;
use crate::common::ColumnId;
use crate::db::engine::{Engine, ReplicationQueries};
use crate::db::engines::server::ServerUrl;
use crate::db::error::ErrorClass;
use crate::db::location::DatabaseLocation;
use crate::db::row_change::RowChange;
use crate::db::{
    Connection, Database, DbError, Dialect, OpenPurpose, Schema, Sequence, Table, Violation,
};
use crate::value::Key;

const REPLICATION: ReplicationQueries = ReplicationQueries {
    identity: "SELECT concat(system_identifier, current_database()) FROM pg_control_system()",
    // With `synchronous_commit` off, a committed write may not have been flushed to disk yet. The
    // position must then include the unflushed part of the log.
    log_position: "SELECT (CASE current_setting('synchronous_commit') WHEN 'off' THEN pg_current_wal_insert_lsn()
                       ELSE pg_current_wal_flush_lsn() END)::text",
    has_reached: "SELECT CASE WHEN pg_is_in_recovery() THEN pg_last_wal_replay_lsn() >= $1::pg_lsn END",
    requirement: "a streaming standby of the database",
};

/// Hashes the `xmin` of the rows in `pg_catalog` that describe the schema. That is the id of the
/// transaction that last wrote a row, so it changes whenever the row does.
const SCHEMA_FINGERPRINT: &str = "
    SELECT concat_ws(' ', count(*), sum(hashtext(concat(c.xmin, ' ', a.xmin))),
                     (SELECT sum(hashtext(xmin::text)) FROM pg_constraint WHERE conrelid >= 16384),
                     (SELECT sum(hashtext(xmin::text)) FROM pg_enum),
                     (SELECT sum(hashtext(xmin::text)) FROM pg_policy),
                     (SELECT sum(hashtext(xmin::text)) FROM pg_trigger),
                     (SELECT sum(hashtext(xmin::text)) FROM pg_auth_members))
    FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid
    WHERE c.oid >= 16384 AND c.relpersistence <> 't' AND a.attnum > 0";

/// Selects the name of each type in a comma-separated list of OIDs, in the list's order.
const TYPE_NAMES: &str = "SELECT format_type(id, -1) FROM unnest(string_to_array($1, ',')::oid[])
                 WITH ORDINALITY AS given (id, place) ORDER BY place";

pub struct PostgresEngine;

impl From<PgPool> for Database {
    fn from(pool: PgPool) -> Self {
        Self::new(&PostgresEngine, pool)
    }
}

#[async_trait]
impl Engine for PostgresEngine {
    fn name(&self) -> &'static str {
        "postgres"
    }

    fn display_name(&self) -> &'static str {
        "PostgreSQL"
    }

    fn dialect(&self) -> &'static dyn Dialect {
        &PostgresDialect
    }

    async fn connect(
        &self,
        location: &DatabaseLocation<'_>,
        purpose: OpenPurpose,
    ) -> Result<Database, Error> {
        connect::open_database(ServerUrl::parse(location)?, purpose).await
    }

    fn replication_queries(&self) -> Option<ReplicationQueries> {
        Some(REPLICATION)
    }

    /// Without the lock timeout, writes that wait for someone else's lock would fill the pool.
    async fn begin_write_sql(&self, _database: &Database) -> Result<&'static str, DbError> {
        Ok("BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = '5s'")
    }

    fn begin_snapshot_sql(&self) -> &'static str {
        "BEGIN ISOLATION LEVEL REPEATABLE READ"
    }

    /// A full pooler has no free session through which to cancel a statement. So the server gets
    /// a time limit too, a second longer than Putlog's. A limit of 0 means none.
    fn begin_behind_pooler_sql(
        &self,
        begin: &str,
        setup: &str,
        time_limit: Option<Duration>,
    ) -> String {
        let milliseconds = time_limit.map_or(0, |limit| limit.as_millis() + 1000);
        format!("{begin}; {setup}; SET LOCAL statement_timeout = {milliseconds}")
    }

    async fn introspect(&self, connection: &mut Connection) -> Result<Schema, DbError> {
        introspect::introspect(connection).await
    }

    fn schema_fingerprint_query(&self) -> &'static str {
        SCHEMA_FINGERPRINT
    }

    async fn parameter_type_names(
        &self,
        connection: &mut Connection,
        type_ids: &[u32],
    ) -> Result<Vec<String>, DbError> {
        if type_ids.is_empty() {
            return Ok(Vec::new());
        }
        let id_list = Vec::from_iter(type_ids.iter().map(u32::to_string)).join(",");
        let rows = connection.query(TYPE_NAMES, &[&id_list]).await?;
        Ok(rows.iter().map(|row| row.text(0)).collect())
    }

    async fn save_row(
        &self,
        connection: &mut Connection,
        change: &RowChange<'_>,
    ) -> Result<Key, DbError> {
        save::save_row(connection, change).await
    }

    /// A row that does not exist yet cannot be locked, so competing writes queue on an advisory
    /// lock for the table's name instead.
    async fn lock_for_lookup(
        &self,
        connection: &mut Connection,
        table: &Table,
        _lookup: &SelectStatement,
    ) -> Result<(), DbError> {
        let lock = "SELECT pg_advisory_xact_lock(hashtext('putlog'), hashtext($1))::text";
        connection.query(lock, &[&table.name]).await.map(drop)
    }

    async fn advance_sequence(
        &self,
        connection: &mut Connection,
        sequence: &Sequence,
        highest_key: i64,
    ) -> Result<(), DbError> {
        sequences::advance(connection, sequence, highest_key).await
    }

    async fn last_sequence_value(
        &self,
        connection: &mut Connection,
        sequence: &Sequence,
    ) -> Result<Option<i64>, DbError> {
        sequences::last_value(connection, sequence).await
    }

    fn classify_error(&self, error: &dyn DatabaseError) -> ErrorClass {
        errors::classify(error)
    }

    fn refine_write_error(&self, error: DbError, table: &Table) -> DbError {
        errors::refine_write_error(error, table)
    }

    fn violated_columns(&self, violation: &Violation, table: &Table) -> Vec<ColumnId> {
        errors::violated_columns(violation, table)
    }
}
