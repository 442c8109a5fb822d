//! An opened import file: the layout that suits it best, its headings, and its rows in batches.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use tokio::sync::mpsc;

use super::errors::{empty_file, unreadable};
use super::heading::HeadingRow;
use super::layout::{FileLayout, FileRowReader, LayoutCandidates};
use crate::access::Access;
use crate::common::Message;
use crate::scaffold::Scaffold;
use crate::transfer::error::run_blocking;
use crate::transfer::import::names::known_names;
use crate::transfer::import::options::Import;
use crate::transfer::import::row::ImportRow;
use crate::transfer::{TransferError, csv};

// A batch ends when it reaches any of these limits. The limit on cells keeps the batch's SQL
// statements within what every engine accepts.
const BATCH_CELLS: usize = 2_500;
const BATCH_BYTES: usize = 1 << 20;
const BATCH_ROWS: usize = 300;

pub type RowBatches = mpsc::Receiver<Result<Vec<ImportRow>, TransferError>>;

/// A file whose format and headings are known.
pub struct ImportFile {
    reader: FileRowReader,
    pub headings: Vec<String>,
    /// The number of the row that has the headings.
    heading_row: u64,
    /// The first non-empty cell under each heading, among the rows at the top of the file.
    pub examples: Vec<String>,
    /// The names of a workbook's visible sheets. It is empty for a text file.
    pub sheets: Vec<String>,
    pub sheet_tie: Option<SheetTie>,
    /// Whether the headings have a space after each separator, in which case the cells do too.
    has_space_after_separator: bool,
}

/// Two sheets whose headings match equally many of the scaffold's columns, so that the user must
/// choose one.
pub struct SheetTie {
    /// The sheet that is read until the user has chosen.
    pub chosen: String,
    pub runner_up: String,
}

/// A layout under which the file could be read, and the headings that it gives.
struct LayoutTrial {
    reader: FileRowReader,
    heading: HeadingRow,
}

impl ImportFile {
    /// Opens a file and finds its headings. The format is detected from the content, not the name.
    pub(crate) async fn open(
        path: &Path,
        access: &Access,
        scaffold: &Scaffold,
        options: &Import,
    ) -> Result<Self, TransferError> {
        let path = path.to_owned();
        let options = options.clone();
        let known_names = known_names(scaffold);
        let max_bytes = access.site.settings().limits.import_bytes;
        run_blocking(move || Self::open_with_best_layout(&path, &options, &known_names, max_bytes))
            .await
    }

    /// Tries each candidate layout, and takes the first of those whose headings score highest.
    fn open_with_best_layout(
        path: &Path,
        options: &Import,
        known_names: &HashSet<String>,
        max_bytes: u64,
    ) -> Result<Self, TransferError> {
        let LayoutCandidates { layouts, sheets } =
            LayoutCandidates::detect(path, options, max_bytes)?;
        let mut trials = Vec::new();
        let mut first_error = None;
        for layout in layouts {
            let reader = FileRowReader { path: path.to_owned(), layout };
            match HeadingRow::find(&reader, known_names, options.heading_row) {
                Ok(heading) => trials.push(LayoutTrial { reader, heading }),
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        trials.sort_by_key(|trial| Reverse(trial.heading.score));
        // If no readable layout gives a heading that matches a column, then a layout that failed
        // was probably the right one, and its error is the most useful.
        if trials.first().is_none_or(|best| best.heading.score.known_names == 0)
            && let Some(error) = first_error
        {
            return Err(error);
        }
        let sheet_tie = find_sheet_tie(&trials);
        let LayoutTrial { reader, heading } = trials.into_iter().next().ok_or_else(empty_file)?;
        let cells = &heading.row.cells;
        Ok(Self {
            reader,
            headings: cells.iter().map(|cell| cell.text().into()).collect(),
            heading_row: heading.row.number,
            examples: heading.examples,
            sheets,
            sheet_tie,
            has_space_after_separator: cells.len() > 1
                && cells[1..].iter().all(|cell| cell.text().starts_with(' ')),
        })
    }

    /// Starts a thread that reads the non-blank rows below the headings, one batch ahead.
    pub(crate) fn read_batches(&self) -> RowBatches {
        let (sender, receiver) = mpsc::channel(1);
        let reader = self.reader.clone();
        let heading_row = self.heading_row;
        let heading_count = self.headings.len();
        let strips_spaces = self.has_space_after_separator && self.is_delimited();
        tokio::task::spawn_blocking(move || {
            let mut batch = Vec::new();
            let mut batch_bytes = 0;
            let mut add_row = |row: ImportRow| {
                if row.number > heading_row && !row.is_blank() {
                    batch_bytes += row.cells.iter().map(|cell| cell.text().len()).sum::<usize>();
                    batch.push(if strips_spaces { row.strip_separator_spaces() } else { row });
                }
                let max_rows = BATCH_ROWS.min(BATCH_CELLS.div_ceil(heading_count));
                if batch.len() < max_rows && batch_bytes < BATCH_BYTES {
                    return ControlFlow::Continue(());
                }
                batch_bytes = 0;
                let sent = sender.blocking_send(Ok(std::mem::take(&mut batch)));
                if sent.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            };
            // A parser's panic would close the channel, which looks like the end of the file.
            let outcome = catch_unwind(AssertUnwindSafe(|| reader.for_each_row(&mut add_row)))
                .unwrap_or_else(|_| Err(unreadable("it is damaged")));
            let _ = sender.blocking_send(outcome.map(|()| batch));
        });
        receiver
    }

    /// Describes how the file is read, so that the user can spot a wrong guess.
    pub fn description(&self) -> Message {
        let message = match &self.reader.layout {
            FileLayout::Delimited { encoding, separator } => Message::new("import-read-text")
                .with("encoding", encoding.name())
                .with("separator", csv::separator_name(*separator)),
            FileLayout::Json { encoding, .. } => {
                Message::new("import-read-json").with("encoding", encoding.name())
            }
            #[cfg(feature = "xlsx")]
            FileLayout::Sheet(name) => {
                Message::new("import-read-sheet").with("sheet", name.as_str())
            }
        };
        message.with("row", self.heading_row.to_string())
    }

    /// Returns whether this is CSV, or a similar format with another separator.
    pub fn is_delimited(&self) -> bool {
        matches!(self.reader.layout, FileLayout::Delimited { .. })
    }

    /// Returns whether the file's format normally has decimal points, and not decimal commas.
    pub(in crate::transfer::import) fn expects_decimal_points(&self) -> bool {
        matches!(
            self.reader.layout,
            FileLayout::Delimited { separator: b',', .. } | FileLayout::Json { .. }
        )
    }
}

/// Returns the two best sheets if they name equally many columns. `trials` has the best first.
fn find_sheet_tie(trials: &[LayoutTrial]) -> Option<SheetTie> {
    let [best, second, ..] = trials else {
        return None;
    };
    let known_names = best.heading.score.known_names;
    if known_names == 0 || known_names != second.heading.score.known_names {
        return None;
    }
    Some(SheetTie {
        chosen: best.reader.sheet_name()?.into(),
        runner_up: second.reader.sheet_name()?.into(),
    })
}
