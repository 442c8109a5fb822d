//! The widget for Markdown: a text area with a preview. The text is stored as it was typed.

use super::form_widget::Previewer;
use super::{Control, FieldKind, FormWidget};
use crate::value::{TypeKind, markdown};

pub struct MarkdownWidget;

impl FormWidget for MarkdownWidget {
    fn field_kind(&self, column_type: &TypeKind) -> Option<FieldKind> {
        column_type.takes_any_text().then_some(FieldKind::Single)
    }

    fn column_requirement(&self) -> Option<&'static str> {
        Some("a text column")
    }

    fn default_cell_renderer(&self) -> Option<&'static str> {
        Some("markdown")
    }

    fn browser_script(&self) -> Option<&'static str> {
        Some("markdown.js")
    }

    fn control(&self, _text: &str) -> Control {
        Control::Template("markdown")
    }

    fn previewer(&self) -> Option<Previewer> {
        Some(markdown::to_html)
    }
}
