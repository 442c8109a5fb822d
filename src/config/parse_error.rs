//! Rewrites the TOML parser's errors, which speak of Rust types, for someone who writes TOML.

use serde_json::json;

use super::{Settings, unknown_name_message};

/// Phrases of the parser, each with its replacement.
const REPLACEMENTS: [(&str, &str); 10] = [
    ("type: sequence", "type: a list"),
    ("type: map", "type: a table"),
    ("expected a sequence", "expected a list"),
    ("expected a map", "expected a table"),
    ("expected u16", "expected a whole number from 0 to 65535"),
    ("expected u32", "expected a whole number that is not negative"),
    ("expected u64", "expected a whole number that is not negative"),
    ("expected usize", "expected a whole number that is not negative"),
    ("expected i64", "expected a whole number"),
    ("expected f64", "expected a number"),
];

/// Rewrites one of the parser's messages.
///
/// `line` is the text of the line with the error. It may hold a password, so it is never quoted.
pub fn explain_parse_error(message: &str, line: &str) -> String {
    // serde quotes the unknown name in backticks, and then each valid name.
    let mut quoted = message.split('`').skip(1).step_by(2);
    match quoted.next() {
        Some(name) if message.starts_with("unknown field") => unknown_setting(name, quoted),
        Some(name) if message.starts_with("unknown variant") => {
            unknown_name_message("choice", name, quoted)
        }
        _ => {
            let mut text = message.replace('\n', ": ");
            for (phrase, replacement) in REPLACEMENTS {
                text = text.replace(phrase, replacement);
            }
            text + advice_for_common_slips(message, line)
        }
    }
}

/// Words the error for an unknown key.
///
/// A top-level key such as `title` gets its own advice. People add one at the end of the file,
/// where TOML takes it to be part of the last `[table]`.
fn unknown_setting<'a>(name: &str, valid: impl Iterator<Item = &'a str>) -> String {
    let is_top_level_key = json!(Settings::default()).get(name).is_some();
    if is_top_level_key {
        format!("there is no setting `{name}` here; the app's own goes above the first [table]")
    } else {
        unknown_name_message("setting", name, valid)
    }
}

/// Returns advice to append for two common slips, and otherwise nothing.
fn advice_for_common_slips(message: &str, line: &str) -> &'static str {
    if line.contains('\u{A0}') && !message.starts_with("invalid type") {
        "; this line has a no-break space"
    } else if line.trim_start().starts_with("columns") && message.contains("type: sequence") {
        "; a list's columns are `list.columns`"
    } else {
        ""
    }
}
