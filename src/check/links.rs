//! The checks of action links that need another scaffold, the host's handlers or a file.

use std::sync::Arc;

use minijinja::context;

use super::{admin, finding};
use crate::access::{Access, Site};
use crate::config::{SettingError, position_of, unknown};
use crate::scaffold::{ActionLink, LinkEffect, Scaffold};
use crate::view::Locale;
use crate::write::action::Handlers;

const ICONS: &str = include_str!("../../static/icons.svg");

pub fn links(
    site: &Arc<Site>,
    handlers: &Handlers,
    locale: &Locale,
    mistakes: &mut Vec<SettingError>,
) {
    let admin = admin(site);
    for scaffold in admin.catalog.scaffolds() {
        for link in scaffold.links.iter() {
            let has_handler = handlers.contains_key(&(scaffold.name.clone(), link.name.clone()));
            let deed = match (&link.deed, has_handler) {
                (LinkEffect::Handler, false) => {
                    Err("say what this link does: `list`, `url`, `set`, `sql` or a handler in Rust"
                        .into())
                }
                (LinkEffect::Handler, true) | (_, false) => list(&admin, scaffold, link, locale),
                _ => Err("this link has a handler, so it cannot do anything else".into()),
            };
            let is_own = site
                .settings()
                .scaffolds
                .get(&scaffold.name)
                .is_some_and(|own| own.action_links.contains_key(&link.name));
            let faults = [deed, icon(site, link)].into_iter().filter_map(Result::err);
            let path = ["action_links", &link.name];
            mistakes.extend(
                faults.map(|message| {
                    SettingError::of_scaffold(&scaffold.name, is_own, &path, message)
                }),
            );
        }
    }
}

/// Parameters that read a record can be tried only with one.
fn list(
    admin: &Access,
    scaffold: &Scaffold,
    link: &ActionLink,
    locale: &Locale,
) -> Result<(), String> {
    let LinkEffect::List { scaffold: other, query, .. } = &link.deed else {
        return Ok(());
    };
    let served = || admin.catalog.scaffolds().map(|own| own.name.as_str());
    let target = other
        .as_ref()
        .map(|name| admin.catalog.find(name).ok_or_else(|| unknown("scaffold", name, served())))
        .transpose()?;
    match admin.say(query, scaffold, &[], context! {}).filter(|text| text == query.source()) {
        Some(text) => finding::query(admin, target.map_or(scaffold, AsRef::as_ref), &text, locale),
        None => Ok(()),
    }
}

fn icon(site: &Site, link: &ActionLink) -> Result<(), String> {
    let folder = site.settings().static_files.as_ref();
    let built_in = ICONS.split("id=\"").skip(1).filter_map(|rest| rest.split('"').next());
    match link.icon.as_deref() {
        Some(name) if !name.contains('.') => position_of("icon", name, built_in).map(drop),
        Some(file) if !folder.is_some_and(|folder| folder.join(file).is_file()) => {
            Err(format!("there is no `{file}` in the `static_files` folder"))
        }
        _ => Ok(()),
    }
}
