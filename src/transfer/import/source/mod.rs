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

pub use delimited::checked_separator;
use encoding_rs::Encoding;
use tokio::sync::mpsc;

use super::Import;
use super::plan::{known_names, squeezed};
use super::row::Row;
use crate::access::Access;
use crate::message::Message;
use crate::scaffold::Scaffold;
use crate::transfer::{TransferError, blocking};

/// How many rows are looked at for the heading.
const TOP: usize = 30;
/// A batch ends at either of these. The first keeps its statements within every engine's limits.
const BATCH_CELLS: usize = 2_500;
const BATCH_BYTES: usize = 1 << 20;
const BATCH_ROWS: usize = 300;
const MAX_HEADINGS: usize = 2_000;

type Visit<'a> = &'a mut dyn FnMut(Row) -> ControlFlow<()>;
pub type Batches = mpsc::Receiver<Result<Vec<Row>, TransferError>>;

pub struct Source {
    reader: Reader,
    pub headings: Vec<String>,
    pub heading_row: u64,
    /// The first cell with something in it under each heading.
    pub examples: Vec<String>,
    /// A workbook's sheets.
    pub sheets: Vec<String>,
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

impl Source {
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
            let (found, failed): (Vec<_>, Vec<_>) = found.partition(Result::is_ok);
            // The first wins a tie.
            let best = found.into_iter().flatten().rev().max_by_key(|(_, score)| *score);
            let (source, _) = best.map(Ok).or(failed.into_iter().next()).unwrap_or(Err(empty()))?;
            Ok(Self { sheets, ..source })
        })
        .await
    }

    /// The rows below the heading, less the blank ones. A thread reads ahead by one batch.
    pub(crate) fn batches(&self) -> Batches {
        let ((sender, receiver), reader) = (mpsc::channel(1), self.reader.clone());
        let (heading_row, width) = (self.heading_row, self.headings.len());
        tokio::task::spawn_blocking(move || {
            let (mut batch, mut bytes) = (Vec::new(), 0);
            let read = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
                reader.each_row(&mut |row| {
                    if row.number > heading_row && !row.is_blank() {
                        bytes += row.cells.iter().map(|cell| cell.text().len()).sum::<usize>();
                        batch.push(row);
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
                .with("separator", delimited::name(*separator)),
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
    ) -> Result<(Self, (usize, usize)), TransferError> {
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
        // A row of data can hold a word such as "Name", and be fuller than a heading with a gap.
        let rank = |(named, filled): (usize, usize)| {
            (named, if named > 0 { filled.min(2) } else { filled })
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
