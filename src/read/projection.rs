//! What is selected for a whole record, and how its row is taken apart again.

use sea_query::{Condition, Expr, ExprTrait, Func, JoinType, Order, SelectStatement};

use super::{Query, RecordData, RecordSummary};
use crate::access::Access;
use crate::db::{Connection, DbError, DbRow};
use crate::scaffold::{Association, Column, Direction, Scaffold, Sort};
use crate::value::{TypeKind, Value};

/// A binary value is loaded up to this size. Past it, only its size is.
const MAX_LOADED_BYTES: i32 = 1024;

/// How much of a long text a list fetches. It is more than a cell shows, and more than a link to the
/// next page may hold, so a shortened value is never taken for a place in the list.
pub(super) const MAX_LISTED_CHARACTERS: usize = 1000;

/// MySQL joins at most 61 tables, and SQLite 64. Foreign keys past this many show their raw value.
const MAX_JOINS: usize = 50;

pub struct Projection<'a> {
    query: &'a Query<'a>,
    access: &'a Access,
    scaffold: &'a Scaffold,
    /// The columns that may be too large to load.
    bulky: Vec<usize>,
    /// The columns of which only the start is fetched.
    shortened: &'a [usize],
    /// An export's labels must be whole, since an import finds records by them.
    keeps_whole_labels: bool,
    parents: Vec<JoinedParent<'a>>,
}

/// A belongs-to association, joined through its target's own scoped query.
struct JoinedParent<'a> {
    position: usize,
    association: &'a Association,
    target: &'a Scaffold,
}

impl<'a> Projection<'a> {
    pub fn new(query: &'a Query) -> Self {
        let Query { access, scaffold, .. } = *query;
        let is_bulky = |at: &usize| {
            scaffold.table.columns[*at].ty.kind.is_binary()
                && !scaffold.key.contains(at)
                && !scaffold
                    .associations
                    .iter()
                    .any(|association| association.owner_columns.contains(at))
        };
        let positions =
            scaffold.columns.iter().filter(|column| !column.hidden).flat_map(Column::parents);
        let parents = positions.filter_map(|position| {
            let association =
                Some(&scaffold.associations[position]).filter(|a| access.may_follow(a))?;
            Some(JoinedParent {
                position,
                association,
                target: &access.catalog[association.target],
            })
        });
        Self {
            query,
            access,
            scaffold,
            bulky: (0..scaffold.table.columns.len()).filter(is_bulky).collect(),
            shortened: &[],
            keeps_whole_labels: false,
            parents: parents.take(MAX_JOINS).collect(),
        }
    }

    pub fn shortened(query: &'a Query, shortened: &'a [usize]) -> Self {
        let mut projection = Self { shortened, ..Self::new(query) };
        // A column with no type may hold a long blob, of which only the size is fetched.
        let is_untyped = |column: &&usize| {
            let ty = &query.scaffold.columns[**column].ty;
            ty.kind == TypeKind::Other && ty.is_dynamic()
        };
        projection.bulky.extend(shortened.iter().filter(is_untyped));
        projection
    }

    /// Every value however large, and only the parents that are wanted or sorted by.
    pub fn whole(query: &'a Query, with_parents: &[usize], sort: &[Sort]) -> Self {
        let mut projection = Self::new(query);
        let columns = with_parents.iter().copied().chain(sort.iter().map(|sort| sort.column));
        let wanted = Vec::from_iter(columns.flat_map(|at| query.scaffold.columns[at].parents()));
        projection.parents.retain(|parent| wanted.contains(&parent.position));
        Self { bulky: Vec::new(), keeps_whole_labels: true, ..projection }
    }

    pub fn statement(&self, sort: &[Sort]) -> SelectStatement {
        let mut statement = self.query.statement();
        self.select(&mut statement);
        self.order(&mut statement, sort);
        statement
    }

    pub async fn records(
        &self,
        connection: &mut Connection,
        sort: &[Sort],
    ) -> Result<Vec<RecordData>, DbError> {
        let rows = connection.select(&self.statement(sort)).await?;
        Ok(rows.into_iter().map(|row| self.record(row)).collect())
    }

    pub fn record(&self, row: DbRow) -> RecordData {
        let mut row = row.0.into_iter();
        let values: Vec<Value> = row.by_ref().take(self.scaffold.value_columns().len()).collect();
        let sizes = self.bulky.iter().zip(row.by_ref()).filter(|(at, _)| values[**at].is_null());
        let unloaded = sizes.filter_map(|(&at, size)| Some((at, size.integer()?.try_into().ok()?)));
        let unloaded = unloaded.collect();
        let parents = self.parents.iter().filter_map(|parent| {
            let is_found = row.next().is_some_and(|value| !value.is_null());
            let summary = RecordSummary::take(self.access, parent.target, &mut row);
            is_found.then_some((parent.position, summary))
        });
        RecordData { values, unloaded, parents: parents.collect(), ..RecordData::default() }
    }

