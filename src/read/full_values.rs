//! Loads records with every value in full, however large. Exports, imports and the history need
//! this, while screens load only what they show.

use futures_util::stream::BoxStream;
use futures_util::{StreamExt, TryStreamExt};
use sea_query::{Expr, ExprTrait, SelectStatement};

use super::projection::Projection;
use super::record::UnloadedValue;
use super::{Query, RecordData, RecordSummary};
use crate::common::{ColumnId, Indexed};
use crate::db::{Connection, Database, DbError};
use crate::scaffold::Sort;
use crate::value::Value;

/// A row above this size is large. When streaming, a database driver buffers fifty rows ahead. Up
/// to this size, fifty rows take little memory.
const LARGE_ROW_BYTES: i32 = 256 << 10;
/// The most columns whose sizes are added up, because SQLite limits an expression's depth.
const MAX_MEASURED_COLUMNS: usize = 200;

/// A record's label, and its value in one column.
pub struct LabelledValue {
    pub label: String,
    pub value: Value,
}

impl Query<'_> {
    /// Streams the records one at a time. [`RecordData::parents`] is filled in only for the foreign
    /// keys in `parent_columns` and `sort`.
    pub fn stream<'c>(
        &'c self,
        connection: &'c mut Connection,
        sort: &[Sort],
        parent_columns: &[ColumnId],
    ) -> BoxStream<'c, Result<RecordData, DbError>> {
        let projection = Projection::full(self, parent_columns, sort);
        let statement = projection.statement(sort);
        connection.stream(&statement).map_ok(move |row| projection.decode_row(row)).boxed()
    }

    /// Returns a database handle that does not read ahead, if streaming this query would otherwise
    /// hold many large rows in memory. `None` means that the usual connection will do.
    pub async fn database_for_large_rows(
        &self,
        connection: &mut Connection,
        sort: &[Sort],
    ) -> Result<Option<Database>, DbError> {
        let table = &self.scaffold.table;
        let dialect = self.access.dialect();
        let can_be_large = |id: &ColumnId| {
            let ty = &table.columns[*id].ty;
            ty.can_be_long() || ty.kind.is_binary()
        };
        let columns = table.columns.ids().filter(can_be_large).take(MAX_MEASURED_COLUMNS);
        let sizes = columns.map(|id| {
            dialect.fill_template("coalesce(octet_length({}), 0)", table.column_expr(id))
        });
        let Some(row_size) = sizes.reduce(ExprTrait::add) else {
            return Ok(None);
        };
        if !dialect.reads_ahead() {
            return Ok(None);
        }
        // With a limit, the order decides which rows are read.
        let mut rows = match self.limit_offset {
            Some(_) => Projection::full(self, &[], sort).statement(sort),
            None => self.statement(),
        };
        let mut first_large_row = SelectStatement::new();
        first_large_row
            .column("size")
            .from_subquery(rows.clear_selects().expr_as(row_size, "size").take(), "putlog_sizes")
            .and_where(Expr::col("size").gt(LARGE_ROW_BYTES))
            .limit(1);
        if connection.select(&first_large_row).await?.is_empty() {
            return Ok(None);
        }
        Ok(connection.database().without_read_ahead())
    }

    /// Loads the records with every value in full. Only the parents that `sort` needs are loaded.
    pub async fn full_records(
        &self,
        connection: &mut Connection,
        sort: &[Sort],
    ) -> Result<Vec<RecordData>, DbError> {
        Projection::full(self, &[], sort).load_records(connection, sort).await
    }

    /// Streams each record's label, paired with its value in one column.
    pub fn stream_labels<'c>(
        &'c self,
        connection: &'c mut Connection,
        column_id: ColumnId,
    ) -> BoxStream<'c, Result<LabelledValue, DbError>> {
        let mut statement = self.statement();
        let columns =
            self.select_exprs(&[vec![column_id], RecordSummary::columns(self.scaffold)].concat());
        let labelled = connection.stream(statement.exprs(columns)).map_ok(|row| {
            let mut values = row.0.into_iter();
            let value = values.next().unwrap_or(Value::Null);
            let summary = RecordSummary::take_from_row(self.access, self.scaffold, &mut values);
            LabelledValue { label: summary.label, value }
        });
        labelled.boxed()
    }

    /// Loads the values listed in [`RecordData::unloaded_values`] into the record.
    pub async fn load_large_values(
        self,
        connection: &mut Connection,
        record: &mut RecordData,
    ) -> Result<(), DbError> {
        let key = record.key(self.scaffold);
        // The scope was checked when the record was loaded. It is not checked again, because the
        // record may just have been unlinked from its parent.
        let row = Query::unscoped(self.access, self.scaffold).with_key(&key);
        for UnloadedValue { column_id, .. } in std::mem::take(&mut record.unloaded_values) {
            record.values[column_id] = row.full_value(connection, column_id).await?;
        }
        Ok(())
    }

    /// Loads one column of the first record, however large. Returns NULL if there is no record.
    pub async fn full_value(
        &self,
        connection: &mut Connection,
        column_id: ColumnId,
    ) -> Result<Value, DbError> {
        let rows =
            connection.select(self.statement().exprs(self.select_exprs(&[column_id]))).await?;
        Ok(rows.into_iter().flat_map(|row| row.0).next().unwrap_or(Value::Null))
    }
}
