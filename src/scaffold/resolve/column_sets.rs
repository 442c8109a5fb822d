//! Resolves which columns the list, the show panel and the forms have.
//!
//! Each starts with inferred columns, which its settings can replace, add to or exclude from.

use super::Resolver;
use crate::common::{ColumnId, Indexed};
use crate::config::{Action, ColumnSet};
use crate::db::ValueSource;
use crate::scaffold::{ColumnSource, ScaffoldId};

impl Resolver<'_> {
    /// Resolves the columns of every screen, together with the list's and the search's settings.
    pub(super) fn resolve_column_sets(&mut self) {
        let settings = self.settings;
        let single_value_columns = self.default_single_value_columns();
        let mut shown = [single_value_columns.clone(), self.default_collection_columns()].concat();
        shown.retain(|&column_id| !self.is_unconfigured_search_vector(column_id));

        let list_columns =
            self.resolve_column_set("list", &settings.list.column_set(), shown.clone());
        self.scaffold.list = self.resolve_list(list_columns);

        let nested_names = settings.show.nested.as_deref().unwrap_or_default();
        let nested_columns = self.find_association_columns(&["show", "nested"], nested_names);
        shown.retain(|column_id| !nested_columns.contains(column_id));
        self.scaffold.show_columns =
            self.resolve_column_set("show", &settings.show.column_set(), shown);
        self.scaffold.show_nested_columns = nested_columns;
        self.scaffold.list.allowed_columns = self.resolve_allowed_columns();

        let fields = self.default_form_columns(single_value_columns);
        let form = self.resolve_column_set("form", &settings.form, fields);
        self.scaffold.create_columns =
            self.resolve_column_set("create", &settings.create, form.clone());
        self.scaffold.update_columns = self.resolve_column_set("update", &settings.update, form);
        self.hide_search_vector_fields();
        self.resolve_search();
    }

    /// Applies the column set in the settings section `section`, such as `list`, to inferred
    /// columns.
    fn resolve_column_set(
        &mut self,
        section: &str,
        settings: &ColumnSet,
        inferred: Vec<ColumnId>,
    ) -> Vec<ColumnId> {
        apply_column_set(settings, inferred, |key, name| {
            self.find_column_or_report(&[section, key, name], name)
        })
    }

    /// Returns the columns to show by default, except collections. They are in the table's order,
    /// with the virtual (computed) ones last. A composite foreign key replaces the columns that it
    /// is made of, except any that also has a meaning of its own, such as a tenant id.
    fn default_single_value_columns(&self) -> Vec<ColumnId> {
        let columns = &self.scaffold.columns;
        let is_foreign_key_part = |column_id| {
            columns.iter().any(|other| {
                other.belongs_to().is_some() && other.source_columns.contains(&column_id)
            })
        };
        let is_shown = |&column_id: &ColumnId| match columns[column_id].source {
            ColumnSource::Stored => {
                (!is_foreign_key_part(column_id) || columns[column_id].is_shared_key_part)
                    && self.plan.table.columns[column_id].value_source != ValueSource::RowId
            }
            ColumnSource::Collection(_) => false,
            ColumnSource::Sql
            | ColumnSource::BelongsTo(_)
            | ColumnSource::Script(_)
            | ColumnSource::Closure => true,
        };
        let mut shown: Vec<_> = columns.ids().filter(is_shown).collect();
        // A foreign key goes where its last part is in the table.
        shown.sort_by_key(|&column_id| {
            let column = &columns[column_id];
            match column.source_columns.iter().max() {
                Some(&last_part) if column.belongs_to().is_some() => last_part,
                _ => column_id,
            }
        });
        shown
    }

    /// Returns the collections to show by default. A has-many to a join table is left out, since
    /// the many-to-many across that table is more useful.
    fn default_collection_columns(&self) -> Vec<ColumnId> {
        let columns = &self.scaffold.columns;
        let associations = &self.scaffold.associations;
        let is_join_table = |scaffold_id: ScaffoldId| {
            let mut steps = associations.iter().flat_map(|association| &association.join_steps);
            steps.any(|step| step.is_join_table && step.scaffold == scaffold_id)
        };
        let is_shown = |&column_id: &ColumnId| {
            matches!(columns[column_id].source, ColumnSource::Collection(association_id)
                if !is_join_table(associations[association_id].target))
        };
        columns.ids().filter(is_shown).collect()
    }

    /// Returns a form's default fields: the editable columns except the timestamps, then the
    /// collections that the settings give a `form_ui`.
    fn default_form_columns(&self, single_value_columns: Vec<ColumnId>) -> Vec<ColumnId> {
        let columns = &self.scaffold.columns;
        let timestamps = [self.scaffold.created_at_column, self.scaffold.updated_at_column];
        let mut fields = single_value_columns;
        fields.retain(|&column_id| {
            columns[column_id].editable && !timestamps.contains(&Some(column_id))
        });
        for (column_id, column) in columns.with_ids() {
            let settings = self.settings.columns.get(&column.name);
            let has_form_ui = settings.is_some_and(|settings| settings.form_ui.is_some());
            if matches!(column.source, ColumnSource::Collection(_)) && has_form_ui {
                fields.push(column_id);
            }
        }
        fields
    }

    /// Returns the columns that a user may choose for the list: those that it shows by default,
    /// then `allowed_columns`. That setting defaults to the show panel's columns.
    fn resolve_allowed_columns(&mut self) -> Vec<ColumnId> {
        let mut extra_columns = match &self.settings.list.allowed_columns {
            Some(names) => self.find_columns_or_report(&["list", "allowed_columns"], names),
            None if self.scaffold.offers_action(Action::Show) => {
                // The show panel leaves out search vectors by default. A user may still choose one,
                // unless the settings list the panel's columns or exclude it.
                let show = &self.settings.show;
                let vectors = self.scaffold.columns.ids().filter(|&column_id| {
                    self.is_unconfigured_search_vector(column_id)
                        && show.columns.is_none()
                        && !show.exclude.contains(&self.scaffold.columns[column_id].name)
                });
                self.scaffold.show_columns.iter().copied().chain(vectors).collect()
            }
            None => Vec::new(),
        };
        extra_columns.retain(|column_id| !self.scaffold.list.columns.contains(column_id));
        [self.scaffold.list.columns.clone(), extra_columns].concat()
    }

    /// Returns whether a column is a full-text search vector, such as a `tsvector`, that has no
    /// settings of its own. People cannot read one, so it is not shown by default.
    fn is_unconfigured_search_vector(&self, column_id: ColumnId) -> bool {
        self.table_column(column_id).is_some_and(|column| {
            column.is_search_vector && !self.settings.columns.contains_key(&column.name)
        })
    }

    /// Keeps forms from drawing a field for a search vector, unless the settings ask for it or
    /// nothing else would fill it in.
    fn hide_search_vector_fields(&mut self) {
        let forms = [&self.settings.form, &self.settings.create, &self.settings.update];
        for (column_id, column) in self.plan.table.columns.with_ids() {
            let is_named_in_form = forms.iter().any(|form| {
                form.columns.iter().flatten().chain(&form.add).any(|name| *name == column.name)
            });
            let needs_no_input =
                column.nullable || column.has_automatic_value() || column.is_filled_by_trigger;
            self.scaffold.columns[column_id].field.is_never_drawn = self
                .is_unconfigured_search_vector(column_id)
                && needs_no_input
                && !is_named_in_form;
        }
    }
}

/// Applies a column set to inferred items: `columns` replaces them, `add` appends, and `exclude`
/// removes. Duplicates are dropped.
///
/// `find(key, name)` looks up one name. `key` is the setting that the name came from: `columns`,
/// `add` or `exclude`.
pub(super) fn apply_column_set<T: PartialEq>(
    settings: &ColumnSet,
    inferred: Vec<T>,
    mut find: impl FnMut(&str, &str) -> Option<T>,
) -> Vec<T> {
    let mut find_all =
        |key, names: &[String]| names.iter().filter_map(|name| find(key, name)).collect::<Vec<_>>();
    let base = settings.columns.as_ref().map_or(inferred, |names| find_all("columns", names));
    let added = find_all("add", &settings.add);
    let excluded = find_all("exclude", &settings.exclude);
    let mut items = Vec::new();
    for item in base.into_iter().chain(added) {
        if !excluded.contains(&item) && !items.contains(&item) {
            items.push(item);
        }
    }
    items
}
