//! Loads the groups of a grouped list, each with its label, count and calculations.

use jiff::SignedDuration;
use sea_query::{Asterisk, Expr, ExprTrait, Func, Order, SelectStatement};

use super::calculate::{AggregateQuery, AggregateRow};
use super::fetch::decode_count;
use super::filter::TypeFamily;
use super::{Aggregate, AggregateResult, Grouping, PageInfo, Query, RecordSummary};
use crate::access::Access;
use crate::common::{AssociationId, ColumnId};
use crate::db::{Connection, DbError};
use crate::scaffold::Association;
use crate::value::{ColumnType, Strictness, TypeKind, Value};

/// How far ahead a time zone's offset changes are taken into account: ten years. Later instants use
/// the last of those offsets.
const CLOCK_CHANGES_AHEAD: SignedDuration = SignedDuration::from_hours(24 * 3653);

/// The records that share one value of the grouping column.
pub struct RecordGroup {
    /// The shared value. A composite or polymorphic foreign key has several. For a calendar unit,
    /// it is the unit's first day.
    pub values: Vec<Value>,
    /// For a foreign key, the label of the record that it points at, if the user can see that
    /// record.
    pub label: Option<String>,
    pub count: u64,
    pub results: Vec<AggregateResult>,
}

impl Query<'_> {
    pub(super) async fn count_groups(
        &self,
        connection: &mut Connection,
        grouping: &Grouping,
    ) -> Result<u64, DbError> {
        let groups = AggregateQuery::new(self, &[]).statement(self, self.group_keys(grouping));
        let mut count = SelectStatement::new();
        let rows = connection
            .select(count.expr(Func::count(Expr::col(Asterisk))).from_subquery(groups, "counted"))
            .await?;
        Ok(decode_count(&rows))
    }

    /// Loads one page of groups. They are sorted largest first if the grouping asks for that, and
    /// then by label or value, with the NULL group last.
    pub(super) async fn load_groups(
        &self,
        connection: &mut Connection,
        grouping: &Grouping,
        aggregates: &[Aggregate],
        page: PageInfo,
    ) -> Result<Vec<RecordGroup>, DbError> {
        let access = self.access;
        let dialect = access.dialect();
        let (owner, column) = grouping.path.last_column(access, self.scaffold);
        let aggregate_query = AggregateQuery::new(self, aggregates);
        let keys = self.group_keys(grouping);
        let key_count = keys.len();
        let mut statement = aggregate_query.ungrouped_statement(self, keys);
        // The first day of a calendar unit is selected as text.
        let text_type = ColumnType::new(TypeKind::Text { max: None }, Strictness::Declared);
        for (index, ty) in owner.column_types(&column.source_columns).into_iter().enumerate() {
            statement.expr(dialect.select_value(
                AggregateQuery::key(index),
                grouping.unit.map_or(ty, |_| &text_type),
            ));
        }
        if grouping.is_ranked {
            statement
                .order_by_expr(AggregateQuery::rank().is_null(), Order::Asc)
                .order_by_expr(AggregateQuery::rank(), Order::Desc);
        }
        statement.order_by_expr(AggregateQuery::key(0).is_null(), Order::Asc);
        let parents = Vec::from_iter(
            column
                .belongs_to_ids()
                .map(|id| &owner.associations[id])
                .filter(|association| access.may_follow(association)),
        );
        for association in &parents {
            select_label_and_sort(&mut statement, access, association);
        }
        for index in 0..key_count {
            statement.order_by_expr(AggregateQuery::key(index), Order::Asc);
        }
        let rows = connection.select(statement.limit(page.size).offset(page.offset())).await?;
        let groups = rows.into_iter().map(|row| {
            let mut row = row.0.into_iter();
            let AggregateRow { record_count, results } = aggregate_query.take_from_row(&mut row);
            let values = Vec::from_iter(row.by_ref().take(column.source_columns.len()));
            // A polymorphic foreign key selects a label for each type, and at most one applies.
            let labels = Vec::from_iter(
                parents
                    .iter()
                    .filter_map(|association| take_label(&mut row, access, association, &values)),
            );
            RecordGroup { label: labels.into_iter().next(), values, count: record_count, results }
        });
        Ok(groups.collect())
    }

    /// Returns the `GROUP BY` expressions: the column's stored values, followed by anything else
    /// that is needed to tell groups apart.
    fn group_keys(&self, grouping: &Grouping) -> Vec<Expr> {
        let dialect = self.access.dialect();
        let path = &grouping.path;
        let (_, column) = path.last_column(self.access, self.scaffold);
        let mut keys = Vec::from_iter(
            column.source_columns.iter().map(|&id| self.value_through(&path.route.through, id)),
        );
        if let Some(unit) = grouping.unit {
            let value = keys.remove(0);
            let first_day = dialect.fill_template(
                &dialect.first_day_template(unit),
                self.in_user_time_zone(value.clone(), &path.ty),
            );
            // A value that is in no week or month, such as a zero date, is a group by itself.
            keys.push(Func::coalesce([first_day, dialect.select_value(value, &path.ty)]).into());
        } else if path.ty.kind.is_text()
            && path.family != TypeFamily::ForeignKey
            && let Some(exact_bytes) = dialect.text_as_bytes(keys[0].clone())
        {
            // The engine's collation would merge texts that differ in case or accents.
            keys.push(exact_bytes);
        }
        keys
    }

    /// Converts an instant to the user's time zone, so that it falls on the user's day. Values of
    /// other types are unchanged.
    fn in_user_time_zone(&self, value: Expr, ty: &ColumnType) -> Expr {
        let access = self.access;
        let until = access.now.saturating_add(CLOCK_CHANGES_AHEAD).unwrap_or(access.now);
        access.dialect().shift_time_zone(
            value,
            ty,
            &ty.zone_shifts(&access.preferences.zone, until),
        )
    }

    /// Returns the SQL for a column that is reached by following the foreign keys in `through`.
    fn value_through(&self, through: &[AssociationId], column_id: ColumnId) -> Expr {
        let Some((&first, rest)) = through.split_first() else {
            return self.column(column_id);
        };
        let association = &self.scaffold.associations[first];
        let value = parent_value(
            self.access,
            association,
            self.columns(&association.owner_columns).collect(),
            |target| target.value_through(rest, column_id),
        );
        // A polymorphic foreign key that names another type yields NULL.
        let has_this_type = Self::unscoped(self.access, self.scaffold)
            .of_polymorphic_type(&association.owner_type)
            .into_condition();
        Expr::case(has_this_type, value).into()
    }
}

