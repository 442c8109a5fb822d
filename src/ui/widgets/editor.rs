//! The widgets for rich text, code and JSON.

use super::{Control, FieldKind, FormWidget};
use crate::value::{TypeKind, html};

pub struct RichTextWidget;

impl FormWidget for RichTextWidget {
    fn field_kind(&self, column_type: &TypeKind) -> Option<FieldKind> {
        column_type.takes_any_text().then_some(FieldKind::RichText)
    }

    fn reads_setting(&self, key: &str) -> bool {
        key == "snippets"
    }

    fn default_cell_renderer(&self) -> Option<&'static str> {
        Some("html")
    }

    fn control(&self, text: &str) -> Control {
        if html::fits_visual_editor(text) {
            return Control::VisualEditor;
        }
        // The visual editor would alter this markup, so it is edited as source.
        Control::CodeEditor { language: Some("html"), hint_id: Some("hint-html-source") }
    }
}

pub struct CodeWidget;

impl FormWidget for CodeWidget {
    fn field_kind(&self, column_type: &TypeKind) -> Option<FieldKind> {
        (column_type.takes_any_text() || *column_type == TypeKind::Json)
            .then_some(FieldKind::Single)
    }

    fn reads_setting(&self, key: &str) -> bool {
        matches!(key, "language" | "snippets")
    }

    fn control(&self, _text: &str) -> Control {
        Control::CodeEditor { language: None, hint_id: None }
    }
}

pub struct JsonWidget;

impl FormWidget for JsonWidget {
    fn field_kind(&self, column_type: &TypeKind) -> Option<FieldKind> {
        (column_type.takes_any_text() || *column_type == TypeKind::Json)
            .then_some(FieldKind::Single)
    }

    fn control(&self, _text: &str) -> Control {
        Control::Textarea { is_code: true }
    }

    fn text_type(&self) -> Option<TypeKind> {
        Some(TypeKind::Json)
    }
}
