//! Counts, sums and the like, over all that a query selects or over each group of it.

use bigdecimal::{BigDecimal, RoundingMode, Zero};
use sea_query::{Asterisk, Expr, ExprTrait, Func, SelectStatement};

use super::Query;
use crate::common::Message;
use crate::config::Calculation;
use crate::db::{Connection, DbError, Dialect};
use crate::scaffold::Scaffold;
use crate::value::{ColumnType, Strictness, TypeKind, Value, segment};

/// How many more decimals an average has than the values that it is of.
const AVERAGE_DECIMALS: i64 = 2;
/// The name of the rows that are added up. No scaffolded table has this prefix.
const ROWS: &str = "putlog_rows";

/// One calculation of one column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aggregate {
    pub column: usize,
    pub calculation: Calculation,
}

/// NULLs are passed over, and with no values at all everything but the count is NULL.
pub struct AggregateResult {
    pub measure: Aggregate,
    pub value: Value,
}

/// The statement that works out some measures, and how its rows are read.
pub(super) struct Totals<'a> {
    scaffold: &'a Scaffold,
    dialect: &'static dyn Dialect,
    measures: &'a [Aggregate],
    /// A sum is added here from its terms, so equal rows are first made into one with a count.
    is_weighted: bool,
}

impl Aggregate {
    /// Reads `total:sum,total:average`.
    pub(super) fn read_all(scaffold: &Scaffold, text: &str) -> Result<Vec<Self>, Message> {
        let mut all = Vec::new();
        for part in text.split(',').filter(|part| !part.is_empty()) {
            let measure = Self::read(scaffold, part)
                .ok_or_else(|| Message::new("error-cannot-calculate").with("name", part))?;
            all.extend(Some(measure).filter(|measure| !all.contains(measure)));
        }
        Ok(all)
    }

    pub fn spell(self, scaffold: &Scaffold) -> String {
        format!(
            "{}:{}",
            segment::in_list(&scaffold.columns[self.column].name),
            self.calculation.name()
        )
    }

    fn read(scaffold: &Scaffold, text: &str) -> Option<Self> {
        let (name, calculation) = text.rsplit_once(':')?;
        let calculation = Calculation::ALL.into_iter().find(|own| own.name() == calculation)?;
        let column = scaffold.find_column(&segment::decode_name(name)?)?;
        scaffold.can_calculate(column, calculation).then_some(Self { column, calculation })
    }

    fn adds(self) -> bool {
        matches!(self.calculation, Calculation::Sum | Calculation::Average)
    }
}

impl Query<'_> {
    pub async fn calculate(
        &self,
        connection: &mut Connection,
        measures: &[Aggregate],
    ) -> Result<Vec<AggregateResult>, DbError> {
        if measures.is_empty() {
            return Ok(Vec::new());
        }
        let totals = Totals::new(self, measures);
        // All rows are one group. With no `GROUP BY`, MariaDB's `ONLY_FULL_GROUP_BY` refuses this
        // statement the second time that it is run.
        let rows = connection.select(&totals.statement(self, vec![Expr::cust("1")])).await?;
        Ok(totals.take(&mut rows.into_iter().flat_map(|row| row.0)).1)
    }
}

impl<'a> Totals<'a> {
    pub fn new(query: &Query<'a>, measures: &'a [Aggregate]) -> Self {
        let (scaffold, dialect) = (query.scaffold, query.access.dialect());
        let is_weighted = measures.iter().any(|measure| measure.adds())
            && dialect.terms_of_sum(weight(), weight()).is_some();
        Self { scaffold, dialect, measures, is_weighted }
    }

    /// Has a row for each different value of `keys`, which [`Totals::key`] then names.
    pub fn statement(&self, query: &Query, keys: Vec<Expr>) -> SelectStatement {
        let (mut rows, mut totals, key_count) =
            (query.statement(), SelectStatement::new(), keys.len());
        for (nth, key) in keys.into_iter().enumerate() {
            rows.expr_as(key, format!("k{nth}"));
            totals.add_group_by([Self::key(nth)]);
        }
        for (nth, measure) in self.measures.iter().enumerate() {
            rows.expr_as(query.column(measure.column), format!("v{nth}"));
        }
        if self.is_weighted {
            let places =
                (1..=key_count + self.measures.len()).map(|place| Expr::cust(place.to_string()));
            rows.expr_as(Func::count(Expr::col(Asterisk)), "weight").add_group_by(places);
        }
        totals.from_subquery(rows, ROWS).expr_as(self.count(None), "count");
        for (nth, measure) in self.measures.iter().enumerate() {
            totals.expr_as(self.count(Some(nth)), format!("count{nth}"));
            totals.expr_as(self.result(nth, *measure), format!("result{nth}"));
        }
        totals
    }

