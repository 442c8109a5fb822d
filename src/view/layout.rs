//! The frame around a full page: the menu and the breadcrumbs.

use serde::Serialize;

use super::Setting;
use super::root::scaffold_path;
use crate::db::TableKind;
use crate::scaffold::Scaffold;

#[derive(Serialize)]
pub struct MenuGroup<'a> {
    label: String,
    items: Vec<MenuItem<'a>>,
}

#[derive(Serialize)]
struct MenuItem<'a> {
    name: &'a str,
    label: &'a str,
    url: String,
}

#[derive(Clone, Serialize)]
pub struct Crumb {
    pub label: String,
    pub url: String,
}

/// The scaffolds that the user may read: the settings' groups, then the other tables, then views.
pub fn menu(Setting { access, locale, base, .. }: Setting<'_>) -> Vec<MenuGroup<'_>> {
    let mut rest: Vec<&Scaffold> = access.scaffolds().filter(|scaffold| scaffold.in_menu).collect();
    rest.sort_by_cached_key(|scaffold| scaffold.label.to_lowercase());
    let mut groups = Vec::new();
    for group in &access.site.settings().menu {
        let take = |name: &String| {
            Some(rest.remove(rest.iter().position(|scaffold| scaffold.name == *name)?))
        };
        groups.push((group.label.clone(), group.scaffolds.iter().filter_map(take).collect()));
    }
    let (views, tables) =
        rest.into_iter().partition(|scaffold| scaffold.table.kind == TableKind::View);
    groups.extend([(locale.word("menu-tables"), tables), (locale.word("menu-views"), views)]);

    let groups = groups.into_iter().map(|(label, scaffolds): (_, Vec<&Scaffold>)| {
        let items = scaffolds.into_iter().map(|s| MenuItem {
            name: &s.name,
            label: &s.label,
            url: scaffold_path(base, s),
        });
        MenuGroup { label, items: items.collect() }
    });
    groups.filter(|group| !group.items.is_empty()).collect()
}
