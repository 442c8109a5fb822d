//! The whole form for a new or existing record.

use minijinja::Value as TemplateValue;
use serde::Serialize;

use super::focus::FormFocus;
use super::section::FormSection;
use crate::common::{ColumnId, Message, random_token};
use crate::view::RenderContext;
use crate::write::FieldEdit;
use crate::write::form::BoundForm;

/// The `form` variable of `form/base.html`.
#[derive(Serialize)]
pub struct FormView {
    /// Where the form is posted.
    url: String,
    /// Every field, as a flat list.
    fields: Vec<TemplateValue>,
    /// The same fields, arranged in the rows, groups and tabs of the layout.
    parts: Vec<TemplateValue>,
    /// The message at the top of the form.
    error: Option<String>,
    /// Whether someone else has meanwhile changed a field that this user changed too.
    has_conflict: bool,
    /// Whether any field takes files, so that the form must be posted as multipart.
    has_files: bool,
    /// Whether to offer "Save and continue" and "Save and add another".
    is_persistent: bool,
    /// Whether the form holds input that has not been saved.
    is_dirty: bool,
    /// For a new record, a random token, so that submitting the form twice creates one record.
    once: Option<String>,
}

impl FormView {
    /// Builds the form. `key` is the record's encoded primary key, or `None` for a new record.
    pub fn new(
        render: &RenderContext,
        key: Option<&str>,
        form: &BoundForm,
        focus: &FormFocus,
    ) -> Self {
        let focus_path = focus.field_path(form);
        let section = FormSection::top_level(render, key, form, &focus_path);
        let section = FormSection { preview_path: focus.preview_path(), ..section };
        let fields = section.fields();
        let has_conflict = any_form_or_subform(form, &has_conflicting_field);
        let error = match form.problems.for_field(None) {
            Some(problem) => Some(problem.into()),
            None if has_conflict => Some(Message::new("form-conflict")),
            None => any_form_or_subform(form, &|form| !form.problems.is_empty())
                .then(|| Message::new("form-invalid")),
        };
        let is_singular = render.scaffold.singular_parent().is_some();
        Self {
            url: render.url(key.as_slice()),
            parts: section.arrange(&fields),
            fields: fields.into_iter().map(|field| field.view).collect(),
            error: error.map(|message| render.locale.text(&message)),
            has_conflict,
            has_files: any_form_or_subform(form, &has_file_field),
            is_persistent: render.scaffold.forms.has_continue_buttons && !is_singular,
            is_dirty: !form.submission.0.is_empty(),
            once: key.is_none().then(random_token),
        }
    }

    /// Builds the one field that edits a cell in place.
    ///
    /// Its DOM ids differ from those in the record's form, which may be open too.
    pub fn in_place_field(
        render: &RenderContext,
        key: &str,
        form: &BoundForm,
        column_id: ColumnId,
    ) -> TemplateValue {
        let focus_path = [form.scaffold.columns[column_id].name.clone()];
        let section = FormSection::top_level(render, Some(key), form, &focus_path);
        FormSection { id_namespace: "cells", ..section }.field(column_id)
    }

    /// Builds only the fields that a refresh has affected, including those in subforms.
    pub fn refreshed_fields(
        render: &RenderContext,
        key: Option<&str>,
        form: &BoundForm,
        focus: &FormFocus,
    ) -> Vec<TemplateValue> {
        let focus_path = focus.field_path(form);
        let section = FormSection::top_level(render, key, form, &focus_path);
        FormSection { preview_path: focus.preview_path(), ..section }.refreshed_fields()
    }
}

/// Returns whether `test` is true of a form, or of any subform row at any depth.
fn any_form_or_subform(form: &BoundForm, test: &dyn Fn(&BoundForm) -> bool) -> bool {
    let mut rows = form.subforms.values().flat_map(|subform| &subform.rows);
    test(form) || rows.any(|row| any_form_or_subform(&row.form, test))
}

fn has_conflicting_field(form: &BoundForm) -> bool {
    form.field_columns()
        .iter()
        .any(|&column_id| matches!(form.field_edit(column_id), FieldEdit::Conflicting(_)))
}

fn has_file_field(form: &BoundForm) -> bool {
    form.field_columns()
        .iter()
        .any(|&column_id| form.scaffold.columns[column_id].field.kind.holds_files())
}
