//! The errors that the readers of all file formats share.

use crate::common::Message;
use crate::transfer::TransferError;

/// The most columns that a file may have.
pub const MAX_HEADINGS: usize = 2_000;

pub fn empty_file() -> TransferError {
    Message::new("import-empty").into()
}

pub fn too_many_headings() -> TransferError {
    Message::new("import-too-wide").with("limit", MAX_HEADINGS).into()
}

pub fn unreadable(cause: impl ToString) -> TransferError {
    Message::new("import-unreadable").with("cause", cause.to_string()).into()
}
