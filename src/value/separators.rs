//! Formats and parses numbers with a locale's separators, such as `1.234,5`.
//!
//! No formatting crate does both exactly. `icu_decimal` has no parser. `num-format` handles only
//! integers, and its parser skips whatever is not a digit, so that it reads `1,5` as 15.

use super::number::{self, is_digits};

/// A locale's separators, such as `,` and `.` in `1,234.5`.
#[derive(Clone, Debug, Default)]
pub struct Separators {
    /// The thousands separator. In parsing, each of its characters is accepted, and so is
    /// whitespace.
    pub group: String,
    pub decimal: String,
}

impl Separators {
    /// Formats a number with both separators. It keeps every digit, and pads to `min_decimals`.
    /// Returns `None` if the text is not a number.
    pub fn format_grouped(&self, text: &str, min_decimals: usize) -> Option<String> {
        let plain = number::parse_exact(text).ok()?.to_plain_string();
        let (sign, digits) = split_sign(&plain);
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let mark = if fraction.is_empty() && min_decimals == 0 { "" } else { &self.decimal };
        Some(format!(
            "{sign}{}{mark}{fraction:0<min_decimals$}",
            group_thousands(whole, &self.group)
        ))
    }

    /// Replaces a number's decimal point with this locale's, and adds no groups. Any other text is
    /// returned unchanged.
    pub fn localize_decimal_mark(&self, text: String) -> String {
        match text.split_once('.').filter(|_| self.decimal != ".") {
            Some((whole, rest)) if is_digits(whole.trim_start_matches('-')) && is_digits(rest) => {
                [whole, &self.decimal, rest].concat()
            }
            _ => text,
        }
    }

    /// Converts a number in this locale's format to the standard one, such as `1234.5`. Returns
    /// `None` if it is not a number, or if its groups are not of three digits.
    pub fn delocalize(&self, input: &str) -> Option<String> {
        let input = input.trim().replace('\u{2212}', "-");
        let (sign, digits) = split_sign(&input);
        let (whole, fraction) = digits.split_once(&self.decimal).unwrap_or((digits, ""));
        let groups =
            Vec::from_iter(whole.split(|c: char| c.is_whitespace() || self.group.contains(c)));
        let are_digits = groups
            .iter()
            .chain([&fraction])
            .all(|part| part.bytes().all(|byte| byte.is_ascii_digit()));
        let has_valid_groups = match groups.as_slice() {
            [only] => !only.is_empty(),
            // A leading zero is rejected, since `0,125` is surely a fraction in another locale.
            [first, rest @ ..] => {
                (1..=3).contains(&first.len())
                    && !first.starts_with('0')
                    && rest.iter().all(|group| group.len() == 3)
            }
            [] => false,
        };
        let point = if fraction.is_empty() { "" } else { "." };
        (are_digits && has_valid_groups)
            .then(|| format!("{sign}{}{point}{fraction}", groups.concat()))
    }
}

/// Splits off a leading minus sign, if there is one.
fn split_sign(text: &str) -> (&str, &str) {
    text.strip_prefix('-').map_or(("", text), |digits| ("-", digits))
}

/// Inserts `mark` between groups of three digits, counting from the right.
pub fn group_thousands(digits: &str, mark: &str) -> String {
    Vec::from_iter(digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy)).join(mark)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_regular_groups_and_guesses_at_nothing() {
        let english = Separators { group: ",".into(), decimal: ".".into() };
        for (input, plain) in [(" 1,234.50 ", "1234.50"), ("-1 234 567", "-1234567"), ("12", "12")]
        {
            assert_eq!(english.delocalize(input).as_deref(), Some(plain));
        }
        for input in ["1,5", "1.234,5", "0,125", "12,34,567", "1,234.5.6", ",123", "1 2"] {
            assert_eq!(english.delocalize(input), None, "{input}");
        }
        let german = Separators { group: ".".into(), decimal: ",".into() };
        assert_eq!(german.delocalize("1.234,5").as_deref(), Some("1234.5"));
        assert_eq!(german.format_grouped("-1234567.125", 2).as_deref(), Some("-1.234.567,125"));
    }

    proptest::proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn a_number_is_read_back_in_any_language(plain in r"-?[1-9][0-9]{0,12}(\.[0-9]{1,6})?") {
            for [group, decimal] in [[",", "."], [".", ","], ["\u{202F}", ","]] {
                let separators = Separators { group: group.into(), decimal: decimal.into() };
                for local in [separators.localize_decimal_mark(plain.clone()), separators.format_grouped(&plain, 0).unwrap()] {
                    assert_eq!(separators.delocalize(&local).as_ref(), Some(&plain));
                }
            }
        }
    }
}
