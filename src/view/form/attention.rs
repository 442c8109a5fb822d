//! Finds the fields that need the user's attention. They get the focus, and their tabs and groups
//! are opened.

use super::section::subform_rows;
use crate::common::ColumnId;
use crate::write::Edit;
use crate::write::form::BoundForm;

/// Returns whether a field, or anything in its subform, has an error, a conflict or search results
/// to choose from.
pub(super) fn field_needs_attention(form: &BoundForm, column_id: ColumnId) -> bool {
    form.problems.at(Some(column_id)).is_some()
        || matches!(form.edit(column_id), Edit::Conflicting(_))
        || !form.search(column_id).is_empty()
        || subform_rows(form, column_id).iter().any(|row| form_needs_attention(&row.sheet))
}

/// Returns whether a record has an error, or a field that needs attention.
pub(super) fn form_needs_attention(form: &BoundForm) -> bool {
    !form.problems.is_empty()
        || form.form().iter().any(|&column_id| field_needs_attention(form, column_id))
}
