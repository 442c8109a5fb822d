//! Finds a new row on MySQL, which has no `RETURNING`, when a trigger has chosen its key.
//!
//! The rows that have the inserted values are listed before and after. The new row is the difference.

use sea_query::{Query, SelectStatement};

use crate::db::change::{RowChange, exactly_one};
use crate::db::{Connection, DbError, ValueSource};
use crate::value::{Key, Value};

/// With more rows than this that are just like the new one, it is not looked for.
const MAX_ALIKE: usize = 10_000;

pub struct AlikeRows {
    lookup: SelectStatement,
    keys: Vec<Key>,
}

impl AlikeRows {
    /// None where the key can be known without this.
    pub async fn before_insert(
        connection: &mut Connection,
        change: &RowChange<'_>,
    ) -> Result<Option<Self>, DbError> {
        let table = change.table;
        let is_set_by_trigger = |&column: &usize| {
            table.columns[column].is_filled_by_trigger
                && table.columns[column].fill != ValueSource::Counter
        };
        if change.key.is_some() || !change.key_columns.iter().any(is_set_by_trigger) {
            return Ok(None);
        }
        let is_comparable = |(column, _): &&(usize, Value)| {
            table.columns[*column].ty.ordered && !table.columns[*column].is_filled_by_trigger
        };
        let (columns, values): (Vec<_>, Vec<_>) =
            change.values.iter().filter(is_comparable).cloned().unzip();
        let lookup = Query::select()
            .exprs(connection.key_values(table, change.key_columns))
            .from(table.reference())
            .cond_where(connection.dialect().matching(table, &columns, &values))
            .limit(MAX_ALIKE as u64 + 1)
            .take();
        let keys = keys(connection, &lookup).await?;
        Ok((keys.len() < MAX_ALIKE).then_some(Self { lookup, keys }))
    }

    pub async fn new_key(self, connection: &mut Connection) -> Result<Key, DbError> {
        let mut now = keys(connection, &self.lookup).await?;
        now.retain(|key| !self.keys.contains(key));
        exactly_one(now.len() as u64)?;
        Ok(now.swap_remove(0))
    }
}

async fn keys(connection: &mut Connection, lookup: &SelectStatement) -> Result<Vec<Key>, DbError> {
    Ok(connection.select(lookup).await?.into_iter().map(|row| Key(row.0)).collect())
}
