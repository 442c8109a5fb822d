//! Parses a column's type as `information_schema` writes it, such as `int(10) unsigned`.

use crate::db::lexer::{self, SqlSyntax, SqlToken};
use crate::value::{ColumnType, DecimalDigits, Notation, Strictness, TypeKind, ZoneKind};

/// The rules for splitting MySQL's SQL into tokens.
pub const SYNTAX: SqlSyntax = SqlSyntax {
    bracket_quotes: false,
    unknown_names_are_strings: false,
    question_mark_parameters: true,
    backslash_escapes: true,
};

/// These are read in the server's own binary format, which is their only exact form.
const GEOMETRY_TYPES: [&str; 9] = [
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

/// The parts of a type's declaration.
struct TypeDeclaration {
    /// The first word, in lower case.
    name: String,
    is_unsigned: bool,
    /// The numbers in brackets, such as a decimal's precision and scale.
    sizes: Vec<u8>,
    /// The strings in brackets, which an `enum` or a `set` has.
    choices: Vec<String>,
}

/// Parses a type. `max_length` is the limit of a text or binary column, which is reported
/// separately.
pub fn parse(declaration: &str, max_length: Option<usize>) -> ColumnType {
    let declaration = TypeDeclaration::parse(declaration);
    let kind = declaration.kind(max_length);
    let name = declaration.name;
    let notation = match name.as_str() {
        "vector" => Some(Notation::Vector),
        name if GEOMETRY_TYPES.contains(&name) => Some(Notation::Geometry(Default::default())),
        _ => None,
    };
    let is_sortable = notation.is_none() && kind != TypeKind::Json;
    ColumnType { name, is_sortable, notation, ..ColumnType::new(kind, Strictness::Declared) }
}

/// Returns the integers that a `tinyint(1)` can hold, although Putlog treats it as a boolean.
/// Returns `None` for any other type.
pub fn integer_kind_of_boolean(declaration: &str) -> Option<TypeKind> {
    let attributes = declaration.strip_prefix("tinyint(1)")?;
    Some(parse(&format!("tinyint{attributes}"), None).kind)
}

impl TypeDeclaration {
    fn parse(declaration: &str) -> Self {
        let tokens = lexer::tokenize(declaration, SYNTAX);
        let name = tokens.first().and_then(SqlToken::name).unwrap_or_default().to_ascii_lowercase();
        let is_unsigned = tokens.iter().any(|token| token.is("unsigned"));
        let mut sizes = Vec::new();
        let mut choices = Vec::new();
        for token in tokens {
            match token {
                SqlToken::Number(digits) => {
                    if let Ok(size) = digits.parse() {
                        sizes.push(size);
                    }
                }
                SqlToken::StringLiteral(choice) => choices.push(choice),
                SqlToken::Word(_) | SqlToken::QuotedName(_) | SqlToken::Symbol(_) => {}
            }
        }
        Self { name, is_unsigned, sizes, choices }
    }

    fn kind(&self, max_length: Option<usize>) -> TypeKind {
        let name = self.name.as_str();
        let first_size = self.sizes.first().copied().unwrap_or_default();
        // For a time, the size is the number of digits after the seconds.
        let fraction = first_size.into();
        match (name, self.sizes.as_slice()) {
            ("tinyint" | "bit", [1]) => TypeKind::Boolean,
            ("tinyint", _) => self.integer_kind(8),
            ("smallint", _) => self.integer_kind(16),
            ("mediumint", _) => self.integer_kind(24),
            ("int", _) => self.integer_kind(32),
            ("bigint", _) => self.integer_kind(64),
            ("bit", _) => self.integer_kind(first_size.into()),
            ("year", _) => TypeKind::Integer { min: 1901, max: 2155 },
            ("decimal" | "float" | "double", &[precision, scale]) => TypeKind::Decimal {
                digits: Some(DecimalDigits { precision: precision.into(), scale: scale.into() }),
            },
            ("decimal", _) => TypeKind::Decimal { digits: None },
            ("float" | "double", _) => TypeKind::Float { single: name == "float" },
            ("date", _) => TypeKind::Date,
            ("time", _) => TypeKind::Time { fraction, span: true },
            ("datetime", _) => TypeKind::DateTime { fraction, zone: ZoneKind::Unstated },
            ("timestamp", _) => TypeKind::DateTime { fraction, zone: ZoneKind::Session },
            ("enum", _) => TypeKind::Enum(self.choices.clone()),
            ("set", _) => TypeKind::Set(self.choices.clone()),
            ("json", _) => TypeKind::Json,
            ("uuid", _) => TypeKind::Uuid,
            // A vector is read as bytes, because its text keeps only six digits of each number.
            ("vector", _) => TypeKind::Binary { max: max_length, fixed: false },
            _ if name.ends_with("char") || name.ends_with("text") => {
                TypeKind::Text { max: max_length }
            }
            _ if name.ends_with("binary")
                || name.ends_with("blob")
                || GEOMETRY_TYPES.contains(&name) =>
            {
                TypeKind::Binary { max: max_length, fixed: name == "binary" }
            }
            _ => TypeKind::Other,
        }
    }

    fn integer_kind(&self, bits: u32) -> TypeKind {
        if self.is_unsigned || self.name == "bit" {
            TypeKind::Integer { min: 0, max: (1 << bits) - 1 }
        } else {
            TypeKind::signed_integer(bits)
        }
    }
}
