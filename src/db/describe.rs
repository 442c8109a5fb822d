//! Has the database check SQL from the settings or a hook, by preparing it without running it.

use sea_query::{Expr, SelectStatement};

use super::{Connection, DbError};
use crate::value::{ColumnType, Strictness, TypeKind};

/// The types that the database found in a statement when it prepared it.
#[derive(Debug)]
pub struct StatementInfo {
    /// The engine's name for each parameter's type. It is empty for an engine that converts any
    /// parameter by itself.
    pub parameter_types: Vec<String>,
    /// The type of the first selected value.
    pub result_type: ColumnType,
}

impl Connection {
    /// Returns the text of a query, with placeholders for its parameters.
    pub fn query_text(&self, statement: &SelectStatement) -> String {
        self.render(statement).sql
    }

    /// Returns the text that [`Connection::run_custom`] would run.
    pub fn custom_statement_text(&self, statement: Expr) -> String {
        self.render_custom(statement).sql
    }

    /// Drops the prepared statements and any copy of the schema that this connection has cached.
    /// Otherwise [`Connection::describe`] could accept a statement that names a dropped column.
    pub async fn clear_schema_cache(&mut self) -> Result<(), DbError> {
        let engine = self.engine();
        let cleared = self.guard.driver().clear_statement_cache().await;
        cleared.map_err(|error| engine.convert_error(error))?;
        self.execute_unprepared(engine.reload_schema_sql()).await
    }

    /// Prepares `sql` and returns its types. It fails if the database finds fault with the SQL.
    pub async fn describe(&mut self, sql: &str) -> Result<StatementInfo, DbError> {
        let engine = self.engine();
        let prepared = self.guard.driver().prepare(sql.to_owned()).await;
        self.emulate_auto_commit().await?;
        let types = match prepared.map_err(|error| engine.convert_error(error)) {
            Ok(types) => types,
            // A read-only session may refuse even to prepare a write. That is not reported as a
            // mistake in the SQL, since the session will never run it.
            Err(error) if engine.is_read_only_prepare_error(&error) => {
                let result_type = ColumnType::new(TypeKind::Other, Strictness::Anything);
                return Ok(StatementInfo { parameter_types: Vec::new(), result_type });
            }
            Err(error) => return Err(error),
        };
        Ok(StatementInfo {
            parameter_types: engine.parameter_type_names(self, &types.parameter_type_ids).await?,
            result_type: engine.dialect().result_type(&types.first_column_type),
        })
    }
}
