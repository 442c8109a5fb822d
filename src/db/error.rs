//! What can go wrong in a statement, sorted by what the caller can do about it.

#[derive(Debug, thiserror::Error)]
pub enum DbError {
    /// Down, locked or out of connections: the same request may work later.
    #[error("the database is not answering: {0}")]
    Unavailable(#[source] sqlx::Error),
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
    pub rule: Rule,
    /// The engine's message, which may quote SQL and other rows. Not for the screen.
    pub(super) detail: String,
    /// The constraint or column at fault, where the engine reports it apart from the message.
    #[cfg_attr(not(any(feature = "sqlite", feature = "postgres")), allow(dead_code))]
    pub(super) subject: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Rule {
    Unique,
    ForeignKey,
    Check,
    NotNull,
    /// The value is not of the column's type, or does not fit in it.
    Type,
    /// A trigger's own refusal, written for people.
    Raised(String),
}

/// An engine's reading of one of its error codes.
pub(super) enum Verdict {
    Unavailable,
    Denied,
    Broke(Rule, Option<String>),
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
                Verdict::Denied => Self::Denied(error),
                Verdict::Broke(rule, subject) => {
                    Self::Refused(Violation { rule, subject, detail: cause.message().into() })
                }
                Verdict::Unknown => Self::Other(error),
            },
            _ => Self::Other(error),
        }
    }

    pub fn broke(&self, rule: &Rule) -> bool {
        matches!(self, Self::Refused(violation) if violation.rule == *rule)
    }
}
