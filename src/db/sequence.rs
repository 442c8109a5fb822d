//! Keeps a column's sequence ahead of keys that were inserted explicitly.
//!
//! A sequence does not notice such keys, so it would later give out one that is already taken.

use sea_query::{Func, Query};

use super::{Connection, DbError, Sequence, Table};
use crate::common::ColumnId;

impl Connection {
    /// Moves the column's sequence past the highest value in the table. It does nothing if the
    /// column has no sequence, or if the database user may not advance it.
    pub async fn advance_sequence(
        &mut self,
        table: &Table,
        column_id: ColumnId,
    ) -> Result<(), DbError> {
        let sequence = table.columns[column_id].sequence.as_ref();
        let Some(sequence) = sequence.filter(|sequence| sequence.can_advance) else {
            return Ok(());
        };
        let Some(highest_key) = self.highest_value(table, column_id).await? else {
            return Ok(());
        };
        self.engine().advance_sequence(self, sequence, highest_key).await
    }

    /// Returns the column's sequence if it has not reached `key` yet and the database user may not
    /// advance it. Such a sequence may later give out `key` again.
    pub async fn find_lagging_sequence<'t>(
        &mut self,
        table: &'t Table,
        column_id: ColumnId,
        key: i128,
    ) -> Result<Option<&'t Sequence>, DbError> {
        let sequence = table.columns[column_id].sequence.as_ref();
        let Some(sequence) = sequence.filter(|sequence| !sequence.can_advance) else {
            return Ok(None);
        };
        let last_value = match self.engine().last_sequence_value(self, sequence).await? {
            Some(last_value) => Some(last_value),
            // A sequence that cannot be read has at least reached the highest key that it gave out.
            None => self.highest_value(table, column_id).await?,
        };
        let is_behind = last_value.is_none_or(|last_value| key > last_value.into());
        Ok(is_behind.then_some(sequence))
    }

    /// Returns the column's maximum, or `None` if the table is empty.
    async fn highest_value(
        &mut self,
        table: &Table,
        column_id: ColumnId,
    ) -> Result<Option<i64>, DbError> {
        let select = Query::select()
            .expr(Func::max(table.column_expr(column_id)))
            .from(table.table_ref())
            .take();
        Ok(self.select(&select).await?.first().and_then(|row| row.integer(0)))
    }
}
