//! Exports records as CSV, JSON or XLSX. They are read from one database snapshot, and the file is
//! streamed in chunks.

mod chunks;
mod column;
mod job;
mod options;
mod text;
#[cfg(feature = "xlsx")]
mod xlsx;

pub use chunks::ExportChunks;
pub use job::ExportJob;
pub use options::{Export, Format};
