//! The error that the host's hooks, closures and action handlers return.

use std::error::Error;
use std::fmt;

use crate::db::DbError;
use crate::value::Problem;

/// Stops a request, and rolls back its transaction.
///
/// [`HookError::at`] and [`HookError::reject`] are refusals, which the user reads. Any other error
/// converts with `?` into a failure: it is logged, and the user gets a 500.
///
/// ```
/// use putlog::{HookError, Record};
///
/// fn validate(order: &Record) -> Result<(), HookError> {
///     let price: f64 = order.get_as("price")?; // A failure, if it is not a number.
///     if price > 500.0 { Err(HookError::at("price", "Ask a manager first.")) } else { Ok(()) }
/// }
/// ```
#[derive(Debug)]
pub struct HookError(HookErrorKind);

#[derive(Debug)]
enum HookErrorKind {
    Refusal(Refusal),
    Failure(Box<dyn Error + Send + Sync>),
}

/// An error that the user caused and gets to read, as opposed to a failure of the code.
#[derive(Debug)]
pub struct Refusal {
    /// The column whose field shows the message. `None` means the record as a whole.
    pub column: Option<String>,
    pub problem: Problem,
}

impl HookError {
    /// Refuses, with a message that is shown at a column's field.
    pub fn at(column: &str, message: impl Into<String>) -> Self {
        Self::invalid_value(column, Problem::Raised { message: message.into() })
    }

    /// Refuses, with a message about the record or the request as a whole.
    pub fn reject(message: impl Into<String>) -> Self {
        Self(HookErrorKind::Refusal(Refusal {
            column: None,
            problem: Problem::Raised { message: message.into() },
        }))
    }

    /// Fails with a 500. The cause is logged, and the user does not see it.
    pub fn fail(cause: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        Self(HookErrorKind::Failure(cause.into()))
    }

    /// Refuses, with one of Putlog's validation messages at a column's field.
    pub(super) fn invalid_value(column: &str, problem: Problem) -> Self {
        Self(HookErrorKind::Refusal(Refusal { column: Some(column.into()), problem }))
    }

    /// Returns the refusal, or gives the error back if it is a failure.
    pub(crate) fn into_refusal(self) -> Result<Refusal, Self> {
        match self.0 {
            HookErrorKind::Refusal(refusal) => Ok(refusal),
            HookErrorKind::Failure(_) => Err(self),
        }
    }

    /// Returns the cause of the failure, or gives the error back if it is a refusal.
    pub(crate) fn into_failure(self) -> Result<Box<dyn Error + Send + Sync>, Self> {
        match self.0 {
            HookErrorKind::Failure(cause) => Ok(cause),
            HookErrorKind::Refusal(_) => Err(self),
        }
    }

    /// Returns the database error that caused the failure, or gives any other error back.
    pub(crate) fn into_database_error(self) -> Result<DbError, Self> {
        self.into_failure()?.downcast().map(|error| *error).map_err(Self::fail)
    }
}

impl<E: Error + Send + Sync + 'static> From<E> for HookError {
    fn from(error: E) -> Self {
        Self::fail(error)
    }
}

impl fmt::Display for HookError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            HookErrorKind::Refusal(Refusal { problem: Problem::Raised { message }, .. }) => {
                formatter.write_str(message)
            }
            HookErrorKind::Refusal(refusal) => write!(formatter, "{refusal:?}"),
            HookErrorKind::Failure(cause) => cause.fmt(formatter),
        }
    }
}
