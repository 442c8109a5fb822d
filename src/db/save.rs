//! Inserts, updates or deletes one row. Each write fails if it matches more than one.

use sea_query::Query;

use super::error::expect_one_row;
use super::row_change::RowChange;
use super::statement::RenderedSql;
use super::{Assignment, Connection, DbError, Table};
use crate::common::ColumnId;
use crate::value::Key;

impl Connection {
    /// Updates the row that has `old_key`, or inserts a row if that is `None`. Returns the key that
    /// the row has afterwards.
    pub async fn save_row(
        &mut self,
        table: &Table,
        key_columns: &[ColumnId],
        old_key: Option<&Key>,
        assignments: &[Assignment],
    ) -> Result<Key, DbError> {
        let engine = self.engine();
        let change = RowChange { table, key_columns, assignments, old_key };
        let saved = engine.save_row(self, &change).await;
        saved.map_err(|error| engine.refine_write_error(error, table))
    }

    /// Deletes the row that has `key`. Returns false if a trigger, a rewrite rule or row security
    /// kept the row from being deleted.
    pub async fn delete_row(
        &mut self,
        table: &Table,
        key_columns: &[ColumnId],
        key: &Key,
    ) -> Result<bool, DbError> {
        let key_condition = self.dialect().row_with_key(table, key_columns, key);
        let delete = Query::delete().from_table(table.table_ref()).cond_where(key_condition).take();
        let deleted = self.execute(&delete).await;
        match deleted.map_err(|error| self.engine().refine_write_error(error, table))? {
            0 => Ok(false),
            count => expect_one_row(count).map(|()| true),
        }
    }

    /// Returns the error to report when the database silently skipped a write to `table`.
    pub fn no_row_written_error(&self, table: &Table) -> DbError {
        self.engine().refine_write_error(DbError::UnexpectedRowCount(0), table)
    }

    /// Asks the database whether a value is valid for its column's type. This finds the column at
    /// fault when the error from a write does not name one.
    pub async fn accepts_value(&mut self, table: &Table, assignment: &Assignment) -> bool {
        let Assignment { column_id, value } = assignment;
        let ty = &table.columns[*column_id].ty;
        let dialect = self.dialect();
        let parameter = dialect.bind_as_declared_type(value, ty);
        let select = Query::select().expr(dialect.select_value(parameter, ty)).take();
        !matches!(self.select(&select).await, Err(DbError::Refused(_)))
    }

    /// Runs a write of one row that ends in a `RETURNING` clause for the key, and returns that key.
    pub(super) async fn fetch_key(&mut self, statement: RenderedSql) -> Result<Key, DbError> {
        let mut rows = self.fetch_rows(statement).await?;
        expect_one_row(rows.len() as u64)?;
        Ok(Key(rows.swap_remove(0).0))
    }

    /// Returns a `RETURNING` clause to append to the text of an insert. sea-query's MySQL backend
    /// writes none, although MariaDB supports it. So this renders a `SELECT` of the key, and
    /// replaces the keyword.
    pub(super) fn returning_clause(&self, table: &Table, key_columns: &[ColumnId]) -> String {
        let key = self.dialect().select_columns(table, key_columns);
        self.render(Query::select().exprs(key)).sql.replacen("SELECT", " RETURNING", 1)
    }
}
