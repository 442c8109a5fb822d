//! Builds and checks URLs, and derives DOM ids from them.

use sha2::{Digest, Sha256};

use crate::scaffold::Scaffold;
use crate::value::{QueryPairs, segment};

const SAFE_SCHEMES: [&str; 4] = ["http", "https", "mailto", "tel"];

/// Returns the path of a scaffold's top-level list. `base` is the path that Putlog is mounted at.
pub(super) fn scaffold_path(base: &str, scaffold: &Scaffold) -> String {
    format!("{base}/{}", segment::encode(&scaffold.name))
}

/// Adds one parameter to a path or URL, which may have a query string already.
pub fn with_query(path: &str, name: &str, value: &str) -> String {
    let pair = QueryPairs(vec![(name.into(), value.into())]).encode();
    format!("{path}{}{pair}", if path.contains('?') { '&' } else { '?' })
}

/// Adds an encoded query string, which may be empty, to a path that has none.
pub(super) fn join_query(path: String, query: &str) -> String {
    if query.is_empty() { path } else { path + "?" + query }
}

/// Returns whether a URL is relative or has a harmless scheme, unlike `javascript:`.
///
/// The URL is parsed as a browser would parse it, since browsers skip spaces and tabs in a scheme.
pub fn is_safe_url(text: &str) -> bool {
    match url::Url::parse(text) {
        Ok(url) => SAFE_SCHEMES.contains(&url.scheme()),
        Err(error) => error == url::ParseError::RelativeUrlWithoutBase,
    }
}

/// Hashes a path into a DOM id.
///
/// Every server instance derives the same id, so a later response can name the element to swap.
pub(super) fn dom_id(path: &str) -> String {
    String::from("pl-") + &hex::encode(&Sha256::digest(path)[..8])
}
