//! The error that setting Putlog up can end in.

use crate::db::DbError;

/// Why Putlog could not start, or could not change a user.
///
/// Its message says what to do, and never holds a password.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into() }
    }
}

impl From<DbError> for Error {
    fn from(error: DbError) -> Self {
        Self::new(error.to_string())
    }
}
