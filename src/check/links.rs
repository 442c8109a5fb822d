//! Validates the action link settings that refer to another scaffold, the host's handlers or a
//! file.

use std::sync::Arc;

use minijinja::context;

use super::admin::admin_access;
use super::list_queries::validate_query;
use crate::access::{Access, Site};
use crate::config::{SettingError, position_or_suggest, unknown_name_message};
use crate::scaffold::{ActionLink, LinkEffect, Scaffold};
use crate::view::Locale;
use crate::write::action::{HandlerKey, Handlers};

/// The sprite of built-in icons, in which each `id` is an icon's name.
const ICONS: &str = include_str!("../../static/icons.svg");

pub fn validate_links(
    site: &Arc<Site>,
    handlers: &Handlers,
    locale: &Locale,
    errors: &mut Vec<SettingError>,
) {
    let access = admin_access(site);
    for scaffold in access.catalog.served_scaffolds() {
        let scaffold_settings = site.settings().scaffolds.get(&scaffold.name);
        for link in scaffold.action_links.iter() {
            let has_handler = handlers.contains_key(&HandlerKey::new(&scaffold.name, &link.name));
            let effect_result = validate_handler(link, has_handler)
                .and_then(|()| validate_list_link(&access, scaffold, link, locale));
            // A link that the scaffold does not have itself came from `defaults`.
            let is_set_on_scaffold = scaffold_settings
                .is_some_and(|settings| settings.action_links.contains_key(&link.name));
            for result in [effect_result, validate_icon(site, link)] {
                let Err(message) = result else { continue };
                let path = ["action_links", &link.name];
                errors.push(SettingError::in_scaffold(
                    &scaffold.name,
                    is_set_on_scaffold,
                    &path,
                    message,
                ));
            }
        }
    }
}

/// Checks that a link has either an effect in its settings or a handler in Rust, and not both.
fn validate_handler(link: &ActionLink, has_handler: bool) -> Result<(), String> {
    let needs_handler = matches!(link.effect, LinkEffect::Handler);
    if needs_handler && !has_handler {
        return Err(
            "say what this link does: `list`, `url`, `set`, `sql` or a handler in Rust".into()
        );
    }
    if has_handler && !needs_handler {
        return Err("this link has a handler, so it cannot do anything else".into());
    }
    Ok(())
}

/// For a link that opens a list, checks that the scaffold exists and that the query is valid for
/// it.
fn validate_list_link(
    access: &Access,
    scaffold: &Scaffold,
    link: &ActionLink,
    locale: &Locale,
) -> Result<(), String> {
    let LinkEffect::List { scaffold: target_name, query, .. } = &link.effect else {
        return Ok(());
    };
    let known_names = || access.catalog.served_scaffolds().map(|scaffold| scaffold.name.as_str());
    let target: &Scaffold = match target_name {
        Some(name) => access
            .catalog
            .find(name)
            .ok_or_else(|| unknown_name_message("scaffold", name, known_names()))?,
        None => scaffold,
    };
    // The query is a template. There is no record to fill it in from, so only a constant one can be
    // checked.
    match access.render_template(query, scaffold, &[], context! {}) {
        Some(text) if text == query.source() => validate_query(access, target, &text, locale),
        _ => Ok(()),
    }
}

/// Checks a link's icon. A name with a dot is a file in the `static_files` folder, and any other is
/// a built-in icon.
fn validate_icon(site: &Site, link: &ActionLink) -> Result<(), String> {
    let Some(icon) = link.icon.as_deref() else { return Ok(()) };
    if !icon.contains('.') {
        let built_in = ICONS.split("id=\"").skip(1).filter_map(|rest| rest.split('"').next());
        return position_or_suggest("icon", icon, built_in).map(drop);
    }
    let folder = site.settings().static_files.as_ref();
    if !folder.is_some_and(|folder| folder.join(icon).is_file()) {
        return Err(format!("there is no `{icon}` in the `static_files` folder"));
    }
    Ok(())
}
