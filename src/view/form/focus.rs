//! Decides which field of a form gets the keyboard focus.

use super::attention::field_needs_attention;
use super::layout::columns_in_page_order;
use super::section::subform_rows;
use crate::config::FormUi;
use crate::write::form::BoundForm;

/// Where the keyboard focus goes when a form is rendered.
pub enum FormFocus {
    /// To the first field that needs attention, or else the first that can be typed into.
    First,
    /// To the first field of the subform row at this path.
    Row(Vec<String>),
    /// To the field at this path, which also shows its preview.
    Preview(Vec<String>),
    Nowhere,
}

impl FormFocus {
    /// Returns the path of the field that shows its preview, which is empty if none does.
    pub(super) fn preview_path(&self) -> &[String] {
        match self {
            Self::Preview(path) => path,
            Self::First | Self::Row(_) | Self::Nowhere => &[],
        }
    }

    /// Returns the path of the field to focus, which is empty if there is none.
    pub(super) fn field_path(&self, form: &BoundForm) -> Vec<String> {
        let path = match self {
            Self::First => first_needing_attention(form).or_else(|| first_editable(form)),
            Self::Row(row_path) => first_editable_in_row(form, row_path),
            Self::Preview(path) => Some(path.clone()),
            Self::Nowhere => None,
        };
        path.unwrap_or_default()
    }
}

/// Returns the path of the first field that can be typed into.
fn first_editable(form: &BoundForm) -> Option<Vec<String>> {
    let column = columns_in_page_order(form)
        .into_iter()
        .map(|column_id| &form.scaffold.columns[column_id])
        .find(|column| column.accepts_input() && column.field.ui.form_ui != Some(FormUi::Hidden))?;
    Some(vec![column.name.clone()])
}

fn first_editable_in_row(form: &BoundForm, row_path: &[String]) -> Option<Vec<String>> {
    let (owner, column_id) = form.find_field(row_path)?;
    let row_name = row_path.last()?;
    let row = subform_rows(owner, column_id).iter().find(|row| row.name == *row_name)?;
    Some([row_path, &first_editable(&row.form)?].concat())
}

/// Returns the path of the first field that needs attention. A field inside a subform is preferred
/// to the subform itself.
fn first_needing_attention(form: &BoundForm) -> Option<Vec<String>> {
    for column_id in columns_in_page_order(form) {
        let column_name = &form.scaffold.columns[column_id].name;
        for row in subform_rows(form, column_id) {
            if let Some(path_in_row) = first_needing_attention(&row.form) {
                return Some([vec![column_name.clone(), row.name.clone()], path_in_row].concat());
            }
        }
        if field_needs_attention(form, column_id) {
            return Some(vec![column_name.clone()]);
        }
    }
    None
}
