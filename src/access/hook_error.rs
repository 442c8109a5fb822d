//! How a hook says no, or fails.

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
///     let price: f64 = order.get("price")?.text().parse()?; // A failure, if it is no number.
///     if price > 500.0 { Err(HookError::at("price", "Ask a manager first.")) } else { Ok(()) }
/// }
/// ```
#[derive(Debug)]
pub struct HookError(Cause);

#[derive(Debug)]
enum Cause {
    Refusal(Refusal),
    Failure(Box<dyn Error + Send + Sync>),
}

#[derive(Debug)]
pub struct Refusal {
    pub column: Option<String>,
    pub problem: Problem,
}

impl HookError {
    /// Refuses, with a message at a column's field.
    pub fn at(column: &str, message: impl Into<String>) -> Self {
        Self::unfit(column, Problem::Raised { message: message.into() })
    }

    /// Refuses, with a message about the record or the request as a whole.
    pub fn reject(message: impl Into<String>) -> Self {
        Self(Cause::Refusal(Refusal {
            column: None,
            problem: Problem::Raised { message: message.into() },
        }))
    }

    /// Fails, with a cause that only the log gets.
    pub fn fail(cause: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        Self(Cause::Failure(cause.into()))
    }

    pub(crate) fn unfit(column: &str, problem: Problem) -> Self {
        Self(Cause::Refusal(Refusal { column: Some(column.into()), problem }))
    }

    /// The refusal that this is, or else this failure again.
    pub(crate) fn refusal(self) -> Result<Refusal, Self> {
        match self.0 {
            Cause::Refusal(refusal) => Ok(refusal),
            Cause::Failure(_) => Err(self),
        }
    }

    /// The database's error, if that is what it failed with.
    pub(crate) fn database_error(self) -> Result<DbError, Self> {
        match self.0 {
            Cause::Failure(cause) => cause.downcast().map(|error| *error).map_err(Self::fail),
            Cause::Refusal(_) => Err(self),
        }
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
            Cause::Refusal(Refusal { problem: Problem::Raised { message }, .. }) => {
                formatter.write_str(message)
            }
            Cause::Refusal(refusal) => write!(formatter, "{refusal:?}"),
            Cause::Failure(cause) => cause.fmt(formatter),
        }
    }
}
