//! The errors that a statement can fail with, grouped by what the caller can do about them.

use sqlx::error::DatabaseError;

use crate::ErrorKind;
use crate::value::Problem;

/// Why a statement failed, in terms that are the same for every engine.
#[derive(Debug, thiserror::Error)]
pub enum DbError {
    /// The database is down, locked or out of connections. The same request may work later.
    #[error("the database is not answering: {0}")]
    Unavailable(#[source] sqlx::Error),
    /// The transaction was rolled back in favour of another. An immediate retry is likely to work.
    #[error("the database chose another transaction over this one: {0}")]
    Deadlock(#[source] sqlx::Error),
    /// Putlog turned the work away, or cancelled it, to keep connections free for other requests.
    #[error("too much other work is using the database's connections")]
    PoolBusy,
    /// A statement ran past the time limit, which this holds in seconds.
    #[error("a statement took more than {0} s, and was cancelled")]
    TimedOut(u64),
    /// The connection cannot be used any more, because Putlog gave up on an earlier statement.
    #[error("an earlier statement on this connection was cancelled")]
    Cancelled,
    /// The statement was valid, but one of its values broke a constraint.
    #[error("the database refused a value: {}", .0.detail)]
    Refused(Violation),
    /// The database user lacks a privilege, or the database is read-only.
    #[error("the database denied access: {0}")]
    Denied(#[source] sqlx::Error),
    #[error("{0}")]
    Other(#[source] sqlx::Error),
    /// A write matched an unexpected number of rows, which this holds.
    #[error("a write by key matched {0} rows instead of one")]
    UnexpectedRowCount(u64),
}

/// The details of a constraint that a value broke.
#[derive(Debug)]
pub struct Violation {
    pub kind: ConstraintKind,
    /// The engine's message. It may quote SQL and other rows, so it must not be shown to users.
    pub(super) detail: String,
    /// The name of the constraint or column at fault, if the engine reports it separately.
    pub(super) subject: Option<String>,
}

/// The kind of constraint that made the database refuse a write.
#[derive(Clone, Debug, PartialEq)]
pub enum ConstraintKind {
    Unique,
    ForeignKey,
    Check,
    NotNull,
    /// The value is not of the column's type, or does not fit in it.
    Type,
    /// A trigger raised an error. This holds its message, which is written for users.
    Raised(String),
    /// A foreign key names a table or column that does not exist, so its table cannot be changed.
    BrokenForeignKey,
    /// A delete cascades through more levels than the database will follow.
    CascadeTooDeep,
    /// No row security policy lets the database user write this row.
    RowSecurity,
}

/// What an engine makes of one of its error codes. It decides the variant of [`DbError`].
pub(super) enum ErrorClass {
    Deadlock,
    Unavailable,
    Denied,
    /// The fields become those of a [`Violation`].
    Violation {
        kind: ConstraintKind,
        subject: Option<String>,
    },
    Unknown,
}

impl ConstraintKind {
    /// Returns the problem to show to the user, if the kind alone decides it. Returns `None` if it
    /// also depends on the write: a foreign key violation, for example, means one thing in a save
    /// and another in a delete.
    pub fn standalone_problem(&self) -> Option<Problem> {
        match self {
            Self::Raised(message) => Some(Problem::Raised { message: message.clone() }),
            Self::BrokenForeignKey => Some(Problem::BrokenForeignKey),
            Self::CascadeTooDeep => Some(Problem::CascadeTooDeep),
            Self::RowSecurity => Some(Problem::RowSecurity),
            Self::Unique | Self::ForeignKey | Self::Check | Self::NotNull | Self::Type => None,
        }
    }
}

impl DbError {
    /// Converts one of sqlx's errors. `classify` interprets those that the database itself sent.
    pub(super) fn from_sqlx(
        error: sqlx::Error,
        classify: impl Fn(&dyn DatabaseError) -> ErrorClass,
    ) -> Self {
        use sqlx::Error::{Database, Io, PoolClosed, PoolTimedOut, Tls, WorkerCrashed};
        match &error {
            Io(_) | Tls(_) | PoolTimedOut | PoolClosed | WorkerCrashed => Self::Unavailable(error),
            Database(cause) => match classify(cause.as_ref()) {
                ErrorClass::Unavailable => Self::Unavailable(error),
                ErrorClass::Deadlock => Self::Deadlock(error),
                ErrorClass::Denied => Self::Denied(error),
                ErrorClass::Violation { kind, subject } => {
                    Self::Refused(Violation { kind, subject, detail: cause.message().into() })
                }
                ErrorClass::Unknown => Self::Other(error),
            },
            _ => Self::Other(error),
        }
    }

    /// Makes a violation that Putlog inferred, where the engine did not report one as such.
    pub(super) fn refused(kind: ConstraintKind, detail: impl Into<String>) -> Self {
        Self::Refused(Violation { kind, detail: detail.into(), subject: None })
    }

    /// Returns the engine's own message where there is one. It is for developers, not for users.
    pub fn engine_message(&self) -> String {
        match self {
            Self::Other(sqlx::Error::Database(cause)) => cause.message().into(),
            Self::Refused(violation) => violation.detail.clone(),
            _ => self.to_string(),
        }
    }

    /// Whether the statement itself was not at fault, so that it may work if it is tried later.
    pub fn is_transient(&self) -> bool {
        match self {
            Self::Unavailable(_)
            | Self::Deadlock(_)
            | Self::PoolBusy
            | Self::TimedOut(_)
            | Self::Cancelled => true,
            Self::Refused(_) | Self::Denied(_) | Self::Other(_) | Self::UnexpectedRowCount(_) => {
                false
            }
        }
    }

    /// Whether this is a violation of the given kind of constraint.
    pub fn violates(&self, kind: &ConstraintKind) -> bool {
        matches!(self, Self::Refused(violation) if violation.kind == *kind)
    }
}

impl From<DbError> for crate::Error {
    fn from(cause: DbError) -> Self {
        let error = Self::new(ErrorKind::Database, cause.to_string());
        match cause {
            DbError::Unavailable(source)
            | DbError::Deadlock(source)
            | DbError::Denied(source)
            | DbError::Other(source) => error.caused_by(source),
            DbError::PoolBusy
            | DbError::TimedOut(_)
            | DbError::Cancelled
            | DbError::Refused(_)
            | DbError::UnexpectedRowCount(_) => error,
        }
    }
}

/// Fails unless a write by key matched exactly one row.
pub(super) fn expect_one_row(matched_rows: u64) -> Result<(), DbError> {
    if matched_rows == 1 { Ok(()) } else { Err(DbError::UnexpectedRowCount(matched_rows)) }
}

/// Returns the error for a selected value whose type can be decoded only after a cast to text.
/// Putlog's own queries always have that cast, but a hook's query may not.
pub(super) fn needs_cast_error(type_name: &str) -> sqlx::Error {
    sqlx::Error::Decode(format!("cast a value of type {type_name} to text to select it").into())
}
