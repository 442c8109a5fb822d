//! A list's records in groups, each with its count and calculations.

use jiff::SignedDuration;
use sea_query::{Asterisk, Expr, ExprTrait, Func, Order, SelectStatement};

use super::calculate::Totals;
use super::fetch::first_count;
use super::filter::{ColumnPath, TypeFamily};
use super::{Aggregate, AggregateResult, PageInfo, Query, RecordSummary, no_such};
use crate::access::Access;
use crate::common::Message;
use crate::db::{Connection, DbError};
use crate::scaffold::{Association, Scaffold};
use crate::value::QueryPairs;
use crate::value::calendar::CalendarUnit;
use crate::value::{ColumnType, Strictness, TypeKind, Value};

/// Ten years. Past that, the last offset holds.
const CLOCK_CHANGES_AHEAD: SignedDuration = SignedDuration::from_hours(24 * 3653);

/// What `group`, `chart` and `rank` ask for.
#[derive(Clone, Debug)]
pub struct Grouping {
    pub path: ColumnPath,
    pub unit: Option<CalendarUnit>,
    pub chart: Option<Chart>,
    /// The largest group comes first.
    pub is_ranked: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Chart {
    Bar,
    Line,
}

pub struct Group {
    /// The column's value, a foreign key's several, or a unit's first day.
    pub values: Vec<Value>,
    /// What a foreign key's record is called, if the user can see it.
    pub label: Option<String>,
    pub count: u64,
    pub results: Vec<AggregateResult>,
}

impl Grouping {
    pub(super) fn read(
        access: &Access,
        scaffold: &Scaffold,
        query: &QueryPairs,
    ) -> Result<Option<Self>, Message> {
        let bad = |name: &str| no_such(name, query.get(name));
        let chart = match query.get("chart") {
            "" => None,
            "bar" => Some(Chart::Bar),
            "line" => Some(Chart::Line),
            _ => return Err(bad("chart")),
        };
        if !matches!(query.get("rank"), "" | "true") {
            return Err(bad("rank"));
        }
        let (text, find) = (query.get("group"), |name| ColumnPath::find(access, scaffold, name));
        if text.is_empty() {
            return Ok(None);
        }
        let by_unit = || {
            let (name, unit) = text.rsplit_once(':')?;
            Some((
                find(name).filter(|path| path.family == TypeFamily::Date)?,
                Some(CalendarUnit::named(unit)?),
            ))
        };
        let found = find(text)
            .map(|path| (path, None))
            .or_else(by_unit)
            .filter(|(path, _)| path.can_group(access, scaffold));
        let (path, unit) =
            found.ok_or_else(|| Message::new("error-cannot-group").with("name", text))?;
        Ok(Some(Self { path, unit, chart, is_ranked: query.get("rank") == "true" }))
    }

    pub fn name(&self) -> String {
        Self::spelled(&self.path, self.unit)
    }

    pub fn spelled(path: &ColumnPath, unit: Option<CalendarUnit>) -> String {
        unit.map_or(path.name.clone(), |unit| format!("{}:{}", path.name, unit.name()))
    }

    pub(super) fn spell(&self, pairs: &mut QueryPairs) {
        pairs.add("group", self.name());
        if let Some(chart) = self.chart {
            pairs.add("chart", if chart == Chart::Bar { "bar" } else { "line" });
        }
        if self.is_ranked {
            pairs.add("rank", "true");
        }
    }
}

impl Query<'_> {
    pub(super) async fn count_groups(
        &self,
        connection: &mut Connection,
        grouping: &Grouping,
    ) -> Result<u64, DbError> {
        let groups = Totals::new(self, &[]).statement(self, self.group_keys(grouping));
        let mut count = SelectStatement::new();
        let rows = connection
            .select(count.expr(Func::count(Expr::col(Asterisk))).from_subquery(groups, "counted"))
            .await?;
        Ok(first_count(&rows))
    }

    /// In the order of their labels or values, with the group of NULLs last.
    pub(super) async fn groups(
        &self,
        connection: &mut Connection,
        grouping: &Grouping,
        measures: &[Aggregate],
        page: PageInfo,
    ) -> Result<Vec<Group>, DbError> {
        let (access, dialect) = (self.access, self.access.dialect());
        let (owner, column) = grouping.path.end(access, self.scaffold);
        let (totals, keys) = (Totals::new(self, measures), self.group_keys(grouping));
        let (key_count, mut statement) = (keys.len(), totals.ungrouped_statement(self, keys));
        let day = ColumnType::of(TypeKind::Text { max: None }, Strictness::Declared);
        for (nth, ty) in owner.types(&column.stored).into_iter().enumerate() {
            statement.expr(dialect.read(Totals::key(nth), grouping.unit.map_or(ty, |_| &day)));
        }
        if grouping.is_ranked {
            statement
                .order_by_expr(Totals::rank().is_null(), Order::Asc)
                .order_by_expr(Totals::rank(), Order::Desc);
        }
        statement.order_by_expr(Totals::key(0).is_null(), Order::Asc);
        let parents = Vec::from_iter(
            owner.associations[column.parents()].iter().filter(|own| access.may_follow(own)),
        );
        for association in &parents {
            add_label(&mut statement, access, association);
        }
        for nth in 0..key_count {
            statement.order_by_expr(Totals::key(nth), Order::Asc);
        }
        let rows = connection.select(statement.limit(page.size).offset(page.offset())).await?;
        let groups = rows.into_iter().map(|row| {
            let mut row = row.0.into_iter();
            let (count, results) = totals.take(&mut row);
            let values = Vec::from_iter(row.by_ref().take(column.stored.len()));
            let labels = Vec::from_iter(
                parents.iter().filter_map(|own| take_label(&mut row, access, own, &values)),
            );
            Group { label: labels.into_iter().next(), values, count, results }
        });
        Ok(groups.collect())
    }

