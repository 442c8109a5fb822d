//! The filter operators: what each one tests, what the user types for it, and which columns it
//! applies to.

use std::borrow::Cow;

use sea_query::BinOper;

use super::{ColumnPath, TypeFamily};
use crate::access::Access;
use crate::config::Matching;

/// An operator such as `eq` or `not_contains`. It is either built in or added by the host.
#[derive(Clone, Debug, PartialEq)]
pub struct FilterOperator {
    /// The name in URLs.
    pub name: Cow<'static, str>,
    pub input: OperandInput,
    pub(super) test: OperatorTest,
    /// Whether it selects exactly the records that its test does not. That includes those where the
    /// column is NULL.
    pub is_negated: bool,
}

/// A column and the operator that is applied to it, without the operands.
#[derive(Clone)]
pub struct ColumnTest {
    pub path: ColumnPath,
    pub operator: FilterOperator,
}

/// What the user types as an operator's operand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OperandInput {
    /// `true`, or `false` to get the opposite operator.
    Flag,
    /// One value of the column's type.
    Value,
    /// A list of values of the column's type.
    Values,
    /// Any text, whatever the column's type.
    Text,
    /// A date with no time.
    Day,
    /// A range, written `low..high`.
    Range,
    /// An amount of time, such as `3 months`.
    Amount,
    /// A named period, such as `last_week`.
    NamedPeriod,
    /// The name of a view of the associated scaffold.
    View,
}

/// What an operator tests, before any negation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum OperatorTest {
    Equal,
    Compare(BinOper),
    Between,
    Like(Matching),
    NotNull,
    NotEmpty,
    /// The association has at least one record.
    HasAny,
    /// The date is within some amount of time from today: -1 for the past, and 1 for the future.
    Within(i32),
    /// The date is in a named period.
    During,
    /// The association has a record that a named view selects.
    View,
    /// The test is one that the host supplies.
    Custom,
}

const fn positive(name: &'static str, input: OperandInput, test: OperatorTest) -> FilterOperator {
    FilterOperator { name: Cow::Borrowed(name), input, test, is_negated: false }
}

const fn negated(name: &'static str, input: OperandInput, test: OperatorTest) -> FilterOperator {
    FilterOperator { name: Cow::Borrowed(name), input, test, is_negated: true }
}

static BUILT_IN: [FilterOperator; 29] = [
    positive("eq", OperandInput::Value, OperatorTest::Equal),
    negated("not_eq", OperandInput::Value, OperatorTest::Equal),
    positive("in", OperandInput::Values, OperatorTest::Equal),
    negated("not_in", OperandInput::Values, OperatorTest::Equal),
    positive("gt", OperandInput::Value, OperatorTest::Compare(BinOper::GreaterThan)),
    positive("gte", OperandInput::Value, OperatorTest::Compare(BinOper::GreaterThanOrEqual)),
    positive("lt", OperandInput::Value, OperatorTest::Compare(BinOper::SmallerThan)),
    positive("lte", OperandInput::Value, OperatorTest::Compare(BinOper::SmallerThanOrEqual)),
    positive("between", OperandInput::Range, OperatorTest::Between),
    positive("contains", OperandInput::Text, OperatorTest::Like(Matching::Contains)),
    negated("not_contains", OperandInput::Text, OperatorTest::Like(Matching::Contains)),
    positive("starts", OperandInput::Text, OperatorTest::Like(Matching::Starts)),
    negated("not_starts", OperandInput::Text, OperatorTest::Like(Matching::Starts)),
    positive("ends", OperandInput::Text, OperatorTest::Like(Matching::Ends)),
    negated("not_ends", OperandInput::Text, OperatorTest::Like(Matching::Ends)),
    negated("null", OperandInput::Flag, OperatorTest::NotNull),
    positive("not_null", OperandInput::Flag, OperatorTest::NotNull),
    negated("empty", OperandInput::Flag, OperatorTest::NotEmpty),
    positive("not_empty", OperandInput::Flag, OperatorTest::NotEmpty),
    positive("on", OperandInput::Day, OperatorTest::Equal),
    positive("before", OperandInput::Day, OperatorTest::Compare(BinOper::SmallerThan)),
    positive("after", OperandInput::Day, OperatorTest::Compare(BinOper::GreaterThan)),
    positive("past", OperandInput::Amount, OperatorTest::Within(-1)),
    positive("next", OperandInput::Amount, OperatorTest::Within(1)),
    positive("during", OperandInput::NamedPeriod, OperatorTest::During),
    positive("has_any", OperandInput::Flag, OperatorTest::HasAny),
    negated("has_none", OperandInput::Flag, OperatorTest::HasAny),
    positive("view", OperandInput::View, OperatorTest::View),
    negated("not_view", OperandInput::View, OperatorTest::View),
];

