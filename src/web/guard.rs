//! What keeps other sites out: response headers, loopback checks and safe redirects.

use std::net::IpAddr;

use axum::http::HeaderValue;
use axum::http::uri::Authority;
use axum::response::Response;

const HEADERS: [(&str, &str); 5] = [
    (
        "content-security-policy",
        "default-src 'self'; script-src 'self'; style-src 'self'; img-src 'self' data:; \
         object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    ),
    ("x-content-type-options", "nosniff"),
    ("x-frame-options", "DENY"),
    // Not `no-referrer`, under which a browser sends `Origin: null` with its own forms.
    ("referrer-policy", "same-origin"),
    ("cache-control", "no-store"),
];

pub async fn add_headers(mut response: Response) -> Response {
    for (name, value) in HEADERS {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}

/// Another site can point its own name at 127.0.0.1, but then that name is in `Host`.
pub fn is_loopback_host(host: &str) -> bool {
    let Ok(authority) = host.parse::<Authority>() else {
        return false;
    };
    let name = authority.host().trim_matches(['[', ']']);
    !host.contains('@')
        && (name.eq_ignore_ascii_case("localhost")
            || name.parse::<IpAddr>().is_ok_and(|ip| ip.is_loopback()))
}

/// Whether a browser that follows `target` stays under `base`.
pub fn is_within(base: &str, target: &str) -> bool {
    let path = target.split(['?', '#']).next().unwrap_or_default();
    let climbs = path.split('/').any(|part| part.to_ascii_lowercase().replace("%2e", ".") == "..");
    // Browsers read a backslash as a slash, and skip tabs and line breaks.
    let is_plain = target.bytes().all(|byte| byte.is_ascii_graphic()) && !path.contains('\\');
    let is_under =
        path.strip_prefix(base).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'));
    is_plain && is_under && path.starts_with('/') && !path.contains("//") && !climbs
}
