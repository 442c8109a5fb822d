//! The [`FromValue`] trait, and its implementations for `Option` and for bytes.

use std::fmt;

use crate::access::HookError;
use crate::value::{ColumnType, MAX_LOADED_BYTES, TypeKind, Value};

/// A Rust type that a stored value can be read as, by [`Record::get_as`](crate::Record::get_as),
/// [`Record::old_as`](crate::Record::old_as), [`Run::field_as`](crate::Run::field_as) and
/// [`Value::get_as`].
///
/// A conversion gives the same result on every engine, and fails rather than lose anything.
///
/// | Type | Reads |
/// | --- | --- |
/// | `i8` to `i128`, `u8` to `u128`, `isize`, `usize` | A whole number in its range, even from a decimal column |
/// | `f64` | A float, or another number whose digits an `f64` keeps |
/// | `bool` | A boolean, or the number 0 or 1 |
/// | `String` | Text, and the types that Rust lacks, such as decimals, dates and UUIDs |
/// | `Vec<u8>` | Binary data |
/// | `serde_json::Value` | JSON from a JSON or text column, unless a number in it would be rounded |
/// | `Option<T>` | NULL as `None`, and anything else as `T` does |
///
/// Read decimals, dates and times as a `String`, and parse that with the crate of your choice. They
/// come in one exact format:
///
/// | Column | Text |
/// | --- | --- |
/// | `DECIMAL(6, 2)` | `24.50` |
/// | A date | `2024-01-31` |
/// | A time | `09:30:00`, or `09:30:00.25` |
/// | A date and time | `2024-01-31T09:30:00` |
/// | The same with a zone, such as `timestamptz` | `2024-01-31T09:30:00Z`, in UTC |
///
/// A value that has no such format, such as `infinity`, comes as the database writes it. A MySQL
/// `TIMESTAMP` stays in the session's zone, with no `Z`, if the server does not name that zone.
///
/// Putlog does not load a binary value of over 1 KiB into a record. Reading one is an error, and not
/// `None`, so select it with [`Context::run`](crate::Context::run). Such a value cannot be told
/// from NULL in the `permit` hook, in a closure that computes a column, or in
/// [`Context::parent`](crate::Context::parent). There, NULL in a column that can hold that much is
/// an error too.
///
/// To read a type of your own, start from one of those above:
///
/// ```
/// use putlog::{FromValue, HookError, TypedValue, Value};
///
/// #[derive(Debug, PartialEq)]
/// enum Status {
///     Open,
///     Paid,
/// }
///
/// impl FromValue for Status {
///     fn from_value(value: TypedValue<'_>) -> Result<Self, HookError> {
///         match String::from_value(value)?.as_str() {
///             "open" => Ok(Self::Open),
///             "paid" => Ok(Self::Paid),
///             _ => Err(HookError::fail("it is not a status")),
///         }
///     }
/// }
///
/// assert_eq!(Value::from("paid").get_as::<Status>()?, Status::Paid);
/// # Ok::<(), HookError>(())
/// ```
pub trait FromValue: Sized {
    /// Converts a value.
    ///
    /// # Errors
    ///
    /// When this type cannot hold the value exactly. Give only the cause: the getter adds the
    /// column's name to a [`HookError::fail`].
    fn from_value(value: TypedValue<'_>) -> Result<Self, HookError>;
}

/// A value together with its column's type, which [`FromValue`] converts.
///
/// ```
/// use putlog::{FromValue, HookError, TypedValue};
///
/// struct Cents(i64);
///
/// impl FromValue for Cents {
///     fn from_value(value: TypedValue<'_>) -> Result<Self, HookError> {
///         i64::from_value(value).map(Self)
///     }
/// }
/// ```
#[derive(Clone, Copy)]
pub struct TypedValue<'a> {
    value: &'a Value,
    /// `None` if the value is not from a known column, as in the result of a hook's query.
    pub(super) column_type: Option<&'a ColumnType>,
    null_meaning: NullMeaning,
}

/// What NULL stands for in some column of a record, given that large binary values load as NULL.
#[derive(Clone, Copy)]
pub(crate) enum NullMeaning {
    /// The value really is NULL.
    Null,
    /// The value was too large to load.
    NotLoaded,
    /// It is not known whether the value was loaded.
    Unknown,
}