impl FilterOperator {
    pub fn is_built_in(name: &str) -> bool {
        BUILT_IN.iter().any(|operator| operator.name == name)
    }

    /// Looks up an operator by name. Returns `None` if there is none, or if it does not apply to
    /// the column.
    pub fn find(access: &Access, path: &ColumnPath, name: &str) -> Option<Self> {
        if let Some(operator) = BUILT_IN.iter().find(|operator| operator.name == name) {
            return operator.applies_to(path).then(|| operator.clone());
        }
        let custom = access.site.services.extensions.operators.get(name)?;
        if path.family.is_association() || !custom.applies_to(&path.ty) {
            return None;
        }
        let input = match (custom.takes_value(), &custom.parser) {
            (false, _) => OperandInput::Flag,
            (true, Some(_)) => OperandInput::Text,
            (true, None) => OperandInput::Value,
        };
        Some(Self {
            name: name.to_owned().into(),
            input,
            test: OperatorTest::Custom,
            is_negated: false,
        })
    }

    /// Returns the operators that the filter builder lists for a column, the most likely first. A
    /// URL can also use any other operator that applies.
    pub fn offered(access: &Access, path: &ColumnPath) -> Vec<Self> {
        let names = match path.family {
            TypeFamily::Text => {
                "contains not_contains eq not_eq in not_in starts not_starts ends not_ends empty not_empty"
            }
            TypeFamily::Choice => "eq not_eq in not_in empty not_empty",
            TypeFamily::Boolean => "eq not_eq empty not_empty",
            TypeFamily::Number | TypeFamily::Time => {
                "eq not_eq gt gte lt lte between in not_in empty not_empty"
            }
            TypeFamily::Date => "on before after between during past next not_eq empty not_empty",
            TypeFamily::ForeignKey => "eq not_eq in not_in empty not_empty view not_view",
            TypeFamily::Collection => "has_any has_none eq not_eq in not_in view not_view",
            TypeFamily::Bytes => "empty not_empty eq not_eq",
            TypeFamily::Other => {
                "contains not_contains eq not_eq gt gte lt lte between in empty not_empty"
            }
        };
        let custom = access.site.services.extensions.operators.keys().map(String::as_str);
        names.split(' ').chain(custom).filter_map(|name| Self::find(access, path, name)).collect()
    }

    /// Returns the built-in operator with the same test and the opposite negation, if there is one.
    pub(super) fn opposite(&self) -> Option<Self> {
        BUILT_IN
            .iter()
            .find(|other| (other.test, other.input) == (self.test, self.input) && other != &self)
            .cloned()
    }

    /// Joins a form's inputs into operands as a URL holds them. A range or an amount has two
    /// inputs.
    pub fn join_inputs(&self, parts: &[String]) -> Vec<String> {
        let part = |index: usize| parts.get(index).map_or("", String::as_str);
        match self.input {
            OperandInput::Range if parts.len() > 1 => vec![format!("{}..{}", part(0), part(1))],
            OperandInput::Amount if parts.len() > 1 => vec![format!("{} {}", part(0), part(1))],
            OperandInput::Values => parts.iter().filter(|part| !part.is_empty()).cloned().collect(),
            OperandInput::Flag
            | OperandInput::Value
            | OperandInput::Text
            | OperandInput::Day
            | OperandInput::Range
            | OperandInput::Amount
            | OperandInput::NamedPeriod
            | OperandInput::View => vec![part(0).into()],
        }
    }

    /// Splits operands into a form's inputs. It is the inverse of [`FilterOperator::join_inputs`].
    pub fn split_into_inputs(&self, texts: &[String]) -> Vec<String> {
        let halves = match (self.input, texts) {
            (OperandInput::Range, [text]) => text.split_once(".."),
            (OperandInput::Amount, [text]) => text.trim().split_once(' '),
            _ => None,
        };
        halves.map_or(texts.into(), |(first, second)| vec![first.into(), second.into()])
    }

    /// Returns whether this built-in operator can be used on a column.
    fn applies_to(&self, path: &ColumnPath) -> bool {
        let is_association = path.family.is_association();
        let is_date = path.ty.kind.has_date() && !is_association;
        if self.input == OperandInput::Day {
            return is_date;
        }
        match self.test {
            OperatorTest::NotNull | OperatorTest::NotEmpty => true,
            OperatorTest::Within(_) | OperatorTest::During => is_date,
            OperatorTest::Equal => is_association || path.ty.is_sortable,
            OperatorTest::Compare(_) | OperatorTest::Between => {
                path.ty.is_sortable && path.family != TypeFamily::Collection
            }
            OperatorTest::Like(_) => path.family != TypeFamily::Bytes,
            OperatorTest::HasAny | OperatorTest::View => is_association,
            OperatorTest::Custom => false,
        }
    }
}