    fn select(&self, statement: &mut SelectStatement) {
        let (table, dialect) = (&self.scaffold.table, self.access.dialect());
        let size = |at: usize| Expr::from(Func::cust("length").arg(table.column(at)));
        for (at, column) in self.scaffold.value_columns().iter().enumerate() {
            let value = dialect.read(self.query.column(at), &column.ty);
            statement.expr(match self.bulky.contains(&at) {
                _ if self.shortened.contains(&at) => {
                    dialect.read_start(self.query.column(at), &column.ty, MAX_LISTED_CHARACTERS)
                }
                true => Expr::case(size(at).lte(MAX_LOADED_BYTES), value).into(),
                false => value,
            });
        }
        statement.exprs(self.bulky.iter().map(|&at| size(at)));
        for parent in &self.parents {
            parent.join(statement, self.access, self.scaffold);
            // The first value tells a missing parent from one whose label is NULL.
            let first = parent.association.target_columns[0];
            statement.expr(dialect.read(parent.column(first), &parent.target.columns[first].ty));
            match self.keeps_whole_labels {
                true => statement.exprs(RecordSummary::columns(parent.target).into_iter().map(
                    |column| dialect.read(parent.column(column), &parent.target.columns[column].ty),
                )),
                false => {
                    statement.exprs(RecordSummary::select(self.access, parent.target, |column| {
                        parent.column(column)
                    }))
                }
            };
        }
    }

    fn order(&self, statement: &mut SelectStatement, sort: &[Sort]) {
        for sort in sort {
            let column = &self.scaffold.columns[sort.column];
            let parents =
                self.parents.iter().filter(|parent| column.parents().contains(&parent.position));
            let labels = parents.flat_map(|parent| {
                let sortable = parent
                    .target
                    .label_columns
                    .iter()
                    .filter(|&&at| parent.target.columns[at].ty.ordered);
                sortable.map(|&at| parent.column(at))
            });
            let stored = self.query.columns(&column.stored);
            let own_type =
                column.parent().and_then(|at| self.scaffold.associations[at].owner_type.as_ref());
            let kind = own_type.map(|(at, _)| self.query.column(*at));
            // Parents with the same label still each keep their own records together.
            for expression in kind.into_iter().chain(labels).chain(stored) {
                statement.order_by_expr(expression, sort.direction.into());
            }
        }
        for column in self.tie_breakers(sort) {
            statement.order_by_expr(self.scaffold.table.column(column), Order::Asc);
        }
    }

    /// With no key, a sorted list still needs one order for its pages. An unsorted view keeps its own.
    fn tie_breakers(&self, sort: &[Sort]) -> Vec<usize> {
        let scaffold = self.scaffold;
        if !scaffold.key.is_empty() || sort.is_empty() {
            return scaffold.key.clone();
        }
        (0..scaffold.table.columns.len())
            .filter(|&at| scaffold.is_sortable(&scaffold.columns[at]) && !self.bulky.contains(&at))
            .collect()
    }
}

impl JoinedParent<'_> {
    fn join(&self, statement: &mut SelectStatement, access: &Access, owner: &Scaffold) {
        let mut columns =
            [self.association.target_columns.as_slice(), &RecordSummary::columns(self.target)]
                .concat();
        columns.sort_unstable();
        columns.dedup();
        let query = Query::new(access, self.target);
        let mut scoped = query.statement();
        for at in columns {
            scoped.expr_as(query.column(at), column_alias(at));
        }
        let of_its_type =
            Query::unscoped(access, owner).typed(&self.association.owner_type).into_condition();
        let pairs = self.association.target_columns.iter().zip(&self.association.owner_columns);
        let on = pairs.map(|(&far, &own)| self.column(far).eq(owner.table.column(own)));
        statement.join_subquery(
            JoinType::LeftJoin,
            scoped,
            self.alias(),
            on.fold(of_its_type, Condition::add),
        );
    }

    fn column(&self, at: usize) -> Expr {
        Expr::col((self.alias(), column_alias(at)))
    }

    /// No scaffolded table has this prefix.
    fn alias(&self) -> String {
        format!("putlog_{}", self.position)
    }
}

fn column_alias(at: usize) -> String {
    format!("putlog_c{at}")
}

impl From<Direction> for Order {
    fn from(direction: Direction) -> Self {
        if direction == Direction::Descending { Self::Desc } else { Self::Asc }
    }
}
