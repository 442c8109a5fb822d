//! Reads values as integers, floats and booleans, without rounding them.

use std::borrow::Cow;

use bigdecimal::BigDecimal;

use super::{FromValue, TypedValue};
use crate::access::HookError;
use crate::value::{TypeKind, Value};

/// The largest exponent that is parsed. It bounds the work that text such as `1e999999999` causes,
/// and is above the 16,383 decimals of PostgreSQL's `numeric`.
const MAX_EXPONENT: u64 = 20_000;

/// Parses a finite number exactly. Returns `None` for any other text.
pub(super) fn parse_decimal(text: &str) -> Option<BigDecimal> {
    // `BigDecimal` alone would accept `1_0`, which the grammar of floats does not.
    text.parse::<f64>().ok()?;
    let number: BigDecimal = text.parse().ok()?;
    (number.fractional_digit_count().unsigned_abs() <= MAX_EXPONENT).then_some(number)
}

/// Whether `float`, written with the fewest digits that identify it, is the number in `text`.
///
/// So the float nearest to 0.1 counts as `0.1`, though it is not exactly a tenth.
pub(super) fn keeps_digits(float: f64, text: &str) -> bool {
    parse_decimal(text).is_some_and(|number| Some(number) == parse_decimal(&format!("{float:?}")))
}

/// Returns the value's text, if it can be a number. A value in a text column does not count as a
/// number, even if it has only digits.
fn number_text(value: TypedValue<'_>) -> Result<Cow<'_, str>, HookError> {
    let stored = value.non_null()?;
    let can_be_number = match stored {
        // Only SQLite stores the JSON `5` as a number, so it is refused to match the others.
        Value::Integer(_) | Value::Real(_) => value.kind() != Some(&TypeKind::Json),
        Value::Text(_) => value.kind().is_none_or(TypeKind::is_number),
        Value::Null | Value::BrokenText(_) | Value::Bytes(_) => false,
    };
    if can_be_number { Ok(stored.text()) } else { Err(not_a_number()) }
}

fn not_a_number() -> HookError {
    HookError::fail("it is not a number")
}

/// Returns the digits of a whole number, with no fraction or exponent: `9` for `9.00`.
fn integer_text(value: TypedValue<'_>) -> Result<String, HookError> {
    let number = parse_decimal(&number_text(value)?).ok_or_else(not_a_number)?;
    if !number.is_integer() {
        return Err(HookError::fail("it is not a whole number"));
    }
    Ok(number.with_scale(0).to_plain_string())
}

macro_rules! impl_for_integers {
    ($($integer:ty),*) => {$(
        impl FromValue for $integer {
            fn from_value(value: TypedValue<'_>) -> Result<Self, HookError> {
                integer_text(value)?.parse().map_err(|_| {
                    HookError::fail(concat!("it is out of range for `", stringify!($integer), "`"))
                })
            }
        }
    )*};
}

impl_for_integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

impl FromValue for f64 {
    fn from_value(value: TypedValue<'_>) -> Result<Self, HookError> {
        let text = number_text(value)?;
        let float: f64 = text.parse().map_err(|_| not_a_number())?;
        let is_float_column = matches!(value.kind(), Some(TypeKind::Float { .. }));
        // `NaN` and `Infinity` have no digits to lose.
        let has_digits = text.contains(|character: char| character.is_ascii_digit());
        if is_float_column || !has_digits || keeps_digits(float, &text) {
            Ok(float)
        } else {
            Err(HookError::fail("an `f64` would round it"))
        }
    }
}

impl FromValue for bool {
    fn from_value(value: TypedValue<'_>) -> Result<Self, HookError> {
        value.non_null()?;
        match u8::from_value(value) {
            Ok(0) => Ok(false),
            Ok(1) => Ok(true),
            _ => Err(HookError::fail("it is not a boolean")),
        }
    }
}
