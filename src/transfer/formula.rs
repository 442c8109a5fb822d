//! Escapes CSV cells that a spreadsheet would run as formulas (CSV injection), and reverses that on
//! import.

use std::borrow::Cow;

/// The characters that start a formula. The last four are full-width forms, which spreadsheets
/// accept in some locales.
const FORMULA_PREFIXES: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// Prefixes an apostrophe to text that could run as a formula. Text that already looks escaped gets
/// another, so that [`unescape`] restores it exactly.
pub fn escape(text: &str) -> Cow<'_, str> {
    if needs_escape(text) { format!("'{text}").into() } else { text.into() }
}

/// Removes the apostrophe that [`escape`] added, if any.
pub fn unescape(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| needs_escape(rest)).unwrap_or(text)
}

fn needs_escape(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    text.starts_with(['\t', '\r']) || text.trim_start().starts_with(FORMULA_PREFIXES)
}

#[cfg(test)]
mod tests {
    use super::*;

    proptest::proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn an_escaped_cell_starts_no_formula_and_round_trips(text in "['= \t@a-]{0,5}") {
            let escaped = escape(&text);
            assert!(!escaped.trim_start().starts_with(FORMULA_PREFIXES));
            assert_eq!(unescape(&escaped), text);
        }
    }
}
