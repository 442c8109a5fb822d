//! Fits the settings to a schema, with the checks that need more than one scaffold.

mod advice;
mod finding;
mod fit;
mod forms;
mod languages;
mod links;
mod renames;

use std::sync::Arc;

use axum::http::Request;

pub use advice::Advice;
pub use fit::{SiteLoader, StaleSetting};
pub use renames::RenameDetector;

use crate::User;
use crate::access::{Access, Site};
use crate::config::{Embed, Matching, SettingError, Settings, unknown};
use crate::read::filter::FilterOperator;
use crate::scaffold::{Catalog, Scaffold};
use crate::view::Locale;

const MIN_KEY_LENGTH: usize = 32;

async fn settings(site: &Arc<Site>, locale: &Locale, mistakes: &mut Vec<SettingError>) {
    let (settings, catalog) = (site.settings(), site.catalog(User::ADMIN));
    menu(site, mistakes);
    languages::languages(site, mistakes);
    sizes(settings, mistakes);
    for (name, dashboard) in &settings.dashboards {
        for own in &dashboard.embeds {
            let path = ["dashboards", name, "embeds", own.label.as_ref().unwrap_or(&own.scaffold)];
            let fault = embed(site, locale, own).await.err();
            mistakes.extend(fault.map(|message| SettingError::new(&path, message)));
        }
    }
    for name in
        site.services.extensions.operators.keys().filter(|name| FilterOperator::is_built_in(name))
    {
        mistakes.push(SettingError::new(
            &["operator", name],
            "Putlog has an operator of this name already",
        ));
    }
    let admin = admin(site);
    for scaffold in catalog.scaffolds() {
        finding::scaffold(&admin, scaffold, locale, mistakes);
        search(catalog, scaffold, mistakes);
    }
}

fn menu(site: &Site, mistakes: &mut Vec<SettingError>) {
    let (settings, catalog) = (site.settings(), site.catalog(User::ADMIN));
    for group in &settings.menu {
        for name in group.scaffolds.iter().filter(|name| catalog.find(name).is_none()) {
            let served = catalog.scaffolds().map(|scaffold| scaffold.name.as_str());
            mistakes.push(SettingError::new(
                &["menu", &group.label, "scaffolds", name],
                unknown("scaffold", name, served),
            ));
        }
    }
}

fn sizes(settings: &Settings, mistakes: &mut Vec<SettingError>) {
    let limits = &settings.limits;
    let counts =
        [("statement_seconds", limits.statement_seconds), ("requests", limits.requests.into())];
    for (name, _) in counts.into_iter().filter(|(_, count)| *count == 0) {
        mistakes.push(SettingError::new(&["limits", name], "give at least 1"));
    }
    if settings.history_days == Some(0) {
        let message = "give at least 1, or set `defaults.history = false`";
        mistakes.push(SettingError::new(&["history_days"], message));
    }
    if settings.signing_key.as_ref().is_some_and(|key| key.len() < MIN_KEY_LENGTH) {
        mistakes.push(SettingError::new(
            &["signing_key"],
            format!("use at least {MIN_KEY_LENGTH} random characters"),
        ));
    }
}

fn search(catalog: &Catalog, scaffold: &Scaffold, mistakes: &mut Vec<SettingError>) {
    let (paths, words) = (&scaffold.search, Matching::Words);
    let lacks_index = !paths.is_empty() && scaffold.text_indexes(paths, words).next().is_none();
    if scaffold.list.matching == words && lacks_index {
        let message = "`words` needs a full-text index, and all of its columns must be searched";
        mistakes
            .push(SettingError::new(&["scaffolds", &scaffold.name, "search", "matching"], message));
    }
    for path in scaffold.search.iter().filter(|path| !path.through.is_empty()) {
        let far =
            path.through.iter().fold(scaffold, |near, &at| &catalog[near.associations[at].target]);
        if !far.is_served || far.columns[path.column].secret {
            let message = format!(
                "`{}` of {} is hidden or secret, so it cannot be searched",
                far.columns[path.column].name, far.name
            );
            mistakes.push(SettingError::new(&["scaffolds", &scaffold.name, "search"], message));
        }
    }
}

pub async fn embed(site: &Arc<Site>, locale: &Locale, embed: &Embed) -> Result<(), String> {
    let admin = admin(site);
    let scaffold = admin.embedded(embed).await.map_err(|error| error.to_string())?;
    finding::query(&admin, &scaffold, embed.query.as_deref().unwrap_or_default(), locale)
}

pub fn admin(site: &Arc<Site>) -> Access {
    site.access_before_hooks(
        User::new(User::ADMIN, User::ADMIN),
        Request::new(()).into_parts().0,
        None,
    )
}
