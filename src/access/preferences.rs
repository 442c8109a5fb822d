//! A request's language and time zone: the user's choice, their attributes, the browser's, or the settings'.

use axum::http::header;
use axum::http::request::Parts;
use cookie::Cookie;
use jiff::tz::TimeZone;

use crate::User;
use crate::config::{Settings, named_zone};

#[derive(Clone)]
pub struct Preferences {
    pub language: &'static str,
    pub zone: TimeZone,
}

impl Preferences {
    /// The cookies of what the user has chosen.
    pub const LANGUAGE: &str = "putlog_language";
    pub const ZONE: &str = "putlog_zone";
    /// Set by the script, since no header tells it.
    const BROWSER_ZONE: &str = "putlog_browser_zone";

    /// What names no language on offer, or no zone, is passed over.
    pub fn new(settings: &Settings, request: &Parts, user: Option<&User>) -> Self {
        let attribute = |name| user?.attribute(name).map(String::from);
        let offered = settings.offered_languages();
        let own = [cookie(request, Self::LANGUAGE), attribute("language")];
        let language = own.into_iter().flatten().chain(accepted(request)).find_map(|tag| {
            let language = tag.split(['-', '_']).next()?;
            offered.iter().find(|own| own.eq_ignore_ascii_case(language))
        });
        let zones = [
            cookie(request, Self::ZONE),
            attribute("time_zone"),
            cookie(request, Self::BROWSER_ZONE),
        ];
        Self {
            language: language.unwrap_or(&offered[0]),
            zone: zones
                .into_iter()
                .flatten()
                .find_map(|name| named_zone(&name))
                .unwrap_or_else(|| settings.default_zone()),
        }
    }

    pub fn zone_name(&self) -> &str {
        self.zone.iana_name().unwrap_or("UTC")
    }
}

pub fn cookie(request: &Parts, name: &str) -> Option<String> {
    let lines = request.headers.get_all(header::COOKIE).iter();
    let lines = lines.map(|line| String::from_utf8_lossy(line.as_bytes()));
    let mut cookies = lines.flat_map(Cookie::split_parse_encoded).flatten();
    cookies.find(|cookie| cookie.name() == name).map(|cookie| cookie.value().into())
}

/// The tags of `Accept-Language`, with the most wanted first.
fn accepted(request: &Parts) -> Vec<String> {
    let line = request.headers.get(header::ACCEPT_LANGUAGE).and_then(|line| line.to_str().ok());
    let ranges = line.unwrap_or_default().split(',').filter_map(|range| {
        let (tag, weight) = range.split_once(';').unwrap_or((range, "q=1"));
        let weight: f32 = weight.trim().strip_prefix("q=")?.parse().ok()?;
        (weight > 0.0).then(|| (tag.trim().to_owned(), weight))
    });
    let mut ranges = Vec::from_iter(ranges);
    ranges.sort_by(|one, other| other.1.total_cmp(&one.1));
    ranges.into_iter().map(|(tag, _)| tag).collect()
}
