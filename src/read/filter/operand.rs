//! Reads what was typed for an operator, or says why it does not fit the column.

use jiff::civil::Date;
use jiff::tz::TimeZone;
use sea_query::BinOper::{
    self, Equal, GreaterThan, GreaterThanOrEqual, SmallerThan, SmallerThanOrEqual,
};

use super::operator::Test;
use super::{ColumnPath, ConditionTree, Filter, FilterOperator, OperandInput, TypeFamily};
use crate::common::Message;
use crate::config::Matching;
use crate::read::params::{ParamError, ParamsParser, matchable};
use crate::value::calendar::{CalendarUnit, DayRange, bare_day};
use crate::value::{ColumnType, Problem, TypeKind, Value};

/// Comparisons that must all hold.
type Bounds = Vec<(BinOper, Value)>;

/// A test with its values, ready to be put into SQL.
#[derive(Clone, Debug)]
pub(super) enum Check {
    AnyOf(Vec<Bounds>),
    /// Rows of a foreign key's values, or the keys of a collection's records.
    Among(Vec<Vec<Value>>),
    Like(Matching),
    IsSet,
    IsFilled,
    /// The association has a record, which meets this tree.
    Has(Option<ConditionTree>),
    Custom(Value),
}

impl ParamsParser<'_> {
    pub(in crate::read) fn path(&self, name: &str) -> Result<ColumnPath, ParamError> {
        let found = ColumnPath::find(self.access, self.scaffold, name);
        let limit = self.access.site.settings().limits.depth;
        let refusal = || match name.matches('.').count() > limit {
            true => Message::new("error-too-deep").with("limit", limit),
            false => Message::new("error-cannot-filter").with("name", name),
        };
        found.ok_or_else(|| refusal().into())
    }

    pub(in crate::read) fn operator(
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

    pub(in crate::read) fn filter(
        &self,
        path: ColumnPath,
        mut operator: FilterOperator,
        mut texts: Vec<String>,
    ) -> Result<ConditionTree, ParamError> {
        self.spend(texts.len())?;
        texts.iter().try_for_each(|text| matchable(text).map(drop))?;
        let unfit = |problem| {
            let problem =
                if problem == Problem::NotNumber { Problem::NotPlainNumber } else { problem };
            ParamError(Message::new("error-bad-value").with("name", path.label()), Some(problem))
        };
        let first = texts.first().ok_or(Problem::Required).map_err(unfit)?;
        if operator.input == OperandInput::Flag {
            if ColumnType::of(TypeKind::Boolean, path.ty.holds)
                .parse(first, &Value::Null)
                .map_err(unfit)?
                == false.into()
            {
                operator = operator.opposite().ok_or(Problem::NotChoice).map_err(unfit)?;
            }
            texts = vec!["true".into()];
        }
        let check = match operator.test {
            Test::View | Test::HasAny => {
                let target =
                    path.target(self.access, self.scaffold).ok_or(Problem::Unfit).map_err(unfit)?;
                let view = (operator.test == Test::View).then(|| self.view_tree(target, &texts[0]));
                Check::Has(view.transpose()?)
            }
            _ => self.check(&path, &operator, &texts).map_err(unfit)?,
        };
        Ok(ConditionTree::Filter(Box::new(Filter { path, operator, texts, check })))
    }

    fn check(
        &self,
        path: &ColumnPath,
        operator: &FilterOperator,
        texts: &[String],
    ) -> Result<Check, Problem> {
        let (ty, text, today) = (&path.ty, texts[0].as_str(), self.access.today());
        let zone = &self.access.preferences.zone;
        let bounds = |comparison, text: &str| bounds(comparison, text, ty, zone);
        let one = |bounds| Check::AnyOf(vec![bounds]);
        Ok(match operator.test {
            Test::Equal if matches!(path.family, TypeFamily::Record | TypeFamily::Records) => {
                Check::Among(
                    texts.iter().map(|text| self.record(path, text)).collect::<Result<_, _>>()?,
                )
            }
            Test::Equal => Check::AnyOf(
                texts.iter().map(|text| bounds(Equal, text)).collect::<Result<_, _>>()?,
            ),
            Test::Compare(comparison) => one(bounds(comparison, text)?),
            Test::Between => one(between(text, ty, zone)?),
            Test::Within(direction) => {
                let (count, unit) = CalendarUnit::amount(text)
                    .filter(|(count, _)| *count > 0)
                    .ok_or(Problem::NotAmount)?;
                let far = unit.shift(today, count * direction).ok_or(Problem::NumberOutOfRange)?;
                one(in_zone(within(DayRange::between(today, far)), ty, zone)?)
            }
            Test::During => one(in_zone(
                within(DayRange::named(text, today).ok_or(Problem::NotChoice)?),
                ty,
                zone,
            )?),
            Test::Like(matching) => Check::Like(matching),
            Test::IsSet | Test::IsFilled if path.family == TypeFamily::Records => Check::Has(None),
            Test::IsFilled if ty.is_wordy() && path.family != TypeFamily::Record => Check::IsFilled,
            Test::Custom => Check::Custom(self.custom_value(operator, text, ty)?),
            _ => Check::IsSet,
        })
    }

    fn record(&self, path: &ColumnPath, text: &str) -> Result<Vec<Value>, Problem> {
        let (owner, column) = path.end(self.access, self.scaffold);
        let values = match path.target(self.access, self.scaffold) {
            Some(target) if path.family == TypeFamily::Records => {
                target.decode_key(text).map(|key| key.0)
            }
            _ if column.stored.len() == 1 => return value(text, &path.ty).map(|value| vec![value]),
            _ => owner.identify(column, text),
        };
        values.ok_or(Problem::NoSuchRecord)
    }

    fn custom_value(
        &self,
        operator: &FilterOperator,
        text: &str,
        ty: &ColumnType,
    ) -> Result<Value, Problem> {
        match &self.access.site.services.extensions.operators[operator.name.as_ref()].reader {
            _ if operator.input == OperandInput::Flag => Ok(Value::Null),
            Some(read) => read(text)
                .map_err(|error| error.refusal().map_or(Problem::Unfit, |refusal| refusal.problem)),
            None => value(text, ty),
        }
    }
}

