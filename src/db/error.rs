//! What can go wrong in a statement, sorted by what the caller can do about it.

use crate::value::Problem;

#[derive(Debug, thiserror::Error)]
pub enum DbError {
    /// Down, locked or out of connections: the same request may work later.
    #[error("the database is not answering: {0}")]
    Unavailable(#[source] sqlx::Error),
    /// Rolled back in favour of another transaction. Trying again at once is likely to work.
    #[error("the database chose another transaction over this one: {0}")]
    Deadlock(#[source] sqlx::Error),
    #[error("too much other work is using the database's connections")]
    Crowded,
    /// It has the limit, in seconds.
    #[error("a statement took more than {0} s, and was cancelled")]
    TimedOut(u64),
    #[error("an earlier statement on this connection was cancelled")]
    Cancelled,
    /// The statement was sound, but not its values.
    #[error("the database refused a value: {}", .0.detail)]
    Refused(Violation),
    #[error("the database denied access: {0}")]
    Denied(#[source] sqlx::Error),
    #[error("{0}")]
    Other(#[source] sqlx::Error),
    #[error("a write by key matched {0} rows instead of one")]
    NotOneRow(u64),
}

/// A rule of the schema that a value broke.
#[derive(Debug)]
pub struct Violation {
    pub rule: ConstraintKind,
    /// The engine's message, which may quote SQL and other rows. Not for the screen.
    pub(super) detail: String,
    /// The constraint or column at fault, where the engine reports it apart from the message.
    #[cfg_attr(not(any(feature = "sqlite", feature = "postgres")), allow(dead_code))]
    pub(super) subject: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ConstraintKind {
    Unique,
    ForeignKey,
    Check,
    NotNull,
    /// The value is not of the column's type, or does not fit in it.
    Type,
    /// A trigger's own refusal, written for people.
    Raised(String),
    /// A foreign key itself leads nowhere, so no row of its table can be changed.
    #[cfg_attr(not(feature = "sqlite"), allow(dead_code))]
    BrokenForeignKey,
    /// A delete cascades through more levels than the database will follow.
    #[cfg_attr(not(feature = "mysql"), allow(dead_code))]
    CascadeTooDeep,
    /// No row security policy lets the database user write this row.
    #[cfg_attr(not(feature = "postgres"), allow(dead_code))]
    RowSecurity,
}

impl ConstraintKind {
    /// The problem, where it is the same whatever was being written.
    pub fn own_problem(&self) -> Option<Problem> {
        match self {
            Self::Raised(message) => Some(Problem::Raised { message: message.clone() }),
            Self::BrokenForeignKey => Some(Problem::BrokenForeignKey),
            Self::CascadeTooDeep => Some(Problem::CascadeTooDeep),
            Self::RowSecurity => Some(Problem::RowSecurity),
            Self::Unique | Self::ForeignKey | Self::Check | Self::NotNull | Self::Type => None,
        }
    }
}

/// An engine's reading of one of its error codes.
pub(super) enum Verdict {
    #[cfg_attr(not(any(feature = "postgres", feature = "mysql")), allow(dead_code))]
    Deadlock,
    Unavailable,
    Denied,
    Broke(ConstraintKind, Option<String>),
    Unknown,
}

impl DbError {
    pub(super) fn classify(
        error: sqlx::Error,
        judge: fn(&dyn sqlx::error::DatabaseError) -> Verdict,
    ) -> Self {
        use sqlx::Error::{Database, Io, PoolClosed, PoolTimedOut, Tls, WorkerCrashed};
        match &error {
            Io(_) | Tls(_) | PoolTimedOut | PoolClosed | WorkerCrashed => Self::Unavailable(error),
            Database(cause) => match judge(cause.as_ref()) {
                Verdict::Unavailable => Self::Unavailable(error),
                Verdict::Deadlock => Self::Deadlock(error),
                Verdict::Denied => Self::Denied(error),
                Verdict::Broke(rule, subject) => {
                    Self::Refused(Violation { rule, subject, detail: cause.message().into() })
                }
                Verdict::Unknown => Self::Other(error),
            },
            _ => Self::Other(error),
        }
    }

    /// A refusal that Putlog concluded, and that no error of the engine reported as one.
    pub(super) fn refused(rule: ConstraintKind, detail: impl Into<String>) -> Self {
        Self::Refused(Violation { rule, detail: detail.into(), subject: None })
    }

    /// The engine's own words, for a developer.
    pub fn cause(&self) -> String {
        match self {
            Self::Other(sqlx::Error::Database(cause)) => cause.message().into(),
            Self::Refused(violation) => violation.detail.clone(),
            _ => self.to_string(),
        }
    }

    /// Whether it says nothing about the statement, so that the same one may work later.
    pub fn is_passing(&self) -> bool {
        use DbError::{Cancelled, Crowded, Deadlock, TimedOut, Unavailable};
        matches!(self, Unavailable(_) | Deadlock(_) | Crowded | TimedOut(_) | Cancelled)
    }

    pub fn broke(&self, rule: &ConstraintKind) -> bool {
        matches!(self, Self::Refused(violation) if violation.rule == *rule)
    }
}

/// Putlog's own statements select such types as text. A hook's may not.
#[cfg(any(feature = "postgres", feature = "mysql"))]
pub(super) fn needs_cast(type_name: &str) -> sqlx::Error {
    sqlx::Error::Decode(format!("cast a value of type {type_name} to text to select it").into())
}

impl From<DbError> for crate::Error {
    fn from(error: DbError) -> Self {
        Self::new(error.to_string())
    }
}
