//! Inserts many rows with one statement.

use sea_query::{InsertStatement, Query};

use super::{Connection, DbError, Dialect, Table, ValueSource};
use crate::common::ColumnId;
use crate::value::{Key, Value};

/// Rows to insert, which all give values for the same columns.
pub struct NewRows<'a> {
    pub table: &'a Table,
    pub columns: &'a [ColumnId],
    /// Each row has one value for each of `columns`, in the same order.
    pub rows: Vec<Vec<&'a Value>>,
}

impl Table {
    /// Whether [`Connection::insert_rows`] is as safe for this table as inserting a row at a time.
    /// A failed batch must leave nothing behind, and the database must not skip or redirect any of
    /// its rows.
    pub fn supports_bulk_insert(&self) -> bool {
        // Without `RETURNING` the keys are inferred, which goes wrong if a trigger chooses them.
        let keys_can_be_known = self.supports_returning || !self.triggers.before_insert;
        self.can_roll_back
            && !self.has_conflict_clause
            && !self.triggers.has_write_rule
            && keys_can_be_known
    }
}

impl Connection {
    /// Inserts the rows and returns their keys, in no particular order. A caller that does not need
    /// the keys passes no `key_columns`, and gets an empty list.
    pub async fn insert_rows(
        &mut self,
        new_rows: &NewRows<'_>,
        key_columns: &[ColumnId],
    ) -> Result<Vec<Key>, DbError> {
        let table = new_rows.table;
        let engine = self.engine();
        let refine_error = |error| engine.refine_write_error(error, table);
        let mut insert = self.render(&new_rows.insert_statement(self.dialect()));
        let uses_returning = table.supports_returning && !key_columns.is_empty();

        let mut returned_rows = Vec::new();
        let inserted_count = if uses_returning {
            insert.sql += &self.returning_clause(table, key_columns);
            returned_rows = self.fetch_rows(insert).await.map_err(refine_error)?;
            returned_rows.len() as u64
        } else {
            self.execute_rendered(insert).await.map_err(refine_error)?
        };
        engine.check_last_write(self).await?;
        if inserted_count != new_rows.rows.len() as u64 {
            return Err(DbError::UnexpectedRowCount(inserted_count));
        }

        if uses_returning || key_columns.is_empty() {
            return Ok(returned_rows.into_iter().map(|row| Key(row.0)).collect());
        }
        self.infer_keys(new_rows, key_columns).await
    }

    /// Works out the keys of rows that were just inserted without `RETURNING`.
    ///
    /// Each key column must have been given a value, or be auto-incremented. An insert with a known
    /// number of rows reserves all of its auto-increment values at once, so they are evenly spaced.
    async fn infer_keys(
        &mut self,
        new_rows: &NewRows<'_>,
        key_columns: &[ColumnId],
    ) -> Result<Vec<Key>, DbError> {
        let unknown_keys = || DbError::UnexpectedRowCount(0);
        let sql = self.dialect().last_insert_id_query().ok_or_else(unknown_keys)?;
        let rows = self.query(sql, &[]).await?;
        let first_id = rows[0].0[0].integer().unwrap_or_default();
        let step = rows[0].0[1].integer().unwrap_or_default();

        let mut keys = Vec::new();
        for (row, row_index) in new_rows.rows.iter().zip(0..) {
            let key = new_rows.key_of(row, key_columns, first_id + step * row_index);
            keys.push(key.ok_or_else(unknown_keys)?);
        }
        Ok(keys)
    }
}

impl NewRows<'_> {
    fn insert_statement(&self, dialect: &dyn Dialect) -> InsertStatement {
        let columns = || self.columns.iter().map(|&column_id| &self.table.columns[column_id]);
        let mut insert = Query::insert();
        insert.into_table(self.table.table_ref());
        insert.columns(columns().map(|column| column.name.clone()));
        for row in &self.rows {
            let parameters =
                columns().zip(row).map(|(column, value)| dialect.bind(value, &column.ty));
            insert.values_panic(parameters);
        }
        insert
    }

    /// Returns one row's key, or `None` if the database chose a part of it in some other way than
    /// by auto-increment.
    fn key_of(
        &self,
        row: &[&Value],
        key_columns: &[ColumnId],
        auto_increment_id: i128,
    ) -> Option<Key> {
        let mut key = Vec::new();
        for &key_column in key_columns {
            let given = self.columns.iter().zip(row).find(|(column, _)| **column == key_column);
            if let Some((_, &value)) = given {
                key.push(value.clone());
            } else if self.table.columns[key_column].value_source == ValueSource::AutoIncrement {
                key.push(auto_increment_id.into());
            } else {
                return None;
            }
        }
        Some(Key(key))
    }
}
