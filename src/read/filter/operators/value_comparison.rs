//! Compares a column with typed values. The operators for equality, order and periods share this.

use jiff::civil::Date;
use jiff::tz::TimeZone;
use sea_query::BinOper::{
    self, Equal, GreaterThan, GreaterThanOrEqual, SmallerThan, SmallerThanOrEqual,
};
use sea_query::{Condition, ExprTrait};

use super::kind::parse_value;
use crate::common::ColumnId;
use crate::read::Query;
use crate::read::filter::predicate::Predicate;
use crate::value::calendar::{DayRange, parse_date_only};
use crate::value::{ColumnType, Problem, Value};

/// A comparison of a column with a value, such as `>= 5`.
pub(super) struct ValueComparison {
    operator: BinOper,
    value: Value,
}

impl ValueComparison {
    fn new(operator: BinOper, value: Value) -> Self {
        Self { operator, value }
    }

    fn to_condition(&self, query: &Query, column_id: ColumnId) -> Condition {
        let Self { operator, value } = self;
        let dialect = query.access.dialect();
        let ty = &query.scaffold.columns[column_id].ty;
        let mut condition =
            Condition::all().add(dialect.compare(query.column(column_id), *operator, value, ty));
        // Where the engine's `=` ignores case or accents, the bytes are compared as well. The plain
        // `=` stays, because it can use an index.
        if *operator == Equal
            && ty.kind.is_text()
            && let Some(bytes) = dialect.text_as_bytes(query.column(column_id))
        {
            condition = condition.add(bytes.eq(dialect.bind(value, ty)));
        }
        condition
    }
}

/// Returns the predicate that every one of the comparisons holds.
pub(super) fn all_hold(comparisons: Vec<ValueComparison>) -> Predicate {
    any_alternative_holds(vec![comparisons])
}

/// Returns the predicate that every comparison holds in at least one of the inner lists.
pub(super) fn any_alternative_holds(alternatives: Vec<Vec<ValueComparison>>) -> Predicate {
    Predicate::new(move |query, column_id| {
        let source_id = query.scaffold.columns[column_id].source_columns[0];
        let join = |comparisons: &Vec<ValueComparison>| {
            let conditions =
                comparisons.iter().map(|comparison| comparison.to_condition(query, source_id));
            conditions.fold(Condition::all(), Condition::add)
        };
        alternatives.iter().map(join).fold(Condition::any(), Condition::add)
    })
}

/// Parses a comparison with `text` into comparisons that must all hold.
///
/// A date with no time stands for that whole day, so `=` becomes a range.
pub(super) fn parse_comparison(
    operator: BinOper,
    text: &str,
    ty: &ColumnType,
    zone: &TimeZone,
) -> Result<Vec<ValueComparison>, Problem> {
    let Some(day) = parse_date_only(text.trim()).filter(|_| ty.kind.has_date()) else {
        let value = parse_value(&ty.add_zone_offset(text, zone)?, ty)?;
        return Ok(vec![ValueComparison::new(operator, value)]);
    };
    let comparisons = match operator {
        Equal => within_days(DayRange::between(day, day)),
        GreaterThan => vec![ValueComparison::new(GreaterThanOrEqual, day_after(day))],
        SmallerThanOrEqual => vec![until_end_of(day)],
        // `>=` and `<` compare with the start of the day, which is what the date already means.
        _ => vec![ValueComparison::new(operator, parse_value(text, ty)?)],
    };
    dates_to_instants(comparisons, ty, zone)
}

/// For a column of instants, replaces each date with the instant at which that day starts in the
/// user's time zone.
pub(super) fn dates_to_instants(
    mut comparisons: Vec<ValueComparison>,
    ty: &ColumnType,
    zone: &TimeZone,
) -> Result<Vec<ValueComparison>, Problem> {
    for comparison in &mut comparisons {
        if ty.storage_zone.is_some() && parse_date_only(&comparison.value.text()).is_some() {
            let start_of_day = ty.add_zone_offset(&comparison.value.text(), zone)?;
            comparison.value = parse_value(&start_of_day, ty)?;
        }
    }
    Ok(comparisons)
}

/// Returns the comparisons that select these days, from the start of the first to the end of the
/// last.
pub(super) fn within_days(days: DayRange) -> Vec<ValueComparison> {
    vec![
        ValueComparison::new(GreaterThanOrEqual, days.first.to_string().into()),
        until_end_of(days.last),
    ]
}

/// Returns the comparison that selects everything up to the end of this day.
fn until_end_of(day: Date) -> ValueComparison {
    let operator = if day == Date::MAX { SmallerThanOrEqual } else { SmallerThan };
    ValueComparison::new(operator, day_after(day))
}

/// Returns the next day. For the last day of the calendar, it returns that day's last moment
/// instead.
fn day_after(day: Date) -> Value {
    day.tomorrow().map_or(format!("{day} 23:59:59.999"), |next| next.to_string()).into()
}
