//! A value as JSON that loses nothing, not even its class.

use base64::Engine;
use base64::prelude::BASE64_STANDARD as BASE64;
use serde::{Deserialize, Serialize};

use super::Value;

/// NULL, text and 64-bit integers are JSON's own. Each of the rest is an object with one key.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(into = "Spelled", try_from = "Spelled")]
pub struct ExactJson(pub Value);

#[derive(Deserialize, Serialize)]
#[serde(untagged)]
enum Spelled {
    Text(Option<String>),
    Small(i64),
    Integer { integer: String },
    Real { real: String },
    Bytes { bytes: String },
    BrokenText { text: String },
}

impl ExactJson {
    pub fn all(values: &[Value]) -> Vec<Self> {
        values.iter().cloned().map(Self).collect()
    }

    pub fn values(all: Vec<Self>) -> Vec<Value> {
        all.into_iter().map(|exact| exact.0).collect()
    }
}

impl From<ExactJson> for Spelled {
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

impl TryFrom<Spelled> for ExactJson {
    type Error = &'static str;

    fn try_from(spelled: Spelled) -> Result<Self, Self::Error> {
        let value = match spelled {
            Spelled::Text(text) => Some(text.into()),
            Spelled::Small(number) => Some(number.into()),
            Spelled::Integer { integer } => integer.parse().ok().map(Value::Integer),
            Spelled::Real { real } => real.parse().ok().map(Value::Real),
            Spelled::Bytes { bytes } => BASE64.decode(bytes).ok().map(Value::Bytes),
            Spelled::BrokenText { text } => BASE64.decode(text).ok().map(Value::BrokenText),
        };
        value.map(Self).ok_or("this is no stored value")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_class_of_value_comes_back_as_it_was() {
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
        assert_eq!(serde_json::to_string(&ExactJson::all(&values)).unwrap(), json);
        assert_eq!(ExactJson::values(serde_json::from_str(json).unwrap()), values);
    }
}
