//! Runs a statement that its caller knows only by sea-query's `QueryStatementWriter` trait.
//!
//! That trait needs the SQL backend at compile time, so this file has to list the backends. Prefer
//! `Connection::execute_statement`, which does not.

use sea_query::QueryStatementWriter;

use crate::db::statement::RenderedSql;
use crate::db::{Connection, DbError};

impl Connection {
    /// Runs an insert, an update or a delete, and returns how many rows it matched.
    pub async fn execute(
        &mut self,
        statement: &(impl QueryStatementWriter + Sync),
    ) -> Result<u64, DbError> {
        let (sql, values) = match self.engine().name() {
            #[cfg(feature = "sqlite")]
            "sqlite" => statement.build(sea_query::SqliteQueryBuilder),
            #[cfg(feature = "postgres")]
            "postgres" => statement.build(sea_query::PostgresQueryBuilder),
            #[cfg(feature = "mysql")]
            "mysql" => statement.build(sea_query::MysqlQueryBuilder),
            other => unreachable!("the engine {other} has no SQL backend"),
        };
        self.execute_rendered(RenderedSql { sql, values }).await
    }
}
