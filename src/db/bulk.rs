//! Inserts many rows with one statement, and keeps a counter ahead of the keys that were given.

use sea_query::Query;

use super::connection::Link;
use super::{Connection, DbError, Fill, Table};
use crate::value::{Key, Value};

/// New rows that all have the same columns.
pub struct NewRows<'a> {
    pub table: &'a Table,
    pub columns: &'a [usize],
    pub rows: Vec<Vec<&'a Value>>,
}

impl Table {
    /// Whether [`Connection::insert_rows`] is as safe here as a row at a time.
    pub fn takes_many_rows(&self) -> bool {
        self.can_roll_back && !self.hides_conflicts && self.returns_key
    }
}

impl Connection {
    /// Returns each row's values of `key_columns`, in no order. With none, it returns nothing.
    pub async fn insert_rows(
        &mut self,
        new: &NewRows<'_>,
        key_columns: &[usize],
    ) -> Result<Vec<Key>, DbError> {
        let (table, dialect, mut insert) = (new.table, self.dialect(), Query::insert());
        let columns = || new.columns.iter().map(|&at| &table.columns[at]);
        insert.into_table(table.reference()).columns(columns().map(|column| column.name.clone()));
        for row in &new.rows {
            insert
                .values_panic(columns().zip(row).map(|(own, value)| dialect.bind(value, &own.ty)));
        }
        let (sql, values) = self.render(&insert);
        let (count, keys) = if key_columns.is_empty() {
            (self.run((sql, values)).await?, Vec::new())
        } else {
            let rows = self.fetch((sql + &self.returning(table, key_columns), values)).await?;
            (rows.len() as u64, rows.into_iter().map(|row| Key(row.0)).collect())
        };
        with_engine!(Link, &self.0, |engine, _| engine::refuse_if_altered(self).await)?;
        if count == new.rows.len() as u64 { Ok(keys) } else { Err(DbError::NotOneRow(count)) }
    }

    /// Makes the next key that the database counts higher than any in the table.
    pub async fn advance_counter(&mut self, table: &Table, column: usize) -> Result<(), DbError> {
        if !matches!(table.columns[column].fill, Fill::Counter | Fill::Computed) {
            return Ok(());
        }
        with_engine!(Link, &self.0, |engine, _| engine::advance_counter(self, table, column).await)
    }
}
