//! The widgets that choose among a column's options, or among an association's records.

use super::{AssociationShape, ChoiceStyle, Control, FieldKind, FormWidget};
use crate::value::TypeKind;

pub struct SelectWidget;

impl FormWidget for SelectWidget {
    fn field_kind(&self, column_type: &TypeKind) -> Option<FieldKind> {
        (!is_list(column_type)).then_some(FieldKind::Single)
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
        (!is_list(column_type)).then_some(FieldKind::Single)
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

/// A select of countries, which the resolver supplies as the options.
pub struct CountryWidget;

impl FormWidget for CountryWidget {
    fn field_kind(&self, column_type: &TypeKind) -> Option<FieldKind> {
        column_type.takes_any_text().then_some(FieldKind::Single)
    }

    fn control(&self, _text: &str) -> Control {
        Control::Choice
    }
}

/// A search of an association's records.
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

/// Several of the options, as checkboxes or in a select.
pub struct SeveralWidget(pub ChoiceStyle);

impl FormWidget for SeveralWidget {
    fn field_kind(&self, column_type: &TypeKind) -> Option<FieldKind> {
        holds_several(column_type).then_some(FieldKind::Multiple)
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
        holds_several(column_type).then_some(FieldKind::Multiple)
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

fn is_list(column_type: &TypeKind) -> bool {
    matches!(column_type, TypeKind::Set(_) | TypeKind::Array(_))
}

fn holds_several(column_type: &TypeKind) -> bool {
    is_list(column_type) || column_type.takes_any_text() || *column_type == TypeKind::Json
}
