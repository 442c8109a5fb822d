//! Values as files and programs send and receive them.

use std::borrow::Cow;

use serde_json::Value as Json;
use serde_json::value::RawValue;

use super::{ColumnType, TypeKind, Value, ZoneKind, number, temporal};

/// Past this, JavaScript's numbers skip whole ones.
const MAX_SAFE_INTEGER: u128 = (1 << 53) - 1;

/// What a file or a program gives for one column.
#[derive(Clone, Debug, PartialEq)]
pub enum ExternalValue {
    /// An empty cell, which stands for NULL and for empty text alike.
    Blank,
    Null,
    Text(String),
}

impl ExternalValue {
    /// A number keeps the digits that it was written with. An object or an array is its own text.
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

    /// Whether storing it would leave the value as it is.
    pub fn is(&self, stored: &Value, ty: &ColumnType) -> bool {
        match self {
            Self::Blank => stored.text().is_empty(),
            Self::Null => stored.is_null(),
            Self::Text(text) => {
                let own = stored.text();
                !stored.is_null() && (*text == own || ty.normal(text) == ty.normal(&own))
            }
        }
    }
}

impl ColumnType {
    /// Decimals, and whole numbers that a double would round, are strings.
    pub fn json(&self, value: &Value) -> Json {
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

    /// One spelling for all the texts that mean one value, such as `9.5` and `9.50`.
    pub fn normal<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let is_counted = !text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit());
        let normal = match &self.kind {
            _ if is_counted => None,
            kind if kind.is_number() => {
                number::exact(text.trim()).ok().map(|number| number.normalized().to_plain_string())
            }
            TypeKind::Boolean | TypeKind::Binary { .. } => {
                self.parse(text, &Value::Null).ok().map(|value| value.text().into())
            }
            TypeKind::Uuid => Some(text.trim().to_ascii_lowercase()),
            TypeKind::DateTime { zone, .. } => {
                let suffixes = [temporal::UTC_SUFFIX, "+00:00", "Z"];
                let bare = suffixes.iter().find_map(|suffix| text.strip_suffix(suffix));
                let bare = bare.filter(|_| *zone == ZoneKind::Utc).unwrap_or(text);
                let midnight = || Some(temporal::picker_text(bare, &TypeKind::Date)? + "T00:00:00");
                temporal::picker_text(bare, &self.kind).or_else(midnight)
            }
            kind => temporal::picker_text(text, kind),
        };
        normal.map_or(text.into(), Cow::Owned)
    }
}
