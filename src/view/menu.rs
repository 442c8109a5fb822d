//! The menu in the layout of a full page, which lists dashboards and scaffolds.

use std::borrow::Cow;

use serde::Serialize;

use super::Locale;
use super::urls::scaffold_path;
use crate::access::Access;
use crate::config::{Dashboard, Embed, Permission};
use crate::db::TableKind;
use crate::scaffold::{Scaffold, naming};
use crate::value::segment;

/// A heading in the menu, with the links under it.
#[derive(Serialize)]
pub struct MenuGroupView<'a> {
    label: String,
    items: Vec<MenuItemView<'a>>,
}

#[derive(Serialize)]
struct MenuItemView<'a> {
    /// The scaffold's name. A dashboard has none.
    name: Option<&'a str>,
    label: Cow<'a, str>,
    url: String,
}

/// Builds the menu of what the user may read.
///
/// Dashboards come first, then the groups from the settings, then the remaining tables, and then
/// the database's views. Empty groups are left out.
pub fn menu(access: &Access) -> Vec<MenuGroupView<'_>> {
    let locale = Locale::for_user(access);
    let mut ungrouped: Vec<&Scaffold> =
        access.readable_scaffolds().filter(|scaffold| scaffold.in_menu).collect();
    ungrouped.sort_by_cached_key(|scaffold| scaffold.label.to_lowercase());

    let mut groups = vec![MenuGroupView {
        label: locale.word("menu-dashboards"),
        items: dashboard_items(access),
    }];
    for group in &access.site.settings().menu {
        let mut members = Vec::new();
        for name in &group.scaffolds {
            if let Some(index) = ungrouped.iter().position(|scaffold| scaffold.name == *name) {
                members.push(ungrouped.remove(index));
            }
        }
        groups.push(scaffold_group(access, access.translate_label(&group.label), members));
    }
    let (views, tables) =
        ungrouped.into_iter().partition(|scaffold| scaffold.table.kind == TableKind::View);
    groups.push(scaffold_group(access, locale.word("menu-tables"), tables));
    groups.push(scaffold_group(access, locale.word("menu-views"), views));
    groups.retain(|group| !group.items.is_empty());
    groups
}

fn scaffold_group<'a>(
    access: &Access,
    label: String,
    scaffolds: Vec<&'a Scaffold>,
) -> MenuGroupView<'a> {
    let items = scaffolds.into_iter().map(|scaffold| MenuItemView {
        name: Some(&scaffold.name),
        label: scaffold.label.as_str().into(),
        url: scaffold_path(&access.base_path, scaffold),
    });
    MenuGroupView { label, items: items.collect() }
}

/// Returns an item for each dashboard on which the user may see at least one embed.
fn dashboard_items(access: &Access) -> Vec<MenuItemView<'_>> {
    let dashboards = access.site.settings().dashboards.iter();
    dashboards
        .filter(|(_, dashboard)| dashboard.embeds.iter().any(|embed| may_see_embed(access, embed)))
        .map(|(name, dashboard)| MenuItemView {
            name: None,
            label: access.translate_label(&dashboard_label(name, dashboard)).into(),
            url: format!("{}/-/dashboards/{}", access.base_path, segment::encode(name)),
        })
        .collect()
}

/// Returns whether the user may read the scaffold that an embed shows.
pub fn may_see_embed(access: &Access, embed: &Embed) -> bool {
    access
        .catalog
        .find(&embed.scaffold)
        .is_some_and(|scaffold| access.may(Permission::Read, scaffold))
}

/// Returns a dashboard's untranslated label, which by default is made from its name.
pub fn dashboard_label(name: &str, dashboard: &Dashboard) -> String {
    dashboard.label.clone().unwrap_or_else(|| naming::humanize(name))
}
