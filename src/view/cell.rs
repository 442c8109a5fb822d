//! One value, as a list or a show panel reads it.

use std::borrow::Cow;
use std::collections::BTreeMap;

use minijinja::Value as Jinja;
use serde::Serialize;

use super::Root;
use super::display::Meter;
use super::file::FileView;
use super::in_place::Editor;
use super::link::Link;
use super::opener::Opener;
use super::root::RecordLink;
use super::stencil::texts;
use crate::config::{CellUi, Shown};
use crate::message::Message;
use crate::read::{Record, Summary};
use crate::scaffold::{Association, Column, Source, from_jinja, to_jinja};
use crate::value::{Key, Kind, Type, Value, array};

/// Where a list cuts text.
const SHORT_TEXT: usize = 50;

/// Binary values up to this size, such as keys and hashes, are shown in hexadecimal.
const SHORT_BYTES: usize = 24;

#[derive(Hash, Serialize)]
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
    /// In a list, what a click opens beneath the row.
    opens: Option<Opener>,
    link: Option<Link>,
    /// These two are for lists that are edited in place.
    id: Option<String>,
    editor: Option<Editor>,
    template: Cow<'static, str>,
    /// These four are for a `list_ui` or `show_ui`. `html` has been sanitised.
    pub(super) html: Option<String>,
    pub(super) files: Vec<FileView>,
    pub(super) meter: Option<Meter>,
    pub(super) is_box: bool,
    attributes: BTreeMap<&'a str, String>,
}

