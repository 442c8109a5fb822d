//! Reads records from a file: opens it, matches its headings, surveys its cells, and then writes.

mod bloom;
mod date;
mod labels;
mod lookup;
mod options;
mod plan;
mod reading;
mod report;
mod row;
mod run;
mod source;
mod spelling;
mod survey;

pub use options::{DateOrder, DecimalMark, Import};
pub(crate) use plan::ColumnMapping;
pub use report::{Rejection, Report};
pub(crate) use run::Importer;
pub(crate) use source::ImportFile;
pub(crate) use survey::{Ambiguity, FormatScan};
