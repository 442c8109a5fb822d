//! Builds the preview of a field whose widget has one.

use serde::Serialize;

use super::section::{FORM_NAMESPACE, FormSection};
use crate::common::ColumnId;
use crate::view::with_query;
use crate::write::FormField;

/// The `field.preview` variable of a widget's template.
#[derive(Serialize)]
pub(super) struct FieldPreview {
    /// Where the button posts the form to.
    url: String,
    /// The sanitised markup. `None` until the button has been pressed.
    html: Option<String>,
}

impl FormSection<'_> {
    /// Returns `None` if the widget has no preview. An in-place editor never has one, since a
    /// refresh needs the record's whole form.
    pub(super) fn preview(&self, column_id: ColumnId, text: &str) -> Option<FieldPreview> {
        let previewer = FormField::new(&self.form.scaffold, column_id).widget()?.previewer()?;
        let path = self.field_path(column_id);
        (self.id_namespace == FORM_NAMESPACE).then(|| FieldPreview {
            url: with_query(&self.refresh_url(&path), "do", "preview"),
            html: (self.preview_path == path).then(|| previewer(text)),
        })
    }
}
