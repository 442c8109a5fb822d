//! Turns a cell into the one plain spelling that a column's type reads.
//!
//! What cannot be turned is passed on as it is, for the type to refuse in its own words.

use std::sync::LazyLock;

use super::row::Cell;
use super::{DateOrder, DecimalMark, date};
use crate::config::FormUi;
use crate::scaffold::Column;
use crate::value::{ExternalValue, Separators, TypeKind};

const YES: [&str; 15] = [
    "y",
    "yes",
    "true",
    "t",
    "on",
    "x",
    "✓",
    "ja",
    "wahr",
    "oui",
    "vrai",
    "sí",
    "si",
    "verdadero",
    "はい",
];
const NO: [&str; 11] =
    ["n", "no", "false", "f", "off", "nein", "falsch", "non", "faux", "falso", "いいえ"];

static MARKS: LazyLock<[Separators; 2]> = LazyLock::new(|| {
    [(",'’", "."), (".'’", ",")]
        .map(|(group, decimal)| Separators { group: group.into(), decimal: decimal.into() })
});

/// How one column of a file is written.
#[derive(Clone, Copy)]
pub struct Style {
    pub order: DateOrder,
    pub mark: DecimalMark,
    pub first_year: i16,
}

impl Style {
    /// None where the row says nothing of the column.
    pub fn input(self, cell: &Cell, column: &Column) -> Option<ExternalValue> {
        let (text, is_typed) = match cell {
            Cell::Absent => return None,
            Cell::Blank => return Some(ExternalValue::Blank),
            Cell::Null => return Some(ExternalValue::Null),
            Cell::Written(text) | Cell::Broken(text) => (text, false),
            Cell::Typed(text) => (text, true),
        };
        if !column.ty.is_wordy() && text.trim().is_empty() {
            return Some(ExternalValue::Blank);
        }
        Some(ExternalValue::Text(
            self.plain(text.trim(), is_typed, column).unwrap_or_else(|| text.clone()),
        ))
    }

    fn plain(self, text: &str, is_typed: bool, column: &Column) -> Option<String> {
        let is_flag = matches!(column.field.ui.form_ui, Some(FormUi::Checkbox | FormUi::Boolean));
        let number = || {
            if is_typed || is_digits(text) { Some(text.into()) } else { number(text, self.mark) }
        };
        match column.ty.kind {
            TypeKind::Boolean => flag(text),
            TypeKind::Integer { .. } if is_flag => flag(text),
            TypeKind::Integer { .. } => number().map(without_zero_decimals),
            TypeKind::Decimal { .. } | TypeKind::Float { .. } => number(),
            TypeKind::Date => {
                let moment = self.moment(text, is_typed)?;
                let midnight = [" 00:00:00", "T00:00:00", " 00:00"]
                    .into_iter()
                    .find_map(|end| moment.strip_suffix(end));
                Some(midnight.unwrap_or(&moment).into())
            }
            TypeKind::DateTime { .. } => self.moment(text, is_typed),
            TypeKind::Time { .. } => date::time(text),
            _ => None,
        }
    }

    fn moment(self, text: &str, is_typed: bool) -> Option<String> {
        if date::is_iso(text) {
            return Some(text.into());
        }
        date::from_serial(text, is_typed)
            .or_else(|| date::Written::read(text)?.iso(self.order, self.first_year))
    }
}

pub fn is_digits(text: &str) -> bool {
    text.strip_prefix('-').unwrap_or(text).bytes().all(|byte| byte.is_ascii_digit())
}

/// None where it is no number with that mark.
pub fn number(text: &str, mark: DecimalMark) -> Option<String> {
    let text = text.replace(['$', '€', '£', '¥'], "");
    let (text, marks) =
        (text.trim().trim_start_matches('+'), &MARKS[usize::from(mark == DecimalMark::Comma)]);
    marks.plain(text).or_else(|| {
        // Such as `.5` and `1,5E-7`.
        let plain = text.replace(&marks.decimal, ".");
        let is_bare = !text.contains(|c| marks.group.contains(c));
        (is_bare && plain.parse::<f64>().is_ok_and(f64::is_finite)).then_some(plain)
    })
}

pub fn without_zero_decimals(number: String) -> String {
    match number.split_once('.') {
        Some((whole, decimals)) if decimals.bytes().all(|digit| digit == b'0') => whole.into(),
        _ => number,
    }
}

fn flag(text: &str) -> Option<String> {
    let word = Some(text).filter(|text| !is_digits(text))?.to_lowercase();
    [("1", &YES[..]), ("0", &NO[..])]
        .into_iter()
        .find(|(_, words)| words.contains(&&*word))
        .map(|(flag, _)| flag.into())
}
