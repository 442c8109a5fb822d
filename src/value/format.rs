//! Numbers as people write and read them.

use bigdecimal::{BigDecimal, RoundingMode};

use super::number::is_digits;
use super::{ColumnType, TypeKind, Value, number};

/// A locale's marks, such as `,` and `.` in `1,234.5`.
#[derive(Clone, Debug, Default)]
pub struct Separators {
    pub group: String,
    pub decimal: String,
}

impl Separators {
    /// Keeps every digit, and has at least `decimals` of them after the mark. None for what is no number.
    pub fn grouped(&self, text: &str, decimals: usize) -> Option<String> {
        let plain = number::exact(text).ok()?.to_plain_string();
        let (sign, digits) = split_sign(&plain);
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let mark = if fraction.is_empty() && decimals == 0 { "" } else { &self.decimal };
        Some(format!("{sign}{}{mark}{fraction:0<decimals$}", in_threes(whole, &self.group)))
    }

    /// A plain number with this locale's decimal mark. Any other text is left as it is.
    pub fn marked(&self, text: String) -> String {
        match text.split_once('.').filter(|_| self.decimal != ".") {
            Some((whole, rest)) if is_digits(whole.trim_start_matches('-')) && is_digits(rest) => {
                [whole, &self.decimal, rest].concat()
            }
            _ => text,
        }
    }

    /// The plain spelling of a typed number. None unless each group has its three digits.
    pub fn plain(&self, typed: &str) -> Option<String> {
        let typed = typed.trim().replace('\u{2212}', "-");
        let (sign, digits) = split_sign(&typed);
        let (whole, fraction) = digits.split_once(&self.decimal).unwrap_or((digits, ""));
        let groups =
            Vec::from_iter(whole.split(|c: char| c.is_whitespace() || self.group.contains(c)));
        let are_digits = groups
            .iter()
            .chain([&fraction])
            .all(|part| part.bytes().all(|byte| byte.is_ascii_digit()));
        let is_regular = match groups.as_slice() {
            [only] => !only.is_empty(),
            // `0,125` is surely a fraction in another locale's spelling.
            [first, rest @ ..] => {
                (1..=3).contains(&first.len())
                    && !first.starts_with('0')
                    && rest.iter().all(|group| group.len() == 3)
            }
            [] => false,
        };
        let point = if fraction.is_empty() { "" } else { "." };
        (are_digits && is_regular).then(|| format!("{sign}{}{point}{fraction}", groups.concat()))
    }
}

fn split_sign(text: &str) -> (&str, &str) {
    text.strip_prefix('-').map_or(("", text), |digits| ("-", digits))
}

pub fn in_threes(digits: &str, mark: &str) -> String {
    Vec::from_iter(digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy)).join(mark)
}

impl ColumnType {
    /// Takes the noise of binary arithmetic off a computed number, and rounds it to the column's scale.
    pub fn rounded(&self, value: Value) -> Value {
        /// What a double is sure to hold.
        const EXACT_DIGITS: u64 = 15;
        let scale = match self.kind {
            TypeKind::Decimal { digits } => digits.map(|(_, scale)| scale),
            TypeKind::Integer { .. } => Some(0),
            _ => None,
        };
        let number: Option<BigDecimal> =
            number::exact(&value.text()).ok().filter(|_| self.kind.is_number());
        let number = match (number, &value) {
            (Some(number), Value::Real(_)) => number.with_prec(EXACT_DIGITS).normalized(),
            (Some(number), Value::Integer(_)) => number,
            _ => return value,
        };
        let scaled = scale.map(|scale| number.with_scale_round(scale, RoundingMode::HalfUp));
        scaled.unwrap_or(number).to_plain_string().into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_regular_groups_and_guesses_at_nothing() {
        let english = Separators { group: ",".into(), decimal: ".".into() };
        for (typed, plain) in [(" 1,234.50 ", "1234.50"), ("-1 234 567", "-1234567"), ("12", "12")]
        {
            assert_eq!(english.plain(typed).as_deref(), Some(plain));
        }
        for typed in ["1,5", "1.234,5", "0,125", "12,34,567", "1,234.5.6", ",123", "1 2"] {
            assert_eq!(english.plain(typed), None, "{typed}");
        }
        let german = Separators { group: ".".into(), decimal: ",".into() };
        assert_eq!(german.plain("1.234,5").as_deref(), Some("1234.5"));
        assert_eq!(german.grouped("-1234567.125", 2).as_deref(), Some("-1.234.567,125"));
    }

    proptest::proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn a_number_is_read_back_in_any_language(plain in r"-?[1-9][0-9]{0,12}(\.[0-9]{1,6})?") {
            for [group, decimal] in [[",", "."], [".", ","], ["\u{202F}", ","]] {
                let marks = Separators { group: group.into(), decimal: decimal.into() };
                for local in [marks.marked(plain.clone()), marks.grouped(&plain, 0).unwrap()] {
                    assert_eq!(marks.plain(&local).as_ref(), Some(&plain));
                }
            }
        }
    }
}
