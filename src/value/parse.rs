//! Parses input into a value of a column's type, or says what is wrong with it.

use super::number::FloatWidth;
use super::{ColumnType, Problem, Strictness, TypeKind, Value, array, number, temporal};

impl ColumnType {
    /// Returns whether input counts as empty. In a text column, whitespace is a value.
    pub fn is_blank(&self, text: &str) -> bool {
        if self.is_textual() { text.is_empty() } else { text.trim().is_empty() }
    }

    /// Returns the value other than NULL that a blank field can stand for, if the type has one.
    pub fn empty_value(&self) -> Option<Value> {
        match self.kind {
            TypeKind::Text { .. } | TypeKind::Set(_) => Some(Value::Text(String::new())),
            TypeKind::Array(_) => Some(Value::Text("{}".into())),
            TypeKind::Binary { fixed: false, .. } => Some(Value::Bytes(Vec::new())),
            _ => None,
        }
    }

    /// Parses and validates input. `old` is the value that it replaces, whose format is kept where
    /// the column allows several, such as the `T` or the space between a date and a time in SQLite.
    pub fn parse(&self, text: &str, old: &Value) -> Result<Value, Problem> {
        if text.contains('\0') {
            return Err(Problem::NulCharacter);
        }
        let trimmed = text.trim();
        match &self.kind {
            TypeKind::Boolean => parse_boolean(trimmed),
            TypeKind::Integer { min, max } => number::parse_integer(trimmed, *min, *max),
            TypeKind::Decimal { digits } => number::parse_decimal(trimmed, *digits, self),
            TypeKind::Float { single } => {
                let width = if *single { FloatWidth::Single } else { FloatWidth::Double };
                number::parse_float(trimmed, width, self)
            }
            TypeKind::Text { max } => check_text_length(text, *max),
            TypeKind::Date => temporal::parse_date(trimmed, self),
            TypeKind::Time { fraction, span } => {
                temporal::parse_time(trimmed, *fraction, *span, self)
            }
            TypeKind::DateTime { fraction, zone } => {
                temporal::parse_datetime(trimmed, *fraction, *zone, self, old)
            }
            TypeKind::Uuid => parse_uuid(trimmed),
            TypeKind::Json => validate_json(text).and_then(|()| self.parse_untyped(text, old)),
            TypeKind::Binary { max, fixed } => {
                let bytes = match (parse_hex(trimmed), &self.notation) {
                    (Err(Problem::NotHex), Some(notation)) => notation.parse(trimmed, old)?,
                    (parsed, _) => parsed?,
                };
                check_byte_length(bytes, *max, *fixed)
            }
            TypeKind::Enum(choices) => check_choices(text, [text], choices),
            TypeKind::Set(choices) => check_choices(text, text.split(','), choices),
            TypeKind::Array(item_type) => item_type.parse_array(trimmed),
            TypeKind::Other => self.parse_untyped(text, old),
        }
    }

    /// Validates and converts a value from the settings or a hook, as if a user had entered it.
    pub fn coerce(&self, value: Value, old: &Value) -> Result<Value, Problem> {
        match (&value, &self.kind) {
            (Value::Null, _) => Ok(value),
            (Value::Bytes(_), _) if self.is_dynamic() => Ok(value),
            (Value::Text(text), TypeKind::Set(_)) if text.is_empty() => Ok(value),
            _ => self.parse(&value.text(), old),
        }
    }

    /// Validates an uploaded file's bytes for a binary column.
    pub fn coerce_bytes(&self, bytes: Vec<u8>) -> Result<Value, Problem> {
        match self.kind {
            TypeKind::Binary { max, fixed } => check_byte_length(bytes, max, fixed),
            _ => Err(Problem::Unfit),
        }
    }

    /// Converts an instant to this column's format, in UTC. If `old` is a Unix time, so is the
    /// result. Returns `None` if the column holds no dates or times.
    pub fn value_for_instant(&self, instant: jiff::Timestamp, old: &Value) -> Option<Value> {
        /// In seconds this would be the year 5138, so a larger Unix time is in milliseconds.
        const MAX_SECONDS: i128 = 100_000_000_000;
        let format = match (&self.kind, old) {
            (TypeKind::DateTime { .. }, Value::Integer(MAX_SECONDS..)) => {
                return Some(instant.as_millisecond().into());
            }
            (TypeKind::DateTime { .. }, Value::Integer(_)) => {
                return Some(instant.as_second().into());
            }
            (TypeKind::DateTime { .. }, _) => "%F %T",
            (TypeKind::Date, _) => "%F",
            (TypeKind::Time { .. }, _) => "%T",
            _ => return None,
        };
        self.parse(&instant.strftime(format).to_string(), old).ok()
    }

