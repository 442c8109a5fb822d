//! Resolves action links, the built-in ones among them.

use std::collections::BTreeMap;

use super::Resolver;
use super::deed::variables;
use crate::config::{LinkSettings, LinkType, Mode, Permission, Position, Records, Refresh};
use crate::scaffold::{ActionLink, Column, LinkEffect, Roles, Script, naming};

const BUILT_IN: [(&str, Permission, i32); 5] = [
    ("duplicate", Permission::Create, 10),
    ("show", Permission::Read, 20),
    ("edit", Permission::Update, 30),
    ("delete", Permission::Delete, 40),
    ("new", Permission::Create, 50),
];

impl Resolver<'_> {
    pub(super) async fn action_links(&mut self) {
        let (declared, none) = (&self.settings.action_links, LinkSettings::default());
        let plain = BUILT_IN.iter().filter(|(name, ..)| !declared.contains_key(*name));
        let mut all = Vec::from_iter(declared.iter().map(|(name, own)| (name.as_str(), own)));
        all.extend(plain.map(|(name, ..)| (*name, &none)));
        all.retain(|(name, own)| own.hidden != Some(true) && !self.is_for_other_tables(name, own));
        let mut links = Vec::new();
        for (name, settings) in all {
            let mut link = self.link(name, settings);
            self.link_templates(&mut link, settings);
            self.link_conditions(&mut link, settings);
            link.form = self.action_form(name, settings).await;
            link.deed = self.deed(&link, settings).await;
            settle(&mut link, settings);
            if *settings != none {
                self.check_link(&link, settings);
            }
            links.push(link);
        }
        links.sort_by_key(|link| link.order);
        self.scaffold.links = links.into();
    }

    /// The defaults can have a link for columns that only some tables have.
    fn is_for_other_tables(&self, name: &str, settings: &LinkSettings) -> bool {
        let assigned = settings.set.iter().flat_map(BTreeMap::keys);
        let mut needed = assigned.chain(settings.form.iter().flatten()).chain(&settings.column);
        let is_elsewhere = |column: &String| {
            self.scaffold.find_column(column).is_none()
                && !settings.fields.contains_key(column)
                && self.blueprint.plans.iter().any(|plan| plan.table.position(column).is_some())
        };
        self.is_from_defaults(&["action_links", name]) && needed.any(is_elsewhere)
    }

    /// All that is neither a script nor depends on what it does.
    fn link(&mut self, name: &str, settings: &LinkSettings) -> ActionLink {
        let built_in = built_in(name);
        let is_member =
            built_in.map_or(settings.r#type != Some(LinkType::Collection), |_| name != "new");
        let icon = settings.icon.clone().or(built_in.map(|_| name.into()));
        let usual_position = if is_member { Position::After } else { Position::Top };
        let column = settings.column.as_ref();
        ActionLink {
            name: name.into(),
            is_member,
            label: None,
            icon: icon.filter(|icon| !icon.is_empty()),
            order: settings.order.or(built_in.map(|(_, order)| order)).unwrap_or(0),
            menu: settings.menu.clone(),
            column: column.and_then(|own| self.column(&["action_links", name, "column"], own)),
            mode: Mode::Inline,
            position: settings.position.unwrap_or(usual_position),
            keeps_open: settings.keep_open == Some(true),
            refreshes_on_close: settings.refresh_on_close == Some(true),
            params: Vec::new(),
            confirm: None,
            form: None,
            pressed_if: None,
            permission: Permission::Read,
            roles: Roles(settings.roles.clone()),
            hide_if: None,
            disable_if: None,
            deed: LinkEffect::BuiltIn,
            records: settings.records,
            is_bulk: false,
            message: None,
            refreshes_list: !is_member || settings.refresh == Some(Refresh::Table),
        }
    }

    fn link_templates(&mut self, link: &mut ActionLink, settings: &LinkSettings) {
        let mut template = |key, source: Option<&String>, given: &[String]| {
            let script = Script::template_with(source?, self.readable(link.is_member), given);
            self.noted(&["action_links", &link.name, key], self.without_secrets(script))
        };
        let usual = built_in(&link.name).is_none().then(|| naming::sentence(&link.name));
        link.label = template("label", settings.label.as_ref().or(usual.as_ref()), &[]);
        // The question comes before the form is filled in, and the message after.
        let before = vec!["record_label".to_owned(), "count".to_owned()];
        link.confirm = template("confirm", settings.confirm.as_ref(), &before);
        let after = [before, variables(settings)].concat();
        link.message = template("message", settings.message.as_ref(), &after);
        let params = settings.params.iter().filter_map(|(param, value)| {
            Some((param.clone(), template("params", Some(&value.value().text().into()), &[])?))
        });
        link.params = params.collect();
    }

    fn link_conditions(&mut self, link: &mut ActionLink, settings: &LinkSettings) {
        let mut condition = |key, source: &str| {
            let script = Script::expression(source, self.readable(link.is_member));
            self.noted(&["action_links", &link.name, key], script)
        };
        // Beside `list`, `toggle` is a flag and no condition.
        let toggle = settings.toggle.as_ref().filter(|_| settings.list.is_none());
        link.pressed_if = toggle.and_then(|own| condition("toggle", &own.value().text()));
        link.hide_if = settings.hide_if.as_ref().and_then(|own| condition("hide_if", own));
        let disable_if = settings.disable_if.as_ref();
        link.disable_if = disable_if
            .and_then(|own| Some((condition("disable_if", &own.check)?, own.message.clone())));
    }

    /// The columns that a link's scripts can read.
    pub(super) fn readable(&self, is_member: bool) -> &[Column] {
        if is_member { self.scaffold.value_columns() } else { &[] }
    }
}

/// The defaults that follow from what it does.
fn settle(link: &mut ActionLink, settings: &LinkSettings) {
    let leaves =
        matches!(link.deed, LinkEffect::Url(_) | LinkEffect::List { scaffold: Some(_), .. });
    let usual = built_in(&link.name)
        .map(|(permission, _)| permission)
        .or(link.acts().then_some(Permission::Update));
    link.mode = settings.mode.unwrap_or(if leaves { Mode::Page } else { Mode::Inline });
    link.permission = settings.permission.or(usual).unwrap_or(Permission::Read);
    if !link.is_member && matches!(link.deed, LinkEffect::Set(_)) {
        link.records.get_or_insert(Records::Marked);
    }
    link.is_bulk = match link.is_member {
        true => {
            settings.bulk.unwrap_or(matches!(link.deed, LinkEffect::Set(_) | LinkEffect::Sql(_)))
        }
        false => link.records == Some(Records::Marked),
    };
    if link.position == Position::None && link.asks() {
        link.position = Position::Dialog;
    }
}

pub(super) fn built_in(name: &str) -> Option<(Permission, i32)> {
    BUILT_IN
        .iter()
        .find(|(own, ..)| *own == name)
        .map(|&(_, permission, order)| (permission, order))
}
