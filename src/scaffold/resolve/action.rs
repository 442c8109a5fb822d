//! Resolves action links, the built-in ones among them.

use std::collections::BTreeMap;

use super::{Resolver, action_form};
use crate::config::{
    LinkSettings, LinkType, Literal, Mode, Permission, Position, Records, Refresh,
};
use crate::scaffold::{
    ActionLink, Bind, Column, Deed, Fragment, Place, Preset, Roles, Script, Vocabulary, naming,
};
use crate::value::Value;

const BUILT_IN: [(&str, Permission, i32); 5] = [
    ("duplicate", Permission::Create, 10),
    ("show", Permission::Read, 20),
    ("edit", Permission::Update, 30),
    ("delete", Permission::Delete, 40),
    ("new", Permission::Create, 50),
];

impl Resolver<'_> {
    pub(super) async fn action_links(&mut self) {
        let (declared, none, mut links) =
            (&self.settings.action_links, LinkSettings::default(), Vec::new());
        let plain = BUILT_IN
            .iter()
            .filter(|(name, ..)| !declared.contains_key(*name))
            .map(|(name, ..)| (*name, &none));
        let all = Vec::from_iter(
            declared.iter().map(|(name, settings)| (name.as_str(), settings)).chain(plain),
        );
        for (name, settings) in
            all.into_iter().filter(|(_, settings)| settings.hidden != Some(true))
        {
            // The defaults can have a link for columns that only some tables have.
            let mut needed = settings
                .set
                .iter()
                .flat_map(BTreeMap::keys)
                .chain(settings.form.iter().flatten())
                .chain(&settings.column);
            let is_elsewhere = |column: &String| {
                self.scaffold.position(column).is_none()
                    && self.blueprint.plans.iter().any(|plan| plan.table.position(column).is_some())
            };
            if self.is_from_defaults(&["action_links", name])
                && needed
                    .any(|column| is_elsewhere(column) && !settings.fields.contains_key(column))
            {
                continue;
            }
            let mut link = self.link(name, settings);
            link.form = self.action_form(name, settings).await;
            link.deed = self.deed(&link, settings).await;
            self.settle(&mut link, settings);
            if *settings != none {
                self.check_link(&link, settings);
            }
            links.push(link);
        }
        links.sort_by_key(|link| link.order);
        self.scaffold.links = links.into();
    }

    /// All that does not depend on what it does.
    fn link(&mut self, name: &str, settings: &LinkSettings) -> ActionLink {
        let (built_in, path) = (built_in(name), |key| ["action_links", name, key]);
        let is_member =
            built_in.map_or(settings.r#type != Some(LinkType::Collection), |_| name != "new");
        let said = [vec!["record_label".into(), "count".into()], variables(settings)].concat();
        let mut template = |key, source: Option<&String>, given: &[String]| {
            let script = Script::template_with(source?, self.readable(is_member), given);
            self.noted(&path(key), self.without_secrets(script))
        };
        let words = settings.label.clone().or(built_in.is_none().then(|| naming::sentence(name)));
        let (label, confirm) = (
            template("label", words.as_ref(), &[]),
            template("confirm", settings.confirm.as_ref(), &said[..2]),
        );
        let message = template("message", settings.message.as_ref(), &said);
        let params = settings.params.iter().filter_map(|(param, value)| {
            Some((param.clone(), template("params", Some(&value.value().text().into()), &[])?))
        });
        let params = params.collect();
        let mut condition = |key, source: Option<&String>| {
            self.noted(&path(key), Script::expression(source?, self.readable(is_member)))
        };
        let toggle = settings
            .toggle
            .as_ref()
            .filter(|_| settings.list.is_none())
            .map(|toggle| toggle.value().text().into());
        ActionLink {
            name: name.into(),
            is_member,
            label,
            icon: settings
                .icon
                .clone()
                .or(built_in.map(|_| name.into()))
                .filter(|icon| !icon.is_empty()),
            order: settings.order.or(built_in.map(|(_, order)| order)).unwrap_or(0),
            menu: settings.menu.clone(),
            mode: Mode::Inline,
            position: settings.position.unwrap_or(if is_member {
                Position::After
            } else {
                Position::Top
            }),
            keeps_open: settings.keep_open == Some(true),
            refreshes_on_close: settings.refresh_on_close == Some(true),
            params,
            confirm,
            form: None,
            pressed_if: condition("toggle", toggle.as_ref()),
            permission: Permission::Read,
            roles: Roles(settings.roles.clone()),
            hide_if: condition("hide_if", settings.hide_if.as_ref()),
            disable_if: settings.disable_if.as_ref().and_then(|own| {
                Some((condition("disable_if", Some(&own.check))?, own.message.clone()))
            }),
            column: settings
                .column
                .as_ref()
                .and_then(|column| self.column(&path("column"), column)),
            deed: Deed::BuiltIn,
            records: settings.records,
            is_bulk: false,
            message,
            refreshes_list: !is_member || settings.refresh == Some(Refresh::Table),
        }
    }

    /// The defaults that follow from what it does.
    fn settle(&mut self, link: &mut ActionLink, settings: &LinkSettings) {
        let leaves = matches!(link.deed, Deed::Url(_) | Deed::List { scaffold: Some(_), .. });
        let usual = built_in(&link.name)
            .map(|(permission, _)| permission)
            .or(link.acts().then_some(Permission::Update));
        link.mode = settings.mode.unwrap_or(if leaves { Mode::Page } else { Mode::Inline });
        link.permission = settings.permission.or(usual).unwrap_or(Permission::Read);
        if !link.is_member && matches!(link.deed, Deed::Set(_)) {
            link.records.get_or_insert(Records::Marked);
        }
        link.is_bulk = match link.is_member {
            true => settings.bulk.unwrap_or(matches!(link.deed, Deed::Set(_) | Deed::Sql(_))),
            false => link.records == Some(Records::Marked),
        };
        if link.position == Position::None && link.asks() {
            link.position = Position::Dialog;
        }
    }

    async fn deed(&mut self, link: &ActionLink, settings: &LinkSettings) -> Deed {
        let path = |key| ["action_links", link.name.as_str(), key];
        let mut url = |key, source: &str| {
            self.noted(
                &path(key),
                self.without_secrets(Script::url(source, self.readable(link.is_member))),
            )
        };
        let deed = match settings {
            _ if built_in(&link.name).is_some() => None,
            LinkSettings { url: Some(source), .. } => url("url", source).map(Deed::Url),
            LinkSettings { list: Some(source), scaffold, toggle, .. } => {
                url("list", source).map(|query| Deed::List {
                    scaffold: scaffold.clone(),
                    query,
                    toggles: *toggle == Some(true.into()),
                })
            }
            LinkSettings { set: Some(values), .. } => {
                let presets = values.iter().filter_map(|(column, value)| {
                    self.assignment(&path("set"), (column, value), settings)
                });
                Some(Deed::Set(presets.collect()))
            }
            LinkSettings { sql: Some(sql), .. } => {
                let binds = self.link_binds(link, settings);
                let parsed =
                    Fragment::parse(sql, Vocabulary { binds: &binds, ..self.vocabulary() });
                self.probed(&path("sql"), parsed, Place::Statement)
                    .await
                    .map(|(statement, _)| Deed::Sql(statement))
            }
            _ => Some(Deed::Handler),
        };
        deed.unwrap_or(Deed::BuiltIn)
    }

    fn assignment(
        &mut self,
        path: &[&str],
        (name, value): (&str, &Literal),
        settings: &LinkSettings,
    ) -> Option<(usize, Preset)> {
        let path = [path, &[name]].concat();
        let at = self.column(&path, name)?;
        let stored = self.plan.table.columns.get(at).filter(|stored| stored.is_writable());
        let stored =
            self.noted(&path, stored.ok_or(format!("the column `{name}` cannot be written")))?;
        let preset = match value {
            Literal::Text(text) if text.is_empty() && stored.nullable => Preset::Value(Value::Null),
            _ => self.preset(at, &path, value, |text, scaffold| {
                Script::template_with(text, scaffold.valued(), &variables(settings))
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

    /// The columns that a link's scripts can read.
    fn readable(&self, is_member: bool) -> &[Column] {
        if is_member { self.scaffold.valued() } else { &[] }
    }
}

pub(super) fn built_in(name: &str) -> Option<(Permission, i32)> {
    BUILT_IN
        .iter()
        .find(|(own, ..)| *own == name)
        .map(|&(_, permission, order)| (permission, order))
}

/// What an action reads beside its record.
fn variables(settings: &LinkSettings) -> Vec<String> {
    let fields = action_form::field_names(settings).into_iter().map(|name| format!("form.{name}"));
    fields.chain(settings.params.keys().map(|name| format!("param.{name}"))).collect()
}
