//! Finds the widget that a `form_ui` names, and asks it whether it can edit a column.

use super::{Association, AssociationKind, ColumnSource, FieldKind, Scaffold};
use crate::common::ColumnId;
use crate::config::FormUi;
use crate::ui::widgets::{self, AssociationShape, FormWidget, Widget};

impl Scaffold {
    /// Finds the widget that `ui` names.
    ///
    /// A host's widget wins over a built-in one of the same name, so that adding a built-in never
    /// changes a program that already uses the name. The exceptions are the widgets with their own
    /// variant of [`FormUi`], whose names are reserved.
    pub fn find_widget(&self, ui: &FormUi) -> Option<&dyn FormWidget> {
        let FormUi::Custom(name) = ui else {
            return widgets::find_built_in(ui.name());
        };
        match self.host_widgets.get(name) {
            Some(widget) => Some(widget),
            None if FormUi::RESERVED_NAMES.contains(&ui.name()) => None,
            None => widgets::find_built_in(name),
        }
    }

    /// Like [`Self::find_widget`], but returns a placeholder for an unknown name. The placeholder
    /// accepts the same columns as a host's widget, so the only error is the unknown name, which
    /// the `check` module reports.
    pub fn widget_or_placeholder(&self, ui: &FormUi) -> &dyn FormWidget {
        self.find_widget(ui).unwrap_or(Widget::placeholder())
    }

    /// Returns the kind of field that a column has when the control `ui` edits it, or `None` if
    /// that control cannot edit it.
    pub(super) fn field_kind_with(&self, column_id: ColumnId, ui: &FormUi) -> Option<FieldKind> {
        let column = &self.columns[column_id];
        let widget = self.widget_or_placeholder(ui);
        let fits = |shape| widget.fits_association(shape);
        match &column.source {
            ColumnSource::Stored => widget.field_kind(&column.ty.kind),
            ColumnSource::BelongsTo(_) => {
                let association = &self.associations[column.association()?];
                fits(foreign_key_shape(association)).then_some(FieldKind::Single)
            }
            ColumnSource::Collection(association_id) => {
                let kind =
                    if *ui == FormUi::Subform { FieldKind::Subform } else { FieldKind::Links };
                fits(collection_shape(&self.associations[*association_id])?).then_some(kind)
            }
            ColumnSource::Sql | ColumnSource::Script(_) | ColumnSource::Closure => None,
        }
    }
}

fn foreign_key_shape(association: &Association) -> AssociationShape {
    match association.owner_type {
        Some(_) => AssociationShape::PolymorphicKey,
        None => AssociationShape::ForeignKey,
    }
}

/// Returns `None` for a collection with no single foreign key or join table that a form could
/// write.
fn collection_shape(association: &Association) -> Option<AssociationShape> {
    if matches!(association.kind, AssociationKind::Through | AssociationKind::Scoped) {
        return None;
    }
    Some(if association.kind == AssociationKind::ManyToMany {
        AssociationShape::ManyToMany
    } else if association.is_singular() {
        AssociationShape::HasOne
    } else {
        AssociationShape::HasMany
    })
}
