//! The scoped query. It starts from what the user may see, and its methods can only narrow that.

use sea_query::{Asterisk, Condition, Expr, ExprTrait, Func, LockType, Order, SelectStatement};

use super::projection::Projection;
use super::{Filter, Record, Sort, Summary};
use crate::db::{Connection, DbError, Dialect, Rule};
use crate::scaffold::{Access, Association, AssociationKind, Permission, Scaffold};
use crate::value::{Key, Value};

#[derive(Clone)]
pub struct Query<'a> {
    pub(super) access: &'a Access,
    pub(super) scaffold: &'a Scaffold,
    condition: Condition,
    limit: Option<u64>,
    offset: u64,
}

impl<'a> Query<'a> {
    pub fn new(access: &'a Access, scaffold: &'a Scaffold) -> Self {
        // "Any of nothing" is false.
        let may_read = access.may(Permission::Read, scaffold);
        let scope = if may_read { Condition::all() } else { Condition::any() };
        Self { access, scaffold, condition: scope, limit: None, offset: 0 }
    }

    /// The records that an association leads to from any of `owners`, each the values of its
    /// `own` columns.
    pub fn associated(
        access: &'a Access,
        owner: &Scaffold,
        association: &Association,
        owners: &[Vec<Value>],
    ) -> Self {
        let target = Self::new(access, &access.catalog[association.target]);
        let AssociationKind::ManyToMany { join, near, far } = &association.kind else {
            return target.among(&association.far, owner, &association.own, owners);
        };
        let links =
            Self::new(access, &access.catalog[*join]).among(near, owner, &association.own, owners);
        let linked = links.statement().exprs(links.columns(far)).take();
        let far = Expr::tuple(target.columns(&association.far));
        target.narrow(far.in_subquery(linked))
    }

    pub fn with_key(self, key: &Key) -> Self {
        let row = self.dialect().matching(&self.scaffold.table, &self.scaffold.key, &key.0);
        self.narrow(row)
    }

    /// Keeps the records in which each term is in one of the columns, or is the record's number.
    pub fn search(self, columns: &[usize], terms: &[&str]) -> Self {
        terms.iter().fold(self, |query, term| {
            let contains = |column| query.dialect().like_text(column, ["%", term, "%"]);
            let matches = query.columns(columns).map(contains);
            let any = matches.fold(Condition::any(), Condition::add);
            let any = any.add_option(query.numbered(term));
            query.narrow(any)
        })
    }

    pub fn filter(self, filters: &[Filter]) -> Self {
        filters.iter().fold(self, |query, filter| {
            let condition = filter.condition(query.scaffold, query.dialect());
            query.narrow(condition)
        })
    }

    pub fn window(self, limit: u64, offset: u64) -> Self {
        Self { limit: Some(limit), offset, ..self }
    }

    /// Counts no further than the window, if there is one.
    pub async fn count(&self, connection: &mut Connection) -> Result<u64, DbError> {
        let mut statement = self.statement();
        if self.limit.is_some() {
            let rows = statement.expr_as(Expr::cust("1"), "one").take();
            statement = SelectStatement::new().from_subquery(rows, "counted").take();
        }
        let rows = connection.select(statement.expr(Func::count(Expr::col(Asterisk)))).await?;
        Ok(rows.first().and_then(|row| row.integer(0)).unwrap_or_default().unsigned_abs())
    }

    /// Whole records with their parents' labels, in one statement.
    pub async fn records(
        &self,
        connection: &mut Connection,
        sort: &[Sort],
    ) -> Result<Vec<Record>, DbError> {
        let projection = Projection::new(self.access, self.scaffold);
        let mut statement = self.statement();
        projection.select(&mut statement);
        projection.order(&mut statement, sort);
        let rows = connection.select(&statement).await?;
        Ok(rows.into_iter().map(|row| projection.record(row)).collect())
    }

    /// Summaries in the order of `order`, each with the values of the `extra` columns.
    pub async fn summaries(
        &self,
        connection: &mut Connection,
        extra: &[usize],
        order: &[usize],
    ) -> Result<Vec<(Summary, Vec<Value>)>, DbError> {
        let columns = [Summary::columns(self.scaffold).as_slice(), extra].concat();
        let types = self.scaffold.types(&columns);
        let mut statement = self.statement();
        statement
            .exprs(self.columns(&columns).zip(types).map(|(c, ty)| self.dialect().read(c, ty)));
        if columns.is_empty() {
            statement.expr(Expr::cust("1"));
        }
        for column in self.columns(order) {
            statement.order_by_expr(column, Order::Asc);
        }
        let rows = connection.select(&statement).await?.into_iter().map(|row| {
            let mut values = row.0.into_iter();
            (Summary::take(self.scaffold, &mut values), values.take(extra.len()).collect())
        });
        Ok(rows.collect())
    }

    /// The record with exactly this key, and not one that the database merely takes for it.
    pub async fn find(
        self,
        connection: &mut Connection,
        key: &Key,
    ) -> Result<Option<Record>, DbError> {
        let scaffold = self.scaffold;
        match self.with_key(key).records(connection, &[]).await {
            Ok(records) => Ok(records.into_iter().find(|record| record.key(scaffold) == *key)),
            Err(error) if error.broke(&Rule::Type) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// As [`Query::find`], and holds the row against other writers until the transaction ends.
    pub async fn lock(
        self,
        transaction: &mut Connection,
        key: &Key,
    ) -> Result<Option<Record>, DbError> {
        // Apart from the read, whose outer joins cannot be locked.
        let mut lock = self.clone().with_key(key).statement();
        match transaction.select(lock.expr(Expr::cust("1")).lock(LockType::Update)).await {
            Ok(_) => self.find(transaction, key).await,
            Err(error) if error.broke(&Rule::Type) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// `FROM`, `WHERE` and the window, with nothing selected yet.
    pub(super) fn statement(&self) -> SelectStatement {
        let mut statement = SelectStatement::new();
        statement.from(self.scaffold.table.reference()).cond_where(self.condition.clone());
        if let Some(limit) = self.limit {
            statement.limit(limit).offset(self.offset);
        }
        statement
    }

    fn narrow(self, condition: impl Into<Condition>) -> Self {
        Self { condition: Condition::all().add(self.condition).add(condition), ..self }
    }

    /// Values are bound as their source's types, which can be wider than the columns' own.
    fn among(
        self,
        columns: &[usize],
        source: &Scaffold,
        from: &[usize],
        rows: &[Vec<Value>],
    ) -> Self {
        let types = source.types(from);
        let is_row = |values: &Vec<Value>| {
            let bound = values.iter().zip(&types).map(|(value, ty)| self.dialect().bind(value, ty));
            self.columns(columns)
                .zip(bound)
                .fold(Condition::all(), |all, (c, value)| all.add(c.eq(value)))
        };
        let any = rows.iter().map(is_row).fold(Condition::any(), Condition::add);
        self.narrow(any)
    }

    /// The condition for the record whose key is this whole number.
    fn numbered(&self, term: &str) -> Option<Condition> {
        let key = self.scaffold.decode_key(term)?;
        matches!(key.0[..], [Value::Integer(number)] if number.to_string() == term)
            .then(|| self.dialect().matching(&self.scaffold.table, &self.scaffold.key, &key.0))
    }

    fn columns(&self, columns: &[usize]) -> impl Iterator<Item = Expr> {
        columns.iter().map(|&column| self.scaffold.table.column(column))
    }

    fn dialect(&self) -> &'static dyn Dialect {
        self.access.catalog.dialect
    }
}
