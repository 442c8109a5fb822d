//! The error type of exports and imports.

use crate::access::HookError;
use crate::common::Message;
use crate::db::DbError;
use crate::write::{Retryable, WriteError};

/// Why an export or an import failed as a whole. A rejected row is not an error.
#[derive(Debug)]
pub(crate) enum TransferError {
    /// The file or an option is invalid. The message tells the user what to change.
    Invalid(Message),
    /// The file, or something in it, exceeds a size limit.
    TooLarge(Message),
    /// The database, a hook or the file system failed.
    Failed(WriteError),
}

impl Retryable for TransferError {
    fn is_worth_retrying(&self) -> bool {
        matches!(self, Self::Failed(error) if error.is_worth_retrying())
    }
}

impl From<Message> for TransferError {
    fn from(message: Message) -> Self {
        Self::Invalid(message)
    }
}

/// Converts each of these error types into `TransferError::Failed`.
macro_rules! impl_from_as_failed {
    ($($source:ty),*) => {$(
        impl From<$source> for TransferError {
            fn from(error: $source) -> Self {
                Self::Failed(error.into())
            }
        }
    )*};
}

impl_from_as_failed!(WriteError, DbError, HookError, std::io::Error);

/// Runs blocking work on tokio's blocking pool, and turns a panic in it into an error.
pub(super) async fn run_blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, TransferError> + Send + 'static,
) -> Result<T, TransferError> {
    tokio::task::spawn_blocking(work).await.map_err(HookError::fail)?
}
