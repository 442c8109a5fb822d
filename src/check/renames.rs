//! Keeps a rename in the database from exposing what the settings protect.
//!
//! Settings refer to tables and columns by name. If a hidden column `ssn` is renamed while Putlog
//! runs, the new name has no settings, and everyone would see it. A rename looks just like a drop
//! and an add, so anything new that could be a protected table or column is restricted.

use std::collections::HashMap;

use crate::User;
use crate::access::Site;
use crate::common::{ColumnId, Indexed, Message};
use crate::config::{ScaffoldSettings, Settings};
use crate::db::{Schema, Table};
use crate::scaffold::{STATE_PREFIX, Scaffold};

/// Remembers the schema as it was at startup, and what the settings protected in it.
#[derive(Default)]
pub struct RenameDetector {
    /// The names of each table's columns, in order, by the table's name.
    original_columns: HashMap<String, Vec<String>>,
    /// The names of the tables that have settings or hooks of their own.
    configured_tables: Vec<String>,
    protected_columns: Vec<ProtectedColumn>,
}

/// A column that some user may not see or change.
struct ProtectedColumn {
    scaffold: String,
    table: String,
    column_id: ColumnId,
}

impl RenameDetector {
    pub fn new(schema: &Schema, site: &Site) -> Self {
        let mut detector = Self::default();
        for table in &schema.tables {
            detector.original_columns.insert(table.name.clone(), column_names(table));
        }
        for (name, settings) in &site.settings().scaffolds {
            detector.configured_tables.push(settings.table.as_ref().unwrap_or(name).clone());
        }
        for scaffold in site.catalog(User::ADMIN).served_scaffolds() {
            let table = &scaffold.table;
            if site.has_hooks(scaffold) {
                detector.configured_tables.push(table.name.clone());
            }
            for column_id in table.columns.ids() {
                if is_protected(site, scaffold, column_id) {
                    detector.protected_columns.push(ProtectedColumn {
                        scaffold: scaffold.name.clone(),
                        table: table.name.clone(),
                        column_id,
                    });
                }
            }
        }
        detector
    }

    /// Edits `settings` to restrict each column and table in `schema` that may be a protected one
    /// under a new name. Returns a message about each.
    pub fn restrict_renamed(&self, schema: &Schema, settings: &mut Settings) -> Vec<Message> {
        let mut messages = self.restrict_columns(schema, settings);
        messages.extend(self.hide_new_tables(schema, settings));
        messages
    }

    /// Finds each new column that may be a protected column under a new name, and makes it secret
    /// and read-only.
    fn restrict_columns(&self, schema: &Schema, settings: &mut Settings) -> Vec<Message> {
        let mut messages = Vec::new();
        for ProtectedColumn { scaffold, table, column_id } in &self.protected_columns {
            let Some(current_table) = find_table(schema, table) else { continue };
            for name in possible_new_names(&self.original_columns[table], *column_id, current_table)
            {
                let column_settings = settings.scaffold(scaffold).column(&name);
                column_settings.readonly = Some(true);
                // Several protected columns can lead to the same new one, which is reported once.
                if column_settings.secret.replace(true).is_none() {
                    let full_name = format!("{scaffold}.{name}");
                    messages.push(Message::new("misfit-new-column").with("name", full_name));
                }
            }
        }
        messages
    }

    /// Hides each new table that may be a configured table under a new name. That is one with the
    /// same columns as a configured table or, if a configured table has gone, any new table.
    fn hide_new_tables(&self, schema: &Schema, settings: &mut Settings) -> Vec<Message> {
        let is_any_missing =
            self.configured_tables.iter().any(|name| find_table(schema, name).is_none());
        let is_new = |table: &&Table| {
            !self.original_columns.contains_key(&table.name)
                && !table.bare_name.starts_with(STATE_PREFIX)
        };
        let mut messages = Vec::new();
        for table in schema.tables.iter().filter(is_new) {
            let has_same_columns =
                |name: &String| self.original_columns.get(name) == Some(&column_names(table));
            if is_any_missing || self.configured_tables.iter().any(has_same_columns) {
                settings.hide_scaffold(&table.name);
                messages.push(Message::new("misfit-new-table").with("name", table.name.as_str()));
            }
        }
        messages
    }
}

/// Lists the new columns of `table` that an old column may have been renamed to.
///
/// If the old name has gone, any new column may be it. If the name is still there, the column may
/// have been renamed and another added under its name. A rename keeps a column's position, so the
/// candidate is then a new column that comes after the same column as the old one did.
fn possible_new_names(old_names: &[String], column_id: ColumnId, table: &Table) -> Vec<String> {
    let old_index = usize::from(column_id);
    let current_names = column_names(table);
    let is_old_name_gone = !current_names.contains(&old_names[old_index]);
    let mut candidates = Vec::new();
    for (index, name) in current_names.iter().enumerate() {
        let is_in_old_position =
            name_before(&current_names, index) == name_before(old_names, old_index);
        if !old_names.contains(name) && (is_old_name_gone || is_in_old_position) {
            candidates.push(name.clone());
        }
    }
    candidates
}

fn name_before(names: &[String], index: usize) -> Option<&String> {
    names.get(index.checked_sub(1)?)
}

/// Returns whether a column is secret, is hidden or read-only for any role, or is restricted by its
/// scaffold's settings.
fn is_protected(site: &Site, scaffold: &Scaffold, column_id: ColumnId) -> bool {
    let column = &scaffold.columns[column_id];
    let mut role_columns = site.catalogs().map(|catalog| &catalog[scaffold.id].columns[column_id]);
    column.secret
        || role_columns.any(|role_column| role_column.hidden || role_column.readonly)
        || is_restricted_by_settings(site.definitions.settings_of(scaffold.id), &column.name)
}

/// Returns whether the settings exclude a column from some screen, make it read-only, or show
/// another value in its place.
fn is_restricted_by_settings(settings: &ScaffoldSettings, name: &String) -> bool {
    let ScaffoldSettings { list, show, form, create, update, columns, .. } = settings;
    let excluded = [&list.exclude, &show.exclude, &form.exclude, &create.exclude, &update.exclude];
    excluded.iter().any(|names| names.contains(name))
        || columns.get(name).is_some_and(|column| {
            column.readonly == Some(true)
                || column.list_value.is_some()
                || column.show_value.is_some()
        })
}

fn find_table<'a>(schema: &'a Schema, name: &str) -> Option<&'a Table> {
    schema.tables.iter().find(|table| table.name == name)
}

fn column_names(table: &Table) -> Vec<String> {
    table.columns.iter().map(|column| column.name.clone()).collect()
}
