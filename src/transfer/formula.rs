//! Keeps a spreadsheet from running a CSV cell as a formula, in a way that can be undone.

use std::borrow::Cow;

/// The last four are the full-width forms, which some locales take too.
const SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// Puts an apostrophe first. Text that already looks guarded gets one more, so that it comes back whole.
pub fn guard(text: &str) -> Cow<'_, str> {
    if is_risky(text) { format!("'{text}").into() } else { text.into() }
}

pub fn unguard(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| is_risky(rest)).unwrap_or(text)
}

fn is_risky(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    text.starts_with(['\t', '\r']) || text.trim_start().starts_with(SIGNS)
}

#[cfg(test)]
mod tests {
    use super::*;

    proptest::proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn a_guarded_cell_starts_no_formula_and_comes_back(text in "['= \t@a-]{0,5}") {
            let guarded = guard(&text);
            assert!(!guarded.trim_start().starts_with(SIGNS));
            assert_eq!(unguard(&guarded), text);
        }
    }
}
