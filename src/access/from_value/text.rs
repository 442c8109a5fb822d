//! Reads values as strings. Decimals, dates and times get one format, whatever the engine.

use jiff::Timestamp;
use jiff::civil::{DateTime, Time};

use super::number::parse_decimal;
use super::{FromValue, TypedValue};
use crate::access::HookError;
use crate::value::{ColumnType, TypeKind, Value};

/// The characters that start an offset from UTC, after a time of day.
const OFFSET_MARKS: [char; 4] = ['+', '-', 'Z', 'z'];

impl FromValue for String {
    fn from_value(value: TypedValue<'_>) -> Result<Self, HookError> {
        let not_text = || HookError::fail("it is not text");
        let stored = value.non_null()?;
        let text = match stored {
            Value::Text(_) | Value::Integer(_) | Value::Real(_) => stored.text(),
            Value::BrokenText(_) => return Err(HookError::fail("it is not valid UTF-8")),
            Value::Null | Value::Bytes(_) => return Err(not_text()),
        };
        let Some(column_type) = value.column_type else {
            return Ok(text.into_owned());
        };
        let formatted = match &column_type.kind {
            TypeKind::Boolean
            | TypeKind::Integer { .. }
            | TypeKind::Float { .. }
            | TypeKind::Binary { .. } => return Err(not_text()),
            // SQLite can hold a date as Unix time or as Julian days, and does not say which.
            kind if kind.is_temporal() && !matches!(stored, Value::Text(_)) => {
                return Err(HookError::fail("it is stored as a number"));
            }
            TypeKind::Decimal { digits } => {
                format_decimal(&text, digits.map_or(0, |digits| digits.scale))
            }
            TypeKind::Time { .. } => format_time(&text),
            TypeKind::DateTime { .. } => format_date_time(&text, column_type),
            TypeKind::Date
            | TypeKind::Text { .. }
            | TypeKind::Uuid
            | TypeKind::Json
            | TypeKind::Enum(_)
            | TypeKind::Set(_)
            | TypeKind::Array(_)
            | TypeKind::Other => None,
        };
        Ok(formatted.unwrap_or_else(|| text.into_owned()))
    }
}

/// Writes a number with `scale` decimals, or with more if it has more, as it can in SQLite.
fn format_decimal(text: &str, scale: i64) -> Option<String> {
    let number = parse_decimal(text)?.normalized();
    let decimals = number.fractional_digit_count().max(scale).max(0);
    Some(number.with_scale(decimals).to_plain_string())
}

/// Writes a time with seconds, and with no trailing zeros after them. Returns `None` for a time
/// with an offset, and for a MySQL `TIME` that is negative or longer than a day.
fn format_time(text: &str) -> Option<String> {
    if text.contains(OFFSET_MARKS) {
        return None;
    }
    Some(text.parse::<Time>().ok()?.to_string())
}

/// Writes a date and time in ISO 8601. One whose zone is known is converted to UTC.
fn format_date_time(text: &str, column_type: &ColumnType) -> Option<String> {
    if let Some(utc) = column_type.to_utc(text) {
        return Some(format!("{utc}Z"));
    }
    // In SQLite, any value can have an offset. Parsing it as a `DateTime` would drop that.
    let after_date = text.get("2024-01-31".len()..)?;
    if after_date.contains(OFFSET_MARKS) {
        return Some(text.parse::<Timestamp>().ok()?.to_string());
    }
    Some(text.parse::<DateTime>().ok()?.to_string())
}
