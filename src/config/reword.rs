//! Puts the TOML parser's errors in the words of the settings.

use serde_json::json;

use super::{Settings, unknown};

/// How the parser names a type, and how someone who writes TOML would.
const TYPES: [(&str, &str); 10] = [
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

/// `line` is the one that the error is on. It may hold a password, so it is never quoted.
pub fn reworded(message: &str, line: &str) -> String {
    let mut quoted = message.split('`').skip(1).step_by(2);
    match quoted.next() {
        Some(name) if message.starts_with("unknown field") => unknown_setting(name, quoted),
        Some(name) if message.starts_with("unknown variant") => unknown("choice", name, quoted),
        _ => {
            let plain = |text: String, (theirs, ours): &(&str, &str)| text.replace(theirs, ours);
            TYPES.iter().fold(message.replace('\n', ": "), plain) + hint(message, line)
        }
    }
}

/// A key that is added at the end of a file falls into the last table.
fn unknown_setting<'a>(name: &str, valid: impl Iterator<Item = &'a str>) -> String {
    match json!(Settings::default()).get(name) {
        Some(_) => {
            format!("there is no setting `{name}` here; the app's own goes above the first [table]")
        }
        None => unknown("setting", name, valid),
    }
}

fn hint(message: &str, line: &str) -> &'static str {
    if line.contains('\u{A0}') && !message.starts_with("invalid type") {
        "; this line has a no-break space"
    } else if line.trim_start().starts_with("columns") && message.contains("type: sequence") {
        "; a list's columns are `list.columns`"
    } else {
        ""
    }
}
