//! Describes what a column can hold, in terms that are the same for every database engine.

use jiff::tz::TimeZone;

use super::Notation;

/// A column's type.
#[derive(Clone, Debug, PartialEq)]
pub struct ColumnType {
    pub kind: TypeKind,
    /// The engine's own name for the type. It is empty for a computed value.
    pub name: String,
    /// The name of the PostgreSQL domain that constrains the type, if there is one.
    pub domain: Option<String>,
    pub strictness: Strictness,
    /// Whether the database can sort values of this type.
    pub is_sortable: bool,
    /// The time zone of stored values that have no offset. It is `None` unless the column holds
    /// instants, which are dates and times that can be converted to the user's zone.
    pub storage_zone: Option<TimeZone>,
    /// MySQL's name for the column's character set. It is `None` if the column can store every
    /// character.
    pub character_set: Option<String>,
    /// The text format of a geometry or a vector. Other binary types are edited in hexadecimal.
    pub notation: Option<Notation>,
}

/// The category of a type, with the limits that input must stay within.
#[derive(Clone, Debug, PartialEq)]
pub enum TypeKind {
    Boolean,
    Integer {
        min: i128,
        max: i128,
    },
    /// An exact number. `digits` is `None` if the column does not declare them.
    Decimal {
        digits: Option<DecimalDigits>,
    },
    /// A floating-point number, of 32 bits if `single` and otherwise of 64.
    Float {
        single: bool,
    },
    /// Text of at most `max` characters.
    Text {
        max: Option<usize>,
    },
    Date,
    /// A time of day. If `span` is true it is a duration instead, which may be negative or longer
    /// than a day. `fraction` is the number of decimals allowed in the seconds.
    Time {
        fraction: usize,
        span: bool,
    },
    /// A date and time. `fraction` is the number of decimals allowed in the seconds.
    DateTime {
        fraction: usize,
        zone: ZoneKind,
    },
    Uuid,
    Json,
    /// At most `max` bytes. A `fixed` column needs exactly that many, since it would pad fewer.
    Binary {
        max: Option<usize>,
        fixed: bool,
    },
    /// One of these choices.
    Enum(Vec<String>),
    /// Any number of these choices, separated by commas (MySQL).
    Set(Vec<String>),
    /// An array with items of this type (PostgreSQL).
    Array(Box<ColumnType>),
    /// Any other type. It is shown and edited as the database's own text.
    Other,
}

/// The declared size of a decimal column, as in `DECIMAL(precision, scale)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DecimalDigits {
    /// How many digits it holds in all.
    pub precision: i64,
    /// How many of those follow the decimal point. PostgreSQL allows a negative number.
    pub scale: i64,
}

/// Which values a column can hold beyond those that its `TypeKind` describes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Strictness {
    /// Only the values that its `TypeKind` describes.
    Declared,
    /// Also `NaN`, infinities, years BC and offsets from UTC, as in PostgreSQL.
    Extended,
    /// Any value at all, stored as given, as in a SQLite column with text or no affinity.
    Anything,
    /// Any value at all, but text that looks like a number is converted to one, as in a SQLite
    /// column with numeric affinity.
    AnythingNumeric,
}

/// The time zone that a date-and-time type implies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ZoneKind {
    /// The type has no time zone.
    Unstated,
    /// An instant, in UTC unless it carries an offset (PostgreSQL's `timestamptz`).
    Utc,
    /// An instant, in the zone of the database session (MySQL's `timestamp`).
    #[cfg_attr(not(feature = "default"), allow(dead_code))]
    Session,
}

impl TypeKind {
    /// Returns the kind of a signed integer with this many bits.
    pub fn signed_integer(bits: u32) -> Self {
        let max = (1 << (bits - 1)) - 1;
        Self::Integer { min: -max - 1, max }
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Self::Integer { .. } | Self::Decimal { .. } | Self::Float { .. })
    }

    pub fn is_text(&self) -> bool {
        matches!(self, Self::Text { .. })
    }

    /// Returns whether this is text, or a type that is edited as the database's own text.
    pub fn takes_any_text(&self) -> bool {
        matches!(self, Self::Text { .. } | Self::Other)
    }

    /// Returns whether this is a date, a time, or both.
    pub fn is_temporal(&self) -> bool {
        self.has_date() || matches!(self, Self::Time { .. })
    }

    /// Returns whether this is a date, with or without a time.
    pub fn has_date(&self) -> bool {
        matches!(self, Self::Date | Self::DateTime { .. })
    }

    pub fn is_binary(&self) -> bool {
        matches!(self, Self::Binary { .. })
    }
}

impl ColumnType {
    /// Returns whether the column is dynamically typed, so that one row may hold a number and
    /// another text.
    pub fn is_dynamic(&self) -> bool {
        matches!(self.strictness, Strictness::Anything | Strictness::AnythingNumeric)
    }

    /// Returns whether the database has rules for this type that `parse` does not check.
    pub fn is_checked_by_database(&self) -> bool {
        self.domain.is_some()
            || match &self.kind {
                TypeKind::Other => self.strictness == Strictness::Extended,
                TypeKind::Array(item) => item.is_checked_by_database(),
                _ => false,
            }
    }

    /// Returns whether a value's text can run to many kilobytes. A dynamically typed text column
    /// always can, because SQLite does not enforce a declared length.
    pub fn can_be_long(&self) -> bool {
        match self.kind {
            TypeKind::Text { max: Some(max) } => max > 1000 || self.is_dynamic(),
            TypeKind::Text { max: None }
            | TypeKind::Json
            | TypeKind::Array(_)
            | TypeKind::Other => true,
            TypeKind::Boolean
            | TypeKind::Integer { .. }
            | TypeKind::Decimal { .. }
            | TypeKind::Float { .. }
            | TypeKind::Date
            | TypeKind::Time { .. }
            | TypeKind::DateTime { .. }
            | TypeKind::Uuid
            | TypeKind::Binary { .. }
            | TypeKind::Enum(_)
            | TypeKind::Set(_) => false,
        }
    }

    /// Returns whether the column is likely to hold words: text, an enum, or an untyped SQLite
    /// column.
    pub fn is_textual(&self) -> bool {
        match self.kind {
            TypeKind::Text { .. } | TypeKind::Enum(_) => true,
            TypeKind::Other => self.is_dynamic(),
            _ => false,
        }
    }

    /// Creates a type that has no name in any engine, such as that of a computed value.
    pub fn new(kind: TypeKind, strictness: Strictness) -> Self {
        let storage_zone =
            matches!(kind, TypeKind::DateTime { zone: ZoneKind::Utc, .. }).then_some(TimeZone::UTC);
        Self {
            kind,
            name: String::new(),
            domain: None,
            strictness,
            is_sortable: true,
            storage_zone,
            character_set: None,
            notation: None,
        }
    }
}
