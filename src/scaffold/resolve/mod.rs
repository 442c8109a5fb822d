//! Resolves one scaffold from its table and settings, and notes each mistake in them.
//!
//! A mistake never stops the work, so that all of them are reported together.

mod access;
mod action;
mod action_check;
mod action_form;
mod api;
mod associations;
mod chain;
mod columns;
mod deed;
mod display;
mod entry;
mod finding;
mod layout;
mod options;
mod rules;
mod sets;
mod subform;

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Serialize;
use serde_json::json;

pub use entry::is_free_attribute;
pub use options::listed_values;

use super::blueprint::Plan;
use super::form::FormConfig;
use super::{
    BindNames, ListConfig, Restrictions, Scaffold, ScaffoldDefinitions, ScaffoldId, Script,
    SqlFragment, SqlPosition, naming, record_label,
};
use crate::config::{Permission, ScaffoldSettings, SettingError, mentions, unknown};
use crate::db::Connection;
use crate::value::ColumnType;

pub struct Resolver<'a> {
    blueprint: &'a ScaffoldDefinitions,
    plan: &'a Plan,
    settings: &'a ScaffoldSettings,
    connection: &'a mut Connection,
    mistakes: &'a mut Vec<SettingError>,
    scaffold: Scaffold,
}

impl<'a> Resolver<'a> {
    pub(super) fn new(
        blueprint: &'a ScaffoldDefinitions,
        (id, plan): (ScaffoldId, &'a Plan),
        settings: &'a ScaffoldSettings,
        connection: &'a mut Connection,
        mistakes: &'a mut Vec<SettingError>,
    ) -> Self {
        let label = || match plan.name == plan.table.name {
            true => naming::plural_label(&plan.table),
            false => naming::sentence(&plan.name),
        };
        let scaffold = Scaffold {
            id,
            name: plan.name.clone(),
            label: settings.label.clone().unwrap_or_else(label),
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
            expressions: Vec::new(),
            associations: plan.associations.clone(),
            label_columns: Vec::new(),
            label_template: None,
            list: ListConfig::default(),
            show: Vec::new(),
            show_nested: Vec::new(),
            nested_links: Vec::new(),
            links: Arc::default(),
            api: Arc::default(),
            create: Vec::new(),
            update: Vec::new(),
            forms: FormConfig::default(),
            search: Vec::new(),
            filters: Vec::new(),
            views: Vec::new(),
            empty_text: settings.empty_text.clone().unwrap_or_else(|| "-".into()),
            created_at: None,
            updated_at: None,
            scopes: Vec::new(),
            validations: Vec::new(),
            actions: settings.actions.clone(),
            permissions: vec![
                Permission::Read,
                Permission::Create,
                Permission::Update,
                Permission::Delete,
            ],
            conditions: Vec::new(),
            guards: Vec::new(),
            restrictions: Restrictions::default(),
            nested: None,
            grants: Arc::default(),
        };
        Self { blueprint, plan, settings, connection, mistakes, scaffold }
    }

    pub async fn resolve(mut self) -> Scaffold {
        self.all_but_links().await;
        self.action_links().await;
        self.api();
        self.scaffold.narrow_to_privileges(&self.blueprint.plans);
        self.scaffold
    }

    async fn all_but_links(&mut self) {
        self.associations().await;
        self.columns().await;
        self.record_label();
        self.rules();
        self.scopes().await;
        self.displays();
        self.column_sets();
        self.chains();
        self.forms();
        self.nested_links();
        self.filters().await;
        self.views();
        self.grants().await;
    }

    fn record_label(&mut self) {
        self.scaffold.label_columns = record_label::infer(&self.plan.table, &self.scaffold.columns);
        let Some(source) = &self.settings.record_label else {
            return;
        };
        let Some(script) =
            self.noted(&["record_label"], Script::template(source, self.scaffold.value_columns()))
        else {
            return;
        };
        if self.scaffold.find_column(source.trim()).is_some() {
            let advice = format!("every record would have this label; write `{{{{ {source} }}}}`");
            self.mistake(&["record_label"], advice);
        }
        if script.columns.iter().any(|&at| self.scaffold.columns[at].secret) {
            self.mistake(&["record_label"], "a label cannot show a secret column");
        }
        self.scaffold.label_columns.clone_from(&script.columns);
        self.scaffold.label_template = Some(script);
    }

    /// Finds a column that the settings name at `path`.
    fn column(&mut self, path: &[&str], name: &str) -> Option<usize> {
        let found = self.scaffold.find_column(name);
        if found.is_none() {
            let plans = &self.blueprint.plans;
            let known: Vec<_> = match self.is_from_defaults(path) {
                // The defaults can name a column that only some tables have.
                true if plans.iter().any(|plan| plan.has(name)) => return None,
                true => {
                    plans.iter().flat_map(|plan| &plan.table.columns).map(|c| &*c.name).collect()
                }
                false => self.scaffold.columns.iter().map(|column| &*column.name).collect(),
            };
            self.mistake(path, unknown("column", name, known));
        }
        found
    }

    /// Finds each column of the list at `path`.
    fn columns_named(&mut self, path: &[&str], names: &[String]) -> Vec<usize> {
        names.iter().filter_map(|name| self.column(&[path, &[name]].concat(), name)).collect()
    }

    async fn condition(&mut self, path: &[&str], sql: Option<&String>) -> Option<SqlFragment> {
        let parsed = SqlFragment::parse(sql?, self.vocabulary());
        Some(self.probed(path, parsed, SqlPosition::Condition(&self.plan.table)).await?.0)
    }

    async fn probed(
        &mut self,
        path: &[&str],
        parsed: Result<SqlFragment, String>,
        place: SqlPosition<'_>,
    ) -> Option<(SqlFragment, ColumnType)> {
        let mut fragment = self.noted(path, parsed)?;
        let checked = self.blueprint.probes.check(self.connection, &mut fragment, place).await;
        Some((fragment, self.noted(path, checked)?))
    }

    fn vocabulary(&self) -> BindNames<'a> {
        static NO_BINDS: BTreeMap<String, super::Bind> = BTreeMap::new();
        BindNames {
            syntax: self.connection.dialect().syntax(),
            scopes: &self.settings.scopes,
            binds: &NO_BINDS,
        }
    }

