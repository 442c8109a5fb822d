//! Parses a column's declared type. SQLite does not enforce it, so it shows only the author's
//! intent.

use crate::value::{ColumnType, DecimalDigits, Strictness, TypeKind, ZoneKind};

/// The digits allowed after the seconds. Times are stored as text, which can keep them all.
const MAX_FRACTION_DIGITS: usize = 9;

/// Parses a declared type such as `VARCHAR(20)`. An empty string is a column with no type.
pub fn parse(declared: &str) -> ColumnType {
    let name = declared.to_ascii_uppercase();
    let (base_name, arguments) = name.split_once('(').unwrap_or((&name, ""));
    let sizes: Vec<i64> =
        arguments.split([',', ')']).filter_map(|size| size.trim().parse().ok()).collect();
    // SQLite itself looks only for fragments of the name, such as `INT`.
    let contains_any = |words: &[&str]| words.iter().any(|word| base_name.contains(word));
    let is_text = !contains_any(&["INT"]) && contains_any(&["CHAR", "CLOB", "TEXT"]);

    let kind = match base_name.trim() {
        "BOOL" | "BOOLEAN" | "BIT" => TypeKind::Boolean,
        "TINYINT" if sizes == [1] => TypeKind::Boolean,
        "DATE" => TypeKind::Date,
        "TIME" => TypeKind::Time { fraction: MAX_FRACTION_DIGITS, span: false },
        "JSON" | "JSON_TEXT" => TypeKind::Json,
        // These contain `INT`, but are not meant as integers.
        "POINT" | "INTERVAL" => TypeKind::Other,
        "NUMERIC" | "DECIMAL" | "NUMBER" | "MONEY" => {
            TypeKind::Decimal { digits: precision_and_scale(&sizes) }
        }
        _ if is_text => {
            TypeKind::Text { max: sizes.first().and_then(|&size| size.try_into().ok()) }
        }
        _ if contains_any(&["DATETIME", "TIMESTAMP"]) => {
            TypeKind::DateTime { fraction: MAX_FRACTION_DIGITS, zone: ZoneKind::Unstated }
        }
        _ if contains_any(&["INT"]) => TypeKind::signed_integer(64),
        _ if contains_any(&["BLOB", "BINARY"]) => TypeKind::Binary { max: None, fixed: false },
        _ if contains_any(&["REAL", "FLOA", "DOUB"]) => TypeKind::Float { single: false },
        _ => TypeKind::Other,
    };
    // Under SQLite's rules of type affinity, a column of any other type stores `'007'` as 7.
    let keeps_text = is_text || contains_any(&["BLOB"]) || matches!(base_name, "" | "ANY");
    let strictness = if keeps_text { Strictness::Anything } else { Strictness::AnythingNumeric };
    ColumnType { name, ..ColumnType::new(kind, strictness) }
}

/// Returns `None` if the sizes are missing or implausible.
fn precision_and_scale(sizes: &[i64]) -> Option<DecimalDigits> {
    match *sizes {
        [precision @ 1..=1000] => Some(DecimalDigits { precision, scale: 0 }),
        [precision @ 1..=1000, scale @ 0..=1000] => Some(DecimalDigits { precision, scale }),
        _ => None,
    }
}
