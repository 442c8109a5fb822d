//! Opens a file of any format, finds its heading, and reads its rows as often as needed.

mod delimited;
mod encoding;
mod json;
#[cfg(feature = "xlsx")]
mod xlsx;

use std::collections::HashSet;
use std::fs::File;
use std::io::Read;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use tokio::sync::mpsc;

use super::Import;
use super::plan::{known_names, squeezed};
use super::row::Row;
use crate::access::Access;
use crate::common::Message;
use crate::scaffold::Scaffold;
use crate::transfer::{TransferError, blocking, csv};

/// How many rows are looked at for the heading.
const TOP: usize = 30;
/// A batch ends at any of these three. The cells keep its statements within every engine's limits.
const BATCH_CELLS: usize = 2_500;
const BATCH_BYTES: usize = 1 << 20;
const BATCH_ROWS: usize = 300;
const MAX_HEADINGS: usize = 2_000;

type Visit<'a> = &'a mut dyn FnMut(Row) -> ControlFlow<()>;
/// How many columns a row names, and how many cells it has.
type Score = (usize, usize);
pub type Batches = mpsc::Receiver<Result<Vec<Row>, TransferError>>;

pub struct ImportFile {
    reader: Reader,
    pub headings: Vec<String>,
    pub heading_row: u64,
    /// The first cell with something in it under each heading.
    pub examples: Vec<String>,
    /// A workbook's sheets.
    pub sheets: Vec<String>,
    /// The sheet that is read, and another that fits as well.
    pub twin_sheets: Option<[String; 2]>,
    /// The heading has a space after each separator, so the cells do too.
    is_spaced: bool,
}

#[derive(Clone)]
struct Reader {
    path: PathBuf,
    layout: Layout,
}

