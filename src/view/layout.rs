//! The frame around a full page: the menu and the breadcrumbs.

use std::borrow::Cow;

use serde::Serialize;

use super::Locale;
use super::root::scaffold_path;
use crate::access::Access;
use crate::config::{Dashboard, Embed, Permission};
use crate::db::TableKind;
use crate::scaffold::{Scaffold, naming};
use crate::value::segment;

#[derive(Serialize)]
pub struct MenuGroup<'a> {
    label: String,
    items: Vec<MenuItem<'a>>,
}

#[derive(Serialize)]
struct MenuItem<'a> {
    /// The scaffold's name. A dashboard has none.
    name: Option<&'a str>,
    label: Cow<'a, str>,
    url: String,
}

#[derive(Clone, Serialize)]
pub struct Crumb {
    pub label: String,
    pub url: String,
}

/// The scaffolds that the user may read: dashboards, the settings' groups, then the other tables, then views.
pub fn menu(access: &Access) -> Vec<MenuGroup<'_>> {
    let locale = Locale::for_user(access);
    let base = &access.base_path;
    let mut rest: Vec<&Scaffold> = access.scaffolds().filter(|scaffold| scaffold.in_menu).collect();
    rest.sort_by_cached_key(|scaffold| scaffold.label.to_lowercase());
    let mut groups = Vec::new();
    for group in &access.site.settings().menu {
        let take = |name: &String| {
            Some(rest.remove(rest.iter().position(|scaffold| scaffold.name == *name)?))
        };
        groups.push((
            access.translated(&group.label),
            group.scaffolds.iter().filter_map(take).collect(),
        ));
    }
    let (views, tables) =
        rest.into_iter().partition(|scaffold| scaffold.table.kind == TableKind::View);
    groups.extend([(locale.word("menu-tables"), tables), (locale.word("menu-views"), views)]);

    let groups = groups.into_iter().map(|(label, scaffolds): (_, Vec<&Scaffold>)| {
        let items = scaffolds.into_iter().map(|s| MenuItem {
            name: Some(&s.name),
            label: s.label.as_str().into(),
            url: scaffold_path(base, s),
        });
        MenuGroup { label, items: items.collect() }
    });
    let dashboards = access
        .site
        .settings()
        .dashboards
        .iter()
        .filter(|(_, own)| own.embeds.iter().any(|embed| may_see(access, embed)));
    let dashboards = dashboards.map(|(name, dashboard)| MenuItem {
        name: None,
        label: access.translated(&dashboard_label(name, dashboard)).into(),
        url: format!("{base}/-/dashboards/{}", segment::encode(name)),
    });
    let dashboards =
        MenuGroup { label: locale.word("menu-dashboards"), items: dashboards.collect() };
    [dashboards].into_iter().chain(groups).filter(|group| !group.items.is_empty()).collect()
}

pub fn may_see(access: &Access, embed: &Embed) -> bool {
    access
        .catalog
        .find(&embed.scaffold)
        .is_some_and(|scaffold| access.may(Permission::Read, scaffold))
}

pub fn dashboard_label(name: &str, dashboard: &Dashboard) -> String {
    dashboard.label.clone().unwrap_or_else(|| naming::sentence(name))
}
