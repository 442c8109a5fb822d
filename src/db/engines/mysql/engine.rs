//! Implements [`Engine`] for MySQL and MariaDB.

use async_trait::async_trait;
use sea_query::SelectStatement;
use sqlx::MySqlPool;
use sqlx::error::DatabaseError;

use super::dialect::MysqlDialect;
use super::{connect, errors, introspect, save, transactions};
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

/// Positions are GTIDs (global transaction ids). Only MariaDB runs what is inside `/*M! */`, and
/// only MySQL runs what is inside `/*!80000 */`.
const REPLICATION: ReplicationQueries = ReplicationQueries {
    identity: "SELECT DATABASE()",
    log_position: "SELECT IF(@@log_bin, /*M! @@gtid_binlog_pos */
                                    /*!80000 CONCAT(@@server_uuid, NULLIF(@@gtid_executed, '')) */, NULL)",
    // On MySQL, the position starts with the primary's UUID, so that the primary is not mistaken
    // for its own replica. A server that has none of the primary's transactions is no replica
    // either.
    has_reached: "SELECT /*M! IF(@@gtid_slave_pos = '', NULL, MASTER_GTID_WAIT(position, 0) = 0) */
                         /*!80000 IF(LEFT(position, 36) = @@server_uuid
                                     OR GTID_SUBSET(done, GTID_SUBTRACT(done, @@gtid_executed)),
                                     NULL, GTID_SUBSET(done, @@gtid_executed)) */
                  FROM (SELECT position, SUBSTRING(position, 37) AS done
                        FROM (SELECT ? AS position) AS given) AS parts",
    requirement: "a replica that follows the database by GTID",
};

/// Sums a checksum of every column's definition, and counts the constraints.
const SCHEMA_FINGERPRINT: &str = "
    SELECT CONCAT_WS(' ', COUNT(*),
        SUM(CRC32(CONCAT_WS(' ', table_name, column_name, column_type, is_nullable, column_default, column_key, extra,
                            character_set_name, privileges))),
        (SELECT COUNT(*) FROM information_schema.table_constraints WHERE table_schema = DATABASE()))
    FROM information_schema.columns WHERE table_schema = DATABASE()";

pub struct MysqlEngine;

impl From<MySqlPool> for Database {
    fn from(pool: MySqlPool) -> Self {
        Self::new(&MysqlEngine, pool)
    }
}

#[async_trait]
impl Engine for MysqlEngine {
    fn name(&self) -> &'static str {
        "mysql"
    }

    fn display_name(&self) -> &'static str {
        "MySQL"
    }

    fn dialect(&self) -> &'static dyn Dialect {
        &MysqlDialect
    }

    async fn connect(
        &self,
        location: &DatabaseLocation<'_>,
        purpose: OpenPurpose,
    ) -> Result<Database, Error> {
        Ok(connect::open_pool(ServerUrl::parse(location)?, purpose).await?.into())
    }

    fn replication_queries(&self) -> Option<ReplicationQueries> {
        Some(REPLICATION)
    }

    async fn begin_write_sql(&self, database: &Database) -> Result<&'static str, DbError> {
        transactions::begin_write_sql(database).await
    }

    fn begin_snapshot_sql(&self) -> &'static str {
        "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; BEGIN"
    }

    async fn introspect(&self, connection: &mut Connection) -> Result<Schema, DbError> {
        introspect::introspect(connection).await
    }

    fn schema_fingerprint_query(&self) -> &'static str {
        SCHEMA_FINGERPRINT
    }

    async fn save_row(
        &self,
        connection: &mut Connection,
        change: &RowChange<'_>,
    ) -> Result<Key, DbError> {
        save::save_row(connection, change).await
    }

    async fn check_last_write(&self, connection: &mut Connection) -> Result<(), DbError> {
        save::check_warnings(connection, &[]).await
    }

    async fn lock_for_lookup(
        &self,
        connection: &mut Connection,
        table: &Table,
        lookup: &SelectStatement,
    ) -> Result<(), DbError> {
        transactions::lock_for_lookup(connection, table, lookup).await
    }

    /// Only MariaDB has sequences, and anyone who may use one may also advance it. `SETVAL` never
    /// moves a sequence back, and does not accept bound parameters.
    async fn advance_sequence(
        &self,
        connection: &mut Connection,
        sequence: &Sequence,
        highest_key: i64,
    ) -> Result<(), DbError> {
        connection.execute_unprepared(&format!("DO SETVAL({}, {highest_key})", sequence.name)).await
    }

    fn classify_error(&self, error: &dyn DatabaseError) -> ErrorClass {
        errors::classify(error)
    }

    fn refine_write_error(&self, error: DbError, _table: &Table) -> DbError {
        errors::refine_write_error(error)
    }

    fn is_read_only_prepare_error(&self, error: &DbError) -> bool {
        error.engine_message().contains("READ ONLY transaction")
    }

    fn violated_columns(&self, violation: &Violation, table: &Table) -> Vec<ColumnId> {
        errors::violated_columns(violation, table)
    }
}
