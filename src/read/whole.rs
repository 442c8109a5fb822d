//! Reads records with every value in full, for what leaves Putlog or is compared with what comes in.

use futures_util::stream::BoxStream;
use futures_util::{StreamExt, TryStreamExt};

use super::projection::Projection;
use super::{Query, Record, Summary};
use crate::db::{Connection, DbError};
use crate::scaffold::Sort;
use crate::value::Value;

impl Query<'_> {
    /// One at a time. The foreign keys in `labelled` come with their parents.
    pub fn stream<'c>(
        &'c self,
        connection: &'c mut Connection,
        sort: &[Sort],
        labelled: &[usize],
    ) -> BoxStream<'c, Result<Record, DbError>> {
        let projection = Projection::whole(self, labelled, sort);
        let statement = projection.statement(sort);
        connection.stream(&statement).map_ok(move |row| projection.record(row)).boxed()
    }

    pub async fn whole_records(
        &self,
        connection: &mut Connection,
        sort: &[Sort],
    ) -> Result<Vec<Record>, DbError> {
        Projection::whole(self, &[], sort).records(connection, sort).await
    }

    /// Each record's label, with its value in one column.
    pub fn labels<'c>(
        &'c self,
        connection: &'c mut Connection,
        column: usize,
    ) -> BoxStream<'c, Result<(String, Value), DbError>> {
        let mut statement = self.statement();
        let columns = self.read(&[vec![column], Summary::columns(self.scaffold)].concat());
        let labelled = connection.stream(statement.exprs(columns)).map_ok(|row| {
            let mut values = row.0.into_iter();
            let value = values.next().unwrap_or(Value::Null);
            (Summary::take(self.access, self.scaffold, &mut values).label, value)
        });
        labelled.boxed()
    }

    /// Loads the values that were too large to come with their record.
    pub async fn complete(
        self,
        connection: &mut Connection,
        record: &mut Record,
    ) -> Result<(), DbError> {
        let key = record.key(self.scaffold);
        // It has been found already, and may just have been unlinked from its parent.
        let row = Query::unscoped(self.access, self.scaffold).with_key(&key);
        for (at, _) in std::mem::take(&mut record.unloaded) {
            record.values[at] = row.whole_value(connection, at).await?;
        }
        Ok(())
    }

    /// One column of the first record, however large. A record's own values stop at 1 KiB.
    pub async fn whole_value(
        &self,
        connection: &mut Connection,
        column: usize,
    ) -> Result<Value, DbError> {
        let rows = connection.select(self.statement().exprs(self.read(&[column]))).await?;
        Ok(rows.into_iter().flat_map(|row| row.0).next().unwrap_or(Value::Null))
    }
}
