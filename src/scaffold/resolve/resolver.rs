//! The state of resolving one scaffold, with the helpers for finding columns, checking SQL and
//! reporting errors.
//!
//! A `path` argument says where a value is in the scaffold's settings, such as
//! `["columns", "total", "format"]`. Any error is reported at that path.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Serialize;
use serde_json::json;

use crate::common::{ColumnId, Indexed};
use crate::config::{Permission, ScaffoldSettings, SettingError, is_set_at, unknown_name_message};
use crate::db::{Connection, TableColumn};
use crate::scaffold::form_config::FormConfig;
use crate::scaffold::plan::ScaffoldPlan;
use crate::scaffold::{
    Association, Bind, BindNames, ListConfig, Restrictions, Scaffold, ScaffoldDefinitions,
    ScaffoldId, Script, SqlFragment, SqlPosition, naming,
};
use crate::value::ColumnType;

/// Builds one scaffold, step by step.
pub(super) struct Resolver<'a> {
    pub definitions: &'a ScaffoldDefinitions,
    /// The unresolved scaffold: its name, table, associations and settings.
    pub plan: &'a ScaffoldPlan,
    /// The settings to resolve. They differ from the plan's when the `nested` section has been
    /// merged in, or when a host's hook has changed them for one request.
    pub settings: &'a ScaffoldSettings,
    /// Used only to check SQL.
    pub connection: &'a mut Connection,
    pub errors: &'a mut Vec<SettingError>,
    /// The result so far.
    pub scaffold: Scaffold,
}

/// The names of some settings that are allowed only under one condition, and whether it holds.
/// [`Resolver::report_ignored_keys`] reports any that are set when it does not.
pub(super) struct KeyGroup {
    keys: &'static [&'static str],
    is_allowed: bool,
}

impl KeyGroup {
    pub fn allowed_if(keys: &'static [&'static str], is_allowed: bool) -> Self {
        Self { keys, is_allowed }
    }
}

/// A fragment that the database has accepted.
pub(super) struct CheckedSql {
    pub fragment: SqlFragment,
    pub result_type: ColumnType,
}

impl<'a> Resolver<'a> {
    pub fn new(
        definitions: &'a ScaffoldDefinitions,
        id: ScaffoldId,
        plan: &'a ScaffoldPlan,
        settings: &'a ScaffoldSettings,
        connection: &'a mut Connection,
        errors: &'a mut Vec<SettingError>,
    ) -> Self {
        let scaffold = initial_scaffold(definitions, id, plan, settings);
        Self { definitions, plan, settings, connection, errors, scaffold }
    }

    /// Returns the ids of the columns so far. They are collected, so that a loop over them can
    /// change the scaffold.
    pub fn column_ids(&self) -> Vec<ColumnId> {
        self.scaffold.columns.ids().collect()
    }

