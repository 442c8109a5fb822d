//! Loads the options that a plain column offers: the values already in it, or a query's results.

use sea_query::{ExprTrait, Order};

use super::Query;
use crate::access::{Access, ScopeParams};
use crate::common::ColumnId;
use crate::config::{Choice, Matching};
use crate::db::{Connection, DbError};
use crate::scaffold::{SearchPath, SqlFragment};
use crate::value::Value;

/// The most rows that are read to suggest tags.
const MAX_SUGGESTION_ROWS: usize = 1000;

impl Query<'_> {
    /// Loads a column's distinct values in ascending order, without NULL.
    pub async fn distinct_values(
        self,
        connection: &mut Connection,
        column_id: ColumnId,
    ) -> Result<Vec<Value>, DbError> {
        let mut statement = self.statement();
        statement
            .exprs(self.select_exprs(&[column_id]))
            .and_where(self.column(column_id).is_not_null());
        statement
            .add_group_by([self.column(column_id)])
            .order_by_expr(self.column(column_id), Order::Asc);
        Ok(connection.select(&statement).await?.into_iter().flat_map(|row| row.0).collect())
    }

    /// Loads the values of a column that contain `term`, for autocompleting tags. Values may
    /// repeat.
    pub async fn values_containing(
        self,
        connection: &mut Connection,
        column_id: ColumnId,
        term: &str,
    ) -> Result<Vec<Value>, DbError> {
        let query = self
            .search(
                &[SearchPath { through: Vec::new(), column: column_id }],
                &[term],
                Matching::Contains,
            )
            .limit_offset(MAX_SUGGESTION_ROWS as u64, 0);
        let rows =
            connection.select(query.statement().exprs(query.select_exprs(&[column_id]))).await?;
        Ok(rows.into_iter().filter_map(|row| row.0.into_iter().next()).collect())
    }
}

/// Runs a developer's options query. Each row holds a value, then optionally a label and a group.
pub async fn run_options_query(
    connection: &mut Connection,
    access: &Access,
    query: &SqlFragment,
    params: &ScopeParams,
) -> Result<Vec<Choice>, DbError> {
    let statement =
        query.render_statement(access.dialect(), |bind| access.bind_value(bind, params));
    let choices = connection.run_custom(statement).await?.into_iter().filter_map(|row| {
        let text = |index: usize| {
            row.0.get(index).filter(|value| !value.is_null()).map(|value| value.text().into_owned())
        };
        Some(Choice { value: text(0)?, label: text(1).or(text(0))?, group: text(2) })
    });
    Ok(choices.collect())
}
