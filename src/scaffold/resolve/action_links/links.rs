//! Assembles each action link from its settings, and fills in its defaults.

use std::collections::BTreeMap;

use super::built_in::{BUILT_IN_LINKS, find_built_in};
use crate::config::{LinkSettings, LinkType, Mode, Permission, Position, Records, Refresh};
use crate::scaffold::resolve::Resolver;
use crate::scaffold::{ActionLink, AllowedRoles, LinkEffect};

impl Resolver<'_> {
    pub(in crate::scaffold::resolve) async fn resolve_action_links(&mut self) {
        let declared = &self.settings.action_links;
        let empty_settings = LinkSettings::default();
        let mut settings_by_name: Vec<_> =
            declared.iter().map(|(name, settings)| (name.as_str(), settings)).collect();
        for built_in in BUILT_IN_LINKS {
            if !declared.contains_key(built_in.name) {
                settings_by_name.push((built_in.name, &empty_settings));
            }
        }
        let mut links = Vec::new();
        for (name, settings) in settings_by_name {
            if settings.hidden == Some(true) || self.is_link_for_other_tables(name, settings) {
                continue;
            }
            let mut link = self.initial_link(name, settings);
            self.compile_link_templates(&mut link, settings);
            self.compile_link_conditions(&mut link, settings);
            link.form = self.resolve_link_form(name, settings).await;
            link.effect = self.resolve_link_effect(&link, settings).await;
            apply_effect_defaults(&mut link, settings);
            if *settings != empty_settings {
                self.check_link(&link, settings);
            }
            links.push(link);
        }
        links.sort_by_key(|link| link.order);
        self.scaffold.action_links = links.into();
    }

    /// Returns whether a link comes from the defaults, and needs a column that only other tables
    /// have. Such a link is skipped without an error.
    fn is_link_for_other_tables(&self, name: &str, settings: &LinkSettings) -> bool {
        let assigned_columns = settings.set.iter().flat_map(BTreeMap::keys);
        let mut needed_columns =
            assigned_columns.chain(settings.form.iter().flatten()).chain(&settings.column);
        let is_only_in_other_tables = |column: &String| {
            self.scaffold.find_column(column).is_none()
                && !settings.fields.contains_key(column)
                && self
                    .definitions
                    .plans
                    .iter()
                    .any(|plan| plan.table.find_column(column).is_some())
        };
        self.is_from_defaults(&["action_links", name])
            && needed_columns.any(is_only_in_other_tables)
    }

    /// Returns a link with the settings that need no compiling. Its scripts, form and effect are
    /// filled in afterwards, and so is whatever depends on the effect.
    fn initial_link(&mut self, name: &str, settings: &LinkSettings) -> ActionLink {
        let built_in = find_built_in(name);
        let is_member = match built_in {
            Some(_) => name != "new",
            None => settings.r#type != Some(LinkType::Collection),
        };
        // A built-in link's default icon has the link's name. An empty setting turns the icon off.
        let icon = settings.icon.clone().or(built_in.map(|_| name.into()));
        let default_position = if is_member { Position::After } else { Position::Top };
        let column = settings.column.as_ref().and_then(|column_name| {
            self.find_column_or_report(&["action_links", name, "column"], column_name)
        });
        ActionLink {
            name: name.into(),
            is_member,
            label: None,
            icon: icon.filter(|icon| !icon.is_empty()),
            order: settings.order.or(built_in.map(|link| link.order)).unwrap_or(0),
            menu: settings.menu.clone(),
            column,
            mode: Mode::Inline,
            position: settings.position.unwrap_or(default_position),
            keeps_panel_open: settings.keep_open == Some(true),
            refreshes_on_close: settings.refresh_on_close == Some(true),
            params: Vec::new(),
            confirm: None,
            form: None,
            pressed_if: None,
            permission: Permission::Read,
            roles: AllowedRoles(settings.roles.clone()),
            hide_if: None,
            disable_if: None,
            effect: LinkEffect::BuiltIn,
            records: settings.records,
            is_bulk: false,
            message: None,
            refreshes_list: !is_member || settings.refresh == Some(Refresh::Table),
        }
    }
}

/// Fills in the fields whose defaults depend on what the link does.
fn apply_effect_defaults(link: &mut ActionLink, settings: &LinkSettings) {
    let leaves_scaffold =
        matches!(link.effect, LinkEffect::Url(_) | LinkEffect::List { scaffold: Some(_), .. });
    link.mode = settings.mode.unwrap_or(if leaves_scaffold { Mode::Page } else { Mode::Inline });
    let default_permission = match find_built_in(&link.name) {
        Some(built_in) => built_in.permission,
        None if link.runs_action() => Permission::Update,
        None => Permission::Read,
    };
    link.permission = settings.permission.unwrap_or(default_permission);
    // `set` needs records to work on, even in a link on the list.
    if !link.is_member && matches!(link.effect, LinkEffect::Set(_)) {
        link.records.get_or_insert(Records::Marked);
    }
    link.is_bulk = if link.is_member {
        settings.bulk.unwrap_or(matches!(link.effect, LinkEffect::Set(_) | LinkEffect::Sql(_)))
    } else {
        link.records == Some(Records::Marked)
    };
    // A question or a form needs somewhere to appear.
    if link.position == Position::None && link.asks_first() {
        link.position = Position::Dialog;
    }
}