    /// Returns the table column behind a column, or `None` if it is not one of the table's.
    pub fn table_column(&self, column_id: ColumnId) -> Option<&'a TableColumn> {
        self.plan.table.columns.get(usize::from(column_id))
    }

    pub fn is_writable_table_column(&self, column_id: ColumnId) -> bool {
        self.table_column(column_id).is_some_and(TableColumn::is_writable)
    }

    /// Returns the association that a column stands for. A polymorphic column has one for each
    /// target, and this returns the first.
    pub fn column_association(&self, column_id: ColumnId) -> Option<&Association> {
        let association_id = self.scaffold.columns[column_id].association()?;
        Some(&self.scaffold.associations[association_id])
    }

    /// Finds a column that the settings name, or reports that there is none.
    ///
    /// The defaults may name a column that only some tables have. For the other tables, this
    /// returns `None` and reports nothing.
    pub fn find_column_or_report(&mut self, path: &[&str], name: &str) -> Option<ColumnId> {
        if let Some(column_id) = self.scaffold.find_column(name) {
            return Some(column_id);
        }
        let known_names: Vec<_> = if self.is_from_defaults(path) {
            let plans = &self.definitions.plans;
            if plans.iter().any(|plan| plan.has_column_or_association(name)) {
                return None;
            }
            plans.iter().flat_map(|plan| &plan.table.columns).map(|column| &*column.name).collect()
        } else {
            self.scaffold.columns.iter().map(|column| &*column.name).collect()
        };
        self.report(path, unknown_name_message("column", name, known_names));
        None
    }

    /// Finds each column in a list of names. Those that are not found are reported and left out.
    pub fn find_columns_or_report(&mut self, path: &[&str], names: &[String]) -> Vec<ColumnId> {
        names
            .iter()
            .filter_map(|name| self.find_column_or_report(&[path, &[name]].concat(), name))
            .collect()
    }

    /// Turns a compiled Jinja script into an error if it reads a secret column. Use it for scripts
    /// whose output the user sees.
    pub fn reject_secrets(&self, script: Result<Script, String>) -> Result<Script, String> {
        let script = script?;
        let mut columns = script.columns.iter().map(|&column_id| &self.scaffold.columns[column_id]);
        match columns.find(|column| column.secret) {
            Some(column) => Err(format!("this would show `{}`, which is secret", column.name)),
            None => Ok(script),
        }
    }

    /// Returns the names that all SQL in this scaffold may use: its scopes, and the built-in binds
    /// such as `:now`.
    pub fn bind_names(&self) -> BindNames<'a> {
        static NO_BINDS: BTreeMap<String, Bind> = BTreeMap::new();
        BindNames {
            syntax: self.connection.dialect().syntax(),
            scopes: &self.settings.scopes,
            binds: &NO_BINDS,
        }
    }

    /// Returns a `:record.name` bind for each column of the table.
    pub fn record_binds(&self) -> BTreeMap<String, Bind> {
        let columns = self.plan.table.columns.iter();
        Bind::nullable_params(columns.map(|column| format!("record.{}", column.name)))
    }

    /// Parses and checks a condition on this scaffold's table. Returns `None` if there is no SQL,
    /// or after reporting an error.
    pub async fn compile_condition(
        &mut self,
        path: &[&str],
        sql: Option<&String>,
    ) -> Option<SqlFragment> {
        let parsed = SqlFragment::parse(sql?, self.bind_names());
        let checked =
            self.check_sql(path, parsed, SqlPosition::Condition(&self.plan.table)).await?;
        Some(checked.fragment)
    }

    /// Parses and checks a condition on any scaffold's table. It can use that scaffold's scopes,
    /// and `binds`. Returns `None` after reporting an error.
    pub async fn compile_condition_on(
        &mut self,
        target: &ScaffoldPlan,
        path: &[&str],
        sql: &str,
        binds: BTreeMap<String, Bind>,
    ) -> Option<SqlFragment> {
        // For this scaffold itself, the settings being resolved take precedence over the plan's.
        let target_settings =
            if target.name == self.plan.name { self.settings } else { &target.settings };
        let names =
            BindNames { scopes: &target_settings.scopes, binds: &binds, ..self.bind_names() };
        let parsed = SqlFragment::parse(sql, names);
        let checked = self.check_sql(path, parsed, SqlPosition::Condition(&target.table)).await?;
        Some(checked.fragment)
    }

    /// Parses and checks a whole statement, which can use `binds`. Returns `None` after reporting
    /// an error.
    pub async fn compile_statement(
        &mut self,
        path: &[&str],
        sql: &str,
        binds: BTreeMap<String, Bind>,
    ) -> Option<SqlFragment> {
        let parsed = SqlFragment::parse(sql, BindNames { binds: &binds, ..self.bind_names() });
        let checked = self.check_sql(path, parsed, SqlPosition::Statement).await?;
        Some(checked.fragment)
    }

    /// Has the database check a parsed fragment. Returns `None` after reporting an error from
    /// either the parser or the database.
    pub async fn check_sql(
        &mut self,
        path: &[&str],
        parsed: Result<SqlFragment, String>,
        position: SqlPosition<'_>,
    ) -> Option<CheckedSql> {
        let mut fragment = self.ok_or_report(path, parsed)?;
        let result =
            self.definitions.sql_checker.check(self.connection, &mut fragment, position).await;
        Some(CheckedSql { fragment, result_type: self.ok_or_report(path, result)? })
    }

    /// Returns a result's value, or reports its error and returns `None`.
    pub fn ok_or_report<T>(&mut self, path: &[&str], result: Result<T, String>) -> Option<T> {
        result.map_err(|message| self.report(path, message)).ok()
    }

    /// Reports an error at the place where the setting was written: in the scaffold's own section,
    /// its `nested` section or the defaults.
    pub fn report(&mut self, path: &[&str], message: impl Into<String>) {
        let path = self.path_as_written(path);
        let is_own_setting = !self.is_from_defaults(&path);
        // An invalid default is not an error for a hidden scaffold, which has no screens. It is
        // resolved anyway, because its valid conditions apply to joins through its table.
        if is_own_setting || self.scaffold.is_served {
            let error = SettingError::in_scaffold(&self.plan.name, is_own_setting, &path, message);
            self.errors.push(error);
        }
    }

    /// Reports each key in `settings` that is set but would have no effect. The message is the
    /// key's name followed by `message_end`.
    pub fn report_ignored_keys<S: Default + PartialEq + Serialize>(
        &mut self,
        path: &[&str],
        settings: &S,
        key_groups: &[KeyGroup],
        message_end: &str,
    ) {
        let empty_settings = S::default();
        if *settings == empty_settings {
            return;
        }
        // As JSON, the settings can be looked up by a key's name.
        let actual = json!(settings);
        let unset = json!(empty_settings);
        for group in key_groups.iter().filter(|group| !group.is_allowed) {
            for &key in group.keys.iter().filter(|&&key| actual[key] != unset[key]) {
                self.report(&[path, &[key]].concat(), format!("`{key}` {message_end}"));
            }
        }
    }

    /// Returns whether the setting at `path` comes from `[defaults]`, and not from the scaffold's
    /// own section.
    pub fn is_from_defaults(&self, path: &[&str]) -> bool {
        let all_settings = &self.definitions.settings;
        let path = self.path_as_written(path);
        let scaffold_settings = all_settings.scaffolds.get(&self.plan.name);
        is_set_at(&all_settings.defaults, &path)
            && !scaffold_settings.is_some_and(|settings| is_set_at(settings, &path))
    }

    /// Returns the path at which the user wrote a setting. The `nested` section is merged into the
    /// rest before resolving, so a value that came from there needs `nested` put back in front.
    fn path_as_written<'p>(&self, path: &[&'p str]) -> Vec<&'p str> {
        let nested_path = [&["nested"], path].concat();
        if is_set_at(self.settings, &nested_path) { nested_path } else { path.into() }
    }
}

