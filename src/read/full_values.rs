//! Reads records with every value in full, for what leaves Putlog or is compared with what comes in.

use futures_util::stream::BoxStream;
use futures_util::{StreamExt, TryStreamExt};
use sea_query::{Expr, ExprTrait, SelectStatement};

use super::projection::Projection;
use super::{Query, RecordData, RecordSummary};
use crate::db::{Connection, Database, DbError};
use crate::scaffold::Sort;
use crate::value::Value;

/// Fifty rows of this size, which is how many a driver reads ahead, are still a small amount of memory.
const LARGE_ROW_BYTES: i32 = 256 << 10;
/// SQLite limits how deep an expression may be.
const MAX_MEASURED_COLUMNS: usize = 200;

impl Query<'_> {
    /// One at a time. The foreign keys in `labelled` come with their parents.
    pub fn stream<'c>(
        &'c self,
        connection: &'c mut Connection,
        sort: &[Sort],
        labelled: &[usize],
    ) -> BoxStream<'c, Result<RecordData, DbError>> {
        let projection = Projection::whole(self, labelled, sort);
        let statement = projection.statement(sort);
        connection.stream(&statement).map_ok(move |row| projection.record(row)).boxed()
    }

    /// Where [`Query::stream`] would hold many large rows in memory at once, a database on which it will not.
    pub async fn database_for_large_rows(
        &self,
        connection: &mut Connection,
        sort: &[Sort],
    ) -> Result<Option<Database>, DbError> {
        let table = &self.scaffold.table;
        let dialect = self.access.dialect();
        let can_be_large = |column: &usize| {
            let ty = &table.columns[*column].ty;
            ty.can_be_long() || ty.kind.is_binary()
        };
        let columns = (0..table.columns.len()).filter(can_be_large).take(MAX_MEASURED_COLUMNS);
        let sizes = columns
            .map(|column| dialect.fill("coalesce(octet_length({}), 0)", table.column(column)));
        let Some(size) = sizes.reduce(ExprTrait::add).filter(|_| dialect.reads_ahead()) else {
            return Ok(None);
        };
        let mut rows = match self.window {
            Some(_) => Projection::whole(self, &[], sort).statement(sort),
            None => self.statement(),
        };
        let mut large = SelectStatement::new();
        large
            .column("size")
            .from_subquery(rows.clear_selects().expr_as(size, "size").take(), "putlog_sizes")
            .and_where(Expr::col("size").gt(LARGE_ROW_BYTES))
            .limit(1);
        let has_large_row = !connection.select(&large).await?.is_empty();
        Ok(has_large_row.then(|| connection.database().without_read_ahead()).flatten())
    }

    pub async fn whole_records(
        &self,
        connection: &mut Connection,
        sort: &[Sort],
    ) -> Result<Vec<RecordData>, DbError> {
        Projection::whole(self, &[], sort).records(connection, sort).await
    }

    /// Each record's label, with its value in one column.
    pub fn labels<'c>(
        &'c self,
        connection: &'c mut Connection,
        column: usize,
    ) -> BoxStream<'c, Result<(String, Value), DbError>> {
        let mut statement = self.statement();
        let columns = self.read(&[vec![column], RecordSummary::columns(self.scaffold)].concat());
        let labelled = connection.stream(statement.exprs(columns)).map_ok(|row| {
            let mut values = row.0.into_iter();
            let value = values.next().unwrap_or(Value::Null);
            (RecordSummary::take(self.access, self.scaffold, &mut values).label, value)
        });
        labelled.boxed()
    }

    /// Loads the values that were too large to come with their record.
    pub async fn complete(
        self,
        connection: &mut Connection,
        record: &mut RecordData,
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
