//! Reads a declared type. SQLite enforces none of it, so it is taken as the author's intent.

use crate::value::{ColumnType, Strictness, TypeKind, ZoneKind};

/// Text keeps any number of digits after the seconds.
const ANY_FRACTION: usize = 9;

pub fn read(declared: &str) -> ColumnType {
    let name = declared.to_ascii_uppercase();
    let (base, arguments) = name.split_once('(').unwrap_or((&name, ""));
    let sizes: Vec<i64> =
        arguments.split([',', ')']).filter_map(|size| size.trim().parse().ok()).collect();
    let has = |words: &[&str]| words.iter().any(|word| base.contains(word));
    let is_text = !has(&["INT"]) && has(&["CHAR", "CLOB", "TEXT"]);

    let kind = match base.trim() {
        "BOOL" | "BOOLEAN" | "BIT" => TypeKind::Boolean,
        "TINYINT" if sizes == [1] => TypeKind::Boolean,
        "DATE" => TypeKind::Date,
        "TIME" => TypeKind::Time { fraction: ANY_FRACTION, span: false },
        "JSON" | "JSON_TEXT" => TypeKind::Json,
        "POINT" | "INTERVAL" => TypeKind::Other,
        "NUMERIC" | "DECIMAL" | "NUMBER" | "MONEY" => TypeKind::Decimal { digits: digits(&sizes) },
        _ if is_text => {
            TypeKind::Text { max: sizes.first().and_then(|&size| size.try_into().ok()) }
        }
        _ if has(&["DATETIME", "TIMESTAMP"]) => {
            TypeKind::DateTime { fraction: ANY_FRACTION, zone: ZoneKind::Unstated }
        }
        _ if has(&["INT"]) => TypeKind::signed(64),
        _ if has(&["BLOB", "BINARY"]) => TypeKind::Binary { max: None, fixed: false },
        _ if has(&["REAL", "FLOA", "DOUB"]) => TypeKind::Float { single: false },
        _ => TypeKind::Other,
    };
    // The rules of affinity: every other type turns `'007'` into 7.
    let keeps_text = is_text || has(&["BLOB"]) || matches!(base, "" | "ANY");
    let holds = if keeps_text { Strictness::Anything } else { Strictness::AnythingNumeric };
    ColumnType { name, ..ColumnType::of(kind, holds) }
}

fn digits(sizes: &[i64]) -> Option<(i64, i64)> {
    match *sizes {
        [precision @ 1..=1000] => Some((precision, 0)),
        [precision @ 1..=1000, scale @ 0..=1000] => Some((precision, scale)),
        _ => None,
    }
}
