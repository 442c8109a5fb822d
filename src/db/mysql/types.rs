//! Reads a column's type from its spelling in `information_schema`, such as `int(10) unsigned`.

use super::SYNTAX;
use crate::db::lexer::{self, SqlToken};
use crate::value::{ColumnType, Notation, Strictness, TypeKind, ZoneKind};

/// Kept in the server's own binary format, which is the one exact form they have.
const SHAPES: [&str; 9] = [
    "geometry",
    "point",
    "linestring",
    "polygon",
    "multipoint",
    "multilinestring",
    "multipolygon",
    "geometrycollection",
    "geomcollection",
];

pub fn read(spelling: &str, length: Option<usize>) -> ColumnType {
    let tokens = lexer::tokens(spelling, SYNTAX);
    let name = tokens.first().and_then(SqlToken::name).unwrap_or_default().to_ascii_lowercase();
    let unsigned = tokens.iter().any(|token| token.is("unsigned"));
    let (mut sizes, mut choices) = (Vec::<u8>::new(), Vec::new());
    for token in tokens {
        match token {
            SqlToken::Number(size) => sizes.extend(size.parse::<u8>()),
            SqlToken::Text(choice) => choices.push(choice),
            _ => {}
        }
    }
    let size = sizes.first().copied().unwrap_or_default();
    let fraction = size.into();
    let integer = |bits: u32| match unsigned || name == "bit" {
        true => TypeKind::Integer { min: 0, max: (1 << bits) - 1 },
        false => TypeKind::signed(bits),
    };

    let kind = match (name.as_str(), sizes.as_slice()) {
        ("tinyint" | "bit", [1]) => TypeKind::Boolean,
        ("tinyint", _) => integer(8),
        ("smallint", _) => integer(16),
        ("mediumint", _) => integer(24),
        ("int", _) => integer(32),
        ("bigint", _) => integer(64),
        ("bit", _) => integer(size.into()),
        ("year", _) => TypeKind::Integer { min: 1901, max: 2155 },
        ("decimal" | "float" | "double", &[precision, scale]) => {
            TypeKind::Decimal { digits: Some((precision.into(), scale.into())) }
        }
        ("decimal", _) => TypeKind::Decimal { digits: None },
        ("float" | "double", _) => TypeKind::Float { single: name == "float" },
        ("date", _) => TypeKind::Date,
        ("time", _) => TypeKind::Time { fraction, span: true },
        ("datetime", _) => TypeKind::DateTime { fraction, zone: ZoneKind::Unstated },
        ("timestamp", _) => TypeKind::DateTime { fraction, zone: ZoneKind::Session },
        ("enum", _) => TypeKind::Enum(choices),
        ("set", _) => TypeKind::Set(choices),
        ("json", _) => TypeKind::Json,
        ("uuid", _) => TypeKind::Uuid,
        // The server's own text for a vector keeps only six digits of each number.
        ("vector", _) => TypeKind::Binary { max: length, fixed: false },
        (name, _) if name.ends_with("char") || name.ends_with("text") => {
            TypeKind::Text { max: length }
        }
        (name, _)
            if name.ends_with("binary") || name.ends_with("blob") || SHAPES.contains(&name) =>
        {
            TypeKind::Binary { max: length, fixed: name == "binary" }
        }
        _ => TypeKind::Other,
    };
    let notation = match name.as_str() {
        "vector" => Some(Notation::Vector),
        name if SHAPES.contains(&name) => Some(Notation::Geometry(Default::default())),
        _ => None,
    };
    let ordered = notation.is_none() && kind != TypeKind::Json;
    ColumnType { name, ordered, notation, ..ColumnType::of(kind, Strictness::Declared) }
}

/// The integers that a `tinyint(1)` can hold, though it is taken for a boolean.
pub fn integer_kind(spelling: &str) -> Option<TypeKind> {
    let rest = spelling.strip_prefix("tinyint(1)")?;
    Some(read(&format!("tinyint{rest}"), None).kind)
}
