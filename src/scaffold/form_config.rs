//! The resolved settings that apply to a scaffold's forms as a whole, including their layout.

use crate::common::ColumnId;
use crate::config::Next;

/// What the create form and the update form have in common.
#[derive(Clone, Debug, Default)]
pub struct FormConfig {
    /// How the fields are arranged. Empty if the settings give no layout.
    pub layout: Vec<LayoutItem>,
    /// Whether the form has "Save and continue" and "Save and add another" buttons.
    pub has_continue_buttons: bool,
    /// What opens after a record is created. `None` returns to the list.
    pub after_create: Option<Next>,
    /// Whether the form for a new record is always open above the list.
    pub always_shows_create: bool,
    /// Whether each record has a Duplicate link.
    pub can_duplicate: bool,
    /// Whether the form only collects values, as for an action link or a bulk edit, and saves no
    /// record itself. The scaffold's hooks do not run for such a form.
    pub only_collects_values: bool,
}

/// A node in a form's layout. It is the resolved form of an entry in the `layout` setting.
#[derive(Clone, Debug)]
pub enum LayoutItem {
    Field(ColumnId),
    /// Fields side by side.
    Row(Vec<LayoutItem>),
    /// A section of the form.
    Group {
        label: Option<String>,
        is_collapsed: bool,
        /// How many fields stand side by side.
        across: Option<u8>,
        items: Vec<LayoutItem>,
    },
    /// A set of tabs. Each item is a labelled group.
    Tabs(Vec<LayoutItem>),
}

impl LayoutItem {
    /// Returns whether a column's field is in this item, at any depth.
    pub fn contains_field(&self, column_id: ColumnId) -> bool {
        match self {
            Self::Field(field_column) => *field_column == column_id,
            Self::Row(items) | Self::Tabs(items) | Self::Group { items, .. } => {
                items.iter().any(|item| item.contains_field(column_id))
            }
        }
    }
}
