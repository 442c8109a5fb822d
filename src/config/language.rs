//! The languages and time zones that the settings can name.

use std::collections::BTreeMap;

use jiff::tz::TimeZone;

use super::{Settings, most_similar_name};

/// The languages that have a Fluent catalogue in `locales/`. The first is the default.
pub const LANGUAGES: [&str; 5] = ["en", "es", "de", "fr", "ja"];

/// The translations of the app's labels into one language, keyed by the untranslated label.
pub type Translations = BTreeMap<String, String>;

impl Settings {
    /// Returns the languages that users can choose from. The default comes first.
    pub(crate) fn offered_languages(&self) -> Vec<&'static str> {
        let known = |name: &String| LANGUAGES.into_iter().find(|language| language == name);
        let offered = Vec::from_iter(self.languages.iter().filter_map(known));
        if offered.is_empty() { LANGUAGES.into() } else { offered }
    }

    /// Returns the app's time zone, which is UTC unless set.
    pub(crate) fn default_zone(&self) -> TimeZone {
        self.time_zone.as_deref().and_then(find_time_zone).unwrap_or(TimeZone::UTC)
    }

    /// Returns a label's translation, or the label itself if it has none.
    pub(crate) fn translate<'a>(&'a self, language: &str, label: &'a str) -> &'a str {
        self.translations
            .get(language)
            .and_then(|translations| translations.get(label))
            .map_or(label, String::as_str)
    }
}

/// Looks up a time zone by its IANA name, such as `Europe/Berlin`.
pub fn find_time_zone(name: &str) -> Option<TimeZone> {
    TimeZone::get(name).ok().filter(|zone| zone.iana_name().is_some())
}

/// Looks up a time zone that a setting names. The error suggests a similar name. That searches all
/// zones, so this is too slow for input from a request.
pub fn parse_time_zone(name: &str) -> Result<TimeZone, String> {
    find_time_zone(name).ok_or_else(|| {
        let names = zone_names();
        let similar_city = most_similar_name(city(name), names.iter().map(|zone| city(zone)));
        let example = names.iter().find(|zone| Some(city(zone)) == similar_city);
        let example = example.map_or("Europe/Berlin", String::as_str);
        format!("there is no time zone `{name}`; give a name such as `{example}`")
    })
}

/// Returns the last part of a zone's name: `Berlin` for `Europe/Berlin`.
fn city(zone: &str) -> &str {
    zone.rsplit('/').next().unwrap_or(zone)
}

/// Returns the zones that users can choose from: UTC, and then those that are named after a place.
pub fn zone_names() -> Vec<String> {
    const AREAS: [&str; 10] = [
        "Africa/",
        "America/",
        "Antarctica/",
        "Arctic/",
        "Asia/",
        "Atlantic/",
        "Australia/",
        "Europe/",
        "Indian/",
        "Pacific/",
    ];
    let names = jiff::tz::db().available().map(|name| name.to_string());
    let mut names =
        Vec::from_iter(names.filter(|name| AREAS.iter().any(|area| name.starts_with(area))));
    names.sort();
    names.dedup();
    names.insert(0, "UTC".into());
    names
}