    /// The same rows, from a statement that does not itself group them. Under `ONLY_FULL_GROUP_BY`,
    /// MariaDB lets no subquery of a grouping statement read a key.
    pub fn ungrouped_statement(&self, query: &Query, keys: Vec<Expr>) -> SelectStatement {
        let key_count = keys.len();
        let mut groups = self.statement(query, keys);
        for nth in 0..key_count {
            groups.expr_as(Self::key(nth), format!("k{nth}"));
        }
        let mut statement = SelectStatement::new();
        statement.from_subquery(groups.expr_as(self.size(), "size").take(), ROWS);
        statement.column((ROWS, "count"));
        for nth in 0..self.measures.len() {
            statement.columns([(ROWS, format!("count{nth}")), (ROWS, format!("result{nth}"))]);
        }
        statement
    }

    /// What a row of [`Totals::ungrouped_statement`] is ranked by.
    pub fn rank() -> Expr {
        Expr::col((ROWS, "size"))
    }

    pub fn key(nth: usize) -> Expr {
        Expr::col((ROWS, format!("k{nth}")))
    }

    /// Near enough to sort by: the first measure, or with none the number of records.
    fn size(&self) -> Expr {
        let sum = || {
            Expr::from(Func::sum(if self.is_weighted { value(0).mul(weight()) } else { value(0) }))
        };
        match self.measures.first().map(|measure| measure.calculation) {
            None => self.count(None),
            Some(Calculation::Count) => self.count(Some(0)),
            Some(Calculation::Sum) => sum(),
            Some(Calculation::Average) => sum()
                .mul(Expr::cust("1.0"))
                .div(Func::cust("nullif").args([self.count(Some(0)), Expr::cust("0")])),
            Some(Calculation::Minimum) => Func::min(value(0)).into(),
            Some(Calculation::Maximum) => Func::max(value(0)).into(),
        }
    }

    /// Takes the number of records, and each result, from the front of a row.
    pub fn take(&self, row: &mut impl Iterator<Item = Value>) -> (u64, Vec<AggregateResult>) {
        let mut next = || row.next().unwrap_or(Value::Null);
        let whole =
            |value: Value| value.integer().and_then(|count| count.try_into().ok()).unwrap_or(0_u64);
        let records = whole(next());
        let results = self.measures.iter().map(|&measure| {
            let (count, result) = (whole(next()), next());
            let value = match measure.calculation {
                Calculation::Count => count.into(),
                Calculation::Minimum | Calculation::Maximum => result,
                _ => sum(&result.text())
                    .filter(|_| count > 0)
                    .map(|sum| self.rounded(measure, sum, count))
                    .into(),
            };
            AggregateResult { measure, value }
        });
        (records, results.collect())
    }

    /// Of the records, or of one measure's values.
    fn count(&self, nth: Option<usize>) -> Expr {
        match (nth, self.is_weighted) {
            (None, true) => Func::sum(weight()).into(),
            (None, false) => Func::count(Expr::col(Asterisk)).into(),
            (Some(nth), true) => Func::sum(Expr::case(value(nth).is_not_null(), weight())).into(),
            (Some(nth), false) => Func::count(value(nth)).into(),
        }
    }

    fn result(&self, nth: usize, measure: Aggregate) -> Expr {
        let ty = &self.scaffold.columns[measure.column].ty;
        let decimal = ColumnType {
            name: ty.name.clone(),
            ..ColumnType::of(TypeKind::Decimal { digits: None }, Strictness::Declared)
        };
        match measure.calculation {
            Calculation::Count => self.count(Some(nth)),
            Calculation::Minimum => self.dialect.read(Func::min(value(nth)).into(), ty),
            Calculation::Maximum => self.dialect.read(Func::max(value(nth)).into(), ty),
            _ => self
                .dialect
                .terms_of_sum(value(nth), weight())
                .unwrap_or_else(|| self.dialect.read(Func::sum(value(nth)).into(), &decimal)),
        }
    }

    /// To the column's own decimals, or more if the sum has them.
    fn rounded(&self, measure: Aggregate, sum: BigDecimal, count: u64) -> String {
        let declared = match self.scaffold.columns[measure.column].ty.kind {
            TypeKind::Decimal { digits: Some((_, scale)) } => scale,
            _ => 0,
        };
        let scale =
            [sum.normalized().fractional_digit_count(), declared].into_iter().fold(0, Ord::max);
        match measure.calculation {
            Calculation::Average => (sum / BigDecimal::from(count))
                .with_scale_round(scale + AVERAGE_DECIMALS, RoundingMode::HalfUp),
            _ => sum.with_scale(scale),
        }
        .to_plain_string()
    }
}

fn value(nth: usize) -> Expr {
    Expr::col((ROWS, format!("v{nth}")))
}

fn weight() -> Expr {
    Expr::col((ROWS, "weight"))
}

/// Reads a sum, or adds up its terms. None where one of them is not a finite number.
fn sum(text: &str) -> Option<BigDecimal> {
    text.split(',').try_fold(BigDecimal::zero(), |sum, term| {
        let Some((number, count)) = term.split_once('*') else {
            return term.parse().ok();
        };
        // A double stands for the shortest decimal that reads back as it.
        let shortest = || number.parse::<f64>().ok()?.to_string().parse().ok();
        let number: BigDecimal = number.parse::<i64>().ok().map(Into::into).or_else(shortest)?;
        Some(sum + number * BigDecimal::from(count.parse::<u64>().ok()?))
    })
}
