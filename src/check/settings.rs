//! Validates the site-wide settings, such as the menu and dashboards, and each scaffold's search.

use std::sync::Arc;

use super::admin::admin_access;
use super::languages::validate_languages;
use super::list_queries::{validate_list_queries, validate_query};
use crate::User;
use crate::access::Site;
use crate::config::{Embed, Matching, SettingError, Settings, unknown_name_message};
use crate::read::filter::FilterOperator;
use crate::scaffold::{Catalog, Scaffold};
use crate::view::Locale;

const MIN_SIGNING_KEY_LENGTH: usize = 32;

/// Validates everything but forms and action links, which have modules of their own.
pub async fn validate_settings(site: &Arc<Site>, locale: &Locale, errors: &mut Vec<SettingError>) {
    let settings = site.settings();
    let catalog = site.catalog(User::ADMIN);
    validate_menu(settings, catalog, errors);
    validate_languages(site, errors);
    validate_minimums(settings, errors);
    for (name, dashboard) in &settings.dashboards {
        for dashboard_embed in &dashboard.embeds {
            if let Err(message) = validate_embed(site, locale, dashboard_embed).await {
                let label = dashboard_embed.label.as_ref().unwrap_or(&dashboard_embed.scaffold);
                errors.push(SettingError::new(&["dashboards", name, "embeds", label], message));
            }
        }
    }
    for name in site.services.extensions.operators.keys() {
        if FilterOperator::is_reserved_name(name) {
            let message = "Putlog has an operator of this name already";
            errors.push(SettingError::new(&["operator", name], message));
        }
    }
    let access = admin_access(site);
    for scaffold in catalog.served_scaffolds() {
        validate_list_queries(&access, scaffold, locale, errors);
        validate_search(catalog, scaffold, errors);
    }
}

fn validate_menu(settings: &Settings, catalog: &Catalog, errors: &mut Vec<SettingError>) {
    for group in &settings.menu {
        for name in group.scaffolds.iter().filter(|name| catalog.find(name).is_none()) {
            let known_names = catalog.served_scaffolds().map(|scaffold| scaffold.name.as_str());
            errors.push(SettingError::new(
                &["menu", &group.label, "scaffolds", name],
                unknown_name_message("scaffold", name, known_names),
            ));
        }
    }
}

/// Rejects limits of zero, and a signing key that is too short.
fn validate_minimums(settings: &Settings, errors: &mut Vec<SettingError>) {
    if settings.limits.statement_seconds == 0 {
        errors.push(SettingError::new(&["limits", "statement_seconds"], "give at least 1"));
    }
    if settings.limits.requests == 0 {
        errors.push(SettingError::new(&["limits", "requests"], "give at least 1"));
    }
    if settings.history_days == Some(0) {
        let message = "give at least 1, or set `defaults.history = false`";
        errors.push(SettingError::new(&["history_days"], message));
    }
    if settings.signing_key.as_ref().is_some_and(|key| key.len() < MIN_SIGNING_KEY_LENGTH) {
        let message = format!("use at least {MIN_SIGNING_KEY_LENGTH} random characters");
        errors.push(SettingError::new(&["signing_key"], message));
    }
}

/// Checks that a search by words has a full-text index, and that no search reaches a hidden or
/// secret column through an association.
fn validate_search(catalog: &Catalog, scaffold: &Scaffold, errors: &mut Vec<SettingError>) {
    let paths = &scaffold.search_paths;
    let lacks_index =
        !paths.is_empty() && scaffold.usable_text_indexes(paths, Matching::Words).next().is_none();
    if scaffold.list.matching == Matching::Words && lacks_index {
        let message = "`words` needs a full-text index, and all of its columns must be searched";
        errors
            .push(SettingError::new(&["scaffolds", &scaffold.name, "search", "matching"], message));
    }
    for path in paths.iter().filter(|path| !path.through.is_empty()) {
        let mut target = scaffold;
        for &association_id in &path.through {
            target = &catalog[target.associations[association_id].target];
        }
        let column = &target.columns[path.column];
        if !target.is_served || column.secret {
            let message = format!(
                "`{}` of {} is hidden or secret, so it cannot be searched",
                column.name, target.name
            );
            errors.push(SettingError::new(&["scaffolds", &scaffold.name, "search"], message));
        }
    }
}

/// Checks that an embedded list's scaffold, conditions and query string are valid.
pub async fn validate_embed(
    site: &Arc<Site>,
    locale: &Locale,
    embed: &Embed,
) -> Result<(), String> {
    let access = admin_access(site);
    let scaffold = access.embedded_scaffold(embed).await.map_err(|error| error.to_string())?;
    validate_query(&access, &scaffold, embed.query.as_deref().unwrap_or_default(), locale)
}
