//! Defences against other sites: security headers, the loopback check and the open redirect check.

use std::net::IpAddr;

use axum::http::HeaderValue;
use axum::http::uri::Authority;
use axum::response::Response;

const SECURITY_HEADERS: [(&str, &str); 5] = [
    (
        "content-security-policy",
        "default-src 'self'; script-src 'self'; style-src 'self'; img-src 'self' data:; \
         object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    ),
    ("x-content-type-options", "nosniff"),
    ("x-frame-options", "DENY"),
    // With `no-referrer`, a browser would send `Origin: null` with Putlog's own forms.
    ("referrer-policy", "same-origin"),
    ("cache-control", "no-store"),
];

/// Adds each security header that the handler has not set itself.
pub async fn add_headers(mut response: Response) -> Response {
    for (name, value) in SECURITY_HEADERS {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}

/// Returns whether a `Host` header names this machine.
///
/// This stops DNS rebinding: another site can point its name at 127.0.0.1, but the browser then
/// sends that name as the `Host`.
pub fn is_loopback_host(host: &str) -> bool {
    let Ok(authority) = host.parse::<Authority>() else {
        return false;
    };
    let name = authority.host().trim_matches(['[', ']']);
    !host.contains('@')
        && (name.eq_ignore_ascii_case("localhost")
            || name.parse::<IpAddr>().is_ok_and(|ip| ip.is_loopback()))
}

/// Returns whether a browser that follows `url` stays on this site and under `base_path`.
pub fn is_local_url(base_path: &str, url: &str) -> bool {
    let path = url.split(['?', '#']).next().unwrap_or_default();
    let has_parent_segment =
        path.split('/').any(|part| part.to_ascii_lowercase().replace("%2e", ".") == "..");
    // Browsers read a backslash as a slash, and skip tabs and line breaks.
    let is_plain = url.bytes().all(|byte| byte.is_ascii_graphic()) && !path.contains('\\');
    let is_under_base =
        path.strip_prefix(base_path).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'));
    is_plain
        && is_under_base
        && path.starts_with('/')
        && !path.contains("//")
        && !has_parent_segment
}