texts!(Cell<'_>: text, url, note, collection, opens, link, id, editor);

/// The first few records of a collection.
#[derive(Hash, Serialize)]
struct Sample {
    count: u64,
    shows_count: bool,
    sample: Vec<RecordLink>,
    /// The nested list of them all.
    url: Option<String>,
}

texts!(Sample: sample, url);

#[derive(Clone, Copy, PartialEq, Hash, Serialize)]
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
    pub fn new(root: &Root, column: &'a Column, record: &Record, place: Shown) -> Self {
        let mut cell =
            Self { attributes: attributes(root, column, record), ..Self::blank(root, column) };
        let shown = root.access.shown_value(root.scaffold, column, place, &record.values);
        match column.source {
            _ if shown.is_some() => cell.show_value(root, column, record, place, shown),
            Source::BelongsTo(_) => cell.show_parent(root, column, record),
            Source::Collection(association) => {
                cell.show_collection(root, column, association, record)
            }
            _ => cell.show_value(root, column, record, place, None),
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
        Self { note: note.map(|id| root.locale.word(id)).or(cell.note), ..cell }
    }

    /// A value that is of the column but of no record, such as its sum.
    pub fn text_of(root: &Root, column: &'a Column, value: &Value) -> String {
        if value.is_null() {
            return root.scaffold.empty_text.clone();
        }
        let mut cell =
            Self { text: stored(root, &column.ty, value).1, ..Self::blank(root, column) };
        cell.apply_format(root, column);
        shorten(&super::display::labels(column, value).unwrap_or(cell.text))
    }

    fn blank(root: &Root, column: &'a Column) -> Self {
        let template = root.templates.for_column(&root.scaffold.name, &column.name, "cell.html");
        Self {
            column: &column.name,
            label: &column.label,
            text: String::new(),
            style: Style::Null,
            url: None,
            note: None,
            value: None,
            collection: None,
            opens: None,
            link: None,
            id: None,
            editor: None,
            template: template.map_or("shared/cell.html".into(), Cow::Owned),
            html: None,
            files: Vec::new(),
            meter: None,
            is_box: false,
            attributes: BTreeMap::new(),
        }
    }

    /// `shown` stands in for the column's own value.
    fn show_value(
        &mut self,
        root: &Root,
        column: &Column,
        record: &Record,
        place: Shown,
        shown: Option<Value>,
    ) {
        let (access, scaffold) = (root.access, root.scaffold);
        let is_own = shown.is_none();
        let (value, size) = match &column.source {
            _ if !is_own => (shown.unwrap_or(Value::Null), None),
            Source::Script(script) => {
                (from_jinja(&access.run(script, scaffold, |at| &record.values[at])), None)
            }
            Source::Closure => (
                access
                    .closure_value(scaffold, &column.name, None, &record.values)
                    .unwrap_or(Value::Null),
                None,
            ),
            _ => (record.values[column.stored[0]].clone(), record.unloaded_size(column.stored[0])),
        };
        (self.style, self.text) = match size {
            None if value.is_null() => (Style::Null, String::new()),
            _ if column.secret => (Style::Secret, "••••••••".into()),
            Some(size) => byte_count(root, size),
            None => stored(root, &column.ty, &value),
        };
        if !matches!(self.style, Style::Null | Style::Empty | Style::Secret) {
            self.apply_format(root, column);
            match if place == Shown::InList {
                column.display.list_ui
            } else {
                column.display.show_ui
            } {
                Some(CellUi::File | CellUi::Image) if is_own => {
                    self.show_files(root, column, record)
                }
                Some(ui) => self.apply_ui(root, column, ui, &value, place),
                None => {}
            }
        }
        self.value = (root.templates.has_overrides() && !column.secret)
            .then(|| to_jinja(&value, &column.ty));
    }

    fn show_parent(&mut self, root: &Root, column: &Column, record: &Record) {
        let (values, associations) = (record.pick(&column.stored), &root.scaffold.associations);
        self.value = root.templates.has_overrides().then(|| to_jinja(&values[0], &column.ty));
        if let Some((at, parent)) = column.parents().find_map(|at| Some((at, record.parent(at)?))) {
            self.show_record(root, &associations[at], parent);
        } else if !values.iter().all(Value::is_null) {
            let is_followed =
                associations[column.parents()].iter().any(|a| root.access.may_follow(a));
            (self.style, self.text) =
                (if is_followed { Style::Dangling } else { Style::Text }, Key(values).text());
        }
    }

    fn show_record(&mut self, root: &Root, association: &Association, record: &Summary) {
        self.url = root.link(&root.access.catalog[association.target], record).url;
        (self.style, self.text) =
            (Style::Text, root.access.typed_label(association, record.label.clone()));
    }

    fn show_collection(&mut self, root: &Root, column: &Column, position: usize, record: &Record) {
        let (association, look) = (&root.scaffold.associations[position], &column.look);
        let Some(collection) = record
            .collection(position)
            .filter(|collection| collection.count > 0 || look.limit == 0)
        else {
            self.style = Style::Empty;
            return;
        };
        if let Some(only) = collection.sample.first().filter(|_| association.is_singular()) {
            return self.show_record(root, association, only);
        }
        let target = &root.access.catalog[association.target];
        let sample: Vec<_> =
            collection.sample.iter().map(|summary| root.link(target, summary)).collect();
        let more = (look.limit > 0 && collection.count > sample.len() as u64).then_some("…");
        self.text = Vec::from_iter(sample.iter().map(|link| link.label.as_str()).chain(more))
            .join(&look.join);
        let url =
            root.scaffold.position(&column.name).and_then(|at| root.nested_path(record, &[at]));
        self.collection =
            Some(Sample { count: collection.count, shows_count: look.shows_count, sample, url });
        self.style = Style::Collection;
    }

    /// A list cuts long text, but never a number, and opens associations in place.
    pub fn in_list(root: &'a Root, column: usize, record: &Record) -> Self {
        let own = &root.scaffold.columns[column];
        let mut cell = Self::new(root, own, record, Shown::InList);
        if !matches!(cell.style, Style::Number | Style::Collection)
            && own.display.list_ui != Some(CellUi::FullText)
        {
            cell.text = shorten(&cell.text);
        }
        if own.look.opens.is_empty() {
            cell.url = None;
        }
        if let Some(collection) = &mut cell.collection {
            collection.url = None;
        }
        let (id, editor) = root.in_place(column, record);
        Self {
            opens: root.opener(column, record),
            link: root.cell_link(column, record),
            id,
            editor,
            ..cell
        }
    }
}

fn attributes<'a>(root: &Root, column: &'a Column, record: &Record) -> BTreeMap<&'a str, String> {
    let text = |script| root.access.run(script, root.scaffold, |at| &record.values[at]).to_string();
    column.display.attributes.iter().map(|(name, script)| (name.as_str(), text(script))).collect()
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