    fn noted<T>(&mut self, path: &[&str], result: Result<T, String>) -> Option<T> {
        result.map_err(|message| self.mistake(path, message)).ok()
    }

    fn mistake(&mut self, path: &[&str], message: impl Into<String>) {
        let path = self.as_written(path);
        let is_own = !self.is_from_defaults(&path);
        // A hidden table need not fit the defaults. Those that it does fit still narrow a join through it.
        if is_own || self.scaffold.is_served {
            self.mistakes.push(SettingError::of_scaffold(&self.plan.name, is_own, &path, message));
        }
    }

    /// Notes each key under `path` that is set and would be ignored. `fitting` pairs keys with
    /// whether they apply, and `complaint` follows the key's name.
    fn refuse_ignored<S: Default + PartialEq + Serialize>(
        &mut self,
        path: &[&str],
        settings: &S,
        fitting: &[(&[&str], bool)],
        complaint: &str,
    ) {
        let none = S::default();
        if *settings == none {
            return;
        }
        let (given, unset) = (json!(settings), json!(none));
        let unfit = fitting.iter().filter(|(_, fits)| !fits).flat_map(|(keys, _)| *keys);
        for &key in unfit.filter(|&&key| given[key] != unset[key]) {
            self.mistake(&[path, &[key]].concat(), format!("`{key}` {complaint}"));
        }
    }

    /// Puts `nested` before a path that only the nested settings have.
    fn as_written<'p>(&self, path: &[&'p str]) -> Vec<&'p str> {
        let nested = [&["nested"], path].concat();
        if mentions(self.settings, &SettingError::new(&nested, "").path) {
            nested
        } else {
            path.into()
        }
    }

    fn is_from_defaults(&self, path: &[&str]) -> bool {
        let (all, path) =
            (&self.blueprint.settings, SettingError::new(&self.as_written(path), "").path);
        mentions(&all.defaults, &path)
            && !all.scaffolds.get(&self.plan.name).is_some_and(|own| mentions(own, &path))
    }
}
