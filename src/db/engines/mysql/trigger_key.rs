//! Finds a new row on MySQL, which has no `RETURNING`, when a trigger has chosen its key.
//!
//! The rows that have the inserted values are listed before and after the insert. The new row is
//! the one that is only in the second list.

use sea_query::{Query, SelectStatement};

use crate::common::ColumnId;
use crate::db::error::expect_one_row;
use crate::db::row_change::RowChange;
use crate::db::{Assignment, Connection, DbError, ValueSource};
use crate::value::Key;

/// If this many rows already have the new row's values, the new row is not looked for.
const MAX_SIMILAR_ROWS: usize = 10_000;

/// The rows that had the same values as a new row before it was inserted.
pub struct SimilarRows {
    /// Selects the key of each row that has those values.
    lookup: SelectStatement,
    keys_before: Vec<Key>,
}

impl SimilarRows {
    /// Lists the similar rows. Returns `None` if the change is not an insert whose key a trigger
    /// chooses, or if there are too many.
    pub async fn list_before_insert(
        connection: &mut Connection,
        change: &RowChange<'_>,
    ) -> Result<Option<Self>, DbError> {
        let is_chosen_by_trigger = |&column_id: &ColumnId| {
            let column = &change.table.columns[column_id];
            column.is_filled_by_trigger && column.value_source != ValueSource::AutoIncrement
        };
        if !change.is_insert() || !change.key_columns.iter().any(is_chosen_by_trigger) {
            return Ok(None);
        }
        let lookup = lookup_statement(connection, change);
        let keys_before = select_keys(connection, &lookup).await?;
        Ok((keys_before.len() < MAX_SIMILAR_ROWS).then_some(Self { lookup, keys_before }))
    }

    /// Returns the key of the row that has been inserted since. It fails unless there is just one.
    pub async fn find_new_key(self, connection: &mut Connection) -> Result<Key, DbError> {
        let mut new_keys = select_keys(connection, &self.lookup).await?;
        new_keys.retain(|key| !self.keys_before.contains(key));
        expect_one_row(new_keys.len() as u64)?;
        Ok(new_keys.swap_remove(0))
    }
}

/// Builds the query for similar rows. It ignores values that cannot be compared, and those that the
/// trigger may replace.
fn lookup_statement(connection: &Connection, change: &RowChange) -> SelectStatement {
    let table = change.table;
    let dialect = connection.dialect();
    let mut columns = Vec::new();
    let mut values = Vec::new();
    for Assignment { column_id, value } in change.assignments {
        let column = &table.columns[*column_id];
        if column.ty.is_sortable && !column.is_filled_by_trigger {
            columns.push(*column_id);
            values.push(value.clone());
        }
    }
    Query::select()
        .exprs(dialect.select_columns(table, change.key_columns))
        .from(table.table_ref())
        .cond_where(dialect.columns_equal(table, &columns, &values))
        .limit(MAX_SIMILAR_ROWS as u64 + 1)
        .take()
}

async fn select_keys(
    connection: &mut Connection,
    lookup: &SelectStatement,
) -> Result<Vec<Key>, DbError> {
    Ok(connection.select(lookup).await?.into_iter().map(|row| Key(row.0)).collect())
}