    /// The column's stored parts, and then whatever else tells two groups apart.
    fn group_keys(&self, grouping: &Grouping) -> Vec<Expr> {
        let (dialect, path) = (self.access.dialect(), &grouping.path);
        let stored = &path.end(self.access, self.scaffold).1.stored;
        let mut keys =
            Vec::from_iter(stored.iter().map(|&at| self.value_along(&path.path.through, at)));
        if let Some(unit) = grouping.unit {
            // A value that is in no week or month, such as a zero date, is a group by itself.
            let value = keys.remove(0);
            let (day, text) = (
                dialect
                    .fill(&dialect.first_day(unit), self.on_users_clock(value.clone(), &path.ty)),
                dialect.read(value, &path.ty),
            );
            keys.push(Func::coalesce([day, text]).into());
        } else if path.ty.kind.is_text() && path.family != TypeFamily::Record {
            keys.extend(dialect.spelling(keys[0].clone()));
        }
        keys
    }

    /// An instant falls on the day that it does for the user. Any other value stays as it is.
    fn on_users_clock(&self, value: Expr, ty: &ColumnType) -> Expr {
        let access = self.access;
        let until = access.now.saturating_add(CLOCK_CHANGES_AHEAD).unwrap_or(access.now);
        access.dialect().shifted(value, ty, &ty.shifts_to(&access.preferences.zone, until))
    }

    fn value_along(&self, through: &[usize], column: usize) -> Expr {
        let Some((&first, rest)) = through.split_first() else {
            return self.column(column);
        };
        let association = &self.scaffold.associations[first];
        let value = lookup(
            self.access,
            association,
            self.columns(&association.owner_columns).collect(),
            |target| target.value_along(rest, column),
        );
        let of_its_type = Self::unscoped(self.access, self.scaffold)
            .typed(&association.owner_type)
            .into_condition();
        Expr::case(of_its_type, value).into()
    }
}

/// A value of the record that a foreign key points at. NULL where the user cannot see that record.
fn lookup(
    access: &Access,
    association: &Association,
    own: Vec<Expr>,
    value: impl Fn(&Query) -> Expr,
) -> Expr {
    let target = Query::new(access, &access.catalog[association.target]);
    let (mut scoped, mut found) = (target.statement(), SelectStatement::new());
    for (nth, (far, own)) in target.columns(&association.target_columns).zip(own).enumerate() {
        scoped.expr_as(far, format!("k{nth}"));
        found.and_where(Expr::col(("putlog_parent", format!("k{nth}"))).eq(own));
    }
    scoped.expr_as(value(&target), "value");
    found
        .column(("putlog_parent", "value"))
        .from_subquery(scoped, "putlog_parent")
        .limit(1)
        .take()
        .into()
}

fn add_label(statement: &mut SelectStatement, access: &Access, association: &Association) {
    let (target, first) =
        (&access.catalog[association.target], usize::from(association.owner_type.is_some()));
    let own = Vec::from_iter((first..first + association.owner_columns.len()).map(Totals::key));
    let find = |at: usize| lookup(access, association, own.clone(), |target| target.column(at));
    // The first value tells a missing record from one whose label is NULL.
    for at in [&association.target_columns[..1], &RecordSummary::columns(target)].concat() {
        statement.expr(access.dialect().read(find(at), &target.columns[at].ty));
    }
    for &at in target.label_columns.iter().filter(|&&at| target.columns[at].ty.ordered) {
        statement.order_by_expr(find(at), Order::Asc);
    }
}

fn take_label(
    row: &mut impl Iterator<Item = Value>,
    access: &Access,
    association: &Association,
    values: &[Value],
) -> Option<String> {
    let is_found = row.next().is_some_and(|value| !value.is_null());
    let summary = RecordSummary::take(access, &access.catalog[association.target], row);
    let is_of_its_type = association.owner_type.as_ref().is_none_or(|(_, kind)| *kind == values[0]);
    (is_found && is_of_its_type).then(|| access.typed_label(association, summary.label))
}