/// Converts a path to the form that a `SettingError` stores.
pub(super) fn owned_path(path: &[&str]) -> Vec<String> {
    path.iter().map(|&step| step.into()).collect()
}

/// Returns a scaffold with only the settings that need no validation. The steps in `steps.rs` fill
/// in the rest.
fn initial_scaffold(
    definitions: &ScaffoldDefinitions,
    id: ScaffoldId,
    plan: &ScaffoldPlan,
    settings: &ScaffoldSettings,
) -> Scaffold {
    let default_label = || {
        if plan.name == plan.table.name {
            naming::plural_label(&plan.table)
        } else {
            naming::humanize(&plan.name)
        }
    };
    Scaffold {
        id,
        host_widgets: definitions.host_widgets.clone(),
        name: plan.name.clone(),
        label: settings.label.clone().unwrap_or_else(default_label),
        singular_label: settings
            .singular_label
            .clone()
            .unwrap_or_else(|| naming::singular_label(&plan.table)),
        table: plan.table.clone(),
        is_served: settings.hidden != Some(true),
        in_menu: settings.in_menu != Some(false),
        has_history: settings.history != Some(false),
        key: plan.table.key().to_vec(),
        columns: Vec::new(),
        sql_expressions: Vec::new(),
        associations: plan.associations.clone(),
        label_columns: Vec::new(),
        label_template: None,
        list: ListConfig::default(),
        show_columns: Vec::new(),
        show_nested_columns: Vec::new(),
        nested_links: Vec::new(),
        action_links: Arc::default(),
        api: Arc::default(),
        create_columns: Vec::new(),
        update_columns: Vec::new(),
        forms: FormConfig::default(),
        search_paths: Vec::new(),
        filters: Vec::new(),
        views: Vec::new(),
        empty_text: settings.empty_text.clone().unwrap_or_else(|| "-".into()),
        created_at_column: None,
        updated_at_column: None,
        scopes: Vec::new(),
        validations: Vec::new(),
        enabled_actions: settings.actions.clone(),
        permissions: vec![
            Permission::Read,
            Permission::Create,
            Permission::Update,
            Permission::Delete,
        ],
        scope_conditions: Vec::new(),
        record_conditions: Vec::new(),
        restrictions: Restrictions::default(),
        nested_variant: None,
        grants: Arc::default(),
    }
}
