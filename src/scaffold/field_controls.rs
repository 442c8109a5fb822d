//! Decides which form controls can edit which columns.

use super::{Association, AssociationKind, Column, ColumnSource, FieldKind};
use crate::config::FormUi;
use crate::value::TypeKind;

impl FieldKind {
    /// Returns the kind of field that a control makes of a column, or `None` if the control cannot
    /// edit it. `association` is the column's association, if it has one.
    pub fn for_control(
        ui: &FormUi,
        column: &Column,
        association: Option<&Association>,
    ) -> Option<Self> {
        match &column.source {
            ColumnSource::Stored => Self::for_table_column(ui, column),
            ColumnSource::BelongsTo(_) => Self::for_foreign_key(ui, association?),
            ColumnSource::Collection(_) => Self::for_collection(ui, association?),
            ColumnSource::Sql | ColumnSource::Script(_) | ColumnSource::Closure => None,
        }
    }

    fn for_foreign_key(ui: &FormUi, association: &Association) -> Option<Self> {
        let chooses_record = matches!(
            ui,
            FormUi::Select | FormUi::Radio | FormUi::Picker | FormUi::Hidden | FormUi::Custom(_)
        );
        // A subform needs a single target scaffold, which a polymorphic association lacks.
        let edits_record = *ui == FormUi::Subform && association.owner_type.is_none();
        (chooses_record || edits_record).then_some(Self::Single)
    }

    fn for_collection(ui: &FormUi, association: &Association) -> Option<Self> {
        // These have no single foreign key or join table that a form could write.
        if matches!(association.kind, AssociationKind::Through | AssociationKind::Scoped) {
            return None;
        }
        let can_edit = match ui {
            FormUi::Subform => return Some(Self::Subform),
            FormUi::Select | FormUi::Picker => true,
            FormUi::Radio => association.is_singular(),
            FormUi::Checkboxes | FormUi::SelectMultiple => !association.is_singular(),
            FormUi::Tags => association.kind == AssociationKind::ManyToMany,
            // The remaining controls edit plain values.
            _ => false,
        };
        can_edit.then_some(Self::Links)
    }

    fn for_table_column(ui: &FormUi, column: &Column) -> Option<Self> {
        let kind = &column.ty.kind;
        let is_text = kind.takes_any_text();
        let is_json = *kind == TypeKind::Json;
        let is_list = matches!(kind, TypeKind::Set(_) | TypeKind::Array(_));
        let single_if = |can_edit: bool| can_edit.then_some(Self::Single);
        match ui {
            FormUi::Checkboxes | FormUi::SelectMultiple | FormUi::Tags => {
                (is_text || is_list || is_json).then_some(Self::Multiple)
            }
            FormUi::Password => is_text.then_some(Self::Password),
            FormUi::RichText => is_text.then_some(Self::RichText),
            FormUi::File => (is_text || kind.is_binary()).then_some(Self::File),
            FormUi::Files => (is_text || is_json).then_some(Self::Files),
            FormUi::Number | FormUi::Range => single_if(kind.is_number() || is_text),
            FormUi::Checkbox | FormUi::Boolean => {
                single_if(matches!(kind, TypeKind::Boolean | TypeKind::Integer { .. }))
            }
            FormUi::Date | FormUi::Month | FormUi::Week => {
                single_if(is_text || *kind == TypeKind::Date)
            }
            FormUi::Time => single_if(is_text || matches!(kind, TypeKind::Time { .. })),
            FormUi::Datetime => single_if(is_text || matches!(kind, TypeKind::DateTime { .. })),
            FormUi::Email | FormUi::Url | FormUi::Telephone | FormUi::Color | FormUi::Country => {
                single_if(is_text)
            }
            FormUi::Json | FormUi::Code => single_if(is_text || is_json),
            FormUi::Select | FormUi::Radio => single_if(!is_list),
            FormUi::Picker | FormUi::Subform => None,
            FormUi::Text | FormUi::Textarea | FormUi::Hidden | FormUi::Custom(_) => {
                Some(Self::Single)
            }
        }
    }
}
