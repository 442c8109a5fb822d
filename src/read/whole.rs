//! Reads records with every value in full, for what leaves Putlog or is compared with what comes in.

use futures_util::stream::BoxStream;
use futures_util::{StreamExt, TryStreamExt};

use super::projection::Projection;
use super::{Query, Record, Summary};
use crate::access::Access;
use crate::db::{Connection, DbError};
use crate::scaffold::{Scaffold, Sort};
use crate::value::Value;

impl Query<'_> {
    /// One at a time. The foreign keys in `labelled` come with their parents.
    pub fn stream<'c>(
        &'c self,
        connection: &'c mut Connection,
        sort: &[Sort],
        labelled: &[usize],
    ) -> BoxStream<'c, Result<Record, DbError>> {
        let (projection, mut statement) =
            (Projection::whole(self, labelled, sort), self.statement());
        projection.select(&mut statement);
        projection.order(&mut statement, sort);
        connection.stream(&statement).map_ok(move |row| projection.record(row)).boxed()
    }

    pub async fn whole_records(
        &self,
        connection: &mut Connection,
        sort: &[Sort],
    ) -> Result<Vec<Record>, DbError> {
        let (projection, mut statement) = (Projection::whole(self, &[], sort), self.statement());
        projection.select(&mut statement);
        projection.order(&mut statement, sort);
        let rows = connection.select(&statement).await?;
        Ok(rows.into_iter().map(|row| projection.record(row)).collect())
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
}

/// Whether any row at all has one of these rows of values, as a unique index would find.
pub async fn is_taken(
    connection: &mut Connection,
    (access, scaffold): (&Access, &Scaffold),
    columns: &[usize],
    rows: &[Vec<Value>],
) -> Result<bool, DbError> {
    let rivals = Query::unscoped(access, scaffold).with_values(columns, rows);
    Ok(!rows.is_empty() && rivals.window(1, 0).count(connection).await? > 0)
}
