//! Reads rows from CSV, and from similar files with another separator.
//!
//! This drives `csv_core` directly, because the `csv` crate's reader neither counts blank lines nor
//! reports a quote that is never closed.

use std::io::BufRead;

use csv_core::{ReadRecordResult, Reader, ReaderBuilder};

use super::errors::too_many_headings;
use crate::common::Message;
use crate::transfer::csv::{SEPARATORS, validate_separator};
use crate::transfer::import::row::{ImportCell, ImportRow, RowVisitor};
use crate::transfer::{TransferError, formula};
use crate::value::unix_line_ends;

/// A longer row is reported as an unclosed quote, which is by far its most likely cause.
const MAX_ROW_BYTES: usize = 64 << 20;
/// Stops the buffer of cell positions from growing without limit.
const MAX_ROW_CELLS: usize = 1 << 16;

/// A parser, with the buffers that hold its current row.
struct DelimitedReader<R> {
    input: R,
    parser: Reader,
    /// The unquoted text of the row's cells, one after another.
    text: Vec<u8>,
    /// Where each cell ends in `text`.
    cell_ends: Vec<usize>,
    /// The row's bytes as they are in the file.
    raw: Vec<u8>,
    /// The row's number. Blank lines count, as they do in a spreadsheet.
    number: u64,
    /// The last byte consumed from the input.
    last_byte: u8,
}

/// Returns the separators to try: the one that the user chose, or else the one in Excel's `sep=`
/// line at the `start` of the file, or else all of them.
pub fn candidate_separators(start: &str, chosen: Option<char>) -> Result<Vec<u8>, Message> {
    let stated =
        start.trim_start_matches('"').strip_prefix("sep=").and_then(|rest| rest.chars().next());
    Ok(match chosen.or(stated) {
        Some(separator) => vec![validate_separator(separator)?],
        None => SEPARATORS.into(),
    })
}

pub fn for_each_row(
    input: impl BufRead,
    separator: u8,
    visit: RowVisitor,
) -> Result<(), TransferError> {
    let mut reader = DelimitedReader {
        // With a final line break added, a row that is still open at the end must be inside quotes.
        input: input.chain(&b"\n"[..]),
        parser: ReaderBuilder::new().delimiter(separator).build(),
        text: vec![0; 4096],
        cell_ends: vec![0; 64],
        raw: Vec::new(),
        number: 0,
        last_byte: 0,
    };
    // This is remembered from row to row, because the last row may have no line end of its own.
    let mut uses_carriage_returns = false;
    while reader.skip_blank_lines()? {
        let cell_count = reader.read_row()?;
        if has_stray_quote(&reader.raw, separator) {
            return Err(unclosed_quote(reader.number));
        }
        uses_carriage_returns |= reader.last_byte == b'\r';
        if visit(ImportRow {
            number: reader.number,
            cells: reader.cells(cell_count, uses_carriage_returns),
        })
        .is_break()
        {
            break;
        }
    }
    Ok(())
}

impl<R: BufRead> DelimitedReader<R> {
    /// Skips and counts blank lines. Returns whether a row follows.
    fn skip_blank_lines(&mut self) -> Result<bool, TransferError> {
        while let Some(&byte @ (b'\r' | b'\n')) = self.input.fill_buf()?.first() {
            // The `\n` of a `\r\n` does not start another line.
            self.number += u64::from((self.last_byte, byte) != (b'\r', b'\n'));
            self.last_byte = byte;
            self.input.consume(1);
        }
        Ok(!self.input.fill_buf()?.is_empty())
    }

    /// Parses the next row into the buffers, and returns its number of cells.
    fn read_row(&mut self) -> Result<usize, TransferError> {
        let mut length = 0;
        let mut cell_count = 0;
        self.number += 1;
        self.raw.clear();
        loop {
            let bytes = self.input.fill_buf()?;
            if bytes.is_empty() || length > MAX_ROW_BYTES {
                return Err(unclosed_quote(self.number));
            }
            let (result, read, written, ended) = self.parser.read_record(
                bytes,
                &mut self.text[length..],
                &mut self.cell_ends[cell_count..],
            );
            self.last_byte = bytes[..read].last().copied().unwrap_or(self.last_byte);
            self.raw.extend(&bytes[..read]);
            self.input.consume(read);
            length += written;
            cell_count += ended;
            match result {
                ReadRecordResult::Record | ReadRecordResult::End => return Ok(cell_count),
                ReadRecordResult::OutputFull => self.text.resize(self.text.len() * 2, 0),
                ReadRecordResult::OutputEndsFull if cell_count > MAX_ROW_CELLS => {
                    return Err(too_many_headings());
                }
                ReadRecordResult::OutputEndsFull => {
                    self.cell_ends.resize(self.cell_ends.len() * 2, 0)
                }
                ReadRecordResult::InputEmpty => {}
            }
        }
    }

    /// Returns the current row's cells.
    ///
    /// A program that ends its rows with a carriage return also adds one to each line break inside
    /// a cell, so those are removed again.
    fn cells(&self, cell_count: usize, uses_carriage_returns: bool) -> Vec<ImportCell> {
        let starts = [0].into_iter().chain(self.cell_ends.iter().copied());
        let cells = starts.zip(&self.cell_ends[..cell_count]).map(|(start, &end)| {
            let text = String::from_utf8_lossy(&self.text[start..end]);
            match formula::unescape(&text) {
                text if uses_carriage_returns && text.contains('\r') => {
                    ImportCell::from_text(unix_line_ends(text))
                }
                text => ImportCell::from_text(text),
            }
        });
        cells.collect()
    }
}

/// Returns whether a quoted cell spans a line break and is not followed by a separator or a line
/// end. Its opening quote was then closed by a quote in another row, and the parser would swallow
/// the rows in between.
fn has_stray_quote(raw: &[u8], separator: u8) -> bool {
    let mut bytes = raw.iter().copied().peekable();
    let mut previous = separator;
    while let Some(byte) = bytes.next() {
        if byte == b'"' && previous == separator {
            let mut has_line_break = false;
            // Reads up to the closing quote. A doubled quote is an escaped one.
            while let Some(inner) =
                bytes.next().filter(|inner| *inner != b'"' || bytes.next_if_eq(&b'"').is_some())
            {
                has_line_break |= matches!(inner, b'\r' | b'\n');
            }
            if has_line_break
                && bytes.peek().is_some_and(|next| ![separator, b'\r', b'\n'].contains(next))
            {
                return true;
            }
        }
        previous = byte;
    }
    false
}

fn unclosed_quote(row: u64) -> TransferError {
    Message::new("import-open-quote").with("row", row.to_string()).into()
}
