//! Converts a cell from its local format to the standard text that a column's type parses.
//!
//! A cell that cannot be converted is passed on unchanged, so that the type reports what is wrong.

use std::sync::LazyLock;

use super::date::{self, DateParts};
use super::options::{DateOrder, DecimalMark};
use super::row::ImportCell;
use crate::config::FormUi;
use crate::scaffold::Column;
use crate::value::{ExternalValue, Separators, TypeKind};

const TRUE_WORDS: [&str; 15] = [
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
const FALSE_WORDS: [&str; 11] =
    ["n", "no", "false", "f", "off", "nein", "falsch", "non", "faux", "falso", "いいえ"];

// With either decimal mark, thousands may also be grouped by apostrophes, as in Switzerland.
static POINT_SEPARATORS: LazyLock<Separators> =
    LazyLock::new(|| Separators { group: ",'’".into(), decimal: ".".into() });
static COMMA_SEPARATORS: LazyLock<Separators> =
    LazyLock::new(|| Separators { group: ".'’".into(), decimal: ",".into() });

/// How the dates and numbers under one heading are written.
#[derive(Clone, Copy)]
pub struct CellFormat {
    pub date_order: DateOrder,
    pub decimal_mark: DecimalMark,
    /// The earliest year that a two-digit year can mean.
    pub first_year: i16,
}

impl CellFormat {
    /// Returns the value to write, or `None` if the cell is absent.
    pub fn to_input(self, cell: &ImportCell, column: &Column) -> Option<ExternalValue> {
        let (text, is_typed) = match cell {
            ImportCell::Absent => return None,
            ImportCell::Blank => return Some(ExternalValue::Blank),
            ImportCell::Null => return Some(ExternalValue::Null),
            ImportCell::Text(text) | ImportCell::FormulaError(text) => (text, false),
            ImportCell::Typed(text) => (text, true),
        };
        if !column.ty.is_textual() && text.trim().is_empty() {
            return Some(ExternalValue::Blank);
        }
        Some(ExternalValue::Text(
            self.normalize(text.trim(), is_typed, column).unwrap_or_else(|| text.clone()),
        ))
    }

    /// Returns the standard text for a cell, or `None` to pass the cell on unchanged. `is_typed` is
    /// true for an [`ImportCell::Typed`], which is never in a local format.
    fn normalize(self, text: &str, is_typed: bool, column: &Column) -> Option<String> {
        let is_edited_as_boolean =
            matches!(column.field.ui.form_ui, Some(FormUi::Checkbox | FormUi::Boolean));
        let number = || {
            if is_typed || is_plain_integer(text) {
                Some(text.into())
            } else {
                normalize_number(text, self.decimal_mark)
            }
        };
        match column.ty.kind {
            TypeKind::Boolean => normalize_boolean(text),
            TypeKind::Integer { .. } if is_edited_as_boolean => normalize_boolean(text),
            TypeKind::Integer { .. } => number().map(strip_zero_decimals),
            TypeKind::Decimal { .. } | TypeKind::Float { .. } => number(),
            TypeKind::Date => {
                let datetime = self.normalize_datetime(text, is_typed)?;
                // Spreadsheets often write a date with a time of midnight.
                let date_only = [" 00:00:00", "T00:00:00", " 00:00"]
                    .into_iter()
                    .find_map(|end| datetime.strip_suffix(end));
                Some(date_only.unwrap_or(&datetime).into())
            }
            TypeKind::DateTime { .. } => self.normalize_datetime(text, is_typed),
            TypeKind::Time { .. } => date::normalize_time(text),
            TypeKind::Text { .. }
            | TypeKind::Uuid
            | TypeKind::Json
            | TypeKind::Binary { .. }
            | TypeKind::Enum(_)
            | TypeKind::Set(_)
            | TypeKind::Array(_)
            | TypeKind::Other => None,
        }
    }

    fn normalize_datetime(self, text: &str, is_typed: bool) -> Option<String> {
        if date::is_iso(text) {
            return Some(text.into());
        }
        date::from_excel_serial(text, is_typed)
            .or_else(|| DateParts::parse(text)?.to_iso(self.date_order, self.first_year))
    }
}

/// Returns whether the text has only digits, after an optional minus sign.
pub fn is_plain_integer(text: &str) -> bool {
    text.strip_prefix('-').unwrap_or(text).bytes().all(|byte| byte.is_ascii_digit())
}

/// Converts a number such as `€1.234,5` to `1234.5`. Returns `None` if it is not a valid number
/// with that decimal mark.
pub fn normalize_number(text: &str, mark: DecimalMark) -> Option<String> {
    let text = text.replace(['$', '€', '£', '¥'], "");
    let text = text.trim().trim_start_matches('+');
    let separators = match mark {
        DecimalMark::Point => &*POINT_SEPARATORS,
        DecimalMark::Comma => &*COMMA_SEPARATORS,
    };
    separators.delocalize(text).or_else(|| {
        // This accepts the forms that have no groups, such as `.5` and `1,5E-7`.
        let number = text.replace(&separators.decimal, ".");
        let has_groups = text.contains(|c| separators.group.contains(c));
        (!has_groups && number.parse::<f64>().is_ok_and(f64::is_finite)).then_some(number)
    })
}

/// Turns `12.00` into `12`, and leaves `12.50` as it is.
pub fn strip_zero_decimals(number: String) -> String {
    match number.split_once('.') {
        Some((whole, decimals)) if decimals.bytes().all(|digit| digit == b'0') => whole.into(),
        _ => number,
    }
}

/// Converts a word for yes or no to `1` or `0`. Returns `None` for any other text.
fn normalize_boolean(text: &str) -> Option<String> {
    // A number is passed on unchanged, for the column's type to accept or reject.
    if is_plain_integer(text) {
        return None;
    }
    let word = text.to_lowercase();
    if TRUE_WORDS.contains(&word.as_str()) {
        Some("1".into())
    } else if FALSE_WORDS.contains(&word.as_str()) {
        Some("0".into())
    } else {
        None
    }
}
