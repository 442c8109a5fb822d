//! Finds Jinja filters and tests that do not exist. MiniJinja itself notices them only at run time.

use std::sync::LazyLock;

use minijinja::ErrorKind;
use regex::Regex;

use super::program::BASE_ENVIRONMENT;
use super::syntax::{TAG, without_strings};

/// Matches `| filter` or `is [not] test`. Group 1 is set for a filter, and group 2 is the name.
static FILTER_OR_TEST: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?:(\|)|\bis\s+(?:not\s)?)\s*(\w+)").unwrap());

/// A use of a filter or test that does not exist.
pub struct UnknownCall {
    /// The byte offset of the tag that it is in.
    pub offset: usize,
    pub message: String,
}

/// Finds each unknown filter or test. If `is_template` is false, the whole source is one expression
/// at offset 0.
pub fn find_unknown_calls(source: &str, is_template: bool) -> Vec<UnknownCall> {
    if !is_template {
        return unknown_calls_in_code(source)
            .into_iter()
            .map(|message| UnknownCall { offset: 0, message })
            .collect();
    }
    let mut found = Vec::new();
    for tag in TAG.find_iter(source).filter(|tag| !tag.as_str().starts_with("{#")) {
        for message in unknown_calls_in_code(tag.as_str()) {
            found.push(UnknownCall { offset: tag.start(), message });
        }
    }
    found
}

/// Returns a message for each unknown filter or test in a piece of code. It finds them by calling
/// each with no arguments, and looking at the kind of error.
fn unknown_calls_in_code(code: &str) -> Vec<String> {
    let mut state = BASE_ENVIRONMENT.empty_state();
    let mut messages = Vec::new();
    for call in FILTER_OR_TEST.captures_iter(&without_strings(code)) {
        let is_filter = call.get(1).is_some();
        let name = &call[2];
        let error = if is_filter {
            state.apply_filter(name, &[]).err()
        } else {
            state.perform_test(name, &[]).err()
        };
        let is_unknown = error.is_some_and(|error| {
            matches!(error.kind(), ErrorKind::UnknownFilter | ErrorKind::UnknownTest)
        });
        if is_unknown {
            let kind = if is_filter { "filter" } else { "test" };
            messages.push(format!("there is no {kind} `{name}`"));
        }
    }
    messages
}
