//! Validates the settings for languages, the time zone and translations.

use std::collections::BTreeSet;

use crate::access::Site;
use crate::config::{LANGUAGES, SettingError, Settings, parse_time_zone, unknown_name_message};
use crate::scaffold::{BrokenTranslation, Scaffold, Translator, naming};
use crate::view::menu::dashboard_label;

pub fn validate_languages(site: &Site, errors: &mut Vec<SettingError>) {
    let settings = site.settings();
    for name in settings.languages.iter().filter(|name| !LANGUAGES.contains(&name.as_str())) {
        errors.push(SettingError::new(
            &["languages", name],
            unknown_name_message("language", name, LANGUAGES),
        ));
    }
    if let Some(Err(message)) = settings.time_zone.as_deref().map(parse_time_zone) {
        errors.push(SettingError::new(&["time_zone"], message));
    }
    validate_translations(site, errors);
}

/// Checks that each translation is for a language on offer and a label that the site has, and that
/// it can be applied.
fn validate_translations(site: &Site, errors: &mut Vec<SettingError>) {
    let settings = site.settings();
    for (language, translations) in &settings.translations {
        let offered = settings.offered_languages();
        if !offered.contains(&language.as_str()) {
            let message = unknown_name_message("language", language, offered);
            errors.push(SettingError::new(&["translations", language], message));
        }
        // Translate every scaffold, only to learn which labels the translator comes across.
        let mut translator = Translator::new(translations);
        let mut labels = site_wide_labels(settings);
        for scaffold in site.catalogs().flat_map(|catalog| catalog.served_scaffolds()) {
            translator.translate_scaffold(scaffold);
            labels.extend(translator.seen_texts.drain(..).chain(default_labels(scaffold)));
        }
        for label in translations.keys().filter(|label| !labels.contains(*label)) {
            let message = unknown_name_message("label", label, labels.iter().map(String::as_str));
            errors.push(SettingError::new(&["translations", language, label], message));
        }
        for BrokenTranslation { original, reason } in translator.broken_templates {
            errors.push(SettingError::new(&["translations", language, &original], reason));
        }
    }
}

/// Returns the labels that belong to no scaffold: the title, and those of menu groups, dashboards
/// and their embeds.
fn site_wide_labels(settings: &Settings) -> BTreeSet<String> {
    let mut labels = BTreeSet::from_iter(settings.title.clone());
    labels.extend(settings.menu.iter().map(|group| group.label.clone()));
    for (name, dashboard) in &settings.dashboards {
        labels.insert(dashboard_label(name, dashboard));
        labels.extend(dashboard.embeds.iter().filter_map(|embed| embed.label.clone()));
    }
    labels
}

/// Returns the labels that a scaffold's links and filters get from their names when they have none
/// of their own.
fn default_labels(scaffold: &Scaffold) -> impl Iterator<Item = String> {
    let link_names = scaffold.action_links.iter().map(|link| &link.name);
    let filter_names = scaffold.filters.iter().map(|filter| &filter.name);
    link_names.chain(filter_names).map(|name| naming::humanize(name))
}
