//! Reads values as JSON, without rounding the numbers in it.

use std::collections::BTreeMap;

use serde_json::value::RawValue;
use serde_json::{Map, Number, Value as Json};

use super::number::keeps_digits;
use super::{FromValue, TypedValue};
use crate::access::HookError;
use crate::value::TypeKind;

/// How deep arrays and objects may nest. It is serde_json's limit too, and bounds the recursion.
const MAX_DEPTH: usize = 128;

impl FromValue for Json {
    fn from_value(value: TypedValue<'_>) -> Result<Self, HookError> {
        value.non_null()?;
        // MariaDB and many SQLite schemas keep JSON in text columns.
        if !matches!(
            value.kind(),
            None | Some(TypeKind::Json | TypeKind::Text { .. } | TypeKind::Other)
        ) {
            return Err(not_json());
        }
        let text = String::from_value(value)?;
        parse_exactly(serde_json::from_str(&text).map_err(|_| not_json())?, 0)
    }
}

/// Parses JSON one level at a time, to see each number's digits. serde_json would round silently.
fn parse_exactly(raw: &RawValue, depth: usize) -> Result<Json, HookError> {
    if depth > MAX_DEPTH {
        return Err(HookError::fail("its JSON is nested too deeply"));
    }
    let text = raw.get();
    match text.as_bytes().first() {
        Some(b'[') => {
            let items: Vec<&RawValue> = serde_json::from_str(text).map_err(|_| not_json())?;
            items.into_iter().map(|item| parse_exactly(item, depth + 1)).collect()
        }
        Some(b'{') => {
            let members: BTreeMap<String, &RawValue> =
                serde_json::from_str(text).map_err(|_| not_json())?;
            let mut object = Map::new();
            for (key, member) in members {
                object.insert(key, parse_exactly(member, depth + 1)?);
            }
            Ok(Json::Object(object))
        }
        Some(b'-' | b'0'..=b'9') => parse_number(text).map(Json::Number).ok_or_else(|| {
            HookError::fail("a number in its JSON would be rounded, so read it as a `String`")
        }),
        _ => serde_json::from_str(text).map_err(|_| not_json()),
    }
}

/// Returns `None` if no 64-bit integer or float keeps the number's digits.
fn parse_number(text: &str) -> Option<Number> {
    if let Ok(integer) = text.parse::<i64>() {
        return Some(integer.into());
    }
    if let Ok(integer) = text.parse::<u64>() {
        return Some(integer.into());
    }
    let float = text.parse().ok().filter(|&float| keeps_digits(float, text))?;
    Number::from_f64(float)
}

/// The parser's message is left out, because it can quote the value, which may be secret.
fn not_json() -> HookError {
    HookError::fail("it is not JSON")
}
