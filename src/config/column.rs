//! The settings for one column.

use serde::{Deserialize, Serialize};

use super::Opens;
use crate::value::Value;

settings! {
    /// A table's column, an association, or with `sql` or `value` a virtual column.
    pub struct ColumnSettings {
        /// What it is called.
        pub label: Option<String>,
        /// A line of help under its field.
        pub description: Option<String>,
        /// What its field shows while it is empty.
        pub placeholder: Option<String>,
        /// A new record's value: a literal, `"now"`, or a Jinja template such as `{{ user.id }}`.
        pub default: Option<Literal>,
        /// Whether it is masked, whatever its name suggests.
        pub secret: Option<bool>,
        /// Makes a virtual column from a SQL expression, which can be sorted and searched.
        pub sql: Option<String>,
        /// Makes a virtual column from a Jinja expression.
        pub value: Option<String>,
        /// What a singular association's cell opens: the first of these that is permitted. Empty
        /// makes any association's cell plain text.
        pub opens: Option<Vec<Opens>>,
        /// How many of a collection's labels its cell shows. 3 unless set, and 0 for the count alone.
        pub associated_limit: Option<u8>,
        /// False leaves the count out of a collection's cell.
        pub associated_number: Option<bool>,
        /// What goes between those labels.
        pub associated_join: Option<String>,
        /// Whether it must be filled in. False lets `NOT NULL` text be empty.
        pub required: Option<bool>,
        /// How many characters it may have.
        pub length: Option<Length>,
        /// How low and high a number or date may be.
        pub range: Option<Range>,
        /// A regular expression that the whole value must match.
        pub pattern: Option<String>,
        /// The only values that it may have. They are offered in a select.
        pub one_of: Option<Vec<Literal>>,
        /// No two records may have the same value.
        pub unique: Option<bool>,
        /// No two records that agree in these columns may have the same value.
        pub unique_within: Option<Vec<String>>,
        /// What to say, instead of the usual words, when one of these rules is broken.
        pub message: Option<String>,
    }
}

settings! {
    /// Limits on a number of characters.
    pub struct Length {
        /// The fewest.
        pub min: Option<usize>,
        /// The most.
        pub max: Option<usize>,
    }
}

settings! {
    /// Limits on a value. Both ends are allowed.
    pub struct Range {
        /// The lowest.
        pub min: Option<Literal>,
        /// The highest.
        pub max: Option<Literal>,
    }
}

/// A value written in the settings. Write dates, and decimals of over 15 digits, as text.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged, expecting = "expected a string, a number or a boolean (put a date in quotes)")]
#[non_exhaustive]
pub enum Literal {
    /// `true` or `false`.
    Boolean(bool),
    /// A whole number.
    Integer(i64),
    /// A number with a fraction.
    Float(f64),
    /// Anything else.
    Text(String),
}

impl Literal {
    pub(crate) fn value(&self) -> Value {
        match self {
            Self::Boolean(flag) => (*flag).into(),
            Self::Integer(number) => (*number).into(),
            Self::Float(number) => (*number).into(),
            Self::Text(text) => text.as_str().into(),
        }
    }
}

impl From<bool> for Literal {
    fn from(flag: bool) -> Self {
        Self::Boolean(flag)
    }
}

impl From<i64> for Literal {
    fn from(number: i64) -> Self {
        Self::Integer(number)
    }
}

impl From<f64> for Literal {
    fn from(number: f64) -> Self {
        Self::Float(number)
    }
}

impl From<&str> for Literal {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<i32> for Literal {
    fn from(number: i32) -> Self {
        Self::Integer(number.into())
    }
}

impl From<String> for Literal {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}
