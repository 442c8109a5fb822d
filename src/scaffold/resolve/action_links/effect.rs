//! Resolves what an action link does, from its `url`, `list`, `set` or `sql` setting.

use std::collections::BTreeMap;

use super::built_in::is_built_in;
use super::scripts::input_variables;
use crate::common::ColumnId;
use crate::config::{LinkSettings, Literal};
use crate::scaffold::resolve::Resolver;
use crate::scaffold::{ActionLink, Bind, ConfiguredValue, LinkAssignment, LinkEffect, Script};
use crate::value::Value;

impl Resolver<'_> {
    /// Returns what a link does. A custom link with none of these settings calls the host's
    /// handler.
    pub(super) async fn resolve_link_effect(
        &mut self,
        link: &ActionLink,
        settings: &LinkSettings,
    ) -> LinkEffect {
        if is_built_in(&link.name) {
            return LinkEffect::BuiltIn;
        }
        let path = |key| ["action_links", link.name.as_str(), key];
        let effect = if let Some(source) = &settings.url {
            self.compile_url(&path("url"), source, link).map(LinkEffect::Url)
        } else if let Some(source) = &settings.list {
            self.compile_url(&path("list"), source, link).map(|query| LinkEffect::List {
                scaffold: settings.scaffold.clone(),
                query,
                toggles: settings.toggle == Some(true.into()),
            })
        } else if let Some(values) = &settings.set {
            Some(self.resolve_set_effect(&path("set"), values, settings))
        } else if let Some(sql) = &settings.sql {
            let binds = self.link_binds(link, settings);
            self.compile_statement(&path("sql"), sql, binds).await.map(LinkEffect::Sql)
        } else {
            Some(LinkEffect::Handler)
        };
        // After an error, `BuiltIn` is a harmless placeholder: no built-in action has this name.
        effect.unwrap_or(LinkEffect::BuiltIn)
    }

    fn compile_url(&mut self, path: &[&str], source: &str, link: &ActionLink) -> Option<Script> {
        let script =
            Script::compile_url_template(source, self.columns_readable_by_link(link.is_member));
        self.ok_or_report(path, self.reject_secrets(script))
    }

    /// Resolves a `set` setting. An entry with an error is reported and left out.
    fn resolve_set_effect(
        &mut self,
        path: &[&str],
        values: &BTreeMap<String, Literal>,
        settings: &LinkSettings,
    ) -> LinkEffect {
        let mut assignments = Vec::new();
        for (name, literal) in values {
            let path = [path, &[name]].concat();
            let Some(column_id) = self.find_column_or_report(&path, name) else {
                continue;
            };
            if !self.is_writable_table_column(column_id) {
                self.report(&path, format!("the column `{name}` cannot be written"));
            } else if let Some(value) = self.resolve_set_value(column_id, &path, literal, settings)
            {
                assignments.push(LinkAssignment { column_id, value });
            }
        }
        LinkEffect::Set(assignments)
    }

    fn resolve_set_value(
        &mut self,
        column_id: ColumnId,
        path: &[&str],
        literal: &Literal,
        settings: &LinkSettings,
    ) -> Option<ConfiguredValue> {
        // TOML has no null, so an empty string stands for it.
        let is_empty = matches!(literal, Literal::Text(text) if text.is_empty());
        if is_empty && self.plan.table.columns[column_id].nullable {
            return Some(ConfiguredValue::Value(Value::Null));
        }
        self.resolve_configured_value(column_id, path, literal, |source, scaffold| {
            let variables = input_variables(settings);
            Script::compile_template_with_variables(source, scaffold.value_columns(), &variables)
        })
    }

    /// Returns the binds for a link's `sql`. It has `:record.*` only if it runs on records.
    fn link_binds(&self, link: &ActionLink, settings: &LinkSettings) -> BTreeMap<String, Bind> {
        let has_record = link.is_member || link.records.is_some();
        let mut binds = if has_record { self.record_binds() } else { BTreeMap::new() };
        binds.extend(Bind::nullable_params(input_variables(settings)));
        binds
    }
}
