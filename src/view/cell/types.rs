//! The structs that a template reads for one cell.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};

use minijinja::Value as TemplateValue;
use serde::Serialize;

use crate::view::file::FileView;
use crate::view::link::LinkView;
use crate::view::render::RecordLink;
use crate::view::row_cache::printed_text_fields;

/// One column of one record, as a list, a show panel or a read-only field displays it. This is the
/// `cell` variable of `shared/cell.html`.
#[derive(Hash, Serialize)]
pub struct CellView<'a> {
    /// The column's name.
    pub column: &'a str,
    /// The column's label.
    pub(super) label: &'a str,
    /// The formatted value.
    pub text: String,
    pub(super) style: CellStyle,
    /// Where the text links to: an associated record's page, or a web, mail or telephone address.
    pub(super) url: Option<String>,
    /// Explains what `text` leaves unclear, such as whether a dash is NULL or an empty string.
    pub(super) note: Option<String>,
    /// The unformatted value. `None` when it is secret, or no template is overridden, since the
    /// built-in ones do not read it.
    pub(super) value: Option<TemplateValue>,
    pub(super) collection: Option<CollectionView>,
    /// In a list, what a click on the cell opens beneath the row.
    pub(super) opens: Option<CellOpener>,
    /// In a list, the action link that the settings attach to this column.
    pub(super) link: Option<LinkView>,
    /// The DOM id. Every cell has one if any of the scaffold's columns can be edited in place.
    pub(super) id: Option<String>,
    /// `None` when this cell cannot be edited in place.
    pub(super) editor: Option<CellEditor>,
    /// The name of the template that renders the cell's content.
    pub(super) template: Cow<'static, str>,
    /// The sanitised markup, if the column's `list_ui` or `show_ui` setting is one that shows HTML.
    pub(super) html: Option<String>,
    /// The files, if that setting is `file` or `image`.
    pub(super) files: Vec<FileView>,
    /// The bar, if that setting is `percentage`.
    pub(super) meter: Option<MeterView>,
    /// Whether to show a disabled checkbox, as it does if that setting is `checkbox`.
    pub(super) is_box: bool,
    /// Extra HTML attributes from the column's settings.
    pub(super) attributes: BTreeMap<&'a str, String>,
}

printed_text_fields!(CellView<'_>: text, url, note, collection, opens, link, id, editor);

/// What kind of value a cell holds, which decides how it is styled.
#[derive(Clone, Copy, PartialEq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum CellStyle {
    Text,
    Number,
    /// A date, a time or both.
    Time,
    /// Monospaced text, such as JSON or a UUID.
    Code,
    /// One of a fixed set of values, shown as a badge.
    Choice,
    Yes,
    No,
    /// A masked value.
    Secret,
    /// A value that is shown only by its size.
    Bytes,
    /// A foreign key that points at no record that the user can see.
    Dangling,
    Collection,
    /// An empty string, or a collection with no records.
    Empty,
    Null,
}

/// The first few records of a collection, and how many there are in all.
#[derive(Hash, Serialize)]
pub struct CollectionView {
    pub count: u64,
    pub shows_count: bool,
    pub sample: Vec<RecordLink>,
    /// The nested list of all the records. It is `None` in a list, where [`CellView::opens`] leads
    /// there.
    pub url: Option<String>,
}

printed_text_fields!(CollectionView: sample, url);

/// The link that opens an association beneath the cell's row.
#[derive(Hash, Serialize)]
pub struct CellOpener {
    pub url: String,
    /// The link's accessible name, for an empty cell that has no text to serve as one.
    pub label: Option<String>,
}

printed_text_fields!(CellOpener: url, label);

/// What a cell needs to be edited in place. It either opens its form field, or is a checkbox that
/// saves at once.
#[derive(Hash, Serialize)]
pub struct CellEditor {
    pub url: String,
    /// For a checkbox, the fingerprint of the current value, which it posts so that a conflicting
    /// edit is detected. `None` for a cell that opens its field.
    pub seen: Option<String>,
    pub is_ticked: bool,
}

printed_text_fields!(CellEditor: url, seen);

/// The attributes of a `<meter>` element.
#[derive(Serialize)]
pub struct MeterView {
    pub value: f64,
    pub min: f64,
    pub max: f64,
}

// The row cache needs `Hash`, which cannot be derived for `f64`.
impl Hash for MeterView {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        [self.value, self.min, self.max].map(f64::to_bits).hash(hasher);
    }
}
