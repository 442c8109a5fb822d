//! The resolved settings for how a column is edited in a form.

use std::collections::BTreeMap;

use super::{Script, Sort, SqlFragment};
use crate::common::ColumnId;
use crate::config::{FieldUi, FormUi, Sends};
use crate::ui::widgets::FieldKind;

/// How a column behaves as a form field.
#[derive(Clone, Debug, Default)]
pub struct FieldConfig {
    pub kind: FieldKind,
    /// The control and its state. Conditions and hooks can change this for one record.
    pub ui: FieldUi,
    /// Whether the field is disabled once the record exists.
    pub is_readonly_on_update: bool,
    /// Whether the form draws no field for it, but still accepts a value from the API or an import.
    pub is_never_drawn: bool,
    /// The separator between several values in one text column. `None` means a JSON array.
    pub delimiter: Option<String>,
    /// Whether the items of that JSON array are numbers, and not strings.
    pub has_numeric_items: bool,
    pub choice_source: ChoiceSource,
    /// Set if the field is a subform, or if `add_new` lets the user create a record in place of
    /// choosing one.
    pub subform: Option<SubformConfig>,
    pub editor: TextEditorConfig,
    pub chain: FieldChain,
    /// The text that the form shows in place of the stored value, from `form_value` or the host.
    /// It is set only in the copy of the scaffold that belongs to one record's form.
    pub display_text: Option<String>,
}

/// Where a field's choices come from, when the settings do not simply list them.
///
/// `query` is for a plain column. The other fields are for an association, and refer to the columns
/// of its target.
#[derive(Clone, Debug, Default)]
pub struct ChoiceSource {
    /// A statement that selects the choices, from `options_sql`.
    pub query: Option<SqlFragment>,
    /// Limits the records on offer, from `options_where` and `options_scope`.
    pub condition: Option<SqlFragment>,
    /// A template that replaces each record's usual label.
    pub label: Option<Script>,
    pub order: Vec<Sort>,
    /// The column by which the choices are grouped.
    pub group_column: Option<ColumnId>,
}

/// The resolved form of `config::SubformSettings`.
///
/// It refers to the target's fields by name, since the target may be resolved after the owner.
#[derive(Clone, Debug, Default)]
pub struct SubformConfig {
    /// The target's columns that each row has. `None` means those of the target's own form.
    pub columns: Option<Vec<String>>,
    /// Whether a row's fields are stacked, and not laid out as a table row.
    pub is_vertical: bool,
    /// The target's integer column that stores the order of the rows, if they can be reordered.
    pub position_column: Option<ColumnId>,
    /// The target's column whose values sort the rows into tabs.
    pub tabbed_by: Option<String>,
    /// Whether the user can add a record that already exists.
    pub can_add_existing: bool,
    /// Whether Remove deletes the record. Otherwise it only unlinks it.
    pub remove_deletes: bool,
    /// Whether it comes from `add_new`. It then only creates records, and has no rows for existing
    /// ones.
    pub is_add_new_only: bool,
}

/// The options of a code editor or a rich text editor. Templates read these fields.
#[derive(Clone, Debug, Default, serde::Serialize)]
pub struct TextEditorConfig {
    /// The language that the code editor highlights.
    pub language: Option<String>,
    /// Text that the user can insert, by its label.
    pub snippets: BTreeMap<String, String>,
    /// Whether rich text has a library of uploaded images.
    pub has_images: bool,
}

/// A field's part in a chain: how it reacts to other fields, and which fields react to it.
#[derive(Clone, Debug, Default)]
pub struct FieldChain {
    /// The fields to refresh when this one changes.
    pub targets: Vec<ChainTarget>,
    /// Which fields the browser posts for that refresh.
    pub sends: Sends,
    /// Recomputes this field's value when a field that it reads changes, from `refresh_value`.
    pub refresh_value: Option<Script>,
    pub show_if: Option<Script>,
    pub required_if: Option<Script>,
    pub disabled_if: Option<Script>,
    /// Other controls, each with its condition. The first whose condition holds is used.
    pub form_ui_if: Vec<ConditionalControl>,
}

/// A control that a field uses while a condition holds.
#[derive(Clone, Debug)]
pub struct ConditionalControl {
    pub ui: FormUi,
    pub condition: Script,
}

/// A field that is refreshed when another field changes.
#[derive(Clone, Debug, PartialEq)]
pub enum ChainTarget {
    /// A field whose value or choices are recomputed. The fields that depend on it are refreshed in
    /// turn.
    Recompute(ColumnId),
    /// A field that only has to be drawn again.
    Redraw(ColumnId),
    /// The named field in every row of the subform in this column.
    SubformField { subform_column: ColumnId, field_name: String },
}

impl ChainTarget {
    /// Returns the column to refresh. For a field in a subform, that is the subform's column.
    pub fn column(&self) -> ColumnId {
        let (Self::Recompute(column_id)
        | Self::Redraw(column_id)
        | Self::SubformField { subform_column: column_id, .. }) = self;
        *column_id
    }
}

impl ChoiceSource {
    /// Iterates over each `name` that its SQL reads as `:record.name`.
    pub fn record_bind_names(&self) -> impl Iterator<Item = &str> {
        self.query.iter().chain(&self.condition).flat_map(SqlFragment::record_bind_names)
    }
}
