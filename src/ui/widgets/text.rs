//! The widgets that take any text, and so can edit a column of any type.

use super::{AssociationShape, Control, FieldKind, FormWidget};
use crate::value::TypeKind;

/// One line of text.
pub struct TextWidget;

impl FormWidget for TextWidget {
    fn field_kind(&self, _column_type: &TypeKind) -> Option<FieldKind> {
        Some(FieldKind::Single)
    }

    fn control(&self, _text: &str) -> Control {
        Control::Input { input_type: "text", accepts_text: true }
    }
}

/// Several lines of text.
pub struct TextareaWidget;

impl FormWidget for TextareaWidget {
    fn field_kind(&self, _column_type: &TypeKind) -> Option<FieldKind> {
        Some(FieldKind::Single)
    }

    fn control(&self, _text: &str) -> Control {
        Control::Textarea { is_code: false }
    }
}

/// A value that is posted but not shown.
pub struct HiddenWidget;

impl FormWidget for HiddenWidget {
    fn field_kind(&self, _column_type: &TypeKind) -> Option<FieldKind> {
        Some(FieldKind::Single)
    }

    fn fits_association(&self, shape: AssociationShape) -> bool {
        shape.is_foreign_key()
    }

    fn control(&self, _text: &str) -> Control {
        Control::Hidden
    }
}
