//! Inserts many rows with one statement.

use sea_query::Query;

use super::connection::RawConnection;
use super::{Connection, DbError, Table, ValueSource};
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
        let keys_can_be_known = self.returns_key || !self.triggers.before_insert;
        self.can_roll_back
            && !self.hides_conflicts
            && !self.triggers.has_write_rule
            && keys_can_be_known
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
        let returns_keys = table.returns_key && !key_columns.is_empty();
        let inserted = match returns_keys {
            true => {
                let rows = self.fetch((sql + &self.returning(table, key_columns), values)).await;
                rows.map(|rows| (rows.len() as u64, rows))
            }
            false => self.run((sql, values)).await.map(|count| (count, Vec::new())),
        };
        let (count, returned) = inserted.map_err(|error| self.in_write(error, table))?;
        with_engine!(RawConnection, &self.0, |engine, _| engine::refuse_if_altered(self).await)?;
        if count != new.rows.len() as u64 {
            return Err(DbError::NotOneRow(count));
        }
        match returns_keys || key_columns.is_empty() {
            true => Ok(returned.into_iter().map(|row| Key(row.0)).collect()),
            false => self.infer_keys(new, key_columns).await,
        }
    }

    /// With no `RETURNING`, each part of a key must have been given or counted. A statement whose
    /// number of rows is known takes all of its counted keys at once, so they are evenly spaced.
    async fn infer_keys(
        &mut self,
        new: &NewRows<'_>,
        key_columns: &[usize],
    ) -> Result<Vec<Key>, DbError> {
        let unknown = || DbError::NotOneRow(0);
        let counter =
            self.catalog(self.dialect().last_counted_key().ok_or_else(unknown)?, &[]).await?;
        let [first, step] = [0, 1].map(|index| counter[0].0[index].integer().unwrap_or_default());
        let keys = new.rows.iter().zip(0..).map(|(row, nth)| {
            let part = |column: &usize| match new.columns.iter().position(|given| given == column) {
                Some(index) => Some(row[index].clone()),
                None => (new.table.columns[*column].fill == ValueSource::Counter)
                    .then(|| (first + step * nth).into()),
            };
            key_columns.iter().map(part).collect::<Option<_>>().map(Key)
        });
        keys.collect::<Option<_>>().ok_or_else(unknown)
    }
}
