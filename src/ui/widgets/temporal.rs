//! The widgets for a date, a time of day, or both.

use super::{Control, FieldKind, FormWidget};
use crate::value::{TypeKind, ZoneKind};

pub enum TemporalWidget {
    Date,
    Time,
    DateTime,
}

impl TemporalWidget {
    /// Returns the type that this edits, with `fraction` digits after the seconds.
    fn type_with_fraction(&self, fraction: usize) -> TypeKind {
        match self {
            Self::Date => TypeKind::Date,
            Self::Time => TypeKind::Time { fraction, span: false },
            Self::DateTime => TypeKind::DateTime { fraction, zone: ZoneKind::Unstated },
        }
    }
}

impl FormWidget for TemporalWidget {
    fn field_kind(&self, column_type: &TypeKind) -> Option<FieldKind> {
        let is_same_kind = match self {
            Self::Date => *column_type == TypeKind::Date,
            Self::Time => matches!(column_type, TypeKind::Time { .. }),
            Self::DateTime => matches!(column_type, TypeKind::DateTime { .. }),
        };
        (is_same_kind || column_type.takes_any_text()).then_some(FieldKind::Single)
    }

    fn standalone_type(&self) -> TypeKind {
        self.type_with_fraction(0)
    }

    fn control(&self, _text: &str) -> Control {
        Control::ByType
    }

    fn text_type(&self) -> Option<TypeKind> {
        // A text column sets no limit on precision, so allow nanoseconds.
        Some(self.type_with_fraction(9))
    }
}
