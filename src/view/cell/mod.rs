//! One value, as a list or a show panel reads it.

mod association;
mod display;
mod in_place;
mod opener;
mod plain;

use std::borrow::Cow;
use std::collections::BTreeMap;

use minijinja::Value as Jinja;
use serde::Serialize;

use super::RenderContext;
use super::file::FileView;
use super::link::Link;
use super::stencil::texts;
use crate::config::{CellUi, Shown};
use crate::read::RecordData;
use crate::scaffold::{Column, ColumnSource, to_jinja};
use crate::value::Value;
use association::Sample;
use display::Meter;
use in_place::Editor;
use opener::Opener;
use plain::{byte_count, stored};

/// Where a list cuts text.
const SHORT_TEXT: usize = 50;

#[derive(Hash, Serialize)]
pub struct Cell<'a> {
    pub column: &'a str,
    label: &'a str,
    pub text: String,
    style: Style,
    /// The page of the record that a foreign key points at.
    url: Option<String>,
    /// Says what `text` leaves unclear, such as which kind of nothing a dash is.
    note: Option<String>,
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
    html: Option<String>,
    files: Vec<FileView>,
    meter: Option<Meter>,
    is_box: bool,
    attributes: BTreeMap<&'a str, String>,
}

texts!(Cell<'_>: text, url, note, collection, opens, link, id, editor);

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
    pub fn new(
        root: &RenderContext,
        column: &'a Column,
        record: &RecordData,
        place: Shown,
    ) -> Self {
        let mut cell = Self::blank(root, column);
        cell.attributes = attributes(root, column, record);
        let shown = root.access.shown_value(root.scaffold, column, place, &record.values);
        match column.source {
            _ if shown.is_some() => cell.show_value(root, column, record, place, shown),
            ColumnSource::BelongsTo(_) => cell.show_parent(root, column, record),
            ColumnSource::Collection(association) => {
                cell.show_collection(root, column, association, record)
            }
            _ => cell.show_value(root, column, record, place, None),
        }
        if place != Shown::InList {
            cell.link_collection(root, record);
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
        cell.note = note.map(|id| root.locale.word(id)).or(cell.note);
        cell
    }

    /// A value that is of the column but of no record, such as its sum.
    pub fn text_of(root: &RenderContext, column: &'a Column, value: &Value) -> String {
        if value.is_null() {
            return root.scaffold.empty_text.clone();
        }
        let mut cell =
            Self { text: stored(root, &column.ty, value).1, ..Self::blank(root, column) };
        cell.apply_format(root, column);
        shorten(&display::labels(column, value).unwrap_or(cell.text))
    }

    fn blank(root: &RenderContext, column: &'a Column) -> Self {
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
        root: &RenderContext,
        column: &Column,
        record: &RecordData,
        place: Shown,
        shown: Option<Value>,
    ) {
        let is_own = shown.is_none();
        let (value, size) = match (shown, &column.source) {
            (Some(shown), _) => (Cow::Owned(shown), None),
            (_, ColumnSource::Script(_) | ColumnSource::Closure) => {
                (Cow::Owned(root.access.value_of(root.scaffold, column, &record.values)), None)
            }
            _ => {
                let at = column.stored[0];
                (Cow::Borrowed(&record.values[at]), record.unloaded_size(at))
            }
        };
        (self.style, self.text) = match size {
            None if value.is_null() => (Style::Null, String::new()),
            _ if column.secret => (Style::Secret, "••••••••".into()),
            Some(size) => byte_count(root, size),
            None => stored(root, &column.ty, &value),
        };
        if !matches!(self.style, Style::Null | Style::Empty | Style::Secret) {
            self.apply_format(root, column);
            let display = &column.display;
            let ui = if place == Shown::InList { display.list_ui } else { display.show_ui };
            match ui {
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

    /// A list cuts long text, but never a number, and opens associations in place.
    pub fn in_list(root: &'a RenderContext, column: usize, key: &str, record: &RecordData) -> Self {
        let own = &root.scaffold.columns[column];
        let mut cell = Self::new(root, own, record, Shown::InList);
        if !matches!(cell.style, Style::Number | Style::Collection)
            && own.display.list_ui != Some(CellUi::FullText)
            && cell.text.len() > SHORT_TEXT
        {
            cell.text = shorten(&cell.text);
        }
        if own.association_display.opens.is_empty() {
            cell.url = None;
        }
        (cell.id, cell.editor) = root.in_place(column, key, record);
        cell.opens = root.opener(column, key, record);
        cell.link = root.cell_link(column, key, record);
        cell
    }
}

fn attributes<'a>(
    root: &RenderContext,
    column: &'a Column,
    record: &RecordData,
) -> BTreeMap<&'a str, String> {
    let text = |script| root.access.run(script, root.scaffold, |at| &record.values[at]).to_string();
    column.display.attributes.iter().map(|(name, script)| (name.as_str(), text(script))).collect()
}

pub fn shorten(text: &str) -> String {
    match text.char_indices().nth(SHORT_TEXT) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.into(),
    }
}
