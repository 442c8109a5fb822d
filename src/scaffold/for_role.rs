//! Narrows a scaffold to what one role is granted.
//!
//! Whatever a role may not see is removed here, once, so that no action has to remember to check.

use std::sync::Arc;

use super::column_mask::ColumnMask;
use super::roles::RoleGrant;
use super::{ActionLink, ColumnSource, Scaffold, SqlFragment};
use crate::User;
use crate::common::{ColumnId, Indexed};
use crate::config::Permission;

impl Scaffold {
    /// Returns a copy of the admin's scaffold, narrowed to a role. A role with no grant gets no
    /// permissions.
    pub fn for_role(&self, role: &str) -> Self {
        let mut scaffold = self.clone();
        if role == User::ADMIN {
            return scaffold;
        }
        let empty_grant = RoleGrant::default();
        let grant = self.grants.get(role).unwrap_or(&empty_grant);
        scaffold.permissions = match role {
            User::ANONYMOUS if self.is_public() => vec![Permission::Read],
            User::ANONYMOUS => Vec::new(),
            _ => grant.permissions.clone(),
        };
        if let Some(condition) = &grant.scope_condition {
            scaffold.scope_conditions.push(condition.clone());
        }
        scaffold.record_conditions.extend_from_slice(&grant.record_conditions);

        let hidden = self.with_derived_columns(&grant.hidden_columns);
        let readonly = self.with_derived_columns(&grant.readonly_columns);
        for column_id in self.columns.ids() {
            let column = &mut scaffold.columns[column_id];
            column.hidden = hidden.contains(column_id);
            column.display.remove_scripts_reading(&hidden);
            column.readonly |= readonly.contains(column_id);
            column.editable &= !hidden.contains(column_id) && !readonly.contains(column_id);
        }
        scaffold.remove_uses_of_columns(&hidden);
        scaffold.narrow_filters(role, &hidden);
        scaffold.views.retain(|view| view.roles.allows(role));
        scaffold.narrow_action_links(role, &hidden);
        scaffold.nested_variant =
            self.nested_variant.as_ref().map(|nested| Arc::new(nested.for_role(role)));
        scaffold
    }

    /// Returns these columns together with every column that is derived from them.
    ///
    /// For a foreign key, the result also has the table columns that store it, except any that are
    /// part of the scaffold's primary key.
    pub(super) fn with_derived_columns(&self, column_ids: &[ColumnId]) -> ColumnMask {
        let mut mask = ColumnMask::empty(self.columns.len());
        for &column_id in column_ids {
            mask.insert(column_id);
            let column = &self.columns[column_id];
            if column.belongs_to().is_some() {
                for &part in column.source_columns.iter().filter(|part| !self.key.contains(part)) {
                    mask.insert(part);
                }
            }
        }
        // One pass is enough, because a column is only ever derived from columns before it.
        for (column_id, column) in self.columns.with_ids() {
            let is_derived = if matches!(column.source, ColumnSource::Sql) {
                let expression_index = usize::from(column_id) - self.table.columns.len();
                mask.contains_any(&self.sql_expressions[expression_index].columns_read(&self.table))
            } else {
                mask.contains_any(&column.source_columns)
            };
            if is_derived {
                mask.insert(column_id);
            }
        }
        mask
    }

    /// Takes hidden columns off every screen, and out of the sort, search, label and scopes.
    fn remove_uses_of_columns(&mut self, hidden: &ColumnMask) {
        for column_ids in [
            &mut self.list.columns,
            &mut self.list.allowed_columns,
            &mut self.show_columns,
            &mut self.show_nested_columns,
            &mut self.create_columns,
            &mut self.update_columns,
        ] {
            column_ids.retain(|&column_id| !hidden.contains(column_id));
        }
        for link in &mut self.nested_links {
            link.columns.retain(|&column_id| !hidden.contains(column_id));
        }
        self.list.sort.retain(|sort| !hidden.contains(sort.column));
        // A path through associations ends at another scaffold's column, which `hidden` does not
        // cover.
        self.search_paths.retain(|path| !path.through.is_empty() || !hidden.contains(path.column));
        if hidden.contains_any(&self.label_columns) {
            self.label_columns = Vec::new();
            self.label_template = None;
        }
        for scope in &mut self.scopes {
            scope.hidden |= hidden.contains_any(&scope.fragment.columns_read(&self.table));
        }
        self.list.tab_scopes.retain(|&scope_index| !self.scopes[scope_index].hidden);
    }

    /// Removes the filters that are for other roles, and those whose SQL tests a hidden column,
    /// since filtering by it would reveal its values.
    fn narrow_filters(&mut self, role: &str, hidden: &ColumnMask) {
        let mut removed_names = Vec::new();
        for filter in &self.filters {
            let reads_hidden_column = filter
                .sql_conditions()
                .any(|sql| hidden.contains_any(&sql.columns_read(&self.table)));
            if !reads_hidden_column {
                continue;
            }
            if filter.is_internal() {
                // An internal filter has no control, and gets its values from other filters. Remove
                // those, since their controls are what would let the user probe the column.
                let inputs = filter.sql_conditions().flat_map(SqlFragment::filter_bind_names);
                removed_names.extend(inputs.map(String::from));
            } else {
                removed_names.push(filter.name.clone());
            }
        }
        self.filters
            .retain(|filter| filter.roles.allows(role) && !removed_names.contains(&filter.name));
    }

    /// Removes the links that are for other roles or would show a hidden column, and narrows the
    /// forms of the rest.
    fn narrow_action_links(&mut self, role: &str, hidden: &ColumnMask) {
        let is_kept = |link: &&ActionLink| {
            let shows_hidden_column = link.column.is_some_and(|column| hidden.contains(column))
                || link.visible_scripts().any(|script| hidden.contains_any(&script.columns));
            link.roles.allows(role) && !shows_hidden_column
        };
        let narrow_form = |link: &ActionLink| ActionLink {
            form: link.form.as_ref().map(|form| Arc::new(form.for_role(role))),
            ..link.clone()
        };
        self.action_links = self.action_links.iter().filter(is_kept).map(narrow_form).collect();
    }
}
