//! The checks of languages, time zones and translations.

use std::collections::BTreeSet;

use crate::access::Site;
use crate::config::{LANGUAGES, SettingError, Settings, time_zone, unknown};
use crate::scaffold::{Scaffold, Translator, naming};
use crate::view::layout::dashboard_label;

pub fn languages(site: &Site, mistakes: &mut Vec<SettingError>) {
    let settings = site.settings();
    for name in settings.languages.iter().filter(|name| !LANGUAGES.contains(&name.as_str())) {
        mistakes
            .push(SettingError::new(&["languages", name], unknown("language", name, LANGUAGES)));
    }
    if let Some(Err(message)) = settings.time_zone.as_deref().map(time_zone) {
        mistakes.push(SettingError::new(&["time_zone"], message));
    }
    for (language, words) in &settings.translations {
        let offered = settings.offered_languages();
        if !offered.contains(&language.as_str()) {
            mistakes.push(SettingError::new(
                &["translations", language],
                unknown("language", language, offered),
            ));
        }
        let (mut translator, mut labels) = (Translator::new(words), app_labels(settings));
        for scaffold in site.catalogs().flat_map(|catalog| catalog.scaffolds()) {
            translator.scaffold(scaffold);
            labels.extend(translator.met.drain(..).chain(made_up_labels(scaffold)));
        }
        let unused = words.keys().filter(|label| !labels.contains(*label));
        let unused = unused.map(|label| {
            (label.clone(), unknown("label", label, labels.iter().map(String::as_str)))
        });
        for (label, message) in unused.chain(translator.faults) {
            mistakes.push(SettingError::new(&["translations", language, &label], message));
        }
    }
}

fn app_labels(settings: &Settings) -> BTreeSet<String> {
    let menu = settings.menu.iter().map(|group| group.label.clone());
    let dashboards = settings.dashboards.iter().flat_map(|(name, own)| {
        own.embeds
            .iter()
            .filter_map(|embed| embed.label.clone())
            .chain([dashboard_label(name, own)])
    });
    menu.chain(dashboards).chain(settings.title.clone()).collect()
}

/// What a link or a filter with no label of its own is called.
fn made_up_labels(scaffold: &Scaffold) -> impl Iterator<Item = String> {
    let links = scaffold.links.iter().map(|link| &link.name);
    links
        .chain(scaffold.filters.iter().map(|filter| &filter.name))
        .map(|name| naming::sentence(name))
}
