//! Implements [`Engine`] for SQLite.

use async_trait::async_trait;
use sea_query::SelectStatement;
use sqlx::SqlitePool;
use sqlx::error::DatabaseError;

use super::dialect::SqliteDialect;
use super::location::SqliteLocation;
use super::{connect, errors, introspect};
use crate::Error;
use crate::common::ColumnId;
use crate::db::engine::Engine;
use crate::db::error::ErrorClass;
use crate::db::location::DatabaseLocation;
use crate::db::row_change::RowChange;
use crate::db::{Connection, Database, DbError, Dialect, OpenPurpose, Schema, Table, Violation};
use crate::value::Key;

pub struct SqliteEngine;

impl From<SqlitePool> for Database {
    fn from(pool: SqlitePool) -> Self {
        Self::new(&SqliteEngine, pool)
    }
}

#[async_trait]
impl Engine for SqliteEngine {
    fn name(&self) -> &'static str {
        "sqlite"
    }

    fn display_name(&self) -> &'static str {
        "SQLite"
    }

    fn dialect(&self) -> &'static dyn Dialect {
        &SqliteDialect
    }

    fn is_server(&self) -> bool {
        false
    }

    async fn connect(
        &self,
        location: &DatabaseLocation<'_>,
        purpose: OpenPurpose,
    ) -> Result<Database, Error> {
        Ok(connect::open_pool(&SqliteLocation::parse(location)?, purpose).await?.into())
    }

    /// Takes the write lock at once, because upgrading a read lock later fails instead of waiting.
    async fn begin_write_sql(&self, _database: &Database) -> Result<&'static str, DbError> {
        Ok("BEGIN IMMEDIATE")
    }

    fn begin_snapshot_sql(&self) -> &'static str {
        "BEGIN"
    }

    async fn introspect(&self, connection: &mut Connection) -> Result<Schema, DbError> {
        introspect::introspect(connection).await
    }

    fn schema_fingerprint_query(&self) -> &'static str {
        "PRAGMA schema_version"
    }

    /// SQLite checks its cached copy of the schema only when a statement reads from the file.
    fn reload_schema_sql(&self) -> &'static str {
        "SELECT 1 FROM sqlite_schema LIMIT 1"
    }

    async fn save_row(
        &self,
        connection: &mut Connection,
        change: &RowChange<'_>,
    ) -> Result<Key, DbError> {
        let mut statement = change.render_returning_key(&SqliteDialect);
        if change.table.has_conflict_clause {
            // `ON CONFLICT REPLACE` would silently delete the other row. `OR ABORT` is not added
            // for every table, because it also overrides any `OR IGNORE` in the table's triggers.
            statement.sql = statement.sql.replacen(' ', " OR ABORT ", 1);
        }
        connection.fetch_key(statement).await
    }

    /// Does nothing, because a write transaction has already locked the whole database.
    async fn lock_for_lookup(
        &self,
        _connection: &mut Connection,
        _table: &Table,
        _lookup: &SelectStatement,
    ) -> Result<(), DbError> {
        Ok(())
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