    /// Parses text that refers to an existing value, as in a lookup. Unlike `parse`, this does not
    /// enforce limits such as the length, which a stored value may exceed.
    pub fn parse_for_lookup(&self, text: &str) -> Option<Value> {
        match self.kind {
            TypeKind::Binary { .. } => parse_hex(text).ok().map(Value::Bytes),
            TypeKind::Other if self.is_dynamic() && text.starts_with("0x") => parse_hex(text)
                .ok()
                .map(Value::Bytes)
                .or_else(|| self.value_from_bytes(text.as_bytes())),
            _ => self.value_from_bytes(text.as_bytes()),
        }
    }

    /// Parses input for a column that accepts any text.
    ///
    /// In a dynamically typed (SQLite) column, input such as `7` is stored as a number. It stays
    /// text if the old value was text and the column does not convert text to numbers. A column
    /// that does convert would turn `007` into `7`, so such input is rejected.
    fn parse_untyped(&self, text: &str, old: &Value) -> Result<Value, Problem> {
        let as_text = Value::Text(text.into());
        let keeps_text = self.strictness == Strictness::Anything && matches!(old, Value::Text(_));
        if !self.is_dynamic() || keeps_text {
            return Ok(as_text);
        }
        match (self.parse_for_lookup(text), number::parse_exact(text.trim())) {
            (Some(Value::Text(_)), Ok(number))
                if self.strictness == Strictness::AnythingNumeric =>
            {
                // SQLite shows a floating-point number with 15 significant digits.
                let stored = number.with_prec(15).normalized().to_string();
                Err(Problem::WouldChange { stored })
            }
            (value, _) => Ok(value.unwrap_or(as_text)),
        }
    }

    /// Parses an array whose items are of this type, from a literal or from one item on each line.
    /// A literal that is not a simple list is left for the database to check.
    fn parse_array(&self, text: &str) -> Result<Value, Problem> {
        let items = if array::is_literal(text) {
            let Some(items) = array::parse_literal(text) else {
                return Ok(Value::Text(text.into()));
            };
            items
        } else {
            array::parse_lines(text)?
        };
        let parse = |item: String| Ok(self.parse(&item, &Value::Null)?.text().into_owned());
        let items: Result<Vec<_>, Problem> =
            items.into_iter().map(|item| item.map(parse).transpose()).collect();
        Ok(Value::Text(array::to_literal(&items?)))
    }
}

fn parse_boolean(text: &str) -> Result<Value, Problem> {
    match text.to_ascii_lowercase().as_str() {
        "1" | "true" | "t" | "yes" | "on" => Ok(Value::Integer(1)),
        "0" | "false" | "f" | "no" | "off" => Ok(Value::Integer(0)),
        _ => Err(Problem::NotBoolean),
    }
}

fn check_text_length(text: &str, max: Option<usize>) -> Result<Value, Problem> {
    let length = text.chars().count();
    match max {
        Some(max) if length > max => Err(Problem::TooLong { max, length }),
        _ => Ok(Value::Text(text.into())),
    }
}

fn parse_uuid(text: &str) -> Result<Value, Problem> {
    let is_uuid = hex::decode(text.replace('-', "")).is_ok_and(|bytes| bytes.len() == 16);
    is_uuid.then(|| Value::Text(text.into())).ok_or(Problem::NotUuid)
}

/// Checks the syntax only. The text is stored as entered, with its spacing, order and digits.
fn validate_json(text: &str) -> Result<(), Problem> {
    serde_json::from_str::<serde::de::IgnoredAny>(text)
        .map(drop)
        .map_err(|error| Problem::NotJson { line: error.line(), column: error.column() })
}

fn parse_hex(text: &str) -> Result<Vec<u8>, Problem> {
    let digits = text.strip_prefix("0x").or(text.strip_prefix("\\x")).unwrap_or(text);
    hex::decode(digits).map_err(|_| Problem::NotHex)
}

fn check_byte_length(bytes: Vec<u8>, max: Option<usize>, fixed: bool) -> Result<Value, Problem> {
    match max {
        Some(count) if fixed && bytes.len() != count => Err(Problem::WrongByteCount { count }),
        Some(max) if bytes.len() > max => Err(Problem::TooManyBytes { max }),
        _ => Ok(Value::Bytes(bytes)),
    }
}

