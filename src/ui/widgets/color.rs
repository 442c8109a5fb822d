//! The widget for a colour.

use super::{Control, FieldKind, FormWidget};
use crate::value::{Problem, TypeKind};

pub struct ColorWidget;

impl FormWidget for ColorWidget {
    fn field_kind(&self, column_type: &TypeKind) -> Option<FieldKind> {
        column_type.takes_any_text().then_some(FieldKind::Single)
    }

    fn control(&self, _text: &str) -> Control {
        Control::Paired { companion: "color" }
    }

    fn clean<'t>(&self, text: &'t str) -> Result<&'t str, Problem> {
        let text = text.trim();
        if is_hex_color(text) { Ok(text) } else { Err(Problem::NotColor) }
    }
}

/// Returns whether `text` has the form `#rrggbb`.
fn is_hex_color(text: &str) -> bool {
    let bytes = text.strip_prefix('#').and_then(|digits| hex::decode(digits).ok());
    bytes.is_some_and(|bytes| bytes.len() == 3)
}
