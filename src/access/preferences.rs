//! Chooses the language and the time zone for a request.

use axum::http::header;
use axum::http::request::Parts;
use cookie::Cookie;
use jiff::tz::TimeZone;

use crate::User;
use crate::config::{Settings, find_time_zone};

/// The language and the time zone of a user's screens.
#[derive(Clone)]
pub struct Preferences {
    pub language: &'static str,
    pub zone: TimeZone,
}

impl Preferences {
    /// The name of the cookie that holds the language that the user chose.
    pub const LANGUAGE_COOKIE: &str = "putlog_language";
    /// The name of the cookie that holds the time zone that the user chose.
    pub const ZONE_COOKIE: &str = "putlog_zone";
    /// The name of the cookie that holds the browser's time zone. Putlog's JavaScript sets it,
    /// because no HTTP header has the zone.
    const BROWSER_ZONE_COOKIE: &str = "putlog_browser_zone";

    /// Takes each preference from the first of these that gives a valid one: the user's choice in a
    /// cookie, the user's attributes, the browser, and the settings.
    pub fn new(settings: &Settings, parts: &Parts, user: Option<&User>) -> Self {
        let attribute = |name| user?.attribute(name).map(String::from);

        let offered = settings.offered_languages();
        let user_languages = [read_cookie(parts, Self::LANGUAGE_COOKIE), attribute("language")];
        let mut tags = user_languages.into_iter().flatten().chain(accepted_languages(parts));
        let language = tags.find_map(|tag| {
            // The region in a tag such as `de-AT` is ignored.
            let wanted = tag.split(['-', '_']).next()?;
            offered.iter().find(|language| language.eq_ignore_ascii_case(wanted))
        });

        let zone_names = [
            read_cookie(parts, Self::ZONE_COOKIE),
            attribute("time_zone"),
            read_cookie(parts, Self::BROWSER_ZONE_COOKIE),
        ];
        let zone = zone_names.into_iter().flatten().find_map(|name| find_time_zone(&name));
        Self {
            language: language.unwrap_or(&offered[0]),
            zone: zone.unwrap_or_else(|| settings.default_zone()),
        }
    }

    /// Returns the zone's IANA name, such as `Europe/Berlin`.
    pub fn zone_name(&self) -> &str {
        self.zone.iana_name().unwrap_or("UTC")
    }
}

/// Returns the decoded value of one of a request's cookies.
pub fn read_cookie(parts: &Parts, name: &str) -> Option<String> {
    let headers = parts.headers.get_all(header::COOKIE).iter();
    let headers = headers.map(|header| String::from_utf8_lossy(header.as_bytes()));
    let mut cookies = headers.flat_map(Cookie::split_parse_encoded).flatten();
    cookies.find(|cookie| cookie.name() == name).map(|cookie| cookie.value().into())
}

/// Returns the language tags of the `Accept-Language` header, with the most preferred first.
fn accepted_languages(parts: &Parts) -> Vec<String> {
    let header = parts.headers.get(header::ACCEPT_LANGUAGE).and_then(|value| value.to_str().ok());
    let weighted_tags = header.unwrap_or_default().split(',').filter_map(|entry| {
        let (tag, weight) = entry.split_once(';').unwrap_or((entry, "q=1"));
        let weight: f32 = weight.trim().strip_prefix("q=")?.parse().ok()?;
        (weight > 0.0).then(|| (tag.trim().to_owned(), weight))
    });
    let mut weighted_tags = Vec::from_iter(weighted_tags);
    weighted_tags.sort_by(|(_, left), (_, right)| right.total_cmp(left));
    weighted_tags.into_iter().map(|(tag, _)| tag).collect()
}
