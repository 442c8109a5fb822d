//! The resolved rules from the settings: validations, defaults, record conditions and scopes.

use std::cmp::Ordering;

use bigdecimal::BigDecimal;
use regex::Regex;

use super::{Script, SqlFragment};
use crate::common::ColumnId;
use crate::config::Permission;
use crate::value::{ColumnType, Comparison, NumericBound, Problem, Value};

/// The validation rules for one column's value.
#[derive(Clone, Debug, Default)]
pub struct ColumnRules {
    /// `None` leaves it to the database schema.
    pub required: Option<bool>,
    /// The least length, in characters.
    pub min_length: Option<usize>,
    /// The greatest length, in characters.
    pub max_length: Option<usize>,
    /// The lowest number or earliest time that is allowed.
    pub min: Option<Value>,
    /// The highest number or latest time that is allowed.
    pub max: Option<Value>,
    /// A pattern that the whole text must match.
    pub pattern: Option<Regex>,
    /// The allowed values. Empty allows any value.
    pub one_of: Vec<Value>,
    /// If set, the value must be unique among the records that agree on these columns. An empty
    /// list means unique in the whole table.
    pub unique_within: Option<Vec<ColumnId>>,
    /// Replaces the built-in message of whichever rule fails.
    pub message: Option<String>,
}

/// A value from the settings: a column's default, or what an action link's `set` assigns.
#[derive(Clone, Debug)]
pub enum ConfiguredValue {
    Value(Value),
    /// The current date or time.
    Now,
    /// A template that is rendered each time that the value is needed.
    Template(Script),
}

/// An entry of the `validate` setting, which checks a whole record before it is saved.
#[derive(Clone, Debug)]
pub struct RecordValidation {
    /// An expression that must be true.
    pub script: Script,
    pub message: Option<String>,
    /// The field that shows the error. `None` shows it on the form as a whole.
    pub column: Option<ColumnId>,
}

/// An `only_if` condition, which a stored record must meet to be updated or deleted.
#[derive(Clone, Debug)]
pub struct RecordCondition {
    /// The kind of change that it limits.
    pub permission: Permission,
    pub script: Script,
    /// The reason to show when the record does not meet it.
    pub message: Option<String>,
}

/// A named SQL condition that a tab or a URL can apply. It is the resolved form of `config::Scope`.
#[derive(Clone, Debug)]
pub struct NamedScope {
    pub name: String,
    pub label: String,
    pub fragment: SqlFragment,
    /// Whether it is withheld from tabs and URLs, because it needs a parent record or would reveal
    /// a hidden column.
    pub hidden: bool,
}

impl ColumnRules {
    /// Checks every rule except uniqueness, which needs a query. An empty value can break only
    /// `required`.
    pub fn check(&self, value: &Value, ty: &ColumnType) -> Result<(), Problem> {
        let text = value.text();
        if self.required == Some(true) && text.trim().is_empty() {
            return Err(self.with_custom_message(Problem::Required));
        }
        if text.is_empty() {
            return Ok(());
        }
        let problem = self
            .length_or_pattern_problem(&text)
            .or_else(|| self.choice_problem(&text, ty))
            .or_else(|| self.range_problem(value, ty));
        match problem {
            Some(problem) => Err(self.with_custom_message(problem)),
            None => Ok(()),
        }
    }

    /// Replaces a problem with the column's own `message`, if it has one.
    pub fn with_custom_message(&self, problem: Problem) -> Problem {
        self.message.clone().map_or(problem, |message| Problem::Raised { message })
    }

    fn length_or_pattern_problem(&self, text: &str) -> Option<Problem> {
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

    /// Checks `one_of`. Numbers are compared by value, so `1.0` matches `1`.
    fn choice_problem(&self, text: &str, ty: &ColumnType) -> Option<Problem> {
        let as_number = |text: &str| {
            if ty.kind.is_number() { text.parse::<BigDecimal>().ok() } else { None }
        };
        let matches_text = |choice: &Value| match as_number(text) {
            Some(number) => as_number(&choice.text()) == Some(number),
            None => choice.text() == text,
        };
        let is_allowed = self.one_of.is_empty() || self.one_of.iter().any(matches_text);
        if is_allowed { None } else { Some(Problem::NotChoice) }
    }

    /// Checks a number or a time against `min` and `max`.
    pub(super) fn range_problem(&self, value: &Value, ty: &ColumnType) -> Option<Problem> {
        let limits = [(Comparison::AtLeast, &self.min), (Comparison::AtMost, &self.max)];
        limits.into_iter().find_map(|(comparison, limit)| {
            let limit = limit.as_ref()?.text().into_owned();
            if ty.kind.is_number() {
                return NumericBound::new(comparison, &limit)?.check(value).err();
            }
            match (comparison, compare_times(&value.text(), &limit, ty)) {
                (Comparison::AtLeast, Ordering::Less) => Some(Problem::AtLeast { limit }),
                (Comparison::AtMost, Ordering::Greater) => Some(Problem::AtMost { limit }),
                _ => None,
            }
        })
    }
}

/// Compares a date or a time with a limit. Both are in ISO format.
fn compare_times(text: &str, limit: &str, ty: &ColumnType) -> Ordering {
    // Two instants may be written at different offsets.
    if let Some(instant) = ty.to_utc(text)
        && let Some(limit) = ty.to_utc(limit)
    {
        return instant.cmp(&limit);
    }
    // ISO dates sort as text. The value is cut to the limit's length, so that a limit which is
    // only a date includes every time on that day.
    let start: String = text.replacen('T', " ", 1).chars().take(limit.len()).collect();
    start.as_str().cmp(limit)
}
