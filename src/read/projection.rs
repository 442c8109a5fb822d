//! Builds the statement that loads records with their parents' labels, and decodes its rows.
//!
//! A *parent* here is the record that a belongs-to association points at.

use sea_query::{Condition, Expr, ExprTrait, Func, JoinType, Order, SelectStatement};

use super::record::{LoadedParent, MAX_LISTED_CHARACTERS, UnloadedValue};
use super::{Query, RecordData, RecordSummary};
use crate::access::Access;
use crate::common::{AssociationId, ColumnId, Indexed};
use crate::db::{Connection, DbError, DbRow};
use crate::scaffold::{Association, Column, Direction, Scaffold, Sort};
use crate::value::{MAX_LOADED_BYTES, TypeKind, Value};

/// MySQL joins at most 61 tables, and SQLite 64. Any further foreign keys show their raw value.
const MAX_JOINS: usize = 50;

/// The select list, joins and order with which a query's records are loaded.
///
/// A result row holds the record's values, then the size of each of `size_limited_columns`, and for
/// each of `parents`, a marker that is NULL if there is no such record, and its key and label.
pub struct Projection<'a> {
    query: &'a Query<'a>,
    access: &'a Access,
    scaffold: &'a Scaffold,
    /// The columns whose values are loaded only up to [`MAX_LOADED_BYTES`].
    size_limited_columns: Vec<ColumnId>,
    /// The columns of which only the start is loaded.
    shortened_columns: &'a [ColumnId],
    /// Whether parents' labels are loaded in full. An export needs that, because an import finds
    /// records by their labels.
    keeps_full_labels: bool,
    parents: Vec<JoinedParent<'a>>,
}

/// A belongs-to association. It is joined to the target's scoped query, so a parent that the user
/// may not see appears to be missing.
struct JoinedParent<'a> {
    association_id: AssociationId,
    association: &'a Association,
    target: &'a Scaffold,
}

impl<'a> Projection<'a> {
    /// Loads every visible parent, and every value except large binary ones.
    pub fn new(query: &'a Query) -> Self {
        let Query { access, scaffold, .. } = *query;
        // Keys and the columns of associations are always loaded, because they identify rows.
        let is_size_limited = |id: &ColumnId| {
            scaffold.table.columns[*id].ty.kind.is_binary()
                && !scaffold.key.contains(id)
                && !scaffold
                    .associations
                    .iter()
                    .any(|association| association.owner_columns.contains(id))
        };
        let parent_ids = scaffold
            .columns
            .iter()
            .filter(|column| !column.hidden)
            .flat_map(Column::belongs_to_ids);
        let parents = parent_ids.filter_map(|association_id| {
            let association = &scaffold.associations[association_id];
            access.may_follow(association).then(|| JoinedParent {
                association_id,
                association,
                target: &access.catalog[association.target],
            })
        });
        Self {
            query,
            access,
            scaffold,
            size_limited_columns: scaffold.table.columns.ids().filter(is_size_limited).collect(),
            shortened_columns: &[],
            keeps_full_labels: false,
            parents: parents.take(MAX_JOINS).collect(),
        }
    }

    /// Works like [`Projection::new`], but loads only the start of the given columns.
    pub fn shortened(query: &'a Query, shortened_columns: &'a [ColumnId]) -> Self {
        let mut projection = Self { shortened_columns, ..Self::new(query) };
        // In SQLite, a column with no declared type may hold a long blob, of which only the size is
        // fetched.
        let is_untyped = |id: &ColumnId| {
            let ty = &query.scaffold.columns[*id].ty;
            ty.kind == TypeKind::Other && ty.is_dynamic()
        };
        projection
            .size_limited_columns
            .extend(shortened_columns.iter().copied().filter(is_untyped));
        projection
    }

    /// Loads every value in full. It joins only the parents of the foreign keys in `parent_columns`
    /// and `sort`.
    pub fn full(query: &'a Query, parent_columns: &[ColumnId], sort: &[Sort]) -> Self {
        let mut projection = Self::new(query);
        let columns = parent_columns.iter().copied().chain(sort.iter().map(|sort| sort.column));
        let needed =
            Vec::from_iter(columns.flat_map(|id| query.scaffold.columns[id].belongs_to_ids()));
        projection.parents.retain(|parent| needed.contains(&parent.association_id));
        Self { size_limited_columns: Vec::new(), keeps_full_labels: true, ..projection }
    }

    pub fn statement(&self, sort: &[Sort]) -> SelectStatement {
        let mut statement = self.query.statement();
        self.select_values(&mut statement);
        self.select_parents(&mut statement);
        self.add_order(&mut statement, sort);
        statement
    }

    pub async fn load_records(
        &self,
        connection: &mut Connection,
        sort: &[Sort],
    ) -> Result<Vec<RecordData>, DbError> {
        let rows = connection.select(&self.statement(sort)).await?;
        Ok(rows.into_iter().map(|row| self.decode_row(row)).collect())
    }

    /// Converts a result row of [`Projection::statement`] to a record.
    pub fn decode_row(&self, row: DbRow) -> RecordData {
        let mut row = row.0.into_iter();
        let values: Vec<Value> = row.by_ref().take(self.scaffold.value_columns().len()).collect();
        let mut unloaded = Vec::new();
        for (&column_id, size) in self.size_limited_columns.iter().zip(row.by_ref()) {
            // A value that was too large is selected as NULL. Unlike a real NULL, it has a size.
            if values[column_id].is_null()
                && let Some(size) = size.integer().and_then(|size| u64::try_from(size).ok())
            {
                unloaded.push(UnloadedValue { column_id, bytes: size });
            }
        }
        let parents = self.parents.iter().filter_map(|parent| {
            let is_found = row.next().is_some_and(|marker| !marker.is_null());
            let summary = RecordSummary::take_from_row(self.access, parent.target, &mut row);
            is_found.then_some(LoadedParent { association_id: parent.association_id, summary })
        });
        RecordData {
            values,
            unloaded_values: unloaded,
            parents: parents.collect(),
            ..RecordData::default()
        }
    }

