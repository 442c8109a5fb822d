//! Reads a column's type from its spelling in `information_schema`, such as `int(10) unsigned`.

use super::SYNTAX;
use crate::db::lexer::{self, Token};
use crate::value::{Holds, Kind, Notation, Type, Zone};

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

pub fn read(spelling: &str, length: Option<usize>) -> Type {
    let tokens = lexer::tokens(spelling, SYNTAX);
    let name = tokens.first().and_then(Token::name).unwrap_or_default().to_ascii_lowercase();
    let unsigned = tokens.iter().any(|token| token.is("unsigned"));
    let (mut sizes, mut choices) = (Vec::<u8>::new(), Vec::new());
    for token in tokens {
        match token {
            Token::Number(size) => sizes.extend(size.parse::<u8>()),
            Token::Text(choice) => choices.push(choice),
            _ => {}
        }
    }
    let size = sizes.first().copied().unwrap_or_default();
    let fraction = size.into();
    let integer = |bits: u32| match unsigned || name == "bit" {
        true => Kind::Integer { min: 0, max: (1 << bits) - 1 },
        false => Kind::signed(bits),
    };

    let kind = match (name.as_str(), sizes.as_slice()) {
        ("tinyint" | "bit", [1]) => Kind::Boolean,
        ("tinyint", _) => integer(8),
        ("smallint", _) => integer(16),
        ("mediumint", _) => integer(24),
        ("int", _) => integer(32),
        ("bigint", _) => integer(64),
        ("bit", _) => integer(size.into()),
        ("year", _) => Kind::Integer { min: 1901, max: 2155 },
        ("decimal" | "float" | "double", &[precision, scale]) => {
            Kind::Decimal { digits: Some((precision.into(), scale.into())) }
        }
        ("decimal", _) => Kind::Decimal { digits: None },
        ("float" | "double", _) => Kind::Float { single: name == "float" },
        ("date", _) => Kind::Date,
        ("time", _) => Kind::Time { fraction, span: true },
        ("datetime", _) => Kind::DateTime { fraction, zone: Zone::Unstated },
        ("timestamp", _) => Kind::DateTime { fraction, zone: Zone::Session },
        ("enum", _) => Kind::Enum(choices),
        ("set", _) => Kind::Set(choices),
        ("json", _) => Kind::Json,
        ("uuid", _) => Kind::Uuid,
        // The server's own text for a vector keeps only six digits of each number.
        ("vector", _) => Kind::Binary { max: length, fixed: false },
        (name, _) if name.ends_with("char") || name.ends_with("text") => Kind::Text { max: length },
        (name, _)
            if name.ends_with("binary") || name.ends_with("blob") || SHAPES.contains(&name) =>
        {
            Kind::Binary { max: length, fixed: name == "binary" }
        }
        _ => Kind::Other,
    };
    let notation = match name.as_str() {
        "vector" => Some(Notation::Vector),
        name if SHAPES.contains(&name) => Some(Notation::Geometry(Default::default())),
        _ => None,
    };
    let ordered = notation.is_none() && kind != Kind::Json;
    Type { name, ordered, notation, ..Type::of(kind, Holds::Declared) }
}

/// The integers that a `tinyint(1)` can hold, though it is taken for a boolean.
pub fn integer_kind(spelling: &str) -> Option<Kind> {
    let rest = spelling.strip_prefix("tinyint(1)")?;
    Some(read(&format!("tinyint{rest}"), None).kind)
}
