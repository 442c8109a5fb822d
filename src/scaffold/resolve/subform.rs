//! Resolves a column's subform, or the "add new" of its picker.

use super::Resolver;
use crate::config::{ColumnSettings, FormUi, SubformSettings};
use crate::db::{OnDelete, Table};
use crate::scaffold::{Association, AssociationKind, SubformConfig, table_column};
use crate::value::TypeKind;

impl Resolver<'_> {
    pub(super) fn subform(&mut self, at: usize, name: &str, settings: &ColumnSettings) {
        let entry = &self.scaffold.columns[at].field;
        let is_whole = entry.ui.form_ui == Some(FormUi::Subform);
        let wanted = is_whole || settings.add_new == Some(true);
        let Some(association) = self.association_behind(at).filter(|_| wanted).cloned() else {
            return;
        };
        let (own, table) = (&settings.subform, &self.blueprint.plans[association.target.0].table);
        let can_unlink = association.kind == AssociationKind::ManyToMany
            || association.target_columns.iter().any(|&far| table.columns[far].nullable);
        let cascades = matches!(
            association.kind,
            AssociationKind::HasMany(Some(OnDelete::Cascade))
                | AssociationKind::HasOne(Some(OnDelete::Cascade))
        );
        let SubformSettings { columns, vertical, tabbed_by, unlink, add_existing, position } =
            own.clone().unwrap_or_default();
        let could_offer = can_unlink || entry.offer.condition.is_some();
        if unlink == Some(true) && !can_unlink {
            self.mistake(&["columns", name, "subform", "unlink"], "the foreign key cannot be NULL");
        }
        if position.is_some() && !is_whole {
            self.mistake(
                &["columns", name, "subform", "position"],
                "`add_new` has no rows to order",
            );
        }
        let position = self.noted(
            &["columns", name, "subform", "position"],
            position_column(position, &association, table),
        );
        self.scaffold.columns[at].field.subform = Some(SubformConfig {
            columns,
            is_vertical: vertical.unwrap_or(association.is_singular()),
            position: position.flatten().filter(|_| is_whole),
            tabbed_by,
            adds_existing: add_existing.unwrap_or(could_offer),
            deletes: !unlink.unwrap_or(can_unlink && !cascades && association.shallow_delete),
            is_only_new: !is_whole,
        });
    }
}

fn position_column(
    named: Option<String>,
    association: &Association,
    table: &Table,
) -> Result<Option<usize>, String> {
    let fits = |&at: &usize| {
        matches!(association.kind, AssociationKind::HasMany(_))
            && matches!(table.columns[at].ty.kind, TypeKind::Integer { .. })
            && table.columns[at].is_writable()
            && !table.key().contains(&at)
    };
    let Some(name) = named else {
        return Ok(table
            .columns
            .iter()
            .position(|column| column.name.eq_ignore_ascii_case("position"))
            .filter(fits));
    };
    let found = Some(table_column(table, &name)?).filter(fits);
    found.map(Some).ok_or_else(|| {
        "`position` takes a whole number of a has-many's records, outside their key".into()
    })
}
