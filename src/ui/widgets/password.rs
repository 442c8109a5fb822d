//! The widget for a password. Its column counts as secret, and `view::form` draws a masked input
//! for every secret column, so this widget has no control of its own.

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
