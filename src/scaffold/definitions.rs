//! Pairs each table with its settings and associations, ready to be resolved into a scaffold.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::plan::ScaffoldPlan;
use super::sql::SqlChecker;
use super::{ScaffoldId, boolean_override, declare, foreign_keys, infer_associations};
use crate::config::{
    ScaffoldSettings, SettingError, Settings, merge_layers, position_or_suggest,
    unknown_name_message,
};
use crate::db::{Schema, Table};
use crate::ui::widgets::HostWidgets;

/// The prefix of Putlog's own tables. They may be in the served database, but get no scaffolds.
pub const STATE_PREFIX: &str = "putlog_";

/// The unresolved definitions of all scaffolds. The methods that resolve them are in `resolve`.
pub struct ScaffoldDefinitions {
    pub settings: Settings,
    /// One plan for each table, sorted by name, then one for each extra scaffold that the settings
    /// put on a table. A `ScaffoldId` is an index into this list.
    pub(super) plans: Vec<ScaffoldPlan>,
    /// The virtual columns that the host computes with closures.
    pub(super) closure_columns: Vec<ColumnName>,
    pub(super) host_widgets: Arc<HostWidgets>,
    pub sql_checker: SqlChecker,
}

/// A column as the host's code refers to it: by its name and its scaffold's name.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct ColumnName {
    pub scaffold: String,
    pub column: String,
}

impl ScaffoldDefinitions {
    /// Plans a scaffold for each table, and infers or declares its associations. Adds any errors
    /// in the settings to `errors`.
    pub fn new(
        schema: Schema,
        settings: Settings,
        closure_columns: Vec<ColumnName>,
        host_widgets: Arc<HostWidgets>,
        errors: &mut Vec<SettingError>,
    ) -> Self {
        let mut tables = schema.tables;
        tables.retain(|table| {
            !table.bare_name.starts_with(STATE_PREFIX) && !table.columns.is_empty()
        });
        // Tables whose names need no schema prefix come first.
        tables
            .sort_by_cached_key(|table| (table.name != table.bare_name, table.name.to_lowercase()));
        for table in &mut tables {
            boolean_override::retype_as_integers(table, &settings);
        }

        let plans = plan_tables(tables, &settings, errors);
        let mut definitions = Self {
            plans,
            settings,
            closure_columns,
            host_widgets,
            sql_checker: SqlChecker::default(),
        };
        definitions.check_defaults(errors);
        definitions.add_extra_scaffolds(errors);
        declare::add_associations(&definitions.settings, &mut definitions.plans, errors);
        definitions.redirect_associations_to_served_scaffolds();
        definitions
    }

    /// Returns a scaffold's own settings, layered over the defaults.
    pub fn settings_of(&self, id: ScaffoldId) -> &ScaffoldSettings {
        &self.plan(id).settings
    }

    pub(super) fn plan(&self, id: ScaffoldId) -> &ScaffoldPlan {
        &self.plans[id.0]
    }

    /// Finds a scaffold by name, even a hidden one. The error suggests a similar name.
    pub fn find_scaffold_id(&self, name: &str) -> Result<ScaffoldId, String> {
        position_or_suggest("scaffold", name, self.plans.iter().map(|plan| plan.name.as_str()))
            .map(ScaffoldId)
    }

    /// Returns every role that some scaffold's `access` settings name.
    pub fn roles(&self) -> BTreeSet<&str> {
        self.plans.iter().flat_map(|plan| plan.settings.access.keys()).map(String::as_str).collect()
    }

    /// Reports the keys in `[defaults]` that make sense only for a single scaffold.
    fn check_defaults(&self, errors: &mut Vec<SettingError>) {
        let defaults = &self.settings.defaults;
        if defaults.table.is_some() {
            let message = "`table` belongs to one scaffold";
            errors.push(SettingError::new(&["defaults", "table"], message));
        }
        if !defaults.associations.is_empty() {
            let message = "an association belongs to one scaffold";
            errors.push(SettingError::new(&["defaults", "associations"], message));
        }
    }

    /// Adds a plan for each scaffold whose `table` setting differs from its name. Also reports
    /// settings for tables that do not exist.
    fn add_extra_scaffolds(&mut self, errors: &mut Vec<SettingError>) {
        let table_count = self.plans.len();
        for (name, scaffold_settings) in &self.settings.scaffolds {
            let table_names = || self.plans[..table_count].iter().map(|plan| plan.name.as_str());
            let table_name = scaffold_settings.table.as_ref().unwrap_or(name);
            let path: &[&str] = match scaffold_settings.table {
                Some(_) => &["scaffolds", name, "table"],
                None => &["scaffolds", name],
            };
            let Some(table_index) = table_names().position(|known| known == table_name) else {
                errors.push(SettingError::new(
                    path,
                    unknown_name_message("table", table_name, table_names()),
                ));
                continue;
            };
            if table_name == name {
                continue;
            }
            if table_names().any(|known| known == name) {
                let message = format!("a table is named `{name}`: choose another name");
                errors.push(SettingError::new(path, message));
                continue;
            }
            self.plans.push(ScaffoldPlan {
                name: name.clone(),
                table: self.plans[table_index].table.clone(),
                associations: self.plans[table_index].associations.clone(),
                settings: merge_layers(&self.settings.defaults, scaffold_settings),
            });
        }
    }

    /// Points each association that leads to a hidden scaffold at a served scaffold on the same
    /// table, if there is one.
    fn redirect_associations_to_served_scaffolds(&mut self) {
        let substitutes: Vec<_> =
            (0..self.plans.len()).map(|index| self.served_substitute(ScaffoldId(index))).collect();
        for association in self.plans.iter_mut().flat_map(|plan| &mut plan.associations) {
            association.target = substitutes[association.target.0];
            for step in association.join_steps.iter_mut().filter(|step| !step.is_join_table) {
                step.scaffold = substitutes[step.scaffold.0];
            }
        }
    }

    /// Returns the first served scaffold on the same table as a hidden one. Returns `id` itself if
    /// it is served, or if there is no other.
    fn served_substitute(&self, id: ScaffoldId) -> ScaffoldId {
        let plan = self.plan(id);
        if plan.is_served() {
            return id;
        }
        self.plans
            .iter()
            .position(|other| Arc::ptr_eq(&other.table, &plan.table) && other.is_served())
            .map_or(id, ScaffoldId)
    }
}

/// Makes one plan for each table, with the associations that follow from its foreign keys.
fn plan_tables(
    tables: Vec<Table>,
    settings: &Settings,
    errors: &mut Vec<SettingError>,
) -> Vec<ScaffoldPlan> {
    let mut foreign_keys_by_table = foreign_keys::resolve_for_tables(&tables);
    declare::add_foreign_keys(settings, &tables, &mut foreign_keys_by_table, errors);
    let associations = infer_associations::for_tables(&tables, &foreign_keys_by_table);
    let plans = tables.into_iter().zip(associations).map(|(table, associations)| ScaffoldPlan {
        name: table.name.clone(),
        settings: match settings.scaffolds.get(&table.name) {
            Some(scaffold_settings) => merge_layers(&settings.defaults, scaffold_settings),
            None => settings.defaults.clone(),
        },
        table: Arc::new(table),
        associations,
    });
    plans.collect()
}
