//! One record's part of a form, with the paths, URLs and DOM ids of its fields.

use minijinja::Value as TemplateValue;

use crate::common::ColumnId;
use crate::value::segment;
use crate::view::RenderContext;
use crate::view::urls::dom_id;
use crate::write::form::{BoundForm, SubformRow};

/// The [`FormSection::id_namespace`] of a whole form.
pub(super) const FORM_NAMESPACE: &str = "fields";

/// The context for building one record's fields. The form's main record has a section, and so does
/// each row of a subform.
///
/// The methods that build things are in `field`, `layout` and `subform`.
pub(super) struct FormSection<'a> {
    /// The context of the main record's scaffold. Refresh URLs and DOM ids start from it.
    pub main_render: &'a RenderContext<'a>,
    /// The main record's encoded primary key, or `new`.
    pub main_key: &'a str,
    /// The context of this record's scaffold.
    pub render: &'a RenderContext<'a>,
    pub form: &'a BoundForm,
    /// The subform columns and rows that lead to this record. It is empty for the main record.
    pub path: Vec<String>,
    /// The path of the field that gets the focus. It is empty if none does.
    pub focus_path: &'a [String],
    /// The path of the field that shows its preview. It is empty if none does.
    pub preview_path: &'a [String],
    /// Whether a field outside this subform depends on it, such as a total, so that any change here
    /// must refresh the form.
    pub has_outer_dependents: bool,
    /// Goes into each DOM id, to tell a form's fields from in-place editors.
    pub id_namespace: &'static str,
}

/// A field as a template reads it, with the column that it is for.
pub(super) struct BuiltField {
    pub column_id: ColumnId,
    pub view: TemplateValue,
}

impl<'a> FormSection<'a> {
    /// Returns the section of the form's main record. `key` is `None` for a new record.
    pub fn top_level(
        render: &'a RenderContext,
        key: Option<&'a str>,
        form: &'a BoundForm,
        focus_path: &'a [String],
    ) -> Self {
        Self {
            main_render: render,
            main_key: key.unwrap_or("new"),
            render,
            form,
            path: Vec::new(),
            focus_path,
            preview_path: &[],
            has_outer_dependents: false,
            id_namespace: FORM_NAMESPACE,
        }
    }

    /// Returns the path of one of this record's fields.
    pub fn field_path(&self, column_id: ColumnId) -> Vec<String> {
        child_path(&self.path, &self.form.scaffold.columns[column_id].name)
    }

    /// Returns the URL that refreshes the field or subform row at `path`.
    pub fn refresh_url(&self, path: &[String]) -> String {
        self.main_render.url(&[self.main_key, "fields", &encode_path(path)])
    }

    /// Returns the DOM id of the field or subform row at `path`.
    pub fn dom_id(&self, path: &[String]) -> String {
        let segments = [self.main_key, self.id_namespace, &encode_path(path), "field"];
        dom_id(&self.main_render.path(&segments))
    }
}

/// Returns `path` with one more name at its end.
pub(super) fn child_path(path: &[String], name: &String) -> Vec<String> {
    [path, std::slice::from_ref(name)].concat()
}

/// Returns the rows of a column's subform, or no rows if the column has no subform.
pub(super) fn subform_rows(form: &BoundForm, column_id: ColumnId) -> &[SubformRow] {
    form.subforms.get(&column_id).map_or(&[], |subform| &subform.rows)
}

fn encode_path(path: &[String]) -> String {
    Vec::from_iter(path.iter().map(segment::encode)).join("/")
}
