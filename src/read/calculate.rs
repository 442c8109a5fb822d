//! Calculates counts, sums, averages, minimums and maximums, over all of a query's records or over
//! each group of them.

use bigdecimal::{BigDecimal, RoundingMode, Zero};
use sea_query::{Asterisk, Expr, ExprTrait, Func, SelectStatement};

use super::Query;
use crate::common::{ColumnId, Message};
use crate::config::Calculation;
use crate::db::{Connection, DbError, Dialect};
use crate::scaffold::Scaffold;
use crate::value::{ColumnType, DecimalDigits, Strictness, TypeKind, Value, segment};

/// How many more decimal places an average has than the values that it is taken from.
const EXTRA_AVERAGE_DECIMALS: i64 = 2;
/// The alias of the subquery that is aggregated. No scaffolded table has this prefix.
const SUBQUERY: &str = "putlog_rows";

/// One calculation on one column, such as the sum of `total`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aggregate {
    pub column: ColumnId,
    pub calculation: Calculation,
}

/// The result of an [`Aggregate`]. NULLs are ignored. If there are no values at all, a count is 0
/// and any other result is NULL.
pub struct AggregateResult {
    pub aggregate: Aggregate,
    pub value: Value,
}

/// Builds the statement that calculates some aggregates, and decodes its rows.
///
/// A subquery selects the grouping keys as `k0, k1, …` and the aggregated columns as `v0, v1, …`.
/// The outer statement groups by the keys. It selects the number of records, and then a count of
/// values and a result for each aggregate.
pub(super) struct AggregateQuery<'a> {
    scaffold: &'a Scaffold,
    dialect: &'static dyn Dialect,
    aggregates: &'a [Aggregate],
    /// Whether sums are added up in Rust, because the engine would add them inexactly as doubles.
    /// To fetch fewer terms, the subquery then merges equal rows and selects their count as
    /// `weight`.
    sums_in_rust: bool,
}

/// The aggregates of one group of records.
pub(super) struct AggregateRow {
    pub record_count: u64,
    pub results: Vec<AggregateResult>,
}

impl Aggregate {
    /// Parses a list such as `total:sum,total:average`, dropping repeats.
    pub(super) fn parse_list(scaffold: &Scaffold, text: &str) -> Result<Vec<Self>, Message> {
        let mut aggregates = Vec::new();
        for part in text.split(',').filter(|part| !part.is_empty()) {
            let aggregate = Self::parse(scaffold, part)
                .ok_or_else(|| Message::new("error-cannot-calculate").with("name", part))?;
            if !aggregates.contains(&aggregate) {
                aggregates.push(aggregate);
            }
        }
        Ok(aggregates)
    }

    /// Formats the aggregate as it appears in a URL, such as `total:sum`.
    pub fn to_param(self, scaffold: &Scaffold) -> String {
        format!(
            "{}:{}",
            segment::encode_list_item(&scaffold.columns[self.column].name),
            self.calculation.name()
        )
    }

    fn parse(scaffold: &Scaffold, text: &str) -> Option<Self> {
        let (name, calculation) = text.rsplit_once(':')?;
        let calculation =
            Calculation::ALL.into_iter().find(|candidate| candidate.name() == calculation)?;
        let column = scaffold.find_column(&segment::decode_name(name)?)?;
        scaffold.can_calculate(column, calculation).then_some(Self { column, calculation })
    }

    fn needs_sum(self) -> bool {
        matches!(self.calculation, Calculation::Sum | Calculation::Average)
    }
}

impl Query<'_> {
    /// Calculates the aggregates over all of the query's records.
    pub async fn calculate(
        &self,
        connection: &mut Connection,
        aggregates: &[Aggregate],
    ) -> Result<Vec<AggregateResult>, DbError> {
        if aggregates.is_empty() {
            return Ok(Vec::new());
        }
        let aggregate_query = AggregateQuery::new(self, aggregates);
        // A constant key makes all rows one group. With no `GROUP BY`, MariaDB's
        // `ONLY_FULL_GROUP_BY` refuses this statement the second time that it is run.
        let rows =
            connection.select(&aggregate_query.statement(self, vec![Expr::cust("1")])).await?;
        Ok(aggregate_query.take_from_row(&mut rows.into_iter().flat_map(|row| row.0)).results)
    }
}

