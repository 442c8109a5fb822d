//! A lossless JSON encoding of values, which keeps `7`, `7.0` and `'7'` apart.

use base64::Engine;
use base64::prelude::BASE64_STANDARD as BASE64;
use serde::{Deserialize, Serialize};

use super::Value;

/// Wraps a value to serialize it losslessly. NULL, text and 64-bit integers are plain JSON. Any
/// other value is an object with one key, such as `{"real":"7.0"}`.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(into = "EncodedValue", try_from = "EncodedValue")]
pub struct ExactJson(pub Value);

/// The JSON form of a value. It is a stored format, so it must not change. Bytes are in Base64.
#[derive(Deserialize, Serialize)]
#[serde(untagged)]
enum EncodedValue {
    Text(Option<String>),
    Small(i64),
    Integer { integer: String },
    Real { real: String },
    Bytes { bytes: String },
    BrokenText { text: String },
}

impl ExactJson {
    /// Wraps a copy of each value.
    pub fn wrap_all(values: &[Value]) -> Vec<Self> {
        values.iter().cloned().map(Self).collect()
    }

    /// Unwraps each value.
    pub fn unwrap_all(wrapped: Vec<Self>) -> Vec<Value> {
        wrapped.into_iter().map(|exact| exact.0).collect()
    }
}

impl From<ExactJson> for EncodedValue {
    fn from(ExactJson(value): ExactJson) -> Self {
        match value {
            Value::Null => Self::Text(None),
            Value::Text(text) => Self::Text(Some(text)),
            Value::Integer(number) => i64::try_from(number)
                .map_or_else(|_| Self::Integer { integer: number.to_string() }, Self::Small),
            Value::Real(number) => Self::Real { real: format!("{number:?}") },
            Value::Bytes(bytes) => Self::Bytes { bytes: BASE64.encode(bytes) },
            Value::BrokenText(bytes) => Self::BrokenText { text: BASE64.encode(bytes) },
        }
    }
}

impl TryFrom<EncodedValue> for ExactJson {
    type Error = &'static str;

    fn try_from(encoded: EncodedValue) -> Result<Self, Self::Error> {
        let value = match encoded {
            EncodedValue::Text(text) => Some(text.into()),
            EncodedValue::Small(number) => Some(number.into()),
            EncodedValue::Integer { integer } => integer.parse().ok().map(Value::Integer),
            EncodedValue::Real { real } => real.parse().ok().map(Value::Real),
            EncodedValue::Bytes { bytes } => BASE64.decode(bytes).ok().map(Value::Bytes),
            EncodedValue::BrokenText { text } => BASE64.decode(text).ok().map(Value::BrokenText),
        };
        value.map(Self).ok_or("this is no stored value")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_variant_round_trips() {
        let values = [
            Value::Null,
            "7".into(),
            7.into(),
            7.0.into(),
            u64::MAX.into(),
            f64::INFINITY.into(),
            vec![0xFF].into(),
            Value::BrokenText(vec![0xFF]),
        ];
        let json = r#"[null,"7",7,{"real":"7.0"},{"integer":"18446744073709551615"},{"real":"inf"},{"bytes":"/w=="},{"text":"/w=="}]"#;
        assert_eq!(serde_json::to_string(&ExactJson::wrap_all(&values)).unwrap(), json);
        assert_eq!(ExactJson::unwrap_all(serde_json::from_str(json).unwrap()), values);
    }
}
