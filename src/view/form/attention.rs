//! Finds the fields that need the user's attention. They get the focus, and their tabs and groups
//! are opened.

use super::section::subform_rows;
use crate::common::ColumnId;
use crate::write::FieldEdit;
use crate::write::form::BoundForm;

/// Returns whether a field, or anything in its subform, has an error, a conflict or search results
/// to choose from.
pub(super) fn field_needs_attention(form: &BoundForm, column_id: ColumnId) -> bool {
    form.problems.for_field(Some(column_id)).is_some()
        || matches!(form.field_edit(column_id), FieldEdit::Conflicting(_))
        || !form.search_text(column_id).is_empty()
        || subform_rows(form, column_id).iter().any(|row| form_needs_attention(&row.form))
}

/// Returns whether a record has an error, or a field that needs attention.
pub(super) fn form_needs_attention(form: &BoundForm) -> bool {
    !form.problems.is_empty()
        || form.field_columns().iter().any(|&column_id| field_needs_attention(form, column_id))
}
