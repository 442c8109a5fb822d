//! One value, as a list or a show panel reads it.

use serde::Serialize;

use super::{Message, Root};
use crate::read::Record;
use crate::scaffold::{Column, Source};
use crate::value::{Kind, Type, Value, array};

/// Where a list cuts text.
const SHORT_TEXT: usize = 50;

/// Binary values up to this size, such as keys and hashes, are shown in hexadecimal.
const SHORT_BYTES: usize = 24;

#[derive(Serialize)]
pub struct Cell<'a> {
    pub column: &'a str,
    pub label: &'a str,
    pub text: String,
    pub style: Style,
    /// The page of the record that a foreign key points at.
    pub url: Option<String>,
    /// Says what `text` leaves unclear, such as which kind of nothing a dash is.
    pub note: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Style {
    Text,
    Number,
    Time,
    Code,
    Choice,
    Yes,
    No,
    Secret,
    Bytes,
    /// A foreign key that points at no record.
    Dangling,
    Empty,
    Null,
}

impl<'a> Cell<'a> {
    pub fn new(root: &Root, column: &'a Column, record: &Record) -> Self {
        let (style, text, url) = content(root, column, record);
        let note = match style {
            Style::Null => Some("cell-null"),
            Style::Empty => Some("cell-empty"),
            Style::Secret => Some("cell-secret"),
            Style::Dangling => Some("cell-dangling"),
            _ => None,
        };
        let note = note.map(|id| root.locale.word(id));
        Self { column: &column.name, label: &column.label, text, style, url, note }
    }

    /// Cuts long text, but never a number.
    pub fn shortened(self) -> Self {
        if self.style == Style::Number { self } else { Self { text: shorten(&self.text), ..self } }
    }
}

pub fn shorten(text: &str) -> String {
    match text.char_indices().nth(SHORT_TEXT) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.into(),
    }
}

fn content(root: &Root, column: &Column, record: &Record) -> (Style, String, Option<String>) {
    let values = record.pick(&column.stored);
    let size = record.unloaded_size(column.stored[0]);
    let (style, text) = match (column.source, size) {
        _ if size.is_none() && values.iter().all(Value::is_null) => (Style::Null, "-".into()),
        _ if column.secret => (Style::Secret, "••••••••".into()),
        (_, Some(size)) => byte_count(root, size),
        (Source::Stored, _) => stored(root, root.scaffold.type_of(column), &values[0]),
        (Source::BelongsTo(association), _) => match record.parent(association) {
            Some(parent) => {
                let target = &root.access.catalog[root.scaffold.associations[association].target];
                return (Style::Text, parent.label.clone(), root.link(target, parent).url);
            }
            None => (Style::Dangling, crate::value::Key(values).text()),
        },
    };
    (style, text, None)
}

fn stored(root: &Root, ty: &Type, value: &Value) -> (Style, String) {
    let text = value.text().replace('\0', "\u{FFFD}");
    match (&ty.kind, value) {
        (_, Value::Bytes(bytes)) if bytes.is_empty() => (Style::Empty, "-".into()),
        (_, Value::Bytes(bytes)) if bytes.len() > SHORT_BYTES => {
            byte_count(root, bytes.len() as u64)
        }
        _ if text.is_empty() => (Style::Empty, "-".into()),
        (Kind::Boolean, Value::Integer(1)) => (Style::Yes, root.locale.word("yes")),
        (Kind::Boolean, Value::Integer(0)) => (Style::No, root.locale.word("no")),
        (Kind::Json | Kind::Uuid, _) | (_, Value::Bytes(_)) => (Style::Code, text),
        (Kind::Decimal { digits: Some((_, scale)) }, Value::Integer(_) | Value::Real(_)) => {
            (Style::Number, padded(text, *scale))
        }
        (kind, _) if kind.is_number() => (Style::Number, text),
        (Kind::Date | Kind::Time { .. } | Kind::DateTime { .. }, _) => (Style::Time, text),
        (Kind::Enum(_), _) => (Style::Choice, text),
        (Kind::Set(_), _) => (Style::Text, text.replace(',', ", ")),
        (Kind::Array(_), _) => match array::items(&text).filter(|items| !items.is_empty()) {
            Some(items) => {
                (Style::Text, items.iter().map(list_item).collect::<Vec<_>>().join(", "))
            }
            None => (Style::Code, text),
        },
        _ => (Style::Text, text),
    }
}

fn byte_count(root: &Root, size: u64) -> (Style, String) {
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
