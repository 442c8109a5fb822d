//! Resolves what an action link does.

use std::collections::BTreeMap;

use super::action::built_in;
use super::{Resolver, action_form};
use crate::config::{LinkSettings, Literal};
use crate::scaffold::{
    ActionLink, Bind, BindNames, DefaultValue, LinkEffect, Script, SqlFragment, SqlPosition,
};
use crate::value::Value;

impl Resolver<'_> {
    pub(super) async fn deed(&mut self, link: &ActionLink, settings: &LinkSettings) -> LinkEffect {
        let path = |key| ["action_links", link.name.as_str(), key];
        let mut url = |key, source: &str| {
            self.noted(
                &path(key),
                self.without_secrets(Script::url(source, self.readable(link.is_member))),
            )
        };
        let deed = match settings {
            _ if built_in(&link.name).is_some() => None,
            LinkSettings { url: Some(source), .. } => url("url", source).map(LinkEffect::Url),
            LinkSettings { list: Some(source), scaffold, toggle, .. } => {
                url("list", source).map(|query| LinkEffect::List {
                    scaffold: scaffold.clone(),
                    query,
                    toggles: *toggle == Some(true.into()),
                })
            }
            LinkSettings { set: Some(values), .. } => {
                let presets = values.iter().filter_map(|(column, value)| {
                    self.assignment(&path("set"), (column, value), settings)
                });
                Some(LinkEffect::Set(presets.collect()))
            }
            LinkSettings { sql: Some(sql), .. } => {
                let binds = self.link_binds(link, settings);
                let parsed =
                    SqlFragment::parse(sql, BindNames { binds: &binds, ..self.vocabulary() });
                self.probed(&path("sql"), parsed, SqlPosition::Statement)
                    .await
                    .map(|(statement, _)| LinkEffect::Sql(statement))
            }
            _ => Some(LinkEffect::Handler),
        };
        deed.unwrap_or(LinkEffect::BuiltIn)
    }

    fn assignment(
        &mut self,
        path: &[&str],
        (name, value): (&str, &Literal),
        settings: &LinkSettings,
    ) -> Option<(usize, DefaultValue)> {
        let path = [path, &[name]].concat();
        let at = self.column(&path, name)?;
        let stored = self.plan.table.columns.get(at).filter(|stored| stored.is_writable());
        let stored =
            self.noted(&path, stored.ok_or(format!("the column `{name}` cannot be written")))?;
        let preset = match value {
            Literal::Text(text) if text.is_empty() && stored.nullable => {
                DefaultValue::Value(Value::Null)
            }
            _ => self.preset(at, &path, value, |text, scaffold| {
                Script::template_with(text, scaffold.value_columns(), &variables(settings))
            })?,
        };
        Some((at, preset))
    }

    fn link_binds(&self, link: &ActionLink, settings: &LinkSettings) -> BTreeMap<String, Bind> {
        let mut binds = if link.is_member || link.records.is_some() {
            self.record_binds()
        } else {
            BTreeMap::new()
        };
        binds.extend(variables(settings).into_iter().map(Bind::named));
        binds
    }
}

/// What an action reads beside its record.
pub(super) fn variables(settings: &LinkSettings) -> Vec<String> {
    let fields = action_form::field_names(settings).into_iter().map(|name| format!("form.{name}"));
    fields.chain(settings.params.keys().map(|name| format!("param.{name}"))).collect()
}
