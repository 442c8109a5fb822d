//! The validation errors: every reason why a value or a write can be refused.

use serde::Serialize;

/// A validation error.
///
/// A variant's name is also its message id in `locales/`, so `TooLong` is `problem-too-long`, and
/// its fields are the message's arguments. Limits that must keep every digit are strings.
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
    /// The text does not match the column's pattern.
    NoMatch,
    /// The saved record would fall outside what the user can see.
    OutOfScope,
    /// A value was given for a field that cannot be edited on this record.
    Fixed,
    /// A bulk edit was sent with no field to change.
    NothingChosen,
    /// A template in the settings failed to compute the value for this record.
    NotWorkedOut,
    /// Someone else has changed the field to `stored` since the form was opened.
    Overtaken {
        stored: String,
    },
    /// A column that is not in the form has no valid value.
    NotInForm {
        column: String,
    },
    /// The schema has a foreign key whose target the database cannot use.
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
    /// Like `NotNumber`, for input that must not use the locale's separators.
    NotPlainNumber,
    NotDate,
    NotTime,
    NotDateTime,
    NotUuid,
    NotHex,
    NotGeometry,
    /// The database has no spatial reference system with this id.
    UnknownSrid,
    /// A latitude or a longitude is out of range.
    OffTheGlobe,
    NotVector,
    /// The column's character set lacks this character.
    UnstorableCharacter {
        character: char,
    },
    NotJson {
        line: usize,
        column: usize,
    },
    /// The value is not one of the options offered.
    NotChoice,
    NotEmail,
    NotUrl,
    NotColor,
    NotMonth,
    NotWeek,
    NotRange,
    /// The text is not a count and a unit, such as `7 days`.
    NotAmount,
    /// The form refers to an uploaded file that does not exist, or has expired.
    NoUpload,
    /// Someone else has deleted or moved a subform's row.
    RowGone,
    /// The record cannot exist without its owner, so it cannot be detached.
    CannotUnlink,
    /// The association allows one record, and already has it.
    OnlyOne,
    TooManyAdded {
        max: usize,
    },
    /// A tag names a record that does not exist, and the user may not create it.
    NoSuchTag {
        name: String,
    },
    /// An array's item starts with a double quote, but is not a valid quoted string.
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
    /// There are too many digits before the decimal point.
    TooManyDigits {
        max: i64,
    },
    TooPreciseSeconds {
        max: usize,
    },
    /// The time has an offset, which the column cannot store.
    NoOffset,
    /// The local time does not exist, because the clocks went forward over it.
    SkippedTime {
        zone: String,
    },
    /// The local time occurs twice, because the clocks went back. `first` and `second` are its
    /// offsets.
    RepeatedTime {
        zone: String,
        first: String,
        second: String,
    },
    NumberOutOfRange,
    /// The database would not store the value exactly, but as `stored`.
    WouldChange {
        stored: String,
    },
    /// The database could not read the value as the column's type.
    Unfit,
    /// Another record has this value in a unique column.
    Taken,
    /// Another record has the same values in this column and the `others`.
    TakenTogether {
        others: String,
    },
    /// The record duplicates another, and no single column can be blamed.
    Duplicate,
    /// A foreign key refers to a record that does not exist.
    NoSuchRecord,
    /// The choice conflicts with the one made for the `other` field.
    Disagrees {
        other: String,
    },
    /// Other records refer to this value, so it cannot change.
    Referenced,
    /// The record would become its own ancestor.
    Cycle,
    /// Other records depend on this one, so it cannot be deleted.
    InUse,
    /// The record violates a check constraint, or another rule that has no message of its own.
    BreaksRule,
    /// The change cascades through more levels than the database allows.
    CascadeTooDeep,
    /// The database's row-level security refused the write.
    RowSecurity,
    /// A trigger, a hook or the settings refused the write with a message of their own.
    Raised {
        message: String,
    },
}
