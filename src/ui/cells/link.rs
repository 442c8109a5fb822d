//! Shows an email address, a URL or a telephone number as a link.

use super::{CellContent, CellInput, CellRenderer};
use crate::value::{is_email, is_web_url};

pub struct EmailCell;

impl CellRenderer for EmailCell {
    fn render(&self, input: CellInput) -> CellContent {
        let text = input.value.text();
        // These characters have a meaning in a `mailto:` URL. A question mark would start the mail's
        // headers.
        if !is_email(&text) || text.contains(['?', '%', '#', '&']) {
            return CellContent::Plain;
        }
        CellContent::Link(format!("mailto:{text}"))
    }
}

pub struct UrlCell;

impl CellRenderer for UrlCell {
    fn render(&self, input: CellInput) -> CellContent {
        let text = input.value.text();
        if is_web_url(&text) { CellContent::Link(text.into()) } else { CellContent::Plain }
    }
}

pub struct TelephoneCell;

impl CellRenderer for TelephoneCell {
    fn render(&self, input: CellInput) -> CellContent {
        match phone_digits(&input.value.text()) {
            Some(digits) => CellContent::Link(format!("tel:{digits}")),
            None => CellContent::Plain,
        }
    }
}

/// Strips the punctuation from a telephone number. Returns `None` unless that leaves only digits,
/// after an optional `+`.
fn phone_digits(text: &str) -> Option<String> {
    let digits = String::from_iter(text.chars().filter(|c| !" -.()/".contains(*c)));
    let without_plus = digits.strip_prefix('+').unwrap_or(&digits);
    (!without_plus.is_empty() && without_plus.bytes().all(|byte| byte.is_ascii_digit()))
        .then_some(digits)
}
