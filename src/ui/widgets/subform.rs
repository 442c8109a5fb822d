//! The widget that edits an association's records in place. `view::form::subform` draws the rows.

use super::{AssociationShape, Control, FieldKind, FormWidget};
use crate::value::TypeKind;

pub struct SubformWidget;

impl FormWidget for SubformWidget {
    fn field_kind(&self, _column_type: &TypeKind) -> Option<FieldKind> {
        None
    }

    fn fits_association(&self, shape: AssociationShape) -> bool {
        // A subform needs a single target scaffold, which a polymorphic association lacks.
        shape != AssociationShape::PolymorphicKey
    }

    fn control(&self, _text: &str) -> Control {
        Control::ByType
    }
}
