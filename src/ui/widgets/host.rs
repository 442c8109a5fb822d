//! A form control that the host application defines.

use std::collections::BTreeMap;
use std::fmt;

use super::{AssociationShape, Control, FieldKind, FormWidget};
use crate::value::TypeKind;

/// Turns all the values that were posted for a field into the column's text.
type PostedValuesReader = Box<dyn Fn(&[String]) -> String + Send + Sync>;

/// The host's widgets, by the names that the `form_ui` setting uses for them.
pub type HostWidgets = BTreeMap<String, Widget>;

/// A control of your own, for [`Builder::widget`](crate::Builder::widget).
///
/// ```
/// let pair = putlog::Widget::new(
///     r#"{% for half in (field.value or ":") | split(":") %}
///        <input name="record[{{ field.name }}]" value="{{ half }}">
///        {% endfor %}"#,
/// );
/// let pair = pair.read(|halves| if halves.concat().is_empty() { String::new() } else { halves.join(":") });
/// ```
pub struct Widget {
    pub(crate) template: String,
    reader: Option<PostedValuesReader>,
}

impl Widget {
    /// Stands in for a name that no widget has, until the checks at startup report it.
    pub(crate) fn placeholder() -> &'static Self {
        static PLACEHOLDER: Widget = Widget { template: String::new(), reader: None };
        &PLACEHOLDER
    }

    /// Finds the host's widget whose template has this name.
    pub(crate) fn find_by_template<'a>(widgets: &'a HostWidgets, name: &str) -> Option<&'a Self> {
        widgets.get(name.strip_prefix("form/widgets/custom-")?.strip_suffix(".html")?)
    }

    /// Makes a widget from a Jinja template, which gets `field` and `control` as those in
    /// `form/widgets/` do.
    pub fn new(template: impl Into<String>) -> Self {
        Self { template: template.into(), reader: None }
    }

    /// Sets the function that makes the column's text from all the values that were posted for it.
    /// Without one, the last value is used.
    ///
    /// For an untouched field it must return `field.value`, or every save would write the column.
    #[must_use]
    pub fn read(self, reader: impl Fn(&[String]) -> String + Send + Sync + 'static) -> Self {
        Self { reader: Some(Box::new(reader)), ..self }
    }
}

impl FormWidget for Widget {
    fn field_kind(&self, _column_type: &TypeKind) -> Option<FieldKind> {
        Some(FieldKind::Single)
    }

    fn fits_association(&self, shape: AssociationShape) -> bool {
        shape.is_foreign_key()
    }

    fn control(&self, _text: &str) -> Control {
        Control::HostTemplate
    }

    fn combine_posted_values(&self, values: &[String]) -> Option<String> {
        self.reader.as_ref().map(|read| read(values))
    }
}

impl fmt::Debug for Widget {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Widget").field("template", &self.template).finish_non_exhaustive()
    }
}