fn value(text: &str, ty: &ColumnType) -> Result<Value, Problem> {
    match ty.kind {
        // What is too long or too fine to store can still be compared.
        TypeKind::Text { .. } => Ok(text.into()),
        TypeKind::Set(_) if text.is_empty() => Ok(text.into()),
        TypeKind::Decimal { .. } => {
            ColumnType { kind: TypeKind::Decimal { digits: None }, ..ty.clone() }
                .parse(text, &Value::Null)
        }
        _ => ty.parse(text, &Value::Null),
    }
}

/// A date with no time stands for all of that day.
fn bounds(
    comparison: BinOper,
    text: &str,
    ty: &ColumnType,
    zone: &TimeZone,
) -> Result<Bounds, Problem> {
    let Some(day) = bare_day(text.trim()).filter(|_| ty.kind.has_days()) else {
        return Ok(vec![(comparison, value(&ty.pinned(text, zone)?, ty)?)]);
    };
    let days = match comparison {
        Equal => within(DayRange::between(day, day)),
        GreaterThan => vec![(GreaterThanOrEqual, day_after(day))],
        SmallerThanOrEqual => vec![up_to(day)],
        _ => vec![(comparison, value(text, ty)?)],
    };
    in_zone(days, ty, zone)
}

/// For instants, a day starts when it does for the user.
fn in_zone(days: Bounds, ty: &ColumnType, zone: &TimeZone) -> Result<Bounds, Problem> {
    let start = |day: Value| match bare_day(&day.text()).and(ty.kept_in.as_ref()) {
        Some(_) => value(&ty.pinned(&day.text(), zone)?, ty),
        None => Ok(day),
    };
    days.into_iter().map(|(comparison, day)| Ok((comparison, start(day)?))).collect()
}

fn between(text: &str, ty: &ColumnType, zone: &TimeZone) -> Result<Bounds, Problem> {
    let (low, high) =
        text.split_once("..").filter(|_| text.trim() != "..").ok_or(Problem::NotRange)?;
    let ends = [(GreaterThanOrEqual, low), (SmallerThanOrEqual, high)]
        .into_iter()
        .filter(|(_, end)| !end.trim().is_empty());
    Ok(ends
        .map(|(comparison, end)| bounds(comparison, end, ty, zone))
        .collect::<Result<Vec<_>, _>>()?
        .concat())
}

fn within(days: DayRange) -> Bounds {
    vec![(GreaterThanOrEqual, days.first.to_string().into()), up_to(days.last)]
}

fn up_to(day: Date) -> (BinOper, Value) {
    (if day == Date::MAX { SmallerThanOrEqual } else { SmallerThan }, day_after(day))
}

/// The calendar's last day has none, so its own last moment stands in.
fn day_after(day: Date) -> Value {
    day.tomorrow().map_or(format!("{day} 23:59:59.999"), |next| next.to_string()).into()
}
