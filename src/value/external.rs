//! Values as they are exchanged with files and API clients.

use std::borrow::Cow;

use serde_json::Value as Json;
use serde_json::value::RawValue;

use super::{ColumnType, TypeKind, Value, ZoneKind, number, temporal};

/// The largest integer that JavaScript's numbers hold exactly.
const MAX_SAFE_INTEGER: u128 = (1 << 53) - 1;

/// The value that an import or an API request gives for one column, before it is parsed.
#[derive(Clone, Debug, PartialEq)]
pub enum ExternalValue {
    /// An empty cell, which can mean NULL or empty text.
    Blank,
    Null,
    Text(String),
}

impl ExternalValue {
    /// Converts a JSON value. A number keeps the digits that it was written with, and an object or
    /// an array becomes its JSON text.
    pub fn from_json(json: &RawValue) -> Result<Self, serde_json::Error> {
        Ok(match json.get() {
            "null" => Self::Null,
            text if text.starts_with('"') => Self::Text(serde_json::from_str(text)?),
            text => Self::Text(text.into()),
        })
    }

    pub fn text(&self) -> &str {
        match self {
            Self::Text(text) => text,
            Self::Blank | Self::Null => "",
        }
    }

    /// Returns whether this equals a stored value, so that writing it would change nothing.
    pub fn equals_stored(&self, stored: &Value, ty: &ColumnType) -> bool {
        match self {
            Self::Blank => stored.text().is_empty(),
            Self::Null => stored.is_null(),
            Self::Text(text) => {
                let stored_text = stored.text();
                !stored.is_null()
                    && (*text == stored_text || ty.normalize(text) == ty.normalize(&stored_text))
            }
        }
    }
}

impl ColumnType {
    /// Converts a value to JSON. Decimals become strings, as do integers that a double would round.
    pub fn to_json(&self, value: &Value) -> Json {
        let as_text = || Json::String(value.text().into());
        match (value, &self.kind) {
            (Value::Null, _) => Json::Null,
            (_, TypeKind::Decimal { .. }) => as_text(),
            (Value::Integer(flag @ (0 | 1)), TypeKind::Boolean) => Json::Bool(*flag == 1),
            (Value::Integer(whole), _) if whole.unsigned_abs() <= MAX_SAFE_INTEGER => {
                Json::from(*whole as i64)
            }
            (Value::Real(real), _) if real.is_finite() => Json::from(*real),
            (Value::Text(text), TypeKind::Float { .. }) if !self.is_dynamic() => text
                .parse()
                .ok()
                .and_then(serde_json::Number::from_f64)
                .map_or_else(as_text, Json::Number),
            _ => as_text(),
        }
    }

    /// Normalizes text for comparison, so that two forms of one value, such as `9.5` and `9.50`,
    /// are equal.
    pub fn normalize<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let is_canonical_integer =
            !text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit());
        let normalized = match &self.kind {
            // Plain digits with no leading zero are already in their normal form.
            _ if is_canonical_integer => None,
            kind if kind.is_number() => number::parse_exact(text.trim())
                .ok()
                .map(|number| number.normalized().to_plain_string()),
            TypeKind::Boolean | TypeKind::Binary { .. } => {
                self.parse(text, &Value::Null).ok().map(|value| value.text().into())
            }
            TypeKind::Uuid => Some(text.trim().to_ascii_lowercase()),
            TypeKind::DateTime { zone, .. } => {
                let suffixes = [temporal::UTC_SUFFIX, "+00:00", "Z"];
                let without_offset = suffixes.iter().find_map(|suffix| text.strip_suffix(suffix));
                let without_offset =
                    without_offset.filter(|_| *zone == ZoneKind::Utc).unwrap_or(text);
                let midnight =
                    || Some(temporal::picker_text(without_offset, &TypeKind::Date)? + "T00:00:00");
                temporal::picker_text(without_offset, &self.kind).or_else(midnight)
            }
            kind => temporal::picker_text(text, kind),
        };
        normalized.map_or(text.into(), Cow::Owned)
    }
}
