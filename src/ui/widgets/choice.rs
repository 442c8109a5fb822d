//! The widgets that choose among a column's options, or among an association's records.

use super::{AssociationShape, ChoiceStyle, Control, FieldKind, FormWidget};
use crate::value::TypeKind;

pub struct SelectWidget;

impl FormWidget for SelectWidget {
    fn field_kind(&self, column_type: &TypeKind) -> Option<FieldKind> {
        (!is_set_or_array(column_type)).then_some(FieldKind::Single)
    }

    fn fits_association(&self, _shape: AssociationShape) -> bool {
        true
    }

    fn needs_options(&self) -> bool {
        true
    }

    fn control(&self, _text: &str) -> Control {
        Control::Choice
    }
}

pub struct RadioWidget;

impl FormWidget for RadioWidget {
    fn field_kind(&self, column_type: &TypeKind) -> Option<FieldKind> {
        (!is_set_or_array(column_type)).then_some(FieldKind::Single)
    }

    fn fits_association(&self, shape: AssociationShape) -> bool {
        !shape.is_plural()
    }

    fn needs_options(&self) -> bool {
        true
    }

    fn control(&self, _text: &str) -> Control {
        Control::Choice
    }

    fn choice_style(&self) -> ChoiceStyle {
        ChoiceStyle::Boxes
    }
}

/// A select of countries. They are filled in as the column's options when its scaffold is built.
pub struct CountryWidget;

impl FormWidget for CountryWidget {
    fn field_kind(&self, column_type: &TypeKind) -> Option<FieldKind> {
        column_type.takes_any_text().then_some(FieldKind::Single)
    }

    fn control(&self, _text: &str) -> Control {
        Control::Choice
    }
}

/// A search box that chooses among an association's records.
pub struct PickerWidget;

impl FormWidget for PickerWidget {
    fn field_kind(&self, _column_type: &TypeKind) -> Option<FieldKind> {
        None
    }

    fn fits_association(&self, _shape: AssociationShape) -> bool {
        true
    }

    fn control(&self, _text: &str) -> Control {
        Control::Choice
    }
}

/// Checkboxes or a `<select multiple>`, which choose any number of the options.
pub struct MultipleChoiceWidget(pub ChoiceStyle);

impl FormWidget for MultipleChoiceWidget {
    fn field_kind(&self, column_type: &TypeKind) -> Option<FieldKind> {
        can_hold_multiple_values(column_type).then_some(FieldKind::Multiple)
    }

    fn fits_association(&self, shape: AssociationShape) -> bool {
        shape.is_plural()
    }

    fn needs_options(&self) -> bool {
        true
    }

    fn control(&self, _text: &str) -> Control {
        Control::Choice
    }

    fn choice_style(&self) -> ChoiceStyle {
        self.0
    }
}

/// Several values, which can be typed as well as chosen.
pub struct TagsWidget;

impl FormWidget for TagsWidget {
    fn field_kind(&self, column_type: &TypeKind) -> Option<FieldKind> {
        can_hold_multiple_values(column_type).then_some(FieldKind::Multiple)
    }

    fn fits_association(&self, shape: AssociationShape) -> bool {
        shape == AssociationShape::ManyToMany
    }

    fn control(&self, _text: &str) -> Control {
        Control::Choice
    }

    fn choice_style(&self) -> ChoiceStyle {
        ChoiceStyle::Tags
    }
}

fn is_set_or_array(column_type: &TypeKind) -> bool {
    matches!(column_type, TypeKind::Set(_) | TypeKind::Array(_))
}

fn can_hold_multiple_values(column_type: &TypeKind) -> bool {
    is_set_or_array(column_type) || column_type.takes_any_text() || *column_type == TypeKind::Json
}
