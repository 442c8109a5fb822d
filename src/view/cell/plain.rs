//! A value's style and text by its type alone.

use super::Style;
use crate::common::Message;
use crate::value::{ColumnType, TypeKind, Value, array};
use crate::view::RenderContext;

/// Binary values up to this size, such as keys and hashes, are shown in hexadecimal.
const SHORT_BYTES: usize = 24;

pub fn stored(root: &RenderContext, ty: &ColumnType, value: &Value) -> (Style, String) {
    if let Some(text) = ty.in_notation(value) {
        return (Style::Code, text);
    }
    let text = match value.text() {
        text if text.contains('\0') => text.replace('\0', "\u{FFFD}"),
        text => text.into_owned(),
    };
    match (&ty.kind, value) {
        (_, Value::Bytes(bytes)) if bytes.is_empty() => (Style::Empty, String::new()),
        (_, Value::Bytes(bytes)) if bytes.len() > SHORT_BYTES => {
            byte_count(root, bytes.len() as u64)
        }
        _ if text.is_empty() => (Style::Empty, String::new()),
        (TypeKind::Boolean, Value::Integer(1)) => (Style::Yes, root.locale.word("yes")),
        (TypeKind::Boolean, Value::Integer(0)) => (Style::No, root.locale.word("no")),
        (TypeKind::Json | TypeKind::Uuid, _) | (_, Value::Bytes(_)) => (Style::Code, text),
        (TypeKind::Decimal { digits: Some((_, scale)) }, Value::Integer(_) | Value::Real(_)) => {
            (Style::Number, padded(text, *scale))
        }
        (TypeKind::Other, Value::Integer(_) | Value::Real(_)) => (Style::Number, text),
        (kind, _) if kind.is_number() => (Style::Number, text),
        (TypeKind::Date | TypeKind::Time { .. } | TypeKind::DateTime { .. }, _) => {
            (Style::Time, text)
        }
        (TypeKind::Enum(_), _) => (Style::Choice, text),
        (TypeKind::Set(_), _) => (Style::Text, text.replace(',', ", ")),
        (TypeKind::Array(_), _) => match array::items(&text).filter(|items| !items.is_empty()) {
            Some(items) => {
                (Style::Text, items.iter().map(list_item).collect::<Vec<_>>().join(", "))
            }
            None => (Style::Code, text),
        },
        _ => (Style::Text, text),
    }
}

pub fn byte_count(root: &RenderContext, size: u64) -> (Style, String) {
    (Style::Bytes, root.locale.text(&Message::new("cell-bytes").with("count", size)))
}

/// SQLite drops the zeros that a declared scale implies: a price of 1.90 comes back as 1.9.
fn padded(number: String, scale: i64) -> String {
    let decimals = number.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    let missing = usize::try_from(scale).unwrap_or_default().saturating_sub(decimals);
    if missing == 0 || number.contains(char::is_alphabetic) {
        return number;
    }
    format!("{number}{}{}", if decimals == 0 { "." } else { "" }, "0".repeat(missing))
}

fn list_item(item: &array::Item) -> String {
    match item {
        Some(text) if text.contains(',') => serde_json::json!(text).to_string(),
        _ => array::line(item.as_deref()),
    }
}
