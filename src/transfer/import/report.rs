//! What an import did, or would do.

use std::borrow::Cow;
use std::{fmt, io};

use serde::{Deserialize, Serialize};

use crate::files::Spool;
use crate::transfer::csv::add_line;
use crate::transfer::formula;

/// How many rejections, and how many rows of each other kind, are kept to be shown.
const MAX_SHOWN: usize = 100;
const MAX_EXAMPLES: usize = 10;

/// The outcome of an import. Its counts are of rows.
///
/// ```
/// # fn tell(report: putlog::transfer::Report) -> std::io::Result<()> {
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
    pub(crate) reading: String,
    pub(crate) examples: Vec<Example>,
    shown: Vec<Rejection>,
    all: Spool<Rejection>,
}

/// Why one row cannot be saved. A row can have several.
///
/// ```
/// # fn tell(report: putlog::transfer::Report) {
/// for rejection in report.rejections() {
///     eprintln!("row {}: {}", rejection.row, rejection.cause);
/// }
/// # }
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Rejection {
    /// The row's number, as a spreadsheet shows it. In JSON, the object's place from 1.
    pub row: u64,
    /// The heading at fault. It is empty where the row as a whole is.
    pub column: String,
    /// What the cell has. It is empty for a secret.
    pub value: String,
    /// What is wrong.
    pub cause: String,
}

/// A row that is created or changed, as it was understood.
#[derive(Serialize)]
pub(crate) struct Example {
    pub row: u64,
    /// None for a new record.
    pub label: Option<String>,
    /// Each column's label, with its old text and its new.
    pub values: Vec<(String, String, String)>,
}

impl Report {
    /// The rows that make a new record.
    pub fn created(&self) -> u64 {
        self.created
    }

    /// The rows that change a record.
    pub fn changed(&self) -> u64 {
        self.changed
    }

    /// The rows that say what their record has already.
    pub fn unchanged(&self) -> u64 {
        self.unchanged
    }

    /// The rows that cannot be saved.
    pub fn rejected(&self) -> u64 {
        self.rejected
    }

    /// Whether the import was committed. It is not in a dry run, nor with a rejected row unless those are skipped.
    pub fn is_saved(&self) -> bool {
        self.is_saved
    }

    /// How the file was read, in a sentence: its encoding, separator or sheet, and its heading row.
    pub fn reading(&self) -> &str {
        &self.reading
    }

    /// The first hundred rejections.
    pub fn rejections(&self) -> &[Rejection] {
        &self.shown
    }

    /// Writes all the rejections as CSV.
    ///
    /// # Errors
    ///
    /// When `output` fails.
    pub fn write_rejections(self, mut output: impl io::Write) -> io::Result<()> {
        output.write_all("\u{FEFF}row,column,value,cause\n".as_bytes())?;
        for rejection in self.all.into_items()? {
            let (Rejection { row, column, value, cause }, mut line) = (rejection?, Vec::new());
            let texts = [&column, &value, &cause].map(|text| formula::guard(text));
            add_line(&mut line, b',', [Cow::from(row.to_string())].into_iter().chain(texts));
            output.write_all(&line)?;
        }
        output.flush()
    }

    pub(super) fn reject(&mut self, rejections: Vec<Rejection>) -> io::Result<()> {
        self.rejected += 1;
        for rejection in rejections {
            self.all.push(&rejection)?;
            if self.shown.len() < MAX_SHOWN {
                self.shown
                    .insert(self.shown.partition_point(|own| own.row <= rejection.row), rejection);
            }
        }
        Ok(())
    }

    pub(super) fn accept(&mut self, is_new: bool, example: impl FnOnce() -> Example) {
        let count = if is_new { &mut self.created } else { &mut self.changed };
        *count += 1;
        if *count <= MAX_EXAMPLES as u64 {
            self.examples.push(example());
        }
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = [self.created, self.changed, self.unchanged, self.rejected];
        formatter
            .debug_struct("Report")
            .field("counts", &counts)
            .field("rejections", &self.shown)
            .finish_non_exhaustive()
    }
}
