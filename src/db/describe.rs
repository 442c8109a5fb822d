//! Has the database check a statement that someone else wrote, without running it.

use sea_query::{Expr, SelectStatement};
use sqlx::{AssertSqlSafe, Column, Executor, SqlSafeStr, Statement, TypeInfo};

use super::connection::RawConnection;
use super::{Connection, DbError};
use crate::value::{ColumnType, Strictness, TypeKind};

#[derive(Debug)]
pub struct StatementInfo {
    /// The engine's name for each parameter's type. Empty where it converts any value by itself.
    pub parameters: Vec<String>,
    /// The type of the first selected value.
    pub result: ColumnType,
}

impl Connection {
    pub fn sql_of(&self, statement: &SelectStatement) -> String {
        self.render(statement).0
    }

    pub fn sql_of_spliced(&self, statement: Expr) -> String {
        self.render_spliced(statement).0
    }

    /// What the driver and SQLite keep of the schema would let a statement on a dropped column pass.
    pub async fn forget_schema(&mut self) -> Result<(), DbError> {
        let touch = with_engine!(RawConnection, &mut self.0, |engine, held| {
            sqlx::Connection::clear_cached_statements(held.raw()).await.map_err(engine::error)?;
            engine::TOUCH_SCHEMA
        });
        self.command(touch).await
    }

    pub async fn describe(&mut self, sql: &str) -> Result<StatementInfo, DbError> {
        let sql = AssertSqlSafe(sql.to_owned()).into_sql_str();
        with_engine!(RawConnection, &mut self.0, |engine, held| {
            let statement = held.raw().prepare(sql).await.map_err(engine::error);
            self.settle().await?;
            let statement = match statement {
                // A read-only session of MySQL will not even look at a write, and will never run it.
                Err(error) if error.cause().contains("READ ONLY transaction") => {
                    let result = ColumnType::of(TypeKind::Other, Strictness::Anything);
                    return Ok(StatementInfo { parameters: Vec::new(), result });
                }
                prepared => prepared?,
            };
            let first = statement.columns().first().map_or("", |column| column.type_info().name());
            let result = engine::result_type(first);
            Ok(StatementInfo {
                parameters: engine::parameter_types(self, &statement).await?,
                result,
            })
        })
    }
}
