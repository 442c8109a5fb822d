//! Validates the ids of history change sets that arrive in URLs and cookies.

use super::http_error::HttpError;
use crate::read::unknown_name_error;
use crate::value::QueryPairs;

/// Returns `text` if it could be a change set's id, which is up to 32 hexadecimal digits.
pub fn parse(text: &str) -> Option<String> {
    (text.len() <= 32 && text.bytes().all(|byte| byte.is_ascii_hexdigit())).then(|| text.into())
}

/// Parses the `before` parameter, which pages through the history. Returns `None` on the first
/// page.
pub fn parse_cursor(query: &QueryPairs) -> Result<Option<String>, HttpError> {
    match query.get("before") {
        "" => Ok(None),
        text => parse(text)
            .map(Some)
            .ok_or_else(|| HttpError::bad_request(unknown_name_error("before", text))),
    }
}
