//! The widgets for a number.

use super::{Control, FieldKind, FormWidget};
use crate::value::TypeKind;

pub enum NumberWidget {
    Input,
    /// A slider, beside a text input that holds the exact value.
    Slider,
}

impl FormWidget for NumberWidget {
    fn field_kind(&self, column_type: &TypeKind) -> Option<FieldKind> {
        (column_type.is_number() || column_type.takes_any_text()).then_some(FieldKind::Single)
    }

    fn standalone_type(&self) -> TypeKind {
        TypeKind::Decimal { digits: None }
    }

    fn default_cell_renderer(&self) -> Option<&'static str> {
        match self {
            Self::Input => None,
            Self::Slider => Some("percentage"),
        }
    }

    fn control(&self, text: &str) -> Control {
        match self {
            Self::Input => {
                Control::Input { input_type: "number", accepts_text: suits_number_input(text) }
            }
            Self::Slider => Control::Paired { companion: "range" },
        }
    }

    fn text_type(&self) -> Option<TypeKind> {
        Some(self.standalone_type())
    }
}

/// Returns whether a browser's number input would keep `text`.
fn suits_number_input(text: &str) -> bool {
    text.parse::<f64>().is_ok_and(f64::is_finite) && !text.starts_with('+') && !text.ends_with('.')
}
