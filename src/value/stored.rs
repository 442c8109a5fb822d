//! `Value`, which holds what one column of one row stores.

use std::borrow::Cow;

use crate::common::{ColumnId, indexed_by};

/// The largest binary value that is loaded with its record. For a larger one, only its size is
/// loaded.
pub const MAX_LOADED_BYTES: usize = 1024;

/// One stored value, in a form that can be written back unchanged.
///
/// Decimals, dates and types that Putlog does not know are held as the database's own text for
/// them.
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
    /// A whole number, wide enough for signed and unsigned 64-bit columns. Booleans are 0 and 1.
    Integer(i128),
    /// A floating-point number in a dynamically typed (SQLite) column, where `1.0` and `'1.0'` are
    /// different values. Other columns hold their floats as `Text`.
    Real(f64),
    /// Text, or the exact text form of a value of any other type.
    Text(String),
    /// A value that is stored as text, but is not valid UTF-8.
    BrokenText(Vec<u8>),
    /// Binary data.
    Bytes(Vec<u8>),
}

indexed_by!(Value, ColumnId);

impl Value {
    /// Wraps text as the database returned it, which need not be UTF-8.
    pub(crate) fn from_text_bytes(bytes: Vec<u8>) -> Self {
        String::from_utf8(bytes)
            .map_or_else(|error| Self::BrokenText(error.into_bytes()), Self::Text)
    }

    /// Returns whether this is SQL NULL.
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    /// Returns the whole number or boolean, if this is one.
    pub fn integer(&self) -> Option<i128> {
        match self {
            Self::Integer(number) => Some(*number),
            _ => None,
        }
    }

    /// Returns the value as text. NULL is empty, and bytes are hexadecimal.
    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Null => "".into(),
            Self::Integer(number) => number.to_string().into(),
            // `Debug` is the shortest exact form. `Display` writes 1e300 with 300 zeros.
            Self::Real(number) => format!("{number:?}").into(),
            Self::Text(text) => text.into(),
            Self::BrokenText(bytes) => String::from_utf8_lossy(bytes),
            Self::Bytes(bytes) => format!("0x{}", hex::encode_upper(bytes)).into(),
        }
    }
}

/// Implements `From` for each type, with the variant that holds it.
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
