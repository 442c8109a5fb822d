//! Runs a [`Query`]: counts, loads and locks its records.

use sea_query::{Asterisk, Expr, Func, SelectStatement};

use super::projection::Projection;
use super::{Query, RecordData, RecordSummary};
use crate::common::ColumnId;
use crate::db::{Connection, ConstraintKind, DbError, DbRow};
use crate::scaffold::Sort;
use crate::value::{Key, Value};

/// A record's summary, with the further values that were selected beside it.
pub(super) struct SummaryRow {
    pub summary: RecordSummary,
    pub extra_values: Vec<Value>,
}

impl Query<'_> {
    /// Counts the records, stopping at the query's limit if it has one.
    pub async fn count(&self, connection: &mut Connection) -> Result<u64, DbError> {
        Ok(decode_count(&connection.select(&self.count_statement()).await?))
    }

    /// Returns the count, or `max_count + 1` if there are more than `max_count` records.
    ///
    /// It first probes for a row at offset `max_count`, because skipping rows is faster than
    /// counting them. If there is no such row, the records are read a second time to count them, so
    /// do not use this with slow conditions.
    pub(super) async fn count_by_probe(
        &self,
        connection: &mut Connection,
        max_count: u64,
    ) -> Result<u64, DbError> {
        // The probe yields `max_count + 1` if the row exists, and otherwise NULL.
        let probe = self
            .clone()
            .limit_offset(1, max_count)
            .statement()
            .expr(Expr::cust((max_count + 1).to_string()))
            .take();
        // Without a limit, the estimated cost would make PostgreSQL JIT-compile the statement.
        let count = self.clone().limit_offset(max_count + 1, 0).count_statement();
        let probe_or_count = Func::coalesce([probe, count].map(Expr::from));
        Ok(decode_count(&connection.select(SelectStatement::new().expr(probe_or_count)).await?))
    }

    /// Loads the records, and the labels of the records that they belong to, in one statement.
    /// Large binary values are left out, and listed in [`RecordData::unloaded_values`].
    pub async fn records(
        &self,
        connection: &mut Connection,
        sort: &[Sort],
    ) -> Result<Vec<RecordData>, DbError> {
        Projection::new(self).load_records(connection, sort).await
    }

    /// Works like [`Query::records`], but loads only the start of long values in the `shortened`
    /// columns. Such records are for display only, and must never be written back.
    pub async fn shortened_records(
        &self,
        connection: &mut Connection,
        sort: &[Sort],
        shortened: &[ColumnId],
    ) -> Result<Vec<RecordData>, DbError> {
        Projection::shortened(self, shortened).load_records(connection, sort).await
    }

    /// Loads each record's key and label, along with the values of the `extra` expressions.
    pub(super) async fn summaries(
        &self,
        connection: &mut Connection,
        extra: Vec<Expr>,
        order: &[Sort],
    ) -> Result<Vec<SummaryRow>, DbError> {
        let mut statement = self.statement();
        statement
            .expr(Expr::cust("1"))
            .exprs(RecordSummary::select_exprs(self.access, self.scaffold, |id| self.column(id)))
            .exprs(extra);
        for sort in order {
            statement.order_by_expr(self.column(sort.column), sort.direction.into());
        }
        let rows = connection.select(&statement).await?.into_iter().map(|row| {
            // The first value is there so that something is selected even with no key or label.
            let mut values = row.0.into_iter().skip(1);
            let summary = RecordSummary::take_from_row(self.access, self.scaffold, &mut values);
            SummaryRow { summary, extra_values: values.collect() }
        });
        Ok(rows.collect())
    }

    /// Loads the record with exactly this key, or returns `None`.
    ///
    /// The key is compared again in Rust, because the database may ignore case or coerce types. A
    /// key of the wrong type finds nothing, and is not an error.
    pub async fn find(
        self,
        connection: &mut Connection,
        key: &Key,
    ) -> Result<Option<RecordData>, DbError> {
        let scaffold = self.scaffold;
        match self.with_key(key).records(connection, &[]).await {
            Ok(records) => Ok(records.into_iter().find(|record| record.key(scaffold) == *key)),
            Err(error) if error.violates(&ConstraintKind::Type) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Works like [`Query::find`], and also locks the row until the transaction ends.
    pub async fn lock(
        self,
        transaction: &mut Connection,
        key: &Key,
    ) -> Result<Option<RecordData>, DbError> {
        match self.clone().with_key(key).lock_rows(transaction).await {
            Ok(()) => self.find(transaction, key).await,
            Err(error) if error.violates(&ConstraintKind::Type) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Locks the rows until the transaction ends, waiting for any other writer of them.
    ///
    /// The caller loads them in a separate statement, because the statement that loads records has
    /// outer joins, which cannot be locked.
    pub async fn lock_rows(&self, transaction: &mut Connection) -> Result<(), DbError> {
        if let Some(lock) = self.scaffold.table.privileges.row_lock {
            transaction.select(self.statement().expr(Expr::cust("1")).lock(lock)).await?;
        }
        Ok(())
    }

    /// Builds the `SELECT COUNT(*)` that [`Query::count`] runs.
    pub(super) fn count_statement(&self) -> SelectStatement {
        let mut statement = self.statement();
        if self.limit_offset.is_some() {
            let rows = statement.expr_as(Expr::cust("1"), "one").take();
            statement = SelectStatement::new().from_subquery(rows, "counted").take();
        }
        statement.expr(Func::count(Expr::col(Asterisk))).take()
    }

    /// Returns the expressions that select these columns in a form that decodes without loss.
    pub(super) fn select_exprs(&self, columns: &[ColumnId]) -> Vec<Expr> {
        let dialect = self.access.dialect();
        columns
            .iter()
            .map(|&id| dialect.select_value(self.column(id), &self.scaffold.columns[id].ty))
            .collect()
    }
}

/// Reads the result of a `COUNT` statement.
pub(super) fn decode_count(rows: &[DbRow]) -> u64 {
    rows.first().and_then(|row| row.integer(0)).unwrap_or_default().unsigned_abs()
}
