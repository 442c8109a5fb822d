//! How a column is edited.

use std::collections::BTreeMap;

use super::{Association, AssociationKind, Column, ColumnSource, Script, Sort, SqlFragment};
use crate::config::{FieldUi, FormUi, Sends};
use crate::value::TypeKind;

/// What a form does with a column.
#[derive(Clone, Debug, Default)]
pub struct FieldConfig {
    pub shape: FieldKind,
    pub ui: FieldUi,
    /// Disabled once the record exists.
    pub is_fixed_later: bool,
    /// The form takes a value for it from a program or a file, but draws no field.
    pub is_unlisted: bool,
    /// None where several values are kept as a JSON array.
    pub delimiter: Option<String>,
    /// In a JSON array, its values are numbers and not strings.
    pub has_numbers: bool,
    pub offer: ChoiceSource,
    pub subform: Option<SubformConfig>,
    pub editor: InPlaceEditor,
    pub chain: Chain,
    /// In one record's copy of the scaffold: the text that stands in for the stored value.
    pub shown: Option<String>,
}

/// What a field posts, and what is stored for it. No hook can change this.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum FieldKind {
    #[default]
    One,
    Several,
    Password,
    Html,
    File,
    Files,
    /// The keys of a collection's records.
    Links,
    /// A collection's records themselves.
    Rows,
}

/// Where a field's choices come from, beyond a list in the settings.
#[derive(Clone, Debug, Default)]
pub struct ChoiceSource {
    pub query: Option<SqlFragment>,
    /// The rest are about an association's target, and name its columns.
    pub condition: Option<SqlFragment>,
    pub label: Option<Script>,
    pub order: Vec<Sort>,
    pub group: Option<usize>,
}

/// Its columns go by name, since the target may be resolved after the owner.
#[derive(Clone, Debug, Default)]
pub struct SubformConfig {
    pub columns: Option<Vec<String>>,
    pub is_vertical: bool,
    pub position: Option<usize>,
    pub tabbed_by: Option<String>,
    pub adds_existing: bool,
    /// Remove deletes the record, and does not only unlink it.
    pub deletes: bool,
    /// It is a picker's "add new", with no rows for the records that exist.
    pub is_only_new: bool,
}

#[derive(Clone, Debug, Default, serde::Serialize)]
pub struct InPlaceEditor {
    pub language: Option<String>,
    pub snippets: BTreeMap<String, String>,
    pub has_images: bool,
}

/// How a field follows others, and which follow it.
#[derive(Clone, Debug, Default)]
pub struct Chain {
    pub targets: Vec<ChainTarget>,
    pub sends: Sends,
    pub value: Option<Script>,
    pub show_if: Option<Script>,
    pub required_if: Option<Script>,
    pub disabled_if: Option<Script>,
    pub form_ui_if: Vec<(FormUi, Script)>,
}

/// What a change to a field reaches.
#[derive(Clone, Debug, PartialEq)]
pub enum ChainTarget {
    /// A field whose value or choices follow, and whose own targets come next.
    Value(usize),
    /// A field that only has to be drawn again.
    Look(usize),
    /// One field in every row of a subform.
    Rows(usize, String),
}

impl FieldKind {
    /// None where that control cannot edit the column.
    pub fn of(ui: &FormUi, column: &Column, association: Option<&Association>) -> Option<Self> {
        match (&column.source, association) {
            (ColumnSource::Stored, _) => Self::of_value(ui, column),
            (ColumnSource::BelongsTo(_), Some(association)) => match ui {
                FormUi::Select
                | FormUi::Radio
                | FormUi::Picker
                | FormUi::Hidden
                | FormUi::Custom(_) => Some(Self::One),
                FormUi::Subform if association.owner_type.is_none() => Some(Self::One),
                _ => None,
            },
            (ColumnSource::Collection(_), Some(association)) => {
                Self::of_collection(ui, association)
            }
            _ => None,
        }
    }

    fn of_collection(ui: &FormUi, association: &Association) -> Option<Self> {
        let fits = match ui {
            _ if matches!(association.kind, AssociationKind::Through | AssociationKind::Scoped) => {
                false
            }
            FormUi::Subform => return Some(Self::Rows),
            FormUi::Select | FormUi::Picker => true,
            FormUi::Radio => association.is_singular(),
            FormUi::Checkboxes | FormUi::SelectMultiple => !association.is_singular(),
            FormUi::Tags => association.kind == AssociationKind::ManyToMany,
            _ => false,
        };
        fits.then_some(Self::Links)
    }

    fn of_value(ui: &FormUi, column: &Column) -> Option<Self> {
        let kind = &column.ty.kind;
        let is_text = kind.takes_any_text();
        let is_list = matches!(kind, TypeKind::Set(_) | TypeKind::Array(_));
        let (fits, shape) = match ui {
            FormUi::Checkboxes | FormUi::SelectMultiple | FormUi::Tags => {
                (is_text || is_list || *kind == TypeKind::Json, Self::Several)
            }
            FormUi::Password => (is_text, Self::Password),
            FormUi::RichText => (is_text, Self::Html),
            FormUi::File => (is_text || kind.is_binary(), Self::File),
            FormUi::Files => (is_text || *kind == TypeKind::Json, Self::Files),
            FormUi::Number | FormUi::Range => (kind.is_number() || is_text, Self::One),
            FormUi::Checkbox | FormUi::Boolean => {
                (matches!(kind, TypeKind::Boolean | TypeKind::Integer { .. }), Self::One)
            }
            FormUi::Date | FormUi::Month | FormUi::Week => {
                (is_text || *kind == TypeKind::Date, Self::One)
            }
            FormUi::Time => (is_text || matches!(kind, TypeKind::Time { .. }), Self::One),
            FormUi::Datetime => (is_text || matches!(kind, TypeKind::DateTime { .. }), Self::One),
            FormUi::Email | FormUi::Url | FormUi::Telephone | FormUi::Color | FormUi::Country => {
                (is_text, Self::One)
            }
            FormUi::Json | FormUi::Code => (is_text || *kind == TypeKind::Json, Self::One),
            FormUi::Select | FormUi::Radio => (!is_list, Self::One),
            FormUi::Picker | FormUi::Subform => (false, Self::One),
            FormUi::Text | FormUi::Textarea | FormUi::Hidden | FormUi::Custom(_) => {
                (true, Self::One)
            }
        };
        fits.then_some(shape)
    }

    pub fn holds_files(self) -> bool {
        matches!(self, Self::File | Self::Files)
    }
}

impl ChainTarget {
    pub fn column(&self) -> usize {
        let (Self::Value(at) | Self::Look(at) | Self::Rows(at, _)) = self;
        *at
    }
}

impl ChoiceSource {
    /// What its SQL reads of the record, each without the `:record.`.
    pub fn record_names(&self) -> impl Iterator<Item = &str> {
        self.query.iter().chain(&self.condition).flat_map(|sql| sql.names_after("record."))
    }
}
