//! The widget for a password. It makes its column a secret, and a form masks every secret itself.

use super::{Control, FieldKind, FormWidget};
use crate::value::TypeKind;

pub struct PasswordWidget;

impl FormWidget for PasswordWidget {
    fn field_kind(&self, column_type: &TypeKind) -> Option<FieldKind> {
        column_type.takes_any_text().then_some(FieldKind::Password)
    }

    fn control(&self, _text: &str) -> Control {
        Control::ByType
    }
}