impl<'a> AggregateQuery<'a> {
    pub fn new(query: &Query<'a>, aggregates: &'a [Aggregate]) -> Self {
        let scaffold = query.scaffold;
        let dialect = query.access.dialect();
        let sums_in_rust = aggregates.iter().any(|aggregate| aggregate.needs_sum())
            && dialect.sum_terms_as_text(weight(), weight()).is_some();
        Self { scaffold, dialect, aggregates, sums_in_rust }
    }

    /// Builds a statement with one row for each distinct combination of `keys`.
    pub fn statement(&self, query: &Query, keys: Vec<Expr>) -> SelectStatement {
        let mut subquery = query.statement();
        let mut statement = SelectStatement::new();
        let key_count = keys.len();
        for (index, key) in keys.into_iter().enumerate() {
            subquery.expr_as(key, format!("k{index}"));
            statement.add_group_by([Self::key(index)]);
        }
        for (index, aggregate) in self.aggregates.iter().enumerate() {
            subquery.expr_as(query.column(aggregate.column), format!("v{index}"));
        }
        if self.sums_in_rust {
            let positions = (1..=key_count + self.aggregates.len())
                .map(|position| Expr::cust(position.to_string()));
            subquery.expr_as(Func::count(Expr::col(Asterisk)), "weight").add_group_by(positions);
        }
        statement.from_subquery(subquery, SUBQUERY).expr_as(self.record_count(), "count");
        for (index, aggregate) in self.aggregates.iter().enumerate() {
            statement.expr_as(self.value_count(index), format!("count{index}"));
            statement.expr_as(self.result(index, *aggregate), format!("result{index}"));
        }
        statement
    }

    /// Wraps [`AggregateQuery::statement`] in an outer statement with no `GROUP BY`, to which the
    /// caller can add subqueries that read the keys.
    ///
    /// The wrapper is for MariaDB. Under `ONLY_FULL_GROUP_BY`, it does not let a subquery read the
    /// keys of a statement that has a `GROUP BY`.
    pub fn ungrouped_statement(&self, query: &Query, keys: Vec<Expr>) -> SelectStatement {
        let key_count = keys.len();
        let mut groups = self.statement(query, keys);
        for index in 0..key_count {
            groups.expr_as(Self::key(index), format!("k{index}"));
        }
        let mut statement = SelectStatement::new();
        statement.from_subquery(groups.expr_as(self.rank_value(), "size").take(), SUBQUERY);
        statement.column((SUBQUERY, "count"));
        for index in 0..self.aggregates.len() {
            statement.columns([
                (SUBQUERY, format!("count{index}")),
                (SUBQUERY, format!("result{index}")),
            ]);
        }
        statement
    }

    /// Refers to the value that the rows of [`AggregateQuery::ungrouped_statement`] are ranked by.
    pub fn rank() -> Expr {
        Expr::col((SUBQUERY, "size"))
    }

    /// Refers to the grouping key at this index.
    pub fn key(index: usize) -> Expr {
        Expr::col((SUBQUERY, format!("k{index}")))
    }

    /// Returns the SQL for ranking groups: the first aggregate, or else the number of records. It
    /// may be inexact, which is good enough for sorting.
    fn rank_value(&self) -> Expr {
        let sum = || {
            Expr::from(Func::sum(if self.sums_in_rust {
                value_column(0).mul(weight())
            } else {
                value_column(0)
            }))
        };
        match self.aggregates.first().map(|aggregate| aggregate.calculation) {
            None => self.record_count(),
            Some(Calculation::Count) => self.value_count(0),
            Some(Calculation::Sum) => sum(),
            // Multiplying by 1.0 avoids integer division.
            Some(Calculation::Average) => sum()
                .mul(Expr::cust("1.0"))
                .div(Func::cust("nullif").args([self.value_count(0), Expr::cust("0")])),
            Some(Calculation::Minimum) => Func::min(value_column(0)).into(),
            Some(Calculation::Maximum) => Func::max(value_column(0)).into(),
        }
    }

