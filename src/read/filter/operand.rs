//! Parses a condition's column, operator and typed operands, or says why they do not fit together.

use jiff::civil::Date;
use jiff::tz::TimeZone;
use sea_query::BinOper::{
    self, Equal, GreaterThan, GreaterThanOrEqual, SmallerThan, SmallerThanOrEqual,
};

use super::operator::OperatorTest;
use super::tree::{Predicate, ValueComparison};
use super::{ColumnCondition, ColumnPath, ConditionTree, FilterOperator, OperandInput, TypeFamily};
use crate::common::Message;
use crate::read::params::{ParamError, ParamsParser, validate_search_text};
use crate::value::calendar::{CalendarUnit, DayRange, parse_date_only};
use crate::value::{ColumnType, Problem, TypeKind, Value};

impl ParamsParser<'_> {
    /// Resolves a column name or dotted path that the user may filter by.
    pub(in crate::read) fn parse_path(&self, name: &str) -> Result<ColumnPath, ParamError> {
        if let Some(path) = ColumnPath::find(self.access, self.scaffold, name) {
            return Ok(path);
        }
        let limit = self.limits().depth;
        let message = if name.matches('.').count() > limit {
            Message::new("error-too-deep").with("limit", limit)
        } else {
            Message::new("error-cannot-filter").with("name", name)
        };
        Err(message.into())
    }

    /// Resolves the name of an operator that can be applied to this column.
    pub(in crate::read) fn parse_operator(
        &self,
        path: &ColumnPath,
        name: &str,
    ) -> Result<FilterOperator, ParamError> {
        let unknown = || {
            Message::new("error-no-such-operator")
                .with("name", path.name.as_str())
                .with("operator", name)
        };
        FilterOperator::find(self.access, path, name).ok_or_else(|| unknown().into())
    }

    /// Parses the operands in `texts`, and builds the condition on one column.
    pub(in crate::read) fn parse_condition(
        &self,
        path: ColumnPath,
        mut operator: FilterOperator,
        mut texts: Vec<String>,
    ) -> Result<ConditionTree, ParamError> {
        self.count_conditions(texts.len())?;
        for text in &texts {
            validate_search_text(text)?;
        }
        let first_text = texts.first().ok_or_else(|| bad_value(&path, Problem::Required))?;
        if operator.input == OperandInput::Flag {
            // `null=false` is normalized to `not_null=true`, and so on.
            let boolean = ColumnType::new(TypeKind::Boolean, path.ty.strictness);
            let flag = boolean
                .parse(first_text, &Value::Null)
                .map_err(|problem| bad_value(&path, problem))?;
            if flag == false.into() {
                operator =
                    operator.opposite().ok_or_else(|| bad_value(&path, Problem::NotChoice))?;
            }
            texts = vec!["true".into()];
        }
        let predicate = self.parse_predicate(&path, &operator, &texts)?;
        Ok(ConditionTree::Column(Box::new(ColumnCondition {
            path,
            operator,
            operands: texts,
            predicate,
        })))
    }

    /// Combines an operator's test with its operands. `texts` must not be empty.
    fn parse_predicate(
        &self,
        path: &ColumnPath,
        operator: &FilterOperator,
        texts: &[String],
    ) -> Result<Predicate, ParamError> {
        let ty = &path.ty;
        let text = texts[0].as_str();
        let zone = &self.access.preferences.zone;
        let all_of = |comparisons| Predicate::AnyOf(vec![comparisons]);
        let target = || {
            path.target(self.access, self.scaffold).ok_or_else(|| bad_value(path, Problem::Unfit))
        };
        let predicate = match operator.test {
            OperatorTest::Equal => self.parse_equality(path, texts),
            OperatorTest::Compare(sql_operator) => {
                parse_comparison(sql_operator, text, ty, zone).map(all_of)
            }
            OperatorTest::Between => parse_range(text, ty, zone).map(all_of),
            OperatorTest::Within(direction) => {
                parse_relative_days(text, direction, self.access.user_today())
                    .and_then(|days| days_in_zone(within_days(days), ty, zone))
                    .map(all_of)
            }
            OperatorTest::During => DayRange::from_name(text, self.access.user_today())
                .ok_or(Problem::NotChoice)
                .and_then(|days| days_in_zone(within_days(days), ty, zone))
                .map(all_of),
            OperatorTest::Like(matching) => Ok(Predicate::Like(matching)),
            OperatorTest::NotNull | OperatorTest::NotEmpty
                if path.family == TypeFamily::Collection =>
            {
                Ok(Predicate::HasAssociated(None))
            }
            OperatorTest::NotEmpty if ty.is_textual() && path.family != TypeFamily::ForeignKey => {
                Ok(Predicate::NotEmpty)
            }
            // Only text can be empty without being NULL.
            OperatorTest::NotNull | OperatorTest::NotEmpty => Ok(Predicate::NotNull),
            OperatorTest::HasAny => {
                target()?;
                Ok(Predicate::HasAssociated(None))
            }
            OperatorTest::View => {
                Ok(Predicate::HasAssociated(Some(self.view_tree(target()?, text)?)))
            }
            OperatorTest::Custom => {
                self.parse_custom_operand(operator, text, ty).map(Predicate::Custom)
            }
        };
        predicate.map_err(|problem| bad_value(path, problem))
    }

    /// Builds the test that the column equals any one of `texts`.
    fn parse_equality(&self, path: &ColumnPath, texts: &[String]) -> Result<Predicate, Problem> {
        if path.family.is_association() {
            let records = texts.iter().map(|text| self.parse_record_reference(path, text));
            return Ok(Predicate::LinksTo(records.collect::<Result<_, _>>()?));
        }
        let zone = &self.access.preferences.zone;
        let alternatives = texts.iter().map(|text| parse_comparison(Equal, text, &path.ty, zone));
        Ok(Predicate::AnyOf(alternatives.collect::<Result<_, _>>()?))
    }

    /// Parses the text that picks an associated record: into its key for a collection, and
    /// otherwise into the foreign key's values.
    fn parse_record_reference(&self, path: &ColumnPath, text: &str) -> Result<Vec<Value>, Problem> {
        if path.family == TypeFamily::Collection
            && let Some(target) = path.target(self.access, self.scaffold)
        {
            return target.decode_key(text).map(|key| key.0).ok_or(Problem::NoSuchRecord);
        }
        let (owner, column) = path.last_column(self.access, self.scaffold);
        if column.source_columns.len() == 1 {
            return Ok(vec![parse_value(text, &path.ty)?]);
        }
        owner.parse_foreign_key(column, text).ok_or(Problem::NoSuchRecord)
    }

    /// Parses the operand of one of the host's operators, with that operator's parser if it has
    /// one.
    fn parse_custom_operand(
        &self,
        operator: &FilterOperator,
        text: &str,
        ty: &ColumnType,
    ) -> Result<Value, Problem> {
        if operator.input == OperandInput::Flag {
            return Ok(Value::Null);
        }
        match &self.access.site.services.extensions.operators[operator.name.as_ref()].parser {
            Some(parse) => parse(text).map_err(|error| {
                error.into_refusal().map_or(Problem::Unfit, |refusal| refusal.problem)
            }),
            None => parse_value(text, ty),
        }
    }
}

