//! A record's key, and its encoding in a URL.
//!
//! The parts of a composite key are joined by commas. Each is its value's bytes, escaped as a path
//! segment, and is decoded by its column's type. Some values would not survive that, such as NULL,
//! empty text, or text in a number column. Their part gets a suffix that names the `Value` variant,
//! so `7.t` is the text `'7'` and not the number 7.

use super::{ColumnType, TypeKind, Value, number, segment};

/// The values that identify one record.
#[derive(Clone, Debug, PartialEq)]
pub struct Key(pub Vec<Value>);

impl Key {
    /// Encodes the key as one URL path segment. `types` are those of the key's columns.
    pub fn encode(&self, types: &[&ColumnType]) -> String {
        let parts = self.0.iter().zip(types).map(|(value, ty)| encode_part(value, ty));
        parts.reduce(|joined, part| joined + "," + &part).unwrap_or_default()
    }

    /// Reverses [`Key::encode`]. Returns `None` if no record could have such a key.
    pub fn decode(text: &str, types: &[&ColumnType]) -> Option<Self> {
        if text.split(',').count() != types.len() {
            return None;
        }
        let parts = text.split(',').zip(types).map(|(part, ty)| decode_part(part, ty));
        parts.collect::<Option<_>>().map(Self)
    }

    /// Returns the key for display, such as `7, 12`.
    pub fn text(&self) -> String {
        self.0.iter().map(Value::text).collect::<Vec<_>>().join(", ")
    }
}

impl ColumnType {
    /// Returns the value that bytes most likely stand for in this column, or `None` if the column
    /// cannot hold them.
    pub(super) fn value_from_bytes(&self, bytes: &[u8]) -> Option<Value> {
        let text = match std::str::from_utf8(bytes) {
            Ok(text) if !self.kind.is_binary() => text,
            Err(_) if !self.kind.is_binary() && !self.is_dynamic() => return None,
            _ => return Some(Value::Bytes(bytes.into())),
        };
        let as_text = || Value::Text(text.into());
        match self.kind {
            TypeKind::Text { .. } | TypeKind::Enum(_) => Some(as_text()),
            _ if self.is_dynamic() => Some(number::parse_canonical(text).unwrap_or_else(as_text)),
            TypeKind::Integer { min, max } => number::parse_integer(text, min, max).ok(),
            TypeKind::Boolean => text.parse().ok().map(Value::Integer),
            TypeKind::Decimal { .. } | TypeKind::Float { .. } => {
                text.parse::<f64>().ok().map(|_| as_text())
            }
            _ => Some(as_text()),
        }
    }
}

fn encode_part(value: &Value, ty: &ColumnType) -> String {
    if let Value::Integer(number) = value
        && let TypeKind::Integer { min, max } = &ty.kind
        && (min..=max).contains(&number)
    {
        return number.to_string();
    }
    let text = value.text();
    let (bytes, suffix) = match value {
        Value::Null => (text.as_bytes(), 'n'),
        Value::Integer(_) => (text.as_bytes(), 'i'),
        Value::Real(_) => (text.as_bytes(), 'r'),
        Value::Text(_) => (text.as_bytes(), 't'),
        Value::BrokenText(bytes) => (bytes.as_slice(), 't'),
        Value::Bytes(bytes) => (bytes.as_slice(), 'b'),
    };
    let part = segment::encode(bytes);
    let round_trips = !bytes.is_empty() && ty.value_from_bytes(bytes).as_ref() == Some(value);
    if round_trips { part } else { format!("{part}.{suffix}") }
}

fn decode_part(part: &str, ty: &ColumnType) -> Option<Value> {
    let Some((body, suffix @ ("n" | "i" | "r" | "t" | "b"))) = part.rsplit_once('.') else {
        return ty.value_from_bytes(&segment::decode(part)?);
    };
    let bytes = segment::decode(body)?;
    let text = std::str::from_utf8(&bytes).unwrap_or_default();
    let value = match suffix {
        "n" => Value::Null,
        "i" => Value::Integer(text.parse::<i64>().ok()?.into()),
        "r" => Value::Real(text.parse().ok()?),
        "t" => Value::from_text_bytes(bytes),
        _ => Value::Bytes(bytes),
    };
    let column_can_hold = ty.is_dynamic()
        || match value {
            Value::Null => true,
            Value::Integer(_) => ty.kind.is_number(),
            Value::Text(_) => {
                ty.is_textual() || matches!(ty.kind, TypeKind::Set(_) | TypeKind::Other)
            }
            Value::Bytes(_) => ty.kind.is_binary(),
            Value::Real(_) | Value::BrokenText(_) => false,
        };
    column_can_hold.then_some(value)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::value::Strictness;

    #[test]
    fn escapes_what_a_path_cannot_carry() {
        let text = ColumnType::new(TypeKind::Text { max: None }, Strictness::Declared);
        for (value, segment) in [
            ("Order Details", "Order~20Details"),
            ("new", "~6Eew"),
            ("-", "~2D"),
            ("..", "~2E~2E"),
            ("a,b", "a~2Cb"),
            ("Ü", "~C3~9C"),
            ("", ".t"),
        ] {
            let key = Key(vec![Value::Text(value.into())]);
            assert_eq!(key.encode(&[&text]), segment);
            assert_eq!(Key::decode(segment, &[&text]), Some(key));
        }
    }

    #[test]
    fn a_strict_column_refuses_a_value_of_another_type() {
        let integer = ColumnType::new(TypeKind::signed_integer(32), Strictness::Declared);
        for segment in ["1abc", "1.t", "1.b", "~FF", "1,2", "~1", "99999999999"] {
            assert_eq!(Key::decode(segment, &[&integer]), None, "{segment}");
        }
    }

    fn any_value() -> impl Strategy<Value = Value> {
        prop_oneof![
            Just(Value::Null),
            any::<i64>().prop_map(|number| Value::Integer(number.into())),
            prop::num::f64::NORMAL.prop_map(Value::Real),
            "[0-9.,~tnew-]{0,4}".prop_map(Value::Text),
            prop::collection::vec(any::<u8>(), 0..4).prop_map(Value::from_text_bytes),
            prop::collection::vec(any::<u8>(), 0..4).prop_map(Value::Bytes),
        ]
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn any_key_survives_in_any_dynamic_column(values in prop::collection::vec(any_value(), 3)) {
            let binary = TypeKind::Binary { max: None, fixed: false };
            let types = [TypeKind::signed_integer(64), TypeKind::Text { max: None }, binary]
                .map(|kind| ColumnType::new(kind, Strictness::Anything));
            let key = Key(values);
            let types = types.each_ref();
            prop_assert_eq!(Key::decode(&key.encode(&types), &types), Some(key));
        }
    }
}