impl<'a> TypedValue<'a> {
    pub(crate) fn new(value: &'a Value, column_type: Option<&'a ColumnType>) -> Self {
        Self { value, column_type, null_meaning: NullMeaning::Unknown }
    }

    pub(crate) fn with_null_meaning(self, null_meaning: NullMeaning) -> Self {
        Self { null_meaning, ..self }
    }

    /// Converts the value, and says in any failure where it was from. `noun` is "column" or
    /// "field", and `name` is that column's or field's name.
    pub(crate) fn convert_named<T: FromValue>(
        self,
        noun: &str,
        name: &str,
    ) -> Result<T, HookError> {
        T::from_value(self).map_err(|error| match error.into_failure() {
            Ok(cause) => HookError::fail(format!("cannot read the {noun} `{name}`: {cause}")),
            Err(refusal) => refusal,
        })
    }

    pub(super) fn kind(self) -> Option<&'a TypeKind> {
        self.column_type.map(|column_type| &column_type.kind)
    }

    /// Returns the value, or an error if it is NULL.
    pub(super) fn non_null(self) -> Result<&'a Value, HookError> {
        if self.is_null()? {
            return Err(HookError::fail("it is NULL, so read it as an `Option`"));
        }
        Ok(self.value)
    }

    /// Whether the value is NULL. It is an error if NULL may stand for a value that was not loaded.
    fn is_null(self) -> Result<bool, HookError> {
        if !self.value.is_null() {
            return Ok(false);
        }
        let cause = match self.null_meaning {
            NullMeaning::NotLoaded => "it is binary data of over 1 KiB that was not loaded",
            NullMeaning::Unknown if self.can_be_too_large() => {
                "it is NULL, or binary data of over 1 KiB that was not loaded"
            }
            NullMeaning::Null | NullMeaning::Unknown => return Ok(true),
        };
        Err(HookError::fail(format!("{cause}, so select it with `Context::run`")))
    }

    /// Whether the column can hold a binary value that is too large to load.
    fn can_be_too_large(self) -> bool {
        let Some(TypeKind::Binary { max, .. }) = self.kind() else {
            return false;
        };
        max.is_none_or(|max| max > MAX_LOADED_BYTES)
    }
}

/// Leaves out the value, which may be secret.
impl fmt::Debug for TypedValue<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("TypedValue").finish_non_exhaustive()
    }
}

impl Value {
    /// Returns the value as a Rust type. [`FromValue`] lists the types.
    ///
    /// It is for the rows of [`Context::run`](crate::Context::run). Those have no column types, so
    /// text that spells a number can be read as a number, and the other way around. Decimals and
    /// dates stay as the query returned them.
    ///
    /// ```
    /// use putlog::Value;
    ///
    /// assert_eq!(Value::from("12.00").get_as::<u8>()?, 12);
    /// assert_eq!(Value::Null.get_as::<Option<u8>>()?, None);
    /// assert!(Value::from(300).get_as::<u8>().is_err());
    /// # Ok::<(), putlog::HookError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// When `T` cannot hold the value exactly.
    pub fn get_as<T: FromValue>(&self) -> Result<T, HookError> {
        T::from_value(TypedValue::new(self, None)).map_err(|error| match error.into_failure() {
            Ok(cause) => HookError::fail(format!("cannot read the value: {cause}")),
            Err(refusal) => refusal,
        })
    }
}

impl<T: FromValue> FromValue for Option<T> {
    fn from_value(value: TypedValue<'_>) -> Result<Self, HookError> {
        if value.is_null()? { Ok(None) } else { T::from_value(value).map(Some) }
    }
}

impl FromValue for Vec<u8> {
    fn from_value(value: TypedValue<'_>) -> Result<Self, HookError> {
        match value.non_null()? {
            Value::Bytes(bytes) | Value::BrokenText(bytes) => Ok(bytes.clone()),
            // SQLite lets a binary column hold text.
            Value::Text(text) if value.kind().is_some_and(TypeKind::is_binary) => {
                Ok(text.clone().into_bytes())
            }
            Value::Null | Value::Integer(_) | Value::Real(_) | Value::Text(_) => {
                Err(HookError::fail("it is not binary data"))
            }
        }
    }
}
