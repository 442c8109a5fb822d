//! Inserts, updates and deletes of one row. Each fails if it touches more than one.

use sea_query::{Condition, Expr, InsertStatement, Query, ReturningClause, UpdateStatement};

use super::connection::{RawConnection, Rendered};
use super::{Connection, DbError, Table};
use crate::value::{Key, Value};

/// A new value for the column at a position.
pub type Assignment = (usize, Value);

/// One row's write, for an engine to carry out.
pub(super) struct RowChange<'a> {
    pub table: &'a Table,
    pub key_columns: &'a [usize],
    pub values: &'a [Assignment],
    /// The row's key so far. `None` for a new row.
    pub key: Option<&'a Key>,
}

impl Connection {
    /// Inserts a row, or updates the one at `key`, and returns the key that it now has.
    pub async fn save_row(
        &mut self,
        table: &Table,
        key_columns: &[usize],
        key: Option<&Key>,
        values: &[Assignment],
    ) -> Result<Key, DbError> {
        let change = RowChange { table, key_columns, values, key };
        let saved =
            with_engine!(RawConnection, &self.0, |engine, _| engine::save(self, &change).await);
        saved.map_err(|error| self.in_write(error, table))
    }

    /// Returns false where a trigger, a rule or row security kept the row from being deleted.
    pub async fn delete_row(
        &mut self,
        table: &Table,
        key_columns: &[usize],
        key: &Key,
    ) -> Result<bool, DbError> {
        let row = self.row_at(table, key_columns, key);
        let statement = Query::delete().from_table(table.reference()).cond_where(row).take();
        match self.execute(&statement).await.map_err(|error| self.in_write(error, table))? {
            0 => Ok(false),
            count => exactly_one(count).map(|()| true),
        }
    }

    /// The error for a write to this table that the database passed over.
    pub fn no_row_written(&self, table: &Table) -> DbError {
        self.in_write(DbError::NotOneRow(0), table)
    }

    pub(super) fn row_at(&self, table: &Table, key_columns: &[usize], key: &Key) -> Condition {
        let has_key = self.dialect().matching(table, key_columns, &key.0);
        has_key.add_option(table.without_repeated_keys())
    }

    /// Whether the engine takes `value` for that column, where its refusal named no column.
    pub async fn accepts(&mut self, table: &Table, (column, value): &Assignment) -> bool {
        let ty = &table.columns[*column].ty;
        let probe =
            with_engine!(RawConnection, &self.0, |engine, _| engine::as_declared(value, ty));
        let statement = Query::select().expr(self.dialect().read(probe, ty)).take();
        !matches!(self.select(&statement).await, Err(DbError::Refused(_)))
    }

    /// Runs a write that ends in `RETURNING` the key.
    pub(super) async fn fetch_key(&mut self, statement: Rendered) -> Result<Key, DbError> {
        let mut rows = self.fetch(statement).await?;
        exactly_one(rows.len() as u64)?;
        Ok(Key(rows.swap_remove(0).0))
    }

    /// The clause to put after an insert, since the builder writes none for MariaDB.
    pub(super) fn returning(&self, table: &Table, key_columns: &[usize]) -> String {
        let select = self.sql_of(Query::select().exprs(self.key_values(table, key_columns)));
        select.replacen("SELECT", " RETURNING", 1)
    }

    /// Some errors are refusals only in the light of the table that was written.
    pub(super) fn in_write(&self, error: DbError, table: &Table) -> DbError {
        with_engine!(RawConnection, &self.0, |engine, _| engine::in_write(error, table))
    }

    pub(super) fn key_values(&self, table: &Table, key_columns: &[usize]) -> Vec<Expr> {
        let read = |&at: &usize| self.dialect().read(table.column(at), &table.columns[at].ty);
        key_columns.iter().map(read).collect()
    }
}

impl RowChange<'_> {
    pub fn render(&self, connection: &Connection, returning_key: bool) -> Rendered {
        let dialect = connection.dialect();
        let returning = returning_key
            .then(|| Query::returning().exprs(connection.key_values(self.table, self.key_columns)));
        let bound = self.values.iter().map(|(column, value)| {
            let column = &self.table.columns[*column];
            (column.name.clone(), dialect.bind(value, &column.ty))
        });
        match self.key {
            None => connection.render(&self.insert(bound.collect(), returning)),
            Some(key) => {
                let row = connection.row_at(self.table, self.key_columns, key);
                connection.render(&self.update(bound.collect(), row, returning))
            }
        }
    }

    fn insert(
        &self,
        bound: Vec<(String, Expr)>,
        returning: Option<ReturningClause>,
    ) -> InsertStatement {
        let (names, values): (Vec<_>, Vec<_>) = bound.into_iter().unzip();
        let mut insert = Query::insert();
        insert.into_table(self.table.reference());
        if names.is_empty() {
            insert.or_default_values();
        } else {
            insert.columns(names).values_panic(values);
        }
        if let Some(returning) = returning {
            insert.returning(returning);
        }
        insert
    }

    fn update(
        &self,
        bound: Vec<(String, Expr)>,
        row: Condition,
        returning: Option<ReturningClause>,
    ) -> UpdateStatement {
        let mut update = Query::update();
        update.table(self.table.reference()).values(bound).cond_where(row);
        if let Some(returning) = returning {
            update.returning(returning);
        }
        update
    }
}

pub(super) fn exactly_one(rows: u64) -> Result<(), DbError> {
    if rows == 1 { Ok(()) } else { Err(DbError::NotOneRow(rows)) }
}
