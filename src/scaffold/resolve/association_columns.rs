//! Makes the columns that stand for associations, and resolves the settings that show or open them.

use super::{KeyGroup, Resolver};
use crate::common::AssociationIds;
use crate::common::ColumnId;
use crate::config::ColumnSettings;
use crate::scaffold::{Association, AssociationKind, Column, NestedListLink, naming};

impl Resolver<'_> {
    /// Adds a column for each association. A one-column foreign key replaces the table column of
    /// the same name.
    ///
    /// An association to a hidden scaffold gets no column, so its foreign key stays a plain value.
    pub(super) fn add_association_columns(&mut self) {
        let columns = &mut self.scaffold.columns;
        let mut group_start = 0;
        // Each group has one association, or one for each target of a polymorphic association.
        for group in self.scaffold.associations.chunk_by(|a, b| a.name == b.name) {
            let association_ids = AssociationIds::new(group_start.into(), group.len());
            group_start += group.len();
            if !group
                .iter()
                .any(|association| self.definitions.plan(association.target).is_served())
            {
                continue;
            }
            let association = &group[0];
            let column = Column::from_association(&self.plan.table, association_ids, association);
            if let (AssociationKind::BelongsTo, &[foreign_key]) =
                (association.kind, column.source_columns.as_slice())
            {
                if columns[foreign_key].name == column.name {
                    columns[foreign_key] = column;
                    continue;
                }
                // A second foreign key on one column is shown only if the settings declare it.
                if columns[foreign_key].belongs_to().is_some() && !association.is_declared {
                    continue;
                }
            }
            columns.push(column);
        }
    }

    /// Marks the parts of composite foreign keys that must keep their values when the user chooses
    /// another target. In `(tenant_id, customer_id)`, choosing a customer must not change
    /// `tenant_id`.
    pub(super) fn mark_shared_key_parts(&mut self) {
        let table = &self.plan.table;
        let is_composite = |association: &&Association| {
            association.kind == AssociationKind::BelongsTo && association.owner_columns.len() > 1
        };
        for association in self.plan.associations.iter().filter(is_composite) {
            let parts = &association.owner_columns;
            let target_key = self.definitions.plan(association.target).table.key();
            let is_optional = parts.iter().any(|&part| table.columns[part].nullable);
            let is_all_in_primary_key = parts.iter().all(|part| self.scaffold.key.contains(part));
            let covers_target_key = !target_key.is_empty()
                && target_key.iter().all(|part| association.target_columns.contains(part));
            for (&part, target_part) in parts.iter().zip(&association.target_columns) {
                let cannot_be_cleared_with_the_rest = is_optional && !table.columns[part].nullable;
                let identifies_own_record =
                    self.scaffold.key.contains(&part) && !is_all_in_primary_key;
                let is_outside_target_key = covers_target_key && !target_key.contains(target_part);
                self.scaffold.columns[part].is_shared_key_part |= cannot_be_cleared_with_the_rest
                    || identifies_own_record
                    || is_outside_target_key;
            }
        }
    }

    /// Resolves what an association's cell shows and opens.
    pub(super) fn resolve_association_display(
        &mut self,
        column_id: ColumnId,
        settings: &ColumnSettings,
    ) {
        let association = self.column_association(column_id);
        let is_singular = association.is_some_and(Association::is_singular);
        let is_plural = association.is_some() && !is_singular;
        // Any column may have `opens = []`, which just says that its cell opens nothing.
        let key_groups = [
            KeyGroup::allowed_if(&["opens"], is_singular || settings.opens.as_deref() == Some(&[])),
            KeyGroup::allowed_if(
                &["associated_limit", "associated_number", "associated_join"],
                is_plural,
            ),
        ];
        let name = self.scaffold.columns[column_id].name.clone();
        let message_end = "means nothing for this kind of column";
        self.report_ignored_keys(&["columns", &name], settings, &key_groups, message_end);

        let display = &mut self.scaffold.columns[column_id].association_display;
        if let Some(opens) = &settings.opens {
            display.opens.clone_from(opens);
        }
        if let Some(separator) = &settings.associated_join {
            display.separator.clone_from(separator);
        }
        display.max_labels = settings.associated_limit.unwrap_or(display.max_labels);
        // With no labels, the count is all that the cell has to show.
        display.shows_count = settings.associated_number != Some(false) || display.max_labels == 0;
    }

    pub(super) fn resolve_nested_links(&mut self) {
        for (name, link) in &self.settings.nested_links {
            if link.associations.is_empty() {
                self.report(&["nested_links", name], "list the `associations` that it opens");
            }
            let path = ["nested_links", name, "associations"];
            let columns = self.find_association_columns(&path, &link.associations);
            let label = link.label.clone().unwrap_or_else(|| naming::humanize(name));
            self.scaffold.nested_links.push(NestedListLink { name: name.clone(), label, columns });
        }
    }

    /// Finds the named columns, which must all be associations. If one is not, this reports it and
    /// returns no columns.
    pub(super) fn find_association_columns(
        &mut self,
        path: &[&str],
        names: &[String],
    ) -> Vec<ColumnId> {
        let column_ids = self.find_columns_or_report(path, names);
        for &column_id in &column_ids {
            let column = &self.scaffold.columns[column_id];
            if column.association().is_none() {
                let name = column.name.clone();
                self.report(&[path, &[&name]].concat(), format!("`{name}` is not an association"));
                return Vec::new();
            }
        }
        column_ids
    }
}
