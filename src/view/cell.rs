//! One value, as a list or a show panel reads it.

use std::borrow::Cow;

use minijinja::Value as Jinja;
use serde::Serialize;

use super::Root;
use super::root::RecordLink;
use crate::message::Message;
use crate::read::Record;
use crate::scaffold::{Column, Source, from_jinja, to_jinja};
use crate::value::{Key, Kind, Type, Value, array};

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
    /// The value itself. Only an override can want it.
    value: Option<Jinja>,
    collection: Option<Sample>,
    template: Cow<'static, str>,
}

/// The first few records of a collection.
#[derive(Serialize)]
struct Sample {
    count: u64,
    sample: Vec<RecordLink>,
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
    /// A foreign key that points at no record that the user can see.
    Dangling,
    Collection,
    Empty,
    Null,
}

impl<'a> Cell<'a> {
    pub fn new(root: &Root, column: &'a Column, record: &Record) -> Self {
        let template = root.templates.for_column(&root.scaffold.name, &column.name, "cell.html");
        let mut cell = Self {
            column: &column.name,
            label: &column.label,
            text: String::new(),
            style: Style::Null,
            url: None,
            note: None,
            value: None,
            collection: None,
            template: template.map_or("shared/cell.html".into(), Cow::Owned),
        };
        match column.source {
            Source::BelongsTo(association) => cell.show_parent(root, column, association, record),
            Source::Collection(association) => cell.show_collection(root, association, record),
            _ => cell.show_value(root, column, record),
        }
        let note = match cell.style {
            Style::Null => Some("cell-null"),
            Style::Empty => Some("cell-empty"),
            Style::Secret => Some("cell-secret"),
            Style::Dangling => Some("cell-dangling"),
            _ => None,
        };
        if matches!(cell.style, Style::Null | Style::Empty) {
            cell.text.clone_from(&root.scaffold.empty_text);
        }
        Self { note: note.map(|id| root.locale.word(id)), ..cell }
    }

    fn show_value(&mut self, root: &Root, column: &Column, record: &Record) {
        let (access, scaffold) = (root.access, root.scaffold);
        let (value, size) = match &column.source {
            Source::Script(script) => {
                (from_jinja(&access.run(script, scaffold, |at| &record.values[at])), None)
            }
            Source::Closure => (access.closure_value(scaffold, &column.name, &record.values), None),
            _ => (record.values[column.stored[0]].clone(), record.unloaded_size(column.stored[0])),
        };
        (self.style, self.text) = match size {
            None if value.is_null() => (Style::Null, String::new()),
            _ if column.secret => (Style::Secret, "••••••••".into()),
            Some(size) => byte_count(root, size),
            None => stored(root, &column.ty, &value),
        };
        self.value = (root.templates.has_overrides() && !column.secret)
            .then(|| to_jinja(&value, &column.ty));
    }

    fn show_parent(&mut self, root: &Root, column: &Column, association: usize, record: &Record) {
        let values = record.pick(&column.stored);
        self.value = root.templates.has_overrides().then(|| to_jinja(&values[0], &column.ty));
        if let Some(parent) = record.parent(association) {
            let target = &root.access.catalog[root.scaffold.associations[association].target];
            (self.style, self.text, self.url) =
                (Style::Text, parent.label.clone(), root.link(target, parent).url);
        } else if !values.iter().all(Value::is_null) {
            let is_followed = root.access.may_follow(&root.scaffold.associations[association]);
            (self.style, self.text) =
                (if is_followed { Style::Dangling } else { Style::Text }, Key(values).text());
        }
    }

    fn show_collection(&mut self, root: &Root, association: usize, record: &Record) {
        let target = &root.access.catalog[root.scaffold.associations[association].target];
        let Some(collection) =
            record.collection(association).filter(|collection| collection.count > 0)
        else {
            self.style = Style::Empty;
            return;
        };
        let sample = collection.sample.iter().map(|summary| root.link(target, summary)).collect();
        (self.style, self.collection) =
            (Style::Collection, Some(Sample { count: collection.count, sample }));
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

fn stored(root: &Root, ty: &Type, value: &Value) -> (Style, String) {
    let text = value.text().replace('\0', "\u{FFFD}");
    match (&ty.kind, value) {
        (_, Value::Bytes(bytes)) if bytes.is_empty() => (Style::Empty, String::new()),
        (_, Value::Bytes(bytes)) if bytes.len() > SHORT_BYTES => {
            byte_count(root, bytes.len() as u64)
        }
        _ if text.is_empty() => (Style::Empty, String::new()),
        (Kind::Boolean, Value::Integer(1)) => (Style::Yes, root.locale.word("yes")),
        (Kind::Boolean, Value::Integer(0)) => (Style::No, root.locale.word("no")),
        (Kind::Json | Kind::Uuid, _) | (_, Value::Bytes(_)) => (Style::Code, text),
        (Kind::Decimal { digits: Some((_, scale)) }, Value::Integer(_) | Value::Real(_)) => {
            (Style::Number, padded(text, *scale))
        }
        (Kind::Other, Value::Integer(_) | Value::Real(_)) => (Style::Number, text),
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
