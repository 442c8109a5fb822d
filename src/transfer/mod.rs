//! Records in files: the choices for an export or an import, and what an import reports.
//!
//! [`Putlog::export`](crate::Putlog::export) and [`Putlog::import`](crate::Putlog::import) take these.

mod csv;
pub(crate) mod export;
mod formula;
pub(crate) mod import;

pub use export::{Export, Format};
pub use import::{DateOrder, DecimalMark, Import, Rejection, Report};

use crate::access::HookError;
use crate::common::Message;
use crate::db::DbError;
use crate::write::{Retryable, WriteError};

/// Why a file was not made, or not read.
#[derive(Debug)]
pub(crate) enum TransferError {
    /// The file or a choice is at fault.
    Unfit(Message),
    TooLarge(Message),
    Failed(WriteError),
}

impl Retryable for TransferError {
    fn is_worth_retrying(&self) -> bool {
        matches!(self, Self::Failed(error) if error.is_worth_retrying())
    }
}

impl From<Message> for TransferError {
    fn from(message: Message) -> Self {
        Self::Unfit(message)
    }
}

macro_rules! failed_from {
    ($($source:ty),*) => {$(
        impl From<$source> for TransferError {
            fn from(error: $source) -> Self {
                Self::Failed(error.into())
            }
        }
    )*};
}

failed_from!(WriteError, DbError, HookError, std::io::Error);

/// Runs what would hold up the async threads.
async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, TransferError> + Send + 'static,
) -> Result<T, TransferError> {
    tokio::task::spawn_blocking(work).await.map_err(HookError::fail)?
}