    fn select_values(&self, statement: &mut SelectStatement) {
        let dialect = self.access.dialect();
        let size_of = |id: ColumnId| {
            Expr::from(Func::cust("length").arg(self.scaffold.table.column_expr(id)))
        };
        for (column_id, column) in self.scaffold.value_columns().with_ids() {
            let value = self.query.column(column_id);
            statement.expr(if self.shortened_columns.contains(&column_id) {
                dialect.select_truncated(value, &column.ty, MAX_LISTED_CHARACTERS)
            } else if self.size_limited_columns.contains(&column_id) {
                let is_small = size_of(column_id).lte(MAX_LOADED_BYTES as i32);
                Expr::case(is_small, dialect.select_value(value, &column.ty)).into()
            } else {
                dialect.select_value(value, &column.ty)
            });
        }
        statement.exprs(self.size_limited_columns.iter().map(|&id| size_of(id)));
    }

    fn select_parents(&self, statement: &mut SelectStatement) {
        let dialect = self.access.dialect();
        for parent in &self.parents {
            parent.join(statement, self.access, self.scaffold);
            let select_whole = |id: ColumnId| {
                dialect.select_value(parent.column(id), &parent.target.columns[id].ty)
            };
            // This marker distinguishes a missing parent from one whose label is NULL.
            statement.expr(select_whole(parent.association.target_columns[0]));
            if self.keeps_full_labels {
                statement
                    .exprs(RecordSummary::columns(parent.target).into_iter().map(select_whole));
            } else {
                statement.exprs(RecordSummary::select_exprs(self.access, parent.target, |id| {
                    parent.column(id)
                }));
            }
        }
    }

    /// Adds `ORDER BY`. A foreign key sorts by its polymorphic type, then by its parent's label.
    fn add_order(&self, statement: &mut SelectStatement, sort: &[Sort]) {
        for term in sort {
            let column = &self.scaffold.columns[term.column];
            let owner_type = column
                .belongs_to()
                .and_then(|id| self.scaffold.associations[id].owner_type.as_ref());
            let type_column = owner_type.map(|assignment| self.query.column(assignment.column_id));
            let parents = self
                .parents
                .iter()
                .filter(|parent| column.belongs_to_ids().contains(parent.association_id));
            let labels = parents.flat_map(JoinedParent::sortable_label_columns);
            // The stored value comes last, so that two parents with the same label each keep their
            // records together.
            let stored = self.query.columns(&column.source_columns);
            for expression in type_column.into_iter().chain(labels).chain(stored) {
                statement.order_by_expr(expression, term.direction.into());
            }
        }
        for column_id in self.tie_breakers(sort) {
            statement.order_by_expr(self.scaffold.table.column_expr(column_id), Order::Asc);
        }
    }

    /// Returns the columns that end the `ORDER BY`, so that the order is the same on every page.
    ///
    /// That is normally the key. With no key, a sorted list uses every sortable column, and an
    /// unsorted one uses none, so that a database view keeps its own order.
    fn tie_breakers(&self, sort: &[Sort]) -> Vec<ColumnId> {
        let scaffold = self.scaffold;
        if !scaffold.key.is_empty() || sort.is_empty() {
            return scaffold.key.clone();
        }
        scaffold
            .table
            .columns
            .ids()
            .filter(|&id| {
                scaffold.is_sortable(&scaffold.columns[id])
                    && !self.size_limited_columns.contains(&id)
            })
            .collect()
    }
}

impl JoinedParent<'_> {
    /// Adds a `LEFT JOIN` to the target's records that the user may see.
    fn join(&self, statement: &mut SelectStatement, access: &Access, owner: &Scaffold) {
        let association = self.association;
        let mut columns =
            [association.target_columns.as_slice(), &RecordSummary::columns(self.target)].concat();
        columns.sort_unstable();
        columns.dedup();
        let query = Query::new(access, self.target);
        let mut subquery = query.statement();
        for column_id in columns {
            subquery.expr_as(query.column(column_id), column_alias(column_id));
        }
        let mut join_condition: Condition = Query::unscoped(access, owner)
            .of_polymorphic_type(&association.owner_type)
            .into_condition();
        for (&target_column, &owner_column) in
            association.target_columns.iter().zip(&association.owner_columns)
        {
            join_condition = join_condition
                .add(self.column(target_column).eq(owner.table.column_expr(owner_column)));
        }
        statement.join_subquery(JoinType::LeftJoin, subquery, self.alias(), join_condition);
    }

    fn sortable_label_columns(&self) -> impl Iterator<Item = Expr> {
        let label_columns = self.target.label_columns.iter().copied();
        label_columns.filter(|&id| self.target.columns[id].ty.is_sortable).map(|id| self.column(id))
    }

    /// Refers to one of the target's columns in the joined subquery.
    fn column(&self, column_id: ColumnId) -> Expr {
        Expr::col((self.alias(), column_alias(column_id)))
    }

    /// Names the joined subquery. It cannot clash, because no scaffolded table has this prefix.
    fn alias(&self) -> String {
        format!("putlog_{}", usize::from(self.association_id))
    }
}

fn column_alias(column_id: ColumnId) -> String {
    format!("putlog_c{}", usize::from(column_id))
}

impl From<Direction> for Order {
    fn from(direction: Direction) -> Self {
        match direction {
            Direction::Ascending => Self::Asc,
            Direction::Descending => Self::Desc,
        }
    }
}
