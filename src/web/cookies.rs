//! Reads and sets Putlog's cookies: the session, the user's preferences and the flash message.

use axum::http::{HeaderValue, header};
use axum::response::Response;
use cookie::time::Duration;
use cookie::{Cookie, CookieBuilder, SameSite};

use super::request_context::RequestContext;
use crate::access;

pub const SESSION: &str = "putlog_session";
/// Holds a message to show once, after a redirect.
pub const FLASH: &str = "putlog_flash";
/// Holds the id of the change set that the flash message offers to undo.
pub const UNDO: &str = "putlog_undo";

impl RequestContext {
    pub fn cookie(&self, name: &str) -> Option<String> {
        access::read_cookie(&self.parts, name)
    }

    /// Sets a cookie until the browser closes, or removes it if `value` is empty.
    pub fn set_cookie(&self, response: &mut Response, name: &str, value: &str) {
        append_cookie(response, self.build_cookie(name, value).path(self.home_url()).build());
    }

    /// Sets a cookie for a year, or removes it if `value` is empty. Its path is `/`, so that it is
    /// also sent to a host's page that has an embed.
    pub fn set_lasting_cookie(&self, response: &mut Response, name: &str, value: &str) {
        append_cookie(
            response,
            self.build_cookie(name, value).path("/").max_age(Duration::days(365)).build(),
        );
    }

    fn build_cookie<'c>(&self, name: &'c str, value: &'c str) -> CookieBuilder<'c> {
        Cookie::build((name, value))
            .http_only(true)
            .same_site(SameSite::Lax)
            .secure(self.is_https())
    }

    /// Returns whether the browser used HTTPS. These headers can be forged, but that only gives the
    /// forger a stricter cookie.
    fn is_https(&self) -> bool {
        self.header("origin").starts_with("https:")
            || self.header("x-forwarded-proto").starts_with("https")
            || self.header("forwarded").contains("proto=https")
    }
}

/// Appends a `Set-Cookie` header. A cookie with an empty value expires at once.
fn append_cookie(response: &mut Response, mut cookie: Cookie) {
    if cookie.value().is_empty() {
        cookie.set_max_age(Duration::ZERO);
    }
    if let Ok(line) = HeaderValue::try_from(cookie.encoded().to_string()) {
        response.headers_mut().append(header::SET_COOKIE, line);
    }
}
