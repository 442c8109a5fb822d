//! Formats a value by its type alone, before the column's settings are applied.

use super::types::CellStyle;
use crate::common::Message;
use crate::value::{ColumnType, DecimalDigits, TypeKind, Value, array};
use crate::view::RenderContext;

/// Binary values up to this size, such as keys and hashes, are shown in hexadecimal.
const MAX_HEX_BYTES: usize = 24;

/// A cell's text, with the style to show it in.
pub struct StyledText {
    pub style: CellStyle,
    pub text: String,
}

impl StyledText {
    pub fn new(style: CellStyle, text: String) -> Self {
        Self { style, text }
    }
}

/// Returns the text and style of a value that is not NULL.
pub fn format_by_type(render: &RenderContext, ty: &ColumnType, value: &Value) -> StyledText {
    if let Some(text) = ty.geometry_or_vector_text(value) {
        return StyledText::new(CellStyle::Code, text);
    }
    let text = match value.text() {
        text if text.contains('\0') => text.replace('\0', "\u{FFFD}"),
        text => text.into_owned(),
    };
    match (&ty.kind, value) {
        (_, Value::Bytes(bytes)) if bytes.is_empty() => {
            StyledText::new(CellStyle::Empty, String::new())
        }
        (_, Value::Bytes(bytes)) if bytes.len() > MAX_HEX_BYTES => {
            format_byte_count(render, bytes.len() as u64)
        }
        _ if text.is_empty() => StyledText::new(CellStyle::Empty, String::new()),
        (TypeKind::Boolean, Value::Integer(1)) => {
            StyledText::new(CellStyle::Yes, render.locale.word("yes"))
        }
        (TypeKind::Boolean, Value::Integer(0)) => {
            StyledText::new(CellStyle::No, render.locale.word("no"))
        }
        (TypeKind::Json | TypeKind::Uuid, _) | (_, Value::Bytes(_)) => {
            StyledText::new(CellStyle::Code, text)
        }
        (
            TypeKind::Decimal { digits: Some(DecimalDigits { scale, .. }) },
            Value::Integer(_) | Value::Real(_),
        ) => StyledText::new(CellStyle::Number, pad_decimals(text, *scale)),
        (TypeKind::Other, Value::Integer(_) | Value::Real(_)) => {
            StyledText::new(CellStyle::Number, text)
        }
        (kind, _) if kind.is_number() => StyledText::new(CellStyle::Number, text),
        (TypeKind::Date | TypeKind::Time { .. } | TypeKind::DateTime { .. }, _) => {
            StyledText::new(CellStyle::Time, text)
        }
        (TypeKind::Enum(_), _) => StyledText::new(CellStyle::Choice, text),
        (TypeKind::Set(_), _) => StyledText::new(CellStyle::Text, text.replace(',', ", ")),
        (TypeKind::Array(_), _) => {
            match array::parse_literal(&text).filter(|items| !items.is_empty()) {
                Some(items) => StyledText::new(
                    CellStyle::Text,
                    items.iter().map(format_array_item).collect::<Vec<_>>().join(", "),
                ),
                None => StyledText::new(CellStyle::Code, text),
            }
        }
        _ => StyledText::new(CellStyle::Text, text),
    }
}

/// Describes a value by its size alone.
pub fn format_byte_count(render: &RenderContext, size: u64) -> StyledText {
    StyledText::new(
        CellStyle::Bytes,
        render.locale.text(&Message::new("cell-bytes").with("count", size)),
    )
}

/// Adds zeros until a number has `scale` decimals. SQLite drops them, so that a price of 1.90 comes
/// back as 1.9.
fn pad_decimals(number: String, scale: i64) -> String {
    let decimals = number.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    let missing = usize::try_from(scale).unwrap_or_default().saturating_sub(decimals);
    // A number with letters, such as `1e21` or `inf`, cannot be padded.
    if missing == 0 || number.contains(char::is_alphabetic) {
        return number;
    }
    format!("{number}{}{}", if decimals == 0 { "." } else { "" }, "0".repeat(missing))
}

/// Formats one item of an array. An item with a comma is quoted, since commas separate the items.
fn format_array_item(item: &array::ArrayItem) -> String {
    match item {
        Some(text) if text.contains(',') => serde_json::json!(text).to_string(),
        _ => array::format_item(item.as_deref()),
    }
}
