//! The widgets for yes or no.

use super::{Control, FieldKind, FormWidget};
use crate::value::TypeKind;

pub enum BooleanWidget {
    Checkbox,
    /// A select, which can also choose NULL.
    Select,
}

impl FormWidget for BooleanWidget {
    fn field_kind(&self, column_type: &TypeKind) -> Option<FieldKind> {
        matches!(column_type, TypeKind::Boolean | TypeKind::Integer { .. })
            .then_some(FieldKind::Single)
    }

    fn standalone_type(&self) -> TypeKind {
        TypeKind::Boolean
    }

    fn default_cell_renderer(&self) -> Option<&'static str> {
        match self {
            Self::Checkbox => Some("checkbox"),
            Self::Select => Some("boolean"),
        }
    }

    fn control(&self, _text: &str) -> Control {
        match self {
            Self::Checkbox => Control::Checkbox,
            Self::Select => Control::YesOrNo,
        }
    }
}
