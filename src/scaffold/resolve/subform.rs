//! Resolves a column's subform. The `add_new` setting makes a subform too, with only new rows.

use super::Resolver;
use crate::common::{ColumnId, Indexed};
use crate::config::{ColumnSettings, FormUi, SubformSettings};
use crate::db::{OnDelete, Table};
use crate::scaffold::{Association, AssociationKind, SubformConfig, find_table_column};
use crate::value::TypeKind;

impl Resolver<'_> {
    pub(super) fn resolve_subform(
        &mut self,
        column_id: ColumnId,
        name: &str,
        settings: &ColumnSettings,
    ) {
        let field = &self.scaffold.columns[column_id].field;
        let is_full_subform = field.ui.form_ui == Some(FormUi::Subform);
        if !is_full_subform && settings.add_new != Some(true) {
            return;
        }
        let Some(association) = self.column_association(column_id).cloned() else {
            return;
        };
        let path = |key| ["columns", name, "subform", key];
        let target_table = &self.definitions.plan(association.target).table;
        let can_unlink = association.kind == AssociationKind::ManyToMany
            || association.target_columns.iter().any(|&part| target_table.columns[part].nullable);
        let cascades = matches!(
            association.kind,
            AssociationKind::HasMany(Some(OnDelete::Cascade))
                | AssociationKind::HasOne(Some(OnDelete::Cascade))
        );
        let unlinks_by_default = can_unlink && !cascades && association.shallow_delete;
        // If the foreign key cannot be NULL, every existing record already has an owner. Adding one
        // is then offered only if `options_where` or `options_scope` says which may be taken.
        let may_have_records_to_add = can_unlink || field.choice_source.condition.is_some();

        let SubformSettings { columns, vertical, tabbed_by, unlink, add_existing, position } =
            settings.subform.clone().unwrap_or_default();
        if unlink == Some(true) && !can_unlink {
            self.report(&path("unlink"), "the foreign key cannot be NULL");
        }
        if position.is_some() && !is_full_subform {
            self.report(&path("position"), "`add_new` has no rows to order");
        }
        let found = find_position_column(position.as_deref(), &association, target_table);
        let position_column = self.ok_or_report(&path("position"), found).flatten();
        self.scaffold.columns[column_id].field.subform = Some(SubformConfig {
            columns,
            is_vertical: vertical.unwrap_or(association.is_singular()),
            position_column: if is_full_subform { position_column } else { None },
            tabbed_by,
            can_add_existing: add_existing.unwrap_or(may_have_records_to_add),
            remove_deletes: !unlink.unwrap_or(unlinks_by_default),
            is_add_new_only: !is_full_subform,
        });
    }
}

/// Finds the target's column that stores the order of a subform's rows. With no `name` from the
/// settings, it looks for a suitable column called `position`, and may find none.
fn find_position_column(
    name: Option<&str>,
    association: &Association,
    table: &Table,
) -> Result<Option<ColumnId>, String> {
    let is_suitable = |column_id: ColumnId| {
        let column = &table.columns[column_id];
        matches!(association.kind, AssociationKind::HasMany(_))
            && matches!(column.ty.kind, TypeKind::Integer { .. })
            && column.is_writable()
            && !table.key().contains(&column_id)
    };
    let Some(name) = name else {
        let found = table.columns.find_id(|column| column.name.eq_ignore_ascii_case("position"));
        return Ok(found.filter(|&column_id| is_suitable(column_id)));
    };
    let column_id = find_table_column(table, name)?;
    if !is_suitable(column_id) {
        return Err(
            "`position` takes a whole number of a has-many's records, outside their key".into()
        );
    }
    Ok(Some(column_id))
}