    /// Consumes the number of records, and each aggregate's result, from the front of a result row.
    pub fn take_from_row(&self, row: &mut impl Iterator<Item = Value>) -> AggregateRow {
        let mut next_value = || row.next().unwrap_or(Value::Null);
        let to_count =
            |value: Value| value.integer().and_then(|count| count.try_into().ok()).unwrap_or(0_u64);
        let record_count = to_count(next_value());
        let results = self.aggregates.iter().map(|&aggregate| {
            let value_count = to_count(next_value());
            let result = next_value();
            let value = match aggregate.calculation {
                Calculation::Count => value_count.into(),
                Calculation::Minimum | Calculation::Maximum => result,
                Calculation::Sum | Calculation::Average => parse_sum(&result.text())
                    .filter(|_| value_count > 0)
                    .map(|sum| self.format_sum_or_average(aggregate, sum, value_count))
                    .into(),
            };
            AggregateResult { aggregate, value }
        });
        AggregateRow { record_count, results: results.collect() }
    }

    /// Returns the SQL that counts a group's records.
    fn record_count(&self) -> Expr {
        if self.sums_in_rust {
            Func::sum(weight()).into()
        } else {
            Func::count(Expr::col(Asterisk)).into()
        }
    }

    /// Returns the SQL that counts the non-NULL values of the aggregate at `index`.
    fn value_count(&self, index: usize) -> Expr {
        if self.sums_in_rust {
            Func::sum(Expr::case(value_column(index).is_not_null(), weight())).into()
        } else {
            Func::count(value_column(index)).into()
        }
    }

    /// Returns the SQL for an aggregate's result. An average selects its sum, which is divided in
    /// Rust.
    fn result(&self, index: usize, aggregate: Aggregate) -> Expr {
        let ty = &self.scaffold.columns[aggregate.column].ty;
        let decimal = ColumnType {
            name: ty.name.clone(),
            ..ColumnType::new(TypeKind::Decimal { digits: None }, Strictness::Declared)
        };
        match aggregate.calculation {
            Calculation::Count => self.value_count(index),
            Calculation::Minimum => {
                self.dialect.select_value(Func::min(value_column(index)).into(), ty)
            }
            Calculation::Maximum => {
                self.dialect.select_value(Func::max(value_column(index)).into(), ty)
            }
            Calculation::Sum | Calculation::Average => {
                self.dialect.sum_terms_as_text(value_column(index), weight()).unwrap_or_else(|| {
                    self.dialect.select_value(Func::sum(value_column(index)).into(), &decimal)
                })
            }
        }
    }

    /// Formats a sum with the column's decimal places, or more if the sum has more. An average is
    /// divided first, and gets [`EXTRA_AVERAGE_DECIMALS`] further places.
    fn format_sum_or_average(&self, aggregate: Aggregate, sum: BigDecimal, count: u64) -> String {
        let declared_scale = match self.scaffold.columns[aggregate.column].ty.kind {
            TypeKind::Decimal { digits: Some(DecimalDigits { scale, .. }) } => scale,
            _ => 0,
        };
        let scale = [sum.normalized().fractional_digit_count(), declared_scale]
            .into_iter()
            .fold(0, Ord::max);
        let result = if aggregate.calculation == Calculation::Average {
            (sum / BigDecimal::from(count))
                .with_scale_round(scale + EXTRA_AVERAGE_DECIMALS, RoundingMode::HalfUp)
        } else {
            sum.with_scale(scale)
        };
        result.to_plain_string()
    }
}

/// Refers to the subquery's column for the aggregate at `index`.
fn value_column(index: usize) -> Expr {
    Expr::col((SUBQUERY, format!("v{index}")))
}

/// Refers to the number of equal rows that were merged into a row of the subquery.
fn weight() -> Expr {
    Expr::col((SUBQUERY, "weight"))
}

/// Parses a sum from the database. It is either a number, or a list of `value*count` terms that are
/// added up here. Returns `None` if any value is not a finite number.
fn parse_sum(text: &str) -> Option<BigDecimal> {
    text.split(',').try_fold(BigDecimal::zero(), |sum, term| {
        let Some((number, count)) = term.split_once('*') else {
            return term.parse().ok();
        };
        // A double is taken as the shortest decimal that rounds to it, so 0.10000000000000001
        // counts as 0.1.
        let shortest = || number.parse::<f64>().ok()?.to_string().parse().ok();
        let number: BigDecimal = number.parse::<i64>().ok().map(Into::into).or_else(shortest)?;
        Some(sum + number * BigDecimal::from(count.parse::<u64>().ok()?))
    })
}
