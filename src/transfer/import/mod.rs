//! Imports records from a CSV, JSON or XLSX file, in four steps.
//!
//! 1. `ImportFile` detects the file's format and finds its row of headings.
//! 2. `ColumnMapping` matches the headings to the scaffold's columns.
//! 3. `FormatScan` reads all the rows once, to detect how dates and numbers are written.
//! 4. `Importer` reads them again and writes them in one transaction, or does a dry run.
//!
//! Throughout, a "heading" is a column of the file, and a "column" is a column of the scaffold. A
//! `heading_index` is a heading's position, which is also its cell's position in each row. A
//! "parent" is the record that a foreign key refers to. A cell can name it by its key, or by its
//! label, such as `Acme Ltd`.

mod bloom;
mod cell_format;
mod converter;
mod date;
mod evidence;
mod file;
mod importer;
mod labels;
mod lookup;
mod mapping;
mod names;
mod options;
mod report;
mod row;
mod run;
mod scan;

pub(crate) use file::ImportFile;
pub(crate) use importer::Importer;
pub(crate) use mapping::ColumnMapping;
pub(crate) use names::importable_columns;
pub(crate) use options::HeadingMapping;
pub use options::{DateOrder, DecimalMark, Import};
pub use report::{Rejection, Report};
pub(crate) use scan::{Ambiguity, FormatScan};