/// Returns the error for an operand that does not fit its column.
fn bad_value(path: &ColumnPath, problem: Problem) -> ParamError {
    // Unlike a form, a URL takes numbers only in the plain format, and not in the user's local one.
    let problem = if problem == Problem::NotNumber { Problem::NotPlainNumber } else { problem };
    ParamError::bad_value(&path.label(), problem)
}

/// Parses a value to compare a column with. It may be too long or too precise for the column to
/// store.
fn parse_value(text: &str, ty: &ColumnType) -> Result<Value, Problem> {
    match ty.kind {
        TypeKind::Text { .. } => Ok(text.into()),
        TypeKind::Set(_) if text.is_empty() => Ok(text.into()),
        TypeKind::Decimal { .. } => {
            ColumnType { kind: TypeKind::Decimal { digits: None }, ..ty.clone() }
                .parse(text, &Value::Null)
        }
        // Every other type is parsed exactly as it is for storing.
        _ => ty.parse(text, &Value::Null),
    }
}

/// Parses a comparison with `text` into comparisons that must all hold.
///
/// A date with no time stands for that whole day, so `=` becomes a range.
fn parse_comparison(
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
    days_in_zone(comparisons, ty, zone)
}

/// For a column of instants, replaces each date with the instant at which that day starts in the
/// user's time zone.
fn days_in_zone(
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

/// Parses an inclusive range, `low..high`. Either end may be left out, but not both.
fn parse_range(
    text: &str,
    ty: &ColumnType,
    zone: &TimeZone,
) -> Result<Vec<ValueComparison>, Problem> {
    let (low, high) =
        text.split_once("..").filter(|_| text.trim() != "..").ok_or(Problem::NotRange)?;
    let mut comparisons = Vec::new();
    for (operator, end) in [(GreaterThanOrEqual, low), (SmallerThanOrEqual, high)] {
        if !end.trim().is_empty() {
            comparisons.extend(parse_comparison(operator, end, ty, zone)?);
        }
    }
    Ok(comparisons)
}

/// Parses an amount such as `3 months` into the days between today and that far away. `direction`
/// is -1 for the past and 1 for the future.
fn parse_relative_days(text: &str, direction: i32, today: Date) -> Result<DayRange, Problem> {
    let (count, unit) = CalendarUnit::parse_amount(text)
        .filter(|(count, _)| *count > 0)
        .ok_or(Problem::NotAmount)?;
    let other_end = unit.shift(today, count * direction).ok_or(Problem::NumberOutOfRange)?;
    Ok(DayRange::between(today, other_end))
}

/// Returns the comparisons that select these days, from the start of the first to the end of the
/// last.
fn within_days(days: DayRange) -> Vec<ValueComparison> {
    vec![
        ValueComparison::new(GreaterThanOrEqual, days.first.to_string().into()),
        until_end_of(days.last),
    ]
}

fn until_end_of(day: Date) -> ValueComparison {
    let operator = if day == Date::MAX { SmallerThanOrEqual } else { SmallerThan };
    ValueComparison::new(operator, day_after(day))
}

/// Returns the next day. For the last day of the calendar, it returns that day's last moment
/// instead.
fn day_after(day: Date) -> Value {
    day.tomorrow().map_or(format!("{day} 23:59:59.999"), |next| next.to_string()).into()
}
