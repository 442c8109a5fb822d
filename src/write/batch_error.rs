//! The errors of a write that covers many records, such as a bulk edit or an undo.

use super::{RejectionReason, Retryable, WriteError};
use crate::scaffold::Scaffold;

/// A batch stops after this many refused records, since nobody would read about more.
pub(super) const MAX_REFUSED: usize = 20;

/// Why a batch was rolled back.
#[derive(Debug)]
pub enum BatchError {
    /// The selection no longer has the number of records that the user was shown.
    CountChanged,
    /// Some records could not be changed, for reasons that the user can be told.
    Refused {
        records: Vec<RefusedRecord>,
        /// The batch stopped at [`MAX_REFUSED`], so there may be more.
        is_cut_short: bool,
    },
    /// The batch failed as a whole.
    Write(WriteError),
}

/// A record that could not be changed, and why.
#[derive(Debug)]
pub struct RefusedRecord {
    /// The record's label. `None` if no single record is at fault, or it cannot be named.
    pub label: Option<String>,
    pub reasons: Vec<RejectionReason>,
}

impl BatchError {
    /// Reports the refused records that a batch has collected.
    pub(super) fn from_refusals(records: Vec<RefusedRecord>) -> Self {
        Self::Refused { is_cut_short: records.len() >= MAX_REFUSED, records }
    }

    /// Reports `error` as a refusal of the record with this label, if it is an error that the user
    /// can be told about. Otherwise it is passed on as it is.
    pub(super) fn for_record(
        scaffold: &Scaffold,
        label: Option<String>,
        error: WriteError,
    ) -> Self {
        match error.reasons(scaffold) {
            Ok(reasons) => Self::from_refusals(vec![RefusedRecord { label, reasons }]),
            Err(error) => Self::Write(error),
        }
    }
}

impl Retryable for BatchError {
    fn is_worth_retrying(&self) -> bool {
        matches!(self, Self::Write(error) if error.is_worth_retrying())
    }
}

impl<E: Into<WriteError>> From<E> for BatchError {
    fn from(error: E) -> Self {
        Self::Write(error.into())
    }
}
