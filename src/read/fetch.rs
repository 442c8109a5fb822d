//! Runs a scoped query.

use sea_query::{Asterisk, Expr, Func, SelectStatement};

use super::projection::Projection;
use super::{Query, RecordData, RecordSummary};
use crate::db::{Connection, ConstraintKind, DbError, DbRow};
use crate::scaffold::Sort;
use crate::value::{Key, Value};

impl Query<'_> {
    /// Counts no further than the window, if there is one.
    pub async fn count(&self, connection: &mut Connection) -> Result<u64, DbError> {
        Ok(first_count(&connection.select(&self.counting()).await?))
    }

    /// The count, or `most + 1` for any more. Passing over rows is quicker than counting them, but
    /// it reads a short list twice, so it is not for conditions that may be slow.
    pub(super) async fn count_by_probe(
        &self,
        connection: &mut Connection,
        most: u64,
    ) -> Result<u64, DbError> {
        let beyond = self
            .clone()
            .window(1, most)
            .statement()
            .expr(Expr::cust((most + 1).to_string()))
            .take();
        // With no limit, its cost alone would have PostgreSQL compile the statement each time.
        let count = self.clone().window(most + 1, 0).counting();
        let either = Func::coalesce([beyond, count].map(Expr::from));
        Ok(first_count(&connection.select(SelectStatement::new().expr(either)).await?))
    }

    /// Whole records with their parents' labels, in one statement.
    pub async fn records(
        &self,
        connection: &mut Connection,
        sort: &[Sort],
    ) -> Result<Vec<RecordData>, DbError> {
        Projection::new(self).records(connection, sort).await
    }

    /// As [`Query::records`], but with only the start of each long value in the `shortened` columns.
    /// Such records are for showing. Nothing may be written from them.
    pub async fn shortened_records(
        &self,
        connection: &mut Connection,
        sort: &[Sort],
        shortened: &[usize],
    ) -> Result<Vec<RecordData>, DbError> {
        Projection::shortened(self, shortened).records(connection, sort).await
    }

    /// Summaries in the order of `order`, each with the values of the `extra` expressions.
    pub(super) async fn summaries(
        &self,
        connection: &mut Connection,
        extra: Vec<Expr>,
        order: &[Sort],
    ) -> Result<Vec<(RecordSummary, Vec<Value>)>, DbError> {
        let mut statement = self.statement();
        statement
            .expr(Expr::cust("1"))
            .exprs(RecordSummary::select(self.access, self.scaffold, |column| self.column(column)))
            .exprs(extra);
        for sort in order {
            statement.order_by_expr(self.column(sort.column), sort.direction.into());
        }
        let rows = connection.select(&statement).await?.into_iter().map(|row| {
            // The first value is there so that something is selected even with no key or label.
            let mut values = row.0.into_iter().skip(1);
            (RecordSummary::take(self.access, self.scaffold, &mut values), values.collect())
        });
        Ok(rows.collect())
    }

    /// The record with exactly this key, and not one that the database merely takes for it.
    pub async fn find(
        self,
        connection: &mut Connection,
        key: &Key,
    ) -> Result<Option<RecordData>, DbError> {
        let scaffold = self.scaffold;
        match self.with_key(key).records(connection, &[]).await {
            Ok(records) => Ok(records.into_iter().find(|record| record.key(scaffold) == *key)),
            Err(error) if error.broke(&ConstraintKind::Type) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// As [`Query::find`], and holds the row against other writers until the transaction ends.
    pub async fn lock(
        self,
        transaction: &mut Connection,
        key: &Key,
    ) -> Result<Option<RecordData>, DbError> {
        match self.clone().with_key(key).lock_rows(transaction).await {
            Ok(()) => self.find(transaction, key).await,
            Err(error) if error.broke(&ConstraintKind::Type) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Waits for other writers of these rows, and holds the rows until the transaction ends.
    ///
    /// The caller reads them afterwards, since the outer joins of a read cannot be locked.
    pub async fn lock_rows(&self, transaction: &mut Connection) -> Result<(), DbError> {
        if let Some(lock) = self.scaffold.table.privileges.row_lock {
            transaction.select(self.statement().expr(Expr::cust("1")).lock(lock)).await?;
        }
        Ok(())
    }

    pub(super) fn counting(&self) -> SelectStatement {
        let mut statement = self.statement();
        if self.window.is_some() {
            let rows = statement.expr_as(Expr::cust("1"), "one").take();
            statement = SelectStatement::new().from_subquery(rows, "counted").take();
        }
        statement.expr(Func::count(Expr::col(Asterisk))).take()
    }

    /// The columns, in the form that decodes exactly.
    pub(super) fn read(&self, columns: &[usize]) -> Vec<Expr> {
        let read = |&at: &usize| {
            self.access.dialect().read(self.column(at), &self.scaffold.columns[at].ty)
        };
        columns.iter().map(read).collect()
    }
}

pub(super) fn first_count(rows: &[DbRow]) -> u64 {
    rows.first().and_then(|row| row.integer(0)).unwrap_or_default().unsigned_abs()
}
