//! The frame around a full page: the menu and the breadcrumbs.

use serde::Serialize;

use super::Locale;
use super::root::scaffold_path;
use crate::db::TableKind;
use crate::scaffold::Access;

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

/// The scaffolds that the user may read: tables, then views.
pub fn menu<'a>(access: &'a Access, locale: &Locale, base: &str) -> Vec<MenuGroup<'a>> {
    let groups = [(TableKind::Table, "menu-tables"), (TableKind::View, "menu-views")].map(
        |(kind, label)| {
            let items =
                access.scaffolds().filter(|scaffold| scaffold.table.kind == kind).map(|scaffold| {
                    MenuItem {
                        name: &scaffold.name,
                        label: &scaffold.label,
                        url: scaffold_path(base, scaffold),
                    }
                });
            MenuGroup { label: locale.word(label), items: items.collect() }
        },
    );
    groups.into_iter().filter(|group| !group.items.is_empty()).collect()
}
