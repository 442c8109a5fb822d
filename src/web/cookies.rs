//! Putlog's cookies: the session, and a message that has to outlive a redirect.

use axum::http::{HeaderValue, header};
use axum::response::Response;
use cookie::time::Duration;
use cookie::{Cookie, SameSite};

use super::visit::Visit;

pub const SESSION: &str = "putlog_session";
pub const FLASH: &str = "putlog_flash";
/// The change set that the message can undo.
pub const UNDO: &str = "putlog_undo";

impl Visit {
    pub fn cookie(&self, name: &str) -> Option<String> {
        let lines = self.request.headers.get_all(header::COOKIE).iter();
        let lines = lines.map(|line| String::from_utf8_lossy(line.as_bytes()).into_owned());
        let mut cookies = lines.flat_map(Cookie::split_parse_encoded).flatten();
        cookies.find(|cookie| cookie.name() == name).map(|cookie| cookie.value().into())
    }

    /// Sets a cookie until the browser closes, or removes it if `value` is empty.
    pub fn set_cookie(&self, response: &mut Response, name: &str, value: &str) {
        let mut cookie = Cookie::build((name, value))
            .path(self.home())
            .http_only(true)
            .same_site(SameSite::Lax)
            .secure(self.is_https());
        if value.is_empty() {
            cookie = cookie.max_age(Duration::ZERO);
        }
        if let Ok(line) = HeaderValue::try_from(cookie.build().encoded().to_string()) {
            response.headers_mut().append(header::SET_COOKIE, line);
        }
    }

    /// These headers can be forged, but only into a stricter cookie for the forger.
    fn is_https(&self) -> bool {
        self.header("origin").starts_with("https:")
            || self.header("x-forwarded-proto").starts_with("https")
            || self.header("forwarded").contains("proto=https")
    }
}
