//! What a column can hold, described without naming an engine.

use jiff::tz::TimeZone;

use super::Notation;

/// A column's type.
#[derive(Clone, Debug, PartialEq)]
pub struct ColumnType {
    pub kind: TypeKind,
    /// The engine's own name for the type.
    pub name: String,
    /// The engine's name for the domain that narrows the type, if there is one.
    pub domain: Option<String>,
    pub holds: Strictness,
    /// Whether the database can sort by it.
    pub ordered: bool,
    /// For a column of instants, the zone of a reading that has no offset.
    pub kept_in: Option<TimeZone>,
    /// MySQL's name for the column's character set, where that may lack some characters.
    pub character_set: Option<String>,
    /// For a binary type, how people write its values, where that is not in hexadecimal.
    pub notation: Option<Notation>,
}

/// The family of a type, with the limits that a typed value must keep.
#[derive(Clone, Debug, PartialEq)]
pub enum TypeKind {
    Boolean,
    Integer {
        min: i128,
        max: i128,
    },
    /// `digits` is the precision and the scale.
    Decimal {
        digits: Option<(i64, i64)>,
    },
    Float {
        single: bool,
    },
    Text {
        max: Option<usize>,
    },
    Date,
    /// A `span` may be negative or longer than a day. `fraction` counts digits after the seconds.
    Time {
        fraction: usize,
        span: bool,
    },
    DateTime {
        fraction: usize,
        zone: ZoneKind,
    },
    Uuid,
    Json,
    /// A `fixed` column would pad a shorter value.
    Binary {
        max: Option<usize>,
        fixed: bool,
    },
    Enum(Vec<String>),
    Set(Vec<String>),
    Array(Box<ColumnType>),
    /// Shown and edited as the database's own text.
    Other,
}

/// How far a column's values can stray from its kind.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Strictness {
    /// Only what the kind describes.
    Declared,
    /// Also `NaN`, infinities, years BC and offsets from UTC.
    Extended,
    /// Any value at all, kept as given.
    Anything,
    /// Any value at all, but text that looks like a number becomes one.
    AnythingNumeric,
}

/// What the clock reading of a date and time means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ZoneKind {
    Unstated,
    /// An instant, in UTC unless it carries an offset.
    Utc,
    /// An instant, in the zone of the database session.
    #[cfg_attr(not(feature = "mysql"), allow(dead_code))]
    Session,
}

impl TypeKind {
    pub fn signed(bits: u32) -> Self {
        let max = (1 << (bits - 1)) - 1;
        Self::Integer { min: -max - 1, max }
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Self::Integer { .. } | Self::Decimal { .. } | Self::Float { .. })
    }

    pub fn is_text(&self) -> bool {
        matches!(self, Self::Text { .. })
    }

    /// Text, or a type that is edited as the database's own text.
    pub fn takes_any_text(&self) -> bool {
        matches!(self, Self::Text { .. } | Self::Other)
    }

    pub fn is_temporal(&self) -> bool {
        self.has_days() || matches!(self, Self::Time { .. })
    }

    pub fn has_days(&self) -> bool {
        matches!(self, Self::Date | Self::DateTime { .. })
    }

    pub fn is_binary(&self) -> bool {
        matches!(self, Self::Binary { .. })
    }
}

impl ColumnType {
    /// Whether rows of one column can differ in the class of their value.
    pub fn is_dynamic(&self) -> bool {
        matches!(self.holds, Strictness::Anything | Strictness::AnythingNumeric)
    }

    /// Whether the database has rules for this type that parsing a value here does not know.
    pub fn is_checked_by_database(&self) -> bool {
        self.domain.is_some()
            || match &self.kind {
                TypeKind::Other => self.holds == Strictness::Extended,
                TypeKind::Array(item) => item.is_checked_by_database(),
                _ => false,
            }
    }

    /// Whether a value's text can run to many kilobytes. SQLite enforces no declared length.
    pub fn can_be_long(&self) -> bool {
        match self.kind {
            TypeKind::Text { max: Some(max) } => max > 1000 || self.is_dynamic(),
            TypeKind::Text { max: None }
            | TypeKind::Json
            | TypeKind::Array(_)
            | TypeKind::Other => true,
            _ => false,
        }
    }

    /// Whether the column is likely to hold words.
    pub fn is_wordy(&self) -> bool {
        match self.kind {
            TypeKind::Text { .. } | TypeKind::Enum(_) => true,
            TypeKind::Other => self.is_dynamic(),
            _ => false,
        }
    }

    /// A type that no engine has named, such as a computed value's.
    pub fn of(kind: TypeKind, holds: Strictness) -> Self {
        let kept_in =
            matches!(kind, TypeKind::DateTime { zone: ZoneKind::Utc, .. }).then_some(TimeZone::UTC);
        Self {
            kind,
            name: String::new(),
            domain: None,
            holds,
            ordered: true,
            kept_in,
            character_set: None,
            notation: None,
        }
    }
}
