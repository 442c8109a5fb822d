//! Keeps a sequence ahead of the keys that were given by hand, which it knows nothing of.

use sea_query::{Func, Query};

use super::connection::RawConnection;
use super::{Connection, DbError, Table};

/// The sequence that numbers a column.
#[derive(Clone, Debug)]
pub struct Sequence {
    /// As it is written in SQL, with any schema and quotes.
    pub name: String,
    /// Whether the database user may see its position, and set it.
    #[cfg_attr(not(feature = "postgres"), allow(dead_code))]
    pub(super) can_read: bool,
    pub(super) can_move: bool,
}

impl Connection {
    /// Makes the next key that the database counts higher than any in the table.
    pub async fn advance_sequence(&mut self, table: &Table, column: usize) -> Result<(), DbError> {
        let Some(sequence) =
            table.columns[column].sequence.as_ref().filter(|sequence| sequence.can_move)
        else {
            return Ok(());
        };
        let Some(highest) = self.highest_value(table, column).await? else {
            return Ok(());
        };
        with_engine!(RawConnection, &self.0, |engine, _| {
            engine::move_sequence(self, sequence, highest).await
        })
    }

    /// The column's sequence, if it may come to give out `key` and the user cannot move it past that.
    pub async fn sequence_stuck_below<'t>(
        &mut self,
        table: &'t Table,
        column: usize,
        key: i128,
    ) -> Result<Option<&'t Sequence>, DbError> {
        let Some(sequence) =
            table.columns[column].sequence.as_ref().filter(|sequence| !sequence.can_move)
        else {
            return Ok(None);
        };
        let position = with_engine!(RawConnection, &self.0, |engine, _| engine::sequence_position(
            self, sequence
        )
        .await);
        // Where its position cannot be read, it is at least at the highest key that it gave out.
        let position = match position? {
            Some(position) => Some(position),
            None => self.highest_value(table, column).await?,
        };
        Ok(position.is_none_or(|position| key > position.into()).then_some(sequence))
    }

    async fn highest_value(
        &mut self,
        table: &Table,
        column: usize,
    ) -> Result<Option<i64>, DbError> {
        let highest =
            Query::select().expr(Func::max(table.column(column))).from(table.reference()).take();
        Ok(self.select(&highest).await?.first().and_then(|row| row.integer(0)))
    }
}