/// Builds a subquery for one value of the record that `foreign_key` points at. It yields NULL if
/// the user cannot see that record.
fn parent_value(
    access: &Access,
    association: &Association,
    foreign_key: Vec<Expr>,
    select_value: impl Fn(&Query) -> Expr,
) -> Expr {
    let target = Query::new(access, &access.catalog[association.target]);
    let mut visible_parents = target.statement();
    let mut subquery = SelectStatement::new();
    for (index, (target_column, owner_value)) in
        target.columns(&association.target_columns).zip(foreign_key).enumerate()
    {
        visible_parents.expr_as(target_column, format!("k{index}"));
        subquery.and_where(Expr::col(("putlog_parent", format!("k{index}"))).eq(owner_value));
    }
    visible_parents.expr_as(select_value(&target), "value");
    subquery
        .column(("putlog_parent", "value"))
        .from_subquery(visible_parents, "putlog_parent")
        .limit(1)
        .take()
        .into()
}

/// Selects the summary of the record that a group's foreign key points at, and sorts by its label.
fn select_label_and_sort(
    statement: &mut SelectStatement,
    access: &Access,
    association: &Association,
) {
    let target = &access.catalog[association.target];
    // A polymorphic foreign key's first grouping key is its type column.
    let first_key = usize::from(association.owner_type.is_some());
    let foreign_key = Vec::from_iter(
        (first_key..first_key + association.owner_columns.len()).map(AggregateQuery::key),
    );
    let parent_column = |id: ColumnId| {
        parent_value(access, association, foreign_key.clone(), |target| target.column(id))
    };
    // The first value is a marker that distinguishes a missing record from a NULL label.
    for id in [&association.target_columns[..1], &RecordSummary::columns(target)].concat() {
        statement.expr(access.dialect().select_value(parent_column(id), &target.columns[id].ty));
    }
    for &id in target.label_columns.iter().filter(|&&id| target.columns[id].ty.is_sortable) {
        statement.order_by_expr(parent_column(id), Order::Asc);
    }
}

/// Consumes what [`select_label_and_sort`] selected. Returns `None` if the record is missing or
/// hidden, or if the group's `values` name another polymorphic type.
fn take_label(
    row: &mut impl Iterator<Item = Value>,
    access: &Access,
    association: &Association,
    values: &[Value],
) -> Option<String> {
    let is_found = row.next().is_some_and(|value| !value.is_null());
    let summary = RecordSummary::take_from_row(access, &access.catalog[association.target], row);
    let has_this_type =
        association.owner_type.as_ref().is_none_or(|assignment| assignment.value == values[0]);
    (is_found && has_this_type).then(|| access.label_with_type(association, summary.label))
}
