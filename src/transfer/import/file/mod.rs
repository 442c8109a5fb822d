//! Opens a file to import, whatever its format, finds its headings, and reads its rows.

mod delimited;
mod encoding;
mod errors;
mod heading;
mod import_file;
mod json;
mod layout;
#[cfg(feature = "xlsx")]
mod xlsx;

pub use import_file::ImportFile;
