//! Reads typed numbers, and refuses any that the database would round.

use std::num::IntErrorKind;

use bigdecimal::{BigDecimal, ToPrimitive};

use super::{ColumnType, Problem, Strictness, Value};

/// Caps the work that one typed number can cause. PostgreSQL's own limit is 1,000 declared digits.
const MAX_DIGITS: usize = 5_000;

/// A limit on a number, taken from a check constraint.
#[derive(Clone, Debug, PartialEq)]
pub struct NumericBound {
    pub comparison: Comparison,
    pub limit: BigDecimal,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Comparison {
    AtLeast,
    AtMost,
    Above,
    Below,
}

impl NumericBound {
    pub fn new(comparison: Comparison, limit: &str) -> Option<Self> {
        Some(Self { comparison, limit: exact(limit).ok()? })
    }

    /// Passes what is no number, such as NULL, and leaves it to the database.
    pub fn check(&self, value: &Value) -> Result<(), Problem> {
        let Ok(number) = exact(&value.text()) else {
            return Ok(());
        };
        let limit = self.limit.normalized().to_plain_string();
        match self.comparison {
            Comparison::AtLeast if number < self.limit => Err(Problem::AtLeast { limit }),
            Comparison::AtMost if number > self.limit => Err(Problem::AtMost { limit }),
            Comparison::Above if number <= self.limit => Err(Problem::Above { limit }),
            Comparison::Below if number >= self.limit => Err(Problem::Below { limit }),
            _ => Ok(()),
        }
    }
}

pub fn integer(text: &str, min: i128, max: i128) -> Result<Value, Problem> {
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

pub fn decimal(text: &str, digits: Option<(i64, i64)>, ty: &ColumnType) -> Result<Value, Problem> {
    if is_extended(text, ty) {
        return Ok(Value::Text(text.into()));
    }
    let number = exact(text)?;
    if let Some((precision, scale)) = digits {
        check_digits(&number, precision, scale)?;
    }
    if !ty.is_dynamic() {
        return Ok(Value::Text(number.to_plain_string()));
    }
    // A dynamic column has no decimal class, only integers and doubles.
    match number.to_i64() {
        Some(whole) if number.is_integer() => Ok(Value::Integer(whole.into())),
        _ => float(text, false, ty),
    }
}

pub fn float(text: &str, single: bool, ty: &ColumnType) -> Result<Value, Problem> {
    if is_extended(text, ty) {
        return Ok(Value::Text(text.into()));
    }
    let typed = exact(text)?;
    let stored = if single {
        text.parse::<f32>().map(|number| format!("{number:?}"))
    } else {
        text.parse::<f64>().map(|number| format!("{number:?}"))
    };
    let stored = stored.map_err(|_| Problem::NotNumber)?;
    if exact(&stored).map_err(|_| Problem::NumberOutOfRange)? != typed {
        return Err(Problem::WouldChange { stored });
    }
    Ok(match stored.parse() {
        Ok(number) if ty.is_dynamic() => Value::Real(number),
        _ => Value::Text(stored),
    })
}

/// The number that `text` spells, where writing that number gives `text` again.
pub fn canonical(text: &str) -> Option<Value> {
    let integer = text.parse::<i64>().ok().map(|n| Value::Integer(n.into()));
    let real = || text.parse().ok().filter(|n: &f64| n.is_finite()).map(Value::Real);
    integer.or_else(real).filter(|value| value.text() == text)
}

pub fn exact(text: &str) -> Result<BigDecimal, Problem> {
    // Rust's float grammar is the strict one: BigDecimal alone would take `1_0`.
    let spelled_in_digits = text.ends_with(|c: char| c.is_ascii_digit() || c == '.');
    if !spelled_in_digits || text.parse::<f64>().is_err() {
        return Err(Problem::NotNumber);
    }
    Some(text)
        .filter(|text| text.len() <= MAX_DIGITS)
        .and_then(|text| text.parse::<BigDecimal>().ok())
        .filter(|number| number.fractional_digit_count().unsigned_abs() <= MAX_DIGITS as u64)
        .ok_or(Problem::NumberOutOfRange)
}

pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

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

fn is_extended(text: &str, ty: &ColumnType) -> bool {
    ty.holds == Strictness::Extended
        && ["nan", "infinity", "-infinity"].iter().any(|word| text.eq_ignore_ascii_case(word))
}
