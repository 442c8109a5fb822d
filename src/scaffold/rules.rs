//! The settings' rules, ready to be applied.

use std::cmp::Ordering;

use bigdecimal::BigDecimal;
use regex::Regex;

use super::{Script, SqlFragment};
use crate::config::Permission;
use crate::value::{ColumnType, Comparison, NumericBound, Problem, Value};

/// What the settings ask of one column's value.
#[derive(Clone, Debug, Default)]
pub struct ColumnRules {
    pub required: Option<bool>,
    pub min_length: Option<usize>,
    pub max_length: Option<usize>,
    pub min: Option<Value>,
    pub max: Option<Value>,
    pub pattern: Option<Regex>,
    pub one_of: Vec<Value>,
    /// The other columns that the value is unique within.
    pub unique_within: Option<Vec<usize>>,
    pub message: Option<String>,
}

/// Where a new record's value comes from.
#[derive(Clone, Debug)]
pub enum DefaultValue {
    Value(Value),
    Now,
    Template(Script),
}

#[derive(Clone, Debug)]
pub struct Validation {
    pub script: Script,
    pub message: Option<String>,
    pub column: Option<usize>,
}

/// A condition on a stored record, for one kind of change to it.
#[derive(Clone, Debug)]
pub struct RecordCondition {
    pub permission: Permission,
    pub script: Script,
    pub message: Option<String>,
}

#[derive(Clone, Debug)]
pub struct NamedScope {
    pub name: String,
    pub label: String,
    pub fragment: SqlFragment,
    /// No URL can choose it: it needs a parent record, or would give away a hidden column.
    pub hidden: bool,
}

impl ColumnRules {
    /// Everything but uniqueness, which takes a query. A blank value breaks only `required`.
    pub fn check(&self, value: &Value, ty: &ColumnType) -> Result<(), Problem> {
        let text = value.text();
        if self.required == Some(true) && text.trim().is_empty() {
            return Err(self.worded(Problem::Required));
        }
        let problem =
            self.shape(&text).or_else(|| self.choice(&text, ty)).or_else(|| self.range(value, ty));
        problem.filter(|_| !text.is_empty()).map_or(Ok(()), |problem| Err(self.worded(problem)))
    }

    pub fn worded(&self, problem: Problem) -> Problem {
        self.message.clone().map_or(problem, |message| Problem::Raised { message })
    }

    fn shape(&self, text: &str) -> Option<Problem> {
        let length = text.chars().count();
        match (self.min_length, self.max_length) {
            (Some(min), _) if length < min => Some(Problem::TooShort { min }),
            (_, Some(max)) if length > max => Some(Problem::TooLong { max, length }),
            _ if self.pattern.as_ref().is_some_and(|pattern| !pattern.is_match(text)) => {
                Some(Problem::NoMatch)
            }
            _ => None,
        }
    }

    fn choice(&self, text: &str, ty: &ColumnType) -> Option<Problem> {
        let number = |text: &str| text.parse::<BigDecimal>().ok().filter(|_| ty.kind.is_number());
        let is_it = |choice: &Value| match number(text) {
            Some(own) => number(&choice.text()) == Some(own),
            None => choice.text() == text,
        };
        (!self.one_of.is_empty() && !self.one_of.iter().any(is_it)).then_some(Problem::NotChoice)
    }

    pub(super) fn range(&self, value: &Value, ty: &ColumnType) -> Option<Problem> {
        let ends = [(Comparison::AtLeast, &self.min), (Comparison::AtMost, &self.max)];
        ends.into_iter().find_map(|(comparison, limit)| {
            let limit = limit.as_ref()?.text().into_owned();
            if ty.kind.is_number() {
                return NumericBound::new(comparison, &limit)?.check(value).err();
            }
            match (comparison, time_order(&value.text(), &limit, ty)) {
                (Comparison::AtLeast, Ordering::Less) => Some(Problem::AtLeast { limit }),
                (Comparison::AtMost, Ordering::Greater) => Some(Problem::AtMost { limit }),
                _ => None,
            }
        })
    }
}

fn time_order(text: &str, limit: &str, ty: &ColumnType) -> Ordering {
    // Two instants may be written at different offsets.
    if let (Some(instant), Some(limit)) = (ty.in_utc(text), ty.in_utc(limit)) {
        return instant.cmp(&limit);
    }
    // ISO dates sort as text. A limit of a day takes in all of that day's times.
    let start: String = text.replacen('T', " ", 1).chars().take(limit.len()).collect();
    start.as_str().cmp(limit)
}
