//! The options of a column of values: those that it holds, or that a query gives.

use sea_query::{ExprTrait, Order};

use super::Query;
use crate::access::{Access, ScopeParams};
use crate::config::{Choice, Matching};
use crate::db::{Connection, DbError};
use crate::scaffold::{SearchPath, SqlFragment};
use crate::value::Value;

const MAX_LISTED: usize = 1000;

impl Query<'_> {
    pub async fn different_values(
        self,
        connection: &mut Connection,
        column: usize,
    ) -> Result<Vec<Value>, DbError> {
        let mut statement = self.statement();
        statement.exprs(self.read(&[column])).and_where(self.column(column).is_not_null());
        statement
            .add_group_by([self.column(column)])
            .order_by_expr(self.column(column), Order::Asc);
        Ok(connection.select(&statement).await?.into_iter().flat_map(|row| row.0).collect())
    }

    /// The different values in one column that have `term` in them, for completing tags.
    pub async fn values_with(
        self,
        connection: &mut Connection,
        column: usize,
        term: &str,
    ) -> Result<Vec<Value>, DbError> {
        let query = self
            .search(&[SearchPath { through: Vec::new(), column }], &[term], Matching::Contains)
            .window(MAX_LISTED as u64, 0);
        let rows = connection.select(query.statement().exprs(query.read(&[column]))).await?;
        Ok(rows.into_iter().filter_map(|row| row.0.into_iter().next()).collect())
    }
}

/// Each row of the query is a value, and perhaps a label and a group.
pub async fn queried_options(
    connection: &mut Connection,
    access: &Access,
    query: &SqlFragment,
    params: &ScopeParams,
) -> Result<Vec<Choice>, DbError> {
    let statement = query.render_statement(access.dialect(), |bind| access.supply(bind, params));
    let choices = connection.run_spliced(statement).await?.into_iter().filter_map(|row| {
        let text = |nth: usize| {
            row.0.get(nth).filter(|value| !value.is_null()).map(|value| value.text().into_owned())
        };
        Some(Choice { value: text(0)?, label: text(1).or(text(0))?, group: text(2) })
    });
    Ok(choices.collect())
}
