//! The languages and time zones that the settings can name.

use std::collections::BTreeMap;

use jiff::tz::TimeZone;

use super::{Settings, nearest};

/// Each has a catalogue in `locales/`. The first is the default.
pub const LANGUAGES: [&str; 5] = ["en", "es", "de", "fr", "ja"];

/// One language's words for the app's own labels, by those labels.
pub type Translations = BTreeMap<String, String>;

impl Settings {
    /// The default comes first.
    pub(crate) fn offered_languages(&self) -> Vec<&'static str> {
        let known = |name: &String| LANGUAGES.into_iter().find(|own| own == name);
        let offered = Vec::from_iter(self.languages.iter().filter_map(known));
        if offered.is_empty() { LANGUAGES.into() } else { offered }
    }

    pub(crate) fn default_zone(&self) -> TimeZone {
        self.time_zone.as_deref().and_then(named_zone).unwrap_or(TimeZone::UTC)
    }

    pub(crate) fn translated<'a>(&'a self, language: &str, label: &'a str) -> &'a str {
        self.translations
            .get(language)
            .and_then(|words| words.get(label))
            .map_or(label, String::as_str)
    }
}

pub fn named_zone(name: &str) -> Option<TimeZone> {
    TimeZone::get(name).ok().filter(|zone| zone.iana_name().is_some())
}

/// The error suggests a name, which takes a look through all of them.
pub fn time_zone(name: &str) -> Result<TimeZone, String> {
    named_zone(name).ok_or_else(|| {
        let names = zone_names();
        let meant = nearest(place(name), names.iter().map(|zone| place(zone)));
        let example = names.iter().find(|zone| Some(place(zone)) == meant);
        let example = example.map_or("Europe/Berlin", String::as_str);
        format!("there is no time zone `{name}`; give a name such as `{example}`")
    })
}

fn place(zone: &str) -> &str {
    zone.rsplit('/').next().unwrap_or(zone)
}

/// Those that are named after a place, and UTC.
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
