//! The reasons why a value or a write is refused.

use serde::Serialize;

/// Each variant is worded by the catalogue's `problem-…` message, with its fields as arguments.
///
/// Limits that must keep every digit are strings.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "id", rename_all = "kebab-case")]
pub enum Problem {
    Required,
    TooLong {
        max: usize,
        length: usize,
    },
    TooShort {
        min: usize,
    },
    NoMatch,
    OutOfScope,
    /// The field is switched off for this record.
    Fixed,
    NothingChosen,
    /// A template of the settings failed on this record.
    NotWorkedOut,
    /// Someone else has changed it since the form was opened.
    Overtaken {
        stored: String,
    },
    /// A column that the form lacks has no acceptable value.
    NotInForm {
        column: String,
    },
    BrokenForeignKey,
    TooManyBytes {
        max: usize,
    },
    WrongByteCount {
        count: usize,
    },
    NulCharacter,
    NotBoolean,
    NotInteger,
    NotNumber,
    /// Where a language's own marks are not taken.
    NotPlainNumber,
    NotDate,
    NotTime,
    NotDateTime,
    NotUuid,
    NotHex,
    NotGeometry,
    UnknownSrid,
    /// A latitude or a longitude is out of range.
    OffTheGlobe,
    NotVector,
    /// The column's character set lacks it.
    UnstorableCharacter {
        character: char,
    },
    NotJson {
        line: usize,
        column: usize,
    },
    NotChoice,
    NotEmail,
    NotUrl,
    NotColor,
    NotMonth,
    NotWeek,
    NotRange,
    NotAmount,
    /// A pending upload that was never made, or has been cleared away.
    NoUpload,
    /// A subform row that someone else has deleted or moved.
    RowGone,
    CannotUnlink,
    OnlyOne,
    TooManyAdded {
        max: usize,
    },
    NoSuchTag {
        name: String,
    },
    BadQuotes,
    AtLeast {
        limit: String,
    },
    AtMost {
        limit: String,
    },
    Above {
        limit: String,
    },
    Below {
        limit: String,
    },
    TooManyDecimals {
        max: i64,
    },
    TooManyDigits {
        max: i64,
    },
    TooPreciseSeconds {
        max: usize,
    },
    NoOffset,
    /// The clocks went forward over it.
    SkippedTime {
        zone: String,
    },
    /// The clocks went back over it, so it has two offsets.
    RepeatedTime {
        zone: String,
        first: String,
        second: String,
    },
    NumberOutOfRange,
    WouldChange {
        stored: String,
    },
    /// The database could not read the value as the column's type.
    Unfit,
    Taken,
    TakenTogether {
        others: String,
    },
    Duplicate,
    NoSuchRecord,
    Disagrees {
        other: String,
    },
    Referenced,
    Cycle,
    InUse,
    BreaksRule,
    CascadeTooDeep,
    RowSecurity,
    /// A trigger, a hook or the settings refused the write in their author's own words.
    Raised {
        message: String,
    },
}
