//! Checks SQL fragments by asking the database to prepare them, and caches the results.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use sea_query::{Expr, ExprTrait, SelectStatement};

use super::fragment::{SqlFragment, Wrapping};
use crate::config::most_similar_name;
use crate::db::{Connection, StatementInfo, Table};
use crate::value::ColumnType;

/// The cache is emptied when it reaches this size, since hooks can generate endless new SQL.
const MAX_CACHED_STATEMENTS: usize = 10_000;

/// Finds out whether the database accepts a fragment, by preparing it and not running it.
#[derive(Default)]
pub struct SqlChecker {
    /// The database's description of each valid statement, by its SQL.
    cache: Mutex<HashMap<String, Arc<StatementInfo>>>,
}

/// Where in a statement a fragment will be used.
#[derive(Clone, Copy)]
pub enum SqlPosition<'a> {
    /// In the `WHERE` clause of a query on this table.
    Condition(&'a Table),
    /// In the select list of a query on this table.
    Selected(&'a Table),
    /// As a whole statement.
    Statement,
}

impl SqlChecker {
    /// Checks a fragment, stores the types of its binds in it, and returns the type of its value.
    /// The error is a message for whoever wrote the SQL.
    pub async fn check(
        &self,
        connection: &mut Connection,
        fragment: &mut SqlFragment,
        position: SqlPosition<'_>,
    ) -> Result<ColumnType, String> {
        let dialect = connection.dialect();
        let select = |table: &Table| SelectStatement::new().from(table.table_ref()).take();
        let bracketed = || fragment.render_untyped(dialect, Wrapping::Bracketed);
        let sql =
            match position {
                SqlPosition::Condition(table) => connection
                    .query_text(select(table).expr(Expr::cust("1")).and_where(bracketed())),
                // It goes in the `WHERE` too, so that the database rejects an aggregate or a window
                // function.
                SqlPosition::Selected(table) => connection
                    .query_text(select(table).expr(bracketed()).and_where(bracketed().is_null())),
                SqlPosition::Statement => connection
                    .custom_statement_text(fragment.render_untyped(dialect, Wrapping::Bare)),
            };
        let info = self
            .describe(connection, sql)
            .await
            .map_err(|cause| explain_rejection(&cause, fragment, position))?;
        fragment.bind_types.clone_from(&info.parameter_types);
        Ok(info.result_type.clone())
    }

    /// Returns a statement's parameter and result types. The error is the database's own message.
    pub(in crate::scaffold) async fn describe(
        &self,
        connection: &mut Connection,
        sql: String,
    ) -> Result<Arc<StatementInfo>, String> {
        if let Some(info) = self.cached(&sql) {
            return Ok(info);
        }
        let info = connection.describe(&sql).await.map_err(|error| error.engine_message())?;
        Ok(self.add_to_cache(sql, info))
    }

    fn cached(&self, sql: &str) -> Option<Arc<StatementInfo>> {
        self.cache.lock().unwrap_or_else(PoisonError::into_inner).get(sql).cloned()
    }

    fn add_to_cache(&self, sql: String, info: StatementInfo) -> Arc<StatementInfo> {
        let mut cache = self.cache.lock().unwrap_or_else(PoisonError::into_inner);
        if cache.len() >= MAX_CACHED_STATEMENTS {
            cache.clear();
        }
        cache.entry(sql).or_insert(Arc::new(info)).clone()
    }
}

/// Builds an error message from the database's own, with a hint if a column seems misspelled.
fn explain_rejection(cause: &str, fragment: &SqlFragment, position: SqlPosition) -> String {
    let (SqlPosition::Condition(table) | SqlPosition::Selected(table)) = position else {
        return format!("the database rejects this SQL: {cause}");
    };
    let hint = match suggest_column(cause, fragment, table) {
        Some(name) => format!("; did you mean the column \"{name}\"?"),
        None => String::new(),
    };
    format!("the database rejects this SQL for {}: {cause}{hint}", table.name)
}

/// If the database's message is about a column, returns the table's column that is closest to a
/// name which both the message and the fragment contain.
fn suggest_column<'t>(cause: &str, fragment: &SqlFragment, table: &'t Table) -> Option<&'t str> {
    let cause = cause.to_lowercase();
    let words: Vec<_> = cause.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
    if !words.contains(&"column") {
        return None;
    }
    fragment.identifiers().filter(|name| words.contains(&name.to_lowercase().as_str())).find_map(
        |name| most_similar_name(name, table.columns.iter().map(|column| column.name.as_str())),
    )
}
