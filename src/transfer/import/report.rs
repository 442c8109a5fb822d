//! The report of what an import did, or in a dry run would do.

use std::borrow::Cow;
use std::{fmt, io};

use serde::{Deserialize, Serialize, Serializer};

use crate::files::Spool;
use crate::transfer::csv::write_line;
use crate::transfer::formula;

/// How many rejections are kept in memory to be shown.
const MAX_SHOWN_REJECTIONS: usize = 100;
/// How many created rows are previewed, and how many changed rows.
const MAX_PREVIEWS: usize = 10;

/// The outcome of an import. Its counts are of rows.
///
/// ```
/// # fn print(report: putlog::transfer::Report) -> std::io::Result<()> {
/// if report.is_saved() {
///     println!("{} created, {} changed", report.created(), report.changed());
/// }
/// report.write_rejections(std::io::stderr())
/// # }
/// ```
#[derive(Default)]
pub struct Report {
    pub(crate) created: u64,
    pub(crate) changed: u64,
    pub(crate) unchanged: u64,
    pub(crate) rejected: u64,
    pub(crate) is_saved: bool,
    pub(crate) file_description: String,
    /// The first few created rows and changed rows.
    pub(crate) previews: Vec<RowPreview>,
    first_rejections: Vec<Rejection>,
    all_rejections: Spool<Rejection>,
}

/// A reason why a row cannot be saved. One row can have several.
///
/// ```
/// # fn print(report: putlog::transfer::Report) {
/// for rejection in report.rejections() {
///     eprintln!("row {}: {}", rejection.row, rejection.cause);
/// }
/// # }
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Rejection {
    /// The row's number, as a spreadsheet shows it. In JSON, the object's position, counting from
    /// 1.
    pub row: u64,
    /// The heading of the cell at fault. It is empty if the fault is with the whole row.
    pub column: String,
    /// The cell's text. It is empty for a secret column.
    pub value: String,
    /// A sentence that says what is wrong.
    pub cause: String,
}

/// A created or changed row, shown so that the user can check how it was understood.
#[derive(Serialize)]
pub(crate) struct RowPreview {
    pub row: u64,
    /// The label of the changed record, or `None` for a new one.
    pub label: Option<String>,
    pub values: Vec<ValuePreview>,
}

/// One column's value before and after a row is imported.
pub(crate) struct ValuePreview {
    pub column_label: String,
    pub old: String,
    pub new: String,
}

/// Templates unpack it as `[label, old, new]`.
impl Serialize for ValuePreview {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        [&self.column_label, &self.old, &self.new].serialize(serializer)
    }
}

impl Report {
    /// Returns how many rows create a record.
    pub fn created(&self) -> u64 {
        self.created
    }

    /// Returns how many rows change a record.
    pub fn changed(&self) -> u64 {
        self.changed
    }

    /// Returns how many rows equal their stored record.
    pub fn unchanged(&self) -> u64 {
        self.unchanged
    }

    /// Returns how many rows cannot be saved.
    pub fn rejected(&self) -> u64 {
        self.rejected
    }

    /// Returns whether the import was committed. A dry run never is. Nor is an import with a
    /// rejected row, unless [`Import::skip_bad_rows`](super::Import::skip_bad_rows) is set.
    pub fn is_saved(&self) -> bool {
        self.is_saved
    }

    /// Returns a sentence on how the file was read: its encoding, separator or sheet, and its
    /// heading row.
    pub fn reading(&self) -> &str {
        &self.file_description
    }

    /// Returns the first hundred rejections.
    pub fn rejections(&self) -> &[Rejection] {
        &self.first_rejections
    }

    /// Writes all the rejections as CSV.
    ///
    /// # Errors
    ///
    /// When `output` fails.
    pub fn write_rejections(self, mut output: impl io::Write) -> io::Result<()> {
        output.write_all("\u{FEFF}row,column,value,cause\n".as_bytes())?;
        for rejection in self.all_rejections.into_items()? {
            let Rejection { row, column, value, cause } = rejection?;
            let mut line = Vec::new();
            let texts = [&column, &value, &cause].map(|text| formula::escape(text));
            write_line(&mut line, b',', [Cow::from(row.to_string())].into_iter().chain(texts));
            output.write_all(&line)?;
        }
        output.flush()
    }

    /// Counts one rejected row, and records its reasons.
    pub(super) fn add_rejected(&mut self, rejections: Vec<Rejection>) -> io::Result<()> {
        self.rejected += 1;
        for rejection in rejections {
            self.all_rejections.push(&rejection)?;
            if self.first_rejections.len() < MAX_SHOWN_REJECTIONS {
                // A row that was put off to a later pass is rejected out of order, so the list is
                // kept sorted.
                let position =
                    self.first_rejections.partition_point(|other| other.row <= rejection.row);
                self.first_rejections.insert(position, rejection);
            }
        }
        Ok(())
    }

    /// Counts one created or changed row. `preview` is called only for the first few.
    pub(super) fn add_accepted(&mut self, is_new: bool, preview: impl FnOnce() -> RowPreview) {
        let count = if is_new { &mut self.created } else { &mut self.changed };
        *count += 1;
        if *count <= MAX_PREVIEWS as u64 {
            self.previews.push(preview());
        }
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = [self.created, self.changed, self.unchanged, self.rejected];
        formatter
            .debug_struct("Report")
            .field("counts", &counts)
            .field("rejections", &self.first_rejections)
            .finish_non_exhaustive()
    }
}
