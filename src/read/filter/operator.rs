//! The operators: what each tests, what is typed for it, and which columns have it.

use std::borrow::Cow;

use sea_query::BinOper;

use super::{ColumnPath, TypeFamily};
use crate::access::Access;
use crate::config::Matching;

#[derive(Clone, Debug, PartialEq)]
pub struct FilterOperator {
    pub name: Cow<'static, str>,
    pub input: OperandInput,
    pub(super) test: Test,
    /// It selects exactly the records that its test does not, and so keeps the empty ones.
    pub is_negated: bool,
}

/// What is typed for an operator.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OperandInput {
    /// `true`, or `false` for its opposite.
    Flag,
    Value,
    Values,
    Text,
    Day,
    /// `low..high`.
    Range,
    /// `3 months`.
    Amount,
    /// `last_week`.
    NamedDays,
    View,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Test {
    Equal,
    Compare(BinOper),
    Between,
    Like(Matching),
    IsSet,
    IsFilled,
    HasAny,
    /// -1 for the past.
    Within(i32),
    During,
    View,
    Custom,
}

const fn is(name: &'static str, input: OperandInput, test: Test) -> FilterOperator {
    FilterOperator { name: Cow::Borrowed(name), input, test, is_negated: false }
}

const fn not(name: &'static str, input: OperandInput, test: Test) -> FilterOperator {
    FilterOperator { name: Cow::Borrowed(name), input, test, is_negated: true }
}

static BUILT_IN: [FilterOperator; 29] = [
    is("eq", OperandInput::Value, Test::Equal),
    not("not_eq", OperandInput::Value, Test::Equal),
    is("in", OperandInput::Values, Test::Equal),
    not("not_in", OperandInput::Values, Test::Equal),
    is("gt", OperandInput::Value, Test::Compare(BinOper::GreaterThan)),
    is("gte", OperandInput::Value, Test::Compare(BinOper::GreaterThanOrEqual)),
    is("lt", OperandInput::Value, Test::Compare(BinOper::SmallerThan)),
    is("lte", OperandInput::Value, Test::Compare(BinOper::SmallerThanOrEqual)),
    is("between", OperandInput::Range, Test::Between),
    is("contains", OperandInput::Text, Test::Like(Matching::Contains)),
    not("not_contains", OperandInput::Text, Test::Like(Matching::Contains)),
    is("starts", OperandInput::Text, Test::Like(Matching::Starts)),
    not("not_starts", OperandInput::Text, Test::Like(Matching::Starts)),
    is("ends", OperandInput::Text, Test::Like(Matching::Ends)),
    not("not_ends", OperandInput::Text, Test::Like(Matching::Ends)),
    not("null", OperandInput::Flag, Test::IsSet),
    is("not_null", OperandInput::Flag, Test::IsSet),
    not("empty", OperandInput::Flag, Test::IsFilled),
    is("not_empty", OperandInput::Flag, Test::IsFilled),
    is("on", OperandInput::Day, Test::Equal),
    is("before", OperandInput::Day, Test::Compare(BinOper::SmallerThan)),
    is("after", OperandInput::Day, Test::Compare(BinOper::GreaterThan)),
    is("past", OperandInput::Amount, Test::Within(-1)),
    is("next", OperandInput::Amount, Test::Within(1)),
    is("during", OperandInput::NamedDays, Test::During),
    is("has_any", OperandInput::Flag, Test::HasAny),
    not("has_none", OperandInput::Flag, Test::HasAny),
    is("view", OperandInput::View, Test::View),
    not("not_view", OperandInput::View, Test::View),
];

impl FilterOperator {
    pub fn is_built_in(name: &str) -> bool {
        BUILT_IN.iter().any(|operator| operator.name == name)
    }

    /// None where there is no such operator, or the column cannot be tested so.
    pub fn find(access: &Access, path: &ColumnPath, name: &str) -> Option<Self> {
        if let Some(operator) = BUILT_IN.iter().find(|operator| operator.name == name) {
            return operator.fits(path).then(|| operator.clone());
        }
        let is_value = !matches!(path.family, TypeFamily::Record | TypeFamily::Records);
        let custom = access
            .site
            .services
            .extensions
            .operators
            .get(name)
            .filter(|custom| is_value && custom.fits(&path.ty))?;
        let input = match (custom.takes_value(), &custom.reader) {
            (false, _) => OperandInput::Flag,
            (true, Some(_)) => OperandInput::Text,
            (true, None) => OperandInput::Value,
        };
        Some(Self { name: name.to_owned().into(), input, test: Test::Custom, is_negated: false })
    }

    /// Those that the builder lists, the likeliest first. A URL can ask for any that fits.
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
            TypeFamily::Record => "eq not_eq in not_in empty not_empty view not_view",
            TypeFamily::Records => "has_any has_none eq not_eq in not_in view not_view",
            TypeFamily::Bytes => "empty not_empty eq not_eq",
            TypeFamily::Other => {
                "contains not_contains eq not_eq gt gte lt lte between in empty not_empty"
            }
        };
        let custom = access.site.services.extensions.operators.keys().map(String::as_str);
        names.split(' ').chain(custom).filter_map(|name| Self::find(access, path, name)).collect()
    }

    /// The same test, turned round.
    pub(super) fn opposite(&self) -> Option<Self> {
        BUILT_IN
            .iter()
            .find(|other| (other.test, other.input) == (self.test, self.input) && other != &self)
            .cloned()
    }

    /// Puts together what a form has in several inputs.
    pub fn texts(&self, parts: &[String]) -> Vec<String> {
        let part = |nth: usize| parts.get(nth).map_or("", String::as_str);
        match self.input {
            OperandInput::Range if parts.len() > 1 => vec![format!("{}..{}", part(0), part(1))],
            OperandInput::Amount if parts.len() > 1 => vec![format!("{} {}", part(0), part(1))],
            OperandInput::Values => parts.iter().filter(|part| !part.is_empty()).cloned().collect(),
            _ => vec![part(0).into()],
        }
    }

    pub fn parts(&self, texts: &[String]) -> Vec<String> {
        let halves = match (self.input, texts) {
            (OperandInput::Range, [text]) => text.split_once(".."),
            (OperandInput::Amount, [text]) => text.trim().split_once(' '),
            _ => None,
        };
        halves.map_or(texts.into(), |(first, second)| vec![first.into(), second.into()])
    }

    fn fits(&self, path: &ColumnPath) -> bool {
        let is_association = matches!(path.family, TypeFamily::Record | TypeFamily::Records);
        match self.test {
            Test::IsSet | Test::IsFilled => true,
            _ if self.input == OperandInput::Day => path.ty.kind.has_days() && !is_association,
            Test::Within(_) | Test::During => path.ty.kind.has_days() && !is_association,
            Test::Equal => is_association || path.ty.ordered,
            Test::Compare(_) | Test::Between => {
                path.ty.ordered && path.family != TypeFamily::Records
            }
            Test::Like(_) => path.family != TypeFamily::Bytes,
            Test::HasAny | Test::View => is_association,
            Test::Custom => false,
        }
    }
}