/// Returns `text` as a value, if each of its `parts` is one of the `choices`.
fn check_choices<'a>(
    text: &str,
    parts: impl IntoIterator<Item = &'a str>,
    choices: &[String],
) -> Result<Value, Problem> {
    let all_known = parts.into_iter().all(|part| choices.iter().any(|choice| choice == part));
    all_known.then(|| Value::Text(text.into())).ok_or(Problem::NotChoice)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::value::{DecimalDigits, ZoneKind};

    const MONEY: TypeKind =
        TypeKind::Decimal { digits: Some(DecimalDigits { precision: 5, scale: 2 }) };
    const INSTANT: TypeKind = TypeKind::DateTime { fraction: 6, zone: ZoneKind::Utc };
    const LOCAL: TypeKind = TypeKind::DateTime { fraction: 0, zone: ZoneKind::Unstated };
    const SPAN: TypeKind = TypeKind::Time { fraction: 0, span: true };

    fn parse(kind: TypeKind, strictness: Strictness, text: &str) -> Result<String, Problem> {
        ColumnType::new(kind, strictness).parse(text, &Value::Null).map(|value| value.text().into())
    }

    #[test]
    fn keeps_every_digit_typed() {
        for (kind, strictness, input, stored) in [
            (
                TypeKind::signed_integer(64),
                Strictness::Declared,
                " 9007199254740993 ",
                "9007199254740993",
            ),
            (MONEY, Strictness::Declared, "-999.90", "-999.90"),
            (MONEY, Strictness::Declared, "1.500", "1.500"),
            (MONEY, Strictness::Extended, "NaN", "NaN"),
            (TypeKind::Float { single: true }, Strictness::Declared, ".1", "0.1"),
            (INSTANT, Strictness::Extended, "2024-03-31T02:30", "2024-03-31 02:30:00+00"),
            (INSTANT, Strictness::Extended, "2024-03-31 02:30+02:00", "2024-03-31 02:30:00+02:00"),
            (TypeKind::Date, Strictness::Extended, "0044-03-15 BC", "0044-03-15 BC"),
            (SPAN, Strictness::Declared, "-100:30", "-100:30:00"),
            (TypeKind::Other, Strictness::Anything, "007", "007"),
        ] {
            assert_eq!(parse(kind, strictness, input).as_deref(), Ok(stored));
        }
    }

    #[test]
    fn refuses_what_the_database_would_alter() {
        let changed = |stored: &str| Problem::WouldChange { stored: stored.into() };
        let free = TypeKind::Decimal { digits: None };
        for (kind, strictness, input, problem) in [
            (
                TypeKind::signed_integer(8),
                Strictness::Declared,
                "128",
                Problem::AtMost { limit: "127".into() },
            ),
            (TypeKind::signed_integer(8), Strictness::Declared, "1.5", Problem::NotInteger),
            (MONEY, Strictness::Declared, "1.005", Problem::TooManyDecimals { max: 2 }),
            (MONEY, Strictness::Declared, "1000", Problem::TooManyDigits { max: 3 }),
            (MONEY, Strictness::Declared, "1,5", Problem::NotNumber),
            (MONEY, Strictness::Declared, "NaN", Problem::NotNumber),
            (MONEY, Strictness::Declared, "1e999999999", Problem::NumberOutOfRange),
            (
                free,
                Strictness::AnythingNumeric,
                "0.12345678901234567891",
                changed("0.12345678901234568"),
            ),
            (
                TypeKind::Float { single: true },
                Strictness::Declared,
                "16777217",
                changed("16777216.0"),
            ),
            (TypeKind::Other, Strictness::AnythingNumeric, "007", changed("7")),
            (TypeKind::Date, Strictness::Declared, "2023-02-29", Problem::NotDate),
            (TypeKind::Date, Strictness::Extended, "01/02/2024", Problem::NotDate),
            (LOCAL, Strictness::Extended, "2024-01-01 10:00+02", Problem::NoOffset),
            (
                LOCAL,
                Strictness::Declared,
                "2024-01-01 10:00:00.5",
                Problem::TooPreciseSeconds { max: 0 },
            ),
        ] {
            assert_eq!(parse(kind, strictness, input), Err(problem), "{input}");
        }
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn what_is_accepted_is_accepted_again_unchanged(
            text in "(2024-02-29[ T])?[-+0-9:.eZé ]{0,12}( BC)?"
        ) {
            for kind in [MONEY, INSTANT, LOCAL, SPAN, TypeKind::Date, TypeKind::Float { single: false }] {
                if let Ok(stored) = parse(kind.clone(), Strictness::Extended, &text) {
                    prop_assert_eq!(parse(kind, Strictness::Extended, &stored), Ok(stored));
                }
            }
        }
    }
}
