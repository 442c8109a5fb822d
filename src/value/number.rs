//! Parses numbers for a column, and rejects any that the database would round.
//!
//! The parsing and arithmetic are those of `bigdecimal` and the standard library. This file adds
//! the column's limits. Numbers here are in the standard format, and `separators.rs` handles local
//! ones.

use std::num::IntErrorKind;

use bigdecimal::{BigDecimal, RoundingMode, ToPrimitive};

use super::{ColumnType, DecimalDigits, Problem, Strictness, TypeKind, Value};

/// Limits the work that parsing one number can cause. PostgreSQL allows 1,000 declared digits.
const MAX_DIGITS: usize = 5_000;

/// A limit on a number, taken from a check constraint.
#[derive(Clone, Debug, PartialEq)]
pub struct NumericBound {
    pub comparison: Comparison,
    pub limit: BigDecimal,
}

/// How a number must compare with a limit: `>=`, `<=`, `>` or `<`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Comparison {
    AtLeast,
    AtMost,
    Above,
    Below,
}

/// Whether a floating-point number has 32 bits or 64.
#[derive(Clone, Copy)]
pub enum FloatWidth {
    Single,
    Double,
}

impl NumericBound {
    /// Returns `None` if `limit` is not a number.
    pub fn new(comparison: Comparison, limit: &str) -> Option<Self> {
        Some(Self { comparison, limit: parse_exact(limit).ok()? })
    }

    /// Checks a value against the limit. Anything that is not a number, such as NULL, passes and is
    /// left to the database.
    pub fn check(&self, value: &Value) -> Result<(), Problem> {
        let Ok(number) = parse_exact(&value.text()) else {
            return Ok(());
        };
        let limit = self.limit.normalized().to_plain_string();
        match self.comparison {
            Comparison::AtLeast if number < self.limit => Err(Problem::AtLeast { limit }),
            Comparison::AtMost if number > self.limit => Err(Problem::AtMost { limit }),
            Comparison::Above if number <= self.limit => Err(Problem::Above { limit }),
            Comparison::Below if number >= self.limit => Err(Problem::Below { limit }),
            Comparison::AtLeast | Comparison::AtMost | Comparison::Above | Comparison::Below => {
                Ok(())
            }
        }
    }
}

impl ColumnType {
    /// Removes floating-point noise from a computed number, and rounds it to the column's scale.
    /// Any other value is returned unchanged.
    pub fn round_to_scale(&self, value: Value) -> Value {
        /// The significant digits that an `f64` is sure to hold.
        const EXACT_DIGITS: u64 = 15;
        if !self.kind.is_number() {
            return value;
        }
        let number = match (parse_exact(&value.text()), &value) {
            (Ok(number), Value::Real(_)) => number.with_prec(EXACT_DIGITS).normalized(),
            (Ok(number), Value::Integer(_)) => number,
            _ => return value,
        };
        let scale = match self.kind {
            TypeKind::Decimal { digits } => digits.map(|digits| digits.scale),
            TypeKind::Integer { .. } => Some(0),
            _ => None,
        };
        let scaled = scale.map(|scale| number.with_scale_round(scale, RoundingMode::HalfUp));
        scaled.unwrap_or(number).to_plain_string().into()
    }
}

pub fn parse_integer(text: &str, min: i128, max: i128) -> Result<Value, Problem> {
    let too_small = || Problem::AtLeast { limit: min.to_string() };
    let too_large = || Problem::AtMost { limit: max.to_string() };
    match text.parse::<i128>() {
        Ok(number) if number < min => Err(too_small()),
        Ok(number) if number > max => Err(too_large()),
        Ok(number) => Ok(Value::Integer(number)),
        Err(error) => Err(match error.kind() {
            IntErrorKind::NegOverflow => too_small(),
            IntErrorKind::PosOverflow => too_large(),
            _ => Problem::NotInteger,
        }),
    }
}

