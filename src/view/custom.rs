//! A control of the host's own making.

use std::collections::BTreeMap;
use std::fmt;

type Reader = Box<dyn Fn(&[String]) -> String + Send + Sync>;

/// By the names that `form_ui` knows them by.
pub type Widgets = BTreeMap<String, Widget>;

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
    pub(crate) reader: Option<Reader>,
}

impl Widget {
    /// The template is Jinja. It gets `field` and `control`, as those in `form/widgets/` do.
    pub fn new(template: impl Into<String>) -> Self {
        Self { template: template.into(), reader: None }
    }

    /// Makes the column's text from all that was posted for it. Without this, the last value counts.
    ///
    /// For an untouched field it must give back `field.value`, or every save would write the column.
    #[must_use]
    pub fn read(self, reader: impl Fn(&[String]) -> String + Send + Sync + 'static) -> Self {
        Self { reader: Some(Box::new(reader)), ..self }
    }
}

impl fmt::Debug for Widget {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Widget").field("template", &self.template).finish_non_exhaustive()
    }
}
