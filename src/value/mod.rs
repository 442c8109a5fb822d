//! Exact values and keys: parsing, formatting and encoding. No I/O.

pub mod array;
pub mod calendar;
mod character_set;
mod exact;
mod exchange;
mod form_text;
mod format;
mod geometry;
pub mod html;
mod instant;
mod key;
mod kind;
mod markup;
mod notation;
mod number;
mod parse;
mod period;
mod problem;
mod query_pairs;
pub mod segment;
pub mod temporal;

use crate::common::{ColumnId, HasId};
use std::borrow::Cow;

pub use exact::ExactJson;
pub use exchange::ExternalValue;
pub use form_text::{match_line_ends, unix_line_ends};
pub use format::{Separators, in_threes};
#[cfg(feature = "mysql")]
pub use geometry::Axes;
pub use geometry::ReferenceSystems;
pub use key::Key;
pub use kind::{ColumnType, Strictness, TypeKind, ZoneKind};
pub use notation::Notation;
pub use number::{Comparison, NumericBound};
pub use period::Period;
pub use problem::Problem;
pub use query_pairs::QueryPairs;

/// One stored value, in a form that can be written back unchanged.
///
/// Decimals, dates and types that Putlog has never met are the database's own text for them.
///
/// ```
/// use putlog::Value;
///
/// assert_eq!(Value::from(true).integer(), Some(1));
/// assert_eq!(Value::from("19.90").text(), "19.90");
/// assert!(Value::from(None::<i64>).is_null());
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// SQL NULL.
    Null,
    /// Wide enough for signed and unsigned 64-bit columns. Booleans are 0 and 1.
    Integer(i128),
    /// Only where a column can hold anything, so that `1.0` and `'1.0'` stay apart.
    Real(f64),
    /// Text, or the exact spelling of a value of any other type.
    Text(String),
    /// Stored as text, but not valid UTF-8.
    BrokenText(Vec<u8>),
    /// Binary data.
    Bytes(Vec<u8>),
}

impl HasId for Value {
    type Id = ColumnId;
}

impl Value {
    /// Text as the database returned it, which need not be UTF-8.
    pub(crate) fn from_text_bytes(bytes: Vec<u8>) -> Self {
        String::from_utf8(bytes).map_or_else(|e| Self::BrokenText(e.into_bytes()), Self::Text)
    }

    /// Whether this is SQL NULL.
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    /// The whole number or boolean, if this is one.
    pub fn integer(&self) -> Option<i128> {
        match self {
            Self::Integer(number) => Some(*number),
            _ => None,
        }
    }

    /// The value as people read it. NULL is empty, and bytes are hexadecimal.
    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Null => "".into(),
            Self::Integer(number) => number.to_string().into(),
            // `Debug` is the shortest exact spelling. `Display` writes 1e300 with 300 zeros.
            Self::Real(number) => format!("{number:?}").into(),
            Self::Text(text) => text.into(),
            Self::BrokenText(bytes) => String::from_utf8_lossy(bytes),
            Self::Bytes(bytes) => format!("0x{}", hex::encode_upper(bytes)).into(),
        }
    }
}

macro_rules! value_from {
    ($($source:ty => $variant:ident),*) => {$(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

value_from!(bool => Integer, i32 => Integer, i64 => Integer, u64 => Integer, i128 => Integer, f64 => Real);
value_from!(&str => Text, String => Text, Vec<u8> => Bytes);

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}
