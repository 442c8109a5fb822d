//! Putlog's cookies: the session, the user's preferences, and a message that has to outlive a redirect.

use axum::http::{HeaderValue, header};
use axum::response::Response;
use cookie::time::Duration;
use cookie::{Cookie, CookieBuilder, SameSite};

use super::visit::RequestContext;
use crate::access;

pub const SESSION: &str = "putlog_session";
pub const FLASH: &str = "putlog_flash";
/// The change set that the message can undo.
pub const UNDO: &str = "putlog_undo";

impl RequestContext {
    pub fn cookie(&self, name: &str) -> Option<String> {
        access::cookie(&self.parts, name)
    }

    /// Sets a cookie until the browser closes, or removes it if `value` is empty.
    pub fn set_cookie(&self, response: &mut Response, name: &str, value: &str) {
        add(response, self.cookie_of(name, value).path(self.home()).build());
    }

    /// The same for a year. It is for the whole site, so that a host's page with an embed has it too.
    pub fn set_lasting_cookie(&self, response: &mut Response, name: &str, value: &str) {
        add(response, self.cookie_of(name, value).path("/").max_age(Duration::days(365)).build());
    }

    fn cookie_of<'c>(&self, name: &'c str, value: &'c str) -> CookieBuilder<'c> {
        Cookie::build((name, value))
            .http_only(true)
            .same_site(SameSite::Lax)
            .secure(self.is_https())
    }

    /// These headers can be forged, but only into a stricter cookie for the forger.
    fn is_https(&self) -> bool {
        self.header("origin").starts_with("https:")
            || self.header("x-forwarded-proto").starts_with("https")
            || self.header("forwarded").contains("proto=https")
    }
}

fn add(response: &mut Response, mut cookie: Cookie) {
    if cookie.value().is_empty() {
        cookie.set_max_age(Duration::ZERO);
    }
    if let Ok(line) = HeaderValue::try_from(cookie.encoded().to_string()) {
        response.headers_mut().append(header::SET_COOKIE, line);
    }
}