/// Parses a value for a decimal column. `digits` is its precision and scale, if it declares them.
pub fn parse_decimal(
    text: &str,
    digits: Option<DecimalDigits>,
    ty: &ColumnType,
) -> Result<Value, Problem> {
    if is_allowed_non_finite(text, ty) {
        return Ok(Value::Text(text.into()));
    }
    let number = parse_exact(text)?;
    if let Some(DecimalDigits { precision, scale }) = digits {
        check_digits(&number, precision, scale)?;
    }
    if !ty.is_dynamic() {
        return Ok(Value::Text(number.to_plain_string()));
    }
    // SQLite has no decimal storage class, only integers and doubles.
    match number.to_i64() {
        Some(whole) if number.is_integer() => Ok(Value::Integer(whole.into())),
        _ => parse_float(text, FloatWidth::Double, ty),
    }
}

/// Parses a value for a floating-point column, and rejects one that would read back differently.
pub fn parse_float(text: &str, width: FloatWidth, ty: &ColumnType) -> Result<Value, Problem> {
    if is_allowed_non_finite(text, ty) {
        return Ok(Value::Text(text.into()));
    }
    let entered = parse_exact(text)?;
    let stored = match width {
        FloatWidth::Single => text.parse::<f32>().map(|number| format!("{number:?}")),
        FloatWidth::Double => text.parse::<f64>().map(|number| format!("{number:?}")),
    };
    let stored = stored.map_err(|_| Problem::NotNumber)?;
    if parse_exact(&stored).map_err(|_| Problem::NumberOutOfRange)? != entered {
        return Err(Problem::WouldChange { stored });
    }
    Ok(match stored.parse() {
        Ok(number) if ty.is_dynamic() => Value::Real(number),
        _ => Value::Text(stored),
    })
}

/// Parses a number only if formatting it gives `text` again, so that `7` is a number and `007` is
/// not.
pub fn parse_canonical(text: &str) -> Option<Value> {
    let integer = text.parse::<i64>().ok().map(|number| Value::Integer(number.into()));
    let real = || text.parse().ok().filter(|number: &f64| number.is_finite()).map(Value::Real);
    integer.or_else(real).filter(|value| value.text() == text)
}

/// Parses a finite number, keeping every digit.
pub fn parse_exact(text: &str) -> Result<BigDecimal, Problem> {
    // `f64` checks the syntax, because `BigDecimal` would accept `1_0`. Checking the last character
    // rules out `inf` and `NaN`.
    let is_numeral = text.ends_with(|c: char| c.is_ascii_digit() || c == '.');
    if !is_numeral || text.parse::<f64>().is_err() {
        return Err(Problem::NotNumber);
    }
    if text.len() > MAX_DIGITS {
        return Err(Problem::NumberOutOfRange);
    }
    text.parse::<BigDecimal>()
        .ok()
        .filter(|number| number.fractional_digit_count().unsigned_abs() <= MAX_DIGITS as u64)
        .ok_or(Problem::NumberOutOfRange)
}

/// Returns whether the text is one or more ASCII digits.
pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Checks that a number fits `decimal(precision, scale)` without rounding.
fn check_digits(number: &BigDecimal, precision: i64, scale: i64) -> Result<(), Problem> {
    let stored = number.round(scale);
    if stored != *number {
        return Err(match scale {
            0 => Problem::NotInteger,
            1.. => Problem::TooManyDecimals { max: scale },
            _ => Problem::WouldChange { stored: stored.to_plain_string() },
        });
    }
    let whole_digits = precision - scale;
    if number.abs() >= BigDecimal::new(1.into(), -whole_digits) {
        return Err(Problem::TooManyDigits { max: whole_digits.max(0) });
    }
    Ok(())
}

/// Returns whether the text is NaN or an infinity, and the column can store that.
fn is_allowed_non_finite(text: &str, ty: &ColumnType) -> bool {
    ty.strictness == Strictness::Extended
        && ["nan", "infinity", "-infinity"].iter().any(|word| text.eq_ignore_ascii_case(word))
}