#[derive(Clone)]
enum Layout {
    Delimited(&'static Encoding, u8),
    Json(&'static Encoding, Vec<String>),
    #[cfg(feature = "xlsx")]
    Sheet(String),
}

impl ImportFile {
    /// The format goes by what is in the file, and not by its name.
    pub(crate) async fn open(
        path: &Path,
        (access, scaffold): (&Access, &Scaffold),
        options: &Import,
    ) -> Result<Self, TransferError> {
        let (path, options, known) = (path.to_owned(), options.clone(), known_names(scaffold));
        let limit = access.site.settings().limits.import_bytes;
        blocking(move || {
            let (layouts, sheets) = layouts(&path, &options, limit)?;
            let readers = layouts.into_iter().map(|layout| Reader { path: path.clone(), layout });
            let found =
                readers.map(|reader| Self::find_heading(reader, &known, options.heading_row));
            Ok(Self { sheets, ..Self::best(found)? })
        })
        .await
    }

    /// Of the ways to read a file, the first that names the most columns. Where none names any,
    /// the way that failed was probably the right one.
    fn best(
        tried: impl Iterator<Item = Result<(Self, Score), TransferError>>,
    ) -> Result<Self, TransferError> {
        let (found, failed): (Vec<_>, Vec<_>) = tried.partition(Result::is_ok);
        let mut found = Vec::from_iter(found.into_iter().flatten());
        found.sort_by_key(|(_, score)| std::cmp::Reverse(*score));
        let twins = match found.as_slice() {
            [(one, (named @ 1.., _)), (other, (same, _)), ..] if named == same => {
                one.sheet().zip(other.sheet())
            }
            _ => None,
        };
        let (twin_sheets, failure) =
            (twins.map(<[String; 2]>::from), failed.into_iter().find_map(Result::err));
        match (found.into_iter().next(), failure) {
            (None | Some((_, (0, _))), Some(error)) => Err(error),
            (best, _) => best.map(|(source, _)| Self { twin_sheets, ..source }).ok_or_else(empty),
        }
    }

    fn sheet(&self) -> Option<String> {
        match &self.reader.layout {
            #[cfg(feature = "xlsx")]
            Layout::Sheet(name) => Some(name.clone()),
            _ => None,
        }
    }

    /// The rows below the heading, less the blank ones. A thread reads ahead by one batch.
    pub(crate) fn batches(&self) -> Batches {
        let ((sender, receiver), reader) = (mpsc::channel(1), self.reader.clone());
        let (heading_row, width) = (self.heading_row, self.headings.len());
        let is_spaced = self.is_spaced && self.is_delimited();
        tokio::task::spawn_blocking(move || {
            let (mut batch, mut bytes) = (Vec::new(), 0);
            let read = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
                reader.each_row(&mut |row| {
                    if row.number > heading_row && !row.is_blank() {
                        bytes += row.cells.iter().map(|cell| cell.text().len()).sum::<usize>();
                        batch.push(if is_spaced { row.unspaced() } else { row });
                    }
                    if batch.len() < BATCH_ROWS.min(BATCH_CELLS.div_ceil(width))
                        && bytes < BATCH_BYTES
                    {
                        return ControlFlow::Continue(());
                    }
                    bytes = 0;
                    let sent = sender.blocking_send(Ok(std::mem::take(&mut batch)));
                    if sent.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
                })
            }));
            // Otherwise a reader's panic would look like the end of the file.
            let read = read.unwrap_or_else(|_| Err(unreadable("it is damaged")));
            let _ = sender.blocking_send(read.map(|()| batch));
        });
        receiver
    }

    /// How the file was read, so that a wrong guess can be seen.
    pub fn description(&self) -> Message {
        let message = match &self.reader.layout {
            Layout::Delimited(encoding, separator) => Message::new("import-read-text")
                .with("encoding", encoding.name())
                .with("separator", csv::separator_name(*separator)),
            Layout::Json(encoding, _) => {
                Message::new("import-read-json").with("encoding", encoding.name())
            }
            #[cfg(feature = "xlsx")]
            Layout::Sheet(name) => Message::new("import-read-sheet").with("sheet", name.as_str()),
        };
        message.with("row", self.heading_row.to_string())
    }

    pub fn is_delimited(&self) -> bool {
        matches!(self.reader.layout, Layout::Delimited(..))
    }

    /// Whether its kind of file has decimal points, unless its numbers show otherwise.
    pub(super) fn favours_points(&self) -> bool {
        matches!(self.reader.layout, Layout::Delimited(_, b',') | Layout::Json(..))
    }

    /// The heading is the row that names the most columns, or with no such row the fullest.
    fn find_heading(
        reader: Reader,
        known: &HashSet<String>,
        wanted: Option<u64>,
    ) -> Result<(Self, Score), TransferError> {
        let mut top = Vec::new();
        reader.each_row(&mut |row| {
            top.extend(
                Some(row).filter(|row| !row.is_blank() && row.number >= wanted.unwrap_or(0)),
            );
            if top.len() < TOP { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        let score = |row: &Row| {
            let named = HashSet::<_>::from_iter(row.cells.iter().map(|cell| squeezed(cell.text())));
            (named.intersection(known).count(), row.filled())
        };
        let candidates =
            if wanted.is_some() || matches!(reader.layout, Layout::Json(..)) { 1 } else { TOP };
        // A later row that names a few more is the heading of a second table, and no reason to drop the first.
        let most = top.iter().take(candidates).map(|row| score(row).0).max().unwrap_or(0);
        let rank = |(named, filled): Score| {
            if named > 0 {
                (named.min(most.div_ceil(2).max(2)), filled.min(2))
            } else {
                (0, filled)
            }
        };
        let best =
            top.iter().enumerate().take(candidates).rev().max_by_key(|(_, row)| rank(score(row)));
        let (at, heading) = best.ok_or_else(empty)?;
        if heading.cells.len() > MAX_HEADINGS {
            return Err(too_wide());
        }
        let example =
            |column| top[at + 1..].iter().map(|row| row.cell(column)).find(|cell| !cell.is_empty());
        let source = Self {
            reader,
            headings: heading.cells.iter().map(|cell| cell.text().into()).collect(),
            heading_row: heading.number,
            examples: (0..heading.cells.len())
                .map(|at| example(at).map_or("", |cell| cell.text()).into())
                .collect(),
            sheets: Vec::new(),
            twin_sheets: None,
            is_spaced: heading.cells.len() > 1
                && heading.cells[1..].iter().all(|cell| cell.text().starts_with(' ')),
        };
        Ok((source, score(heading)))
    }
}

impl Reader {
    fn each_row(&self, visit: Visit) -> Result<(), TransferError> {
        match &self.layout {
            Layout::Delimited(own, separator) => {
                delimited::each_row(encoding::decoded(&self.path, own)?, *separator, visit)
            }
            Layout::Json(own, headings) => {
                json::each_row(encoding::decoded(&self.path, own)?, headings, visit)
            }
            #[cfg(feature = "xlsx")]
            Layout::Sheet(name) => xlsx::each_row(&self.path, name, visit),
        }
    }
}

/// The ways in which the file might be read, and its sheets.
fn layouts(
    path: &Path,
    options: &Import,
    limit: u64,
) -> Result<(Vec<Layout>, Vec<String>), TransferError> {
    let (file, mut start) = (File::open(path)?, Vec::new());
    if file.metadata()?.len() > limit {
        return Err(TransferError::TooLarge(Message::new("import-too-large").with("limit", limit)));
    }
    file.take(4).read_to_end(&mut start)?;
    match start.as_slice() {
        #[cfg(feature = "xlsx")]
        b"PK\x03\x04" => {
            let sheets = xlsx::sheets(path, limit)?;
            let wanted =
                sheets.iter().filter(|own| options.sheet.as_ref().is_none_or(|name| name == *own));
            match Vec::from_iter(wanted.cloned().map(Layout::Sheet)) {
                none if none.is_empty() => {
                    Err(Message::new("import-no-sheet").with("sheets", sheets.join(", ")).into())
                }
                layouts => Ok((layouts, sheets)),
            }
        }
        #[cfg(not(feature = "xlsx"))]
        b"PK\x03\x04" => Err(Message::new("transfer-no-xlsx").into()),
        b"\xD0\xCF\x11\xE0" => Err(Message::new("import-old-excel").into()),
        _ if options.sheet.is_some() => Err(Message::new("import-not-a-workbook").into()),
        _ => Ok((text_layouts(path, options)?, Vec::new())),
    }
}

fn text_layouts(path: &Path, options: &Import) -> Result<Vec<Layout>, TransferError> {
    let (own, mut start) = (encoding::detect(path, options.encoding.as_deref())?, Vec::new());
    encoding::decoded(path, own)?.take(256).read_to_end(&mut start)?;
    let start = String::from_utf8_lossy(&start);
    if json::is_start(&start) {
        return Ok(vec![Layout::Json(own, json::headings(encoding::decoded(path, own)?)?)]);
    }
    let separators = delimited::separators(&start, options.separator)?;
    Ok(separators.into_iter().map(|separator| Layout::Delimited(own, separator)).collect())
}

fn empty() -> TransferError {
    Message::new("import-empty").into()
}

fn too_wide() -> TransferError {
    Message::new("import-too-wide").with("limit", MAX_HEADINGS).into()
}

fn unreadable(cause: impl ToString) -> TransferError {
    Message::new("import-unreadable").with("cause", cause.to_string()).into()
}
