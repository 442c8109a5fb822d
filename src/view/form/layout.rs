//! Arranges a record's fields in the rows, groups and tabs of its form's layout.

use minijinja::{Value as TemplateValue, context};

use super::attention::field_needs_attention;
use super::section::{BuiltField, FormSection};
use crate::common::ColumnId;
use crate::scaffold::LayoutItem;
use crate::write::form::BoundForm;

impl FormSection<'_> {
    /// Returns the `parts` that `form/layout.html` renders. Fields that the layout does not mention
    /// come last.
    pub(super) fn arrange(&self, fields: &[BuiltField]) -> Vec<TemplateValue> {
        let layout = &self.form.scaffold.forms.layout;
        let placed = layout.iter().filter_map(|item| self.layout_part(item, fields));
        let unplaced = fields
            .iter()
            .filter(|field| !layout.iter().any(|item| item.contains_field(field.column_id)));
        placed.chain(unplaced.map(field_part)).collect()
    }

    /// Builds one item of the layout. Returns `None` if this form has none of the item's fields.
    fn layout_part(&self, item: &LayoutItem, fields: &[BuiltField]) -> Option<TemplateValue> {
        let first_field = fields.iter().find(|field| item.contains_field(field.column_id))?;
        let children = |items: &[LayoutItem]| {
            TemplateValue::from_iter(items.iter().filter_map(|item| self.layout_part(item, fields)))
        };
        Some(match item {
            LayoutItem::Field(_) => field_part(first_field),
            LayoutItem::Row(parts) => context! { kind => "row", parts => children(parts) },
            LayoutItem::Group { label, is_collapsed, across, items: parts } => context! {
                kind => "group",
                label => label.as_deref(),
                across => *across,
                is_open => !is_collapsed || self.must_be_open(item, fields),
                parts => children(parts),
            },
            LayoutItem::Tabs(tabs) => {
                // Tabs inside tabs can start with the same field, so the depth tells them apart.
                let field_id = self.dom_id(&self.field_path(first_field.column_id));
                self.tabs_part(tabs, &format!("{field_id}-{}", nesting_depth(item)), fields)
            }
        })
    }

    /// Builds a set of tabs, without those that have no fields in this form.
    fn tabs_part(&self, tabs: &[LayoutItem], id: &str, fields: &[BuiltField]) -> TemplateValue {
        let has_fields =
            |tab: &&LayoutItem| fields.iter().any(|field| tab.contains_field(field.column_id));
        let tabs = Vec::from_iter(tabs.iter().filter(has_fields));
        let open_index = tabs.iter().position(|tab| self.must_be_open(tab, fields)).unwrap_or(0);
        let groups = tabs.iter().filter_map(|tab| self.layout_part(tab, fields));
        let parts = groups.enumerate().map(|(index, group)| {
            context! { kind => "tab", id => id, is_open => index == open_index, ..group }
        });
        context! { kind => "tabs", parts => TemplateValue::from_iter(parts) }
    }

    /// Returns whether a group or tab holds a field that needs attention, or the subform row that
    /// has the focus.
    fn must_be_open(&self, item: &LayoutItem, fields: &[BuiltField]) -> bool {
        let has_focused_row = |column_id| {
            self.focus_path.len() > self.path.len() + 1
                && self.focus_path.starts_with(&self.field_path(column_id))
        };
        fields.iter().any(|&BuiltField { column_id, .. }| {
            item.contains_field(column_id)
                && (field_needs_attention(self.form, column_id) || has_focused_row(column_id))
        })
    }
}

fn field_part(field: &BuiltField) -> TemplateValue {
    context! { kind => "field", field => field.view.clone() }
}

/// Returns a form's columns in the order in which they appear on the page.
pub(super) fn columns_in_page_order(form: &BoundForm) -> Vec<ColumnId> {
    let placed = Vec::from_iter(form.scaffold.forms.layout.iter().flat_map(columns_in));
    let mut columns = form.field_columns().to_vec();
    columns.sort_by_key(|column_id| {
        placed.iter().position(|placed_column| placed_column == column_id).unwrap_or(usize::MAX)
    });
    columns
}

fn columns_in(item: &LayoutItem) -> Vec<ColumnId> {
    match item {
        LayoutItem::Field(column_id) => vec![*column_id],
        LayoutItem::Row(parts)
        | LayoutItem::Tabs(parts)
        | LayoutItem::Group { items: parts, .. } => parts.iter().flat_map(columns_in).collect(),
    }
}

/// Returns how many levels of rows, groups and tabs an item has, including itself.
fn nesting_depth(item: &LayoutItem) -> usize {
    match item {
        LayoutItem::Field(_) => 0,
        LayoutItem::Row(parts)
        | LayoutItem::Tabs(parts)
        | LayoutItem::Group { items: parts, .. } => {
            1 + parts.iter().map(nesting_depth).max().unwrap_or(0)
        }
    }
}
