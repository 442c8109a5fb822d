//! Exports records to files and imports them from files.
//!
//! This module has the options that [`Putlog::export`](crate::Putlog::export) and
//! [`Putlog::import`](crate::Putlog::import) take, and the report that an import returns.

mod csv;
mod error;
pub(crate) mod export;
mod formula;
pub(crate) mod import;

pub(crate) use error::TransferError;
pub use export::{Export, Format};
pub use import::{DateOrder, DecimalMark, Import, Rejection, Report};
