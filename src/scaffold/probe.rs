//! Has the database check each fragment, and remembers what it said.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use sea_query::{Expr, ExprTrait, SelectStatement};

use super::SqlFragment;
use crate::config::nearest;
use crate::db::{Connection, StatementInfo, Table};
use crate::value::ColumnType;

/// A hook can make new SQL for ever, so the memory is emptied at this size.
const MAX_REMEMBERED: usize = 10_000;

#[derive(Default)]
pub struct SqlChecker(Mutex<HashMap<String, Arc<StatementInfo>>>);

/// Where a fragment is to stand.
#[derive(Clone, Copy)]
pub enum SqlPosition<'a> {
    Condition(&'a Table),
    Selected(&'a Table),
    Statement,
}

impl SqlChecker {
    /// Gives the fragment its binds' types, and returns the type of its value.
    pub async fn check(
        &self,
        connection: &mut Connection,
        fragment: &mut SqlFragment,
        place: SqlPosition<'_>,
    ) -> Result<ColumnType, String> {
        let dialect = connection.dialect();
        let select = |table: &Table| SelectStatement::new().from(table.reference()).take();
        let bracketed = || fragment.probe(dialect, ["(", ")"]);
        let sql = match place {
            SqlPosition::Condition(table) => {
                connection.sql_of(select(table).expr(Expr::cust("1")).and_where(bracketed()))
            }
            // In a condition too, where the database refuses an aggregate or a window function.
            SqlPosition::Selected(table) => {
                connection.sql_of(select(table).expr(bracketed()).and_where(bracketed().is_null()))
            }
            SqlPosition::Statement => connection.sql_of_spliced(fragment.probe(dialect, ["", ""])),
        };
        let description = self
            .describe(connection, sql)
            .await
            .map_err(|cause| explain(&cause, fragment, place))?;
        fragment.types.clone_from(&description.parameters);
        Ok(description.result.clone())
    }

    /// The error is the database's own complaint.
    pub(super) async fn describe(
        &self,
        connection: &mut Connection,
        sql: String,
    ) -> Result<Arc<StatementInfo>, String> {
        if let Some(description) = self.recall(&sql) {
            return Ok(description);
        }
        let description = connection.describe(&sql).await.map_err(|error| error.cause())?;
        Ok(self.remember(sql, description))
    }

    fn recall(&self, sql: &str) -> Option<Arc<StatementInfo>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).get(sql).cloned()
    }

    fn remember(&self, sql: String, description: StatementInfo) -> Arc<StatementInfo> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if known.len() >= MAX_REMEMBERED {
            known.clear();
        }
        known.entry(sql).or_insert(Arc::new(description)).clone()
    }
}

/// The database's complaint, with the column that was probably meant.
fn explain(cause: &str, fragment: &SqlFragment, place: SqlPosition) -> String {
    let (SqlPosition::Condition(table) | SqlPosition::Selected(table)) = place else {
        return format!("the database rejects this SQL: {cause}");
    };
    let complaint = cause.to_lowercase();
    let words: Vec<_> = complaint.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
    let blamed = fragment.names().filter(|name| words.contains(&name.to_lowercase().as_str()));
    let meant = blamed
        .filter(|_| words.contains(&"column"))
        .find_map(|name| nearest(name, table.columns.iter().map(|column| column.name.as_str())));
    let advice =
        meant.map(|name| format!("; did you mean the column \"{name}\"?")).unwrap_or_default();
    format!("the database rejects this SQL for {}: {cause}{advice}", table.name)
}
