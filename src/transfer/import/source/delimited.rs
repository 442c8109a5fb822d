//! CSV and its relatives.
//!
//! The parser is driven by hand because the `csv` crate's reader neither counts blank lines nor
//! tells of a quote that never closes.

use std::io::BufRead;

use csv_core::{ReadRecordResult, Reader, ReaderBuilder};

use super::Visit;
use crate::common::Message;
use crate::transfer::csv::{SEPARATORS, checked_separator};
use crate::transfer::import::row::{Cell, Row};
use crate::transfer::{TransferError, formula};
use crate::value::unix_line_ends;

/// A longer row is far more likely to be a quote that never closes.
const MAX_ROW_BYTES: usize = 64 << 20;

struct Rows<R> {
    input: R,
    parser: Reader,
    text: Vec<u8>,
    ends: Vec<usize>,
    /// The row as the file has it.
    raw: Vec<u8>,
    number: u64,
    last_byte: u8,
}

/// The one that was chosen, or that Excel's `sep=` line names, or else each that is worth a try.
pub fn separators(start: &str, chosen: Option<char>) -> Result<Vec<u8>, Message> {
    let stated =
        start.trim_start_matches('"').strip_prefix("sep=").and_then(|rest| rest.chars().next());
    Ok(match chosen.or(stated) {
        Some(separator) => vec![checked_separator(separator)?],
        None => SEPARATORS.map(|(own, _)| own).into(),
    })
}

pub fn each_row(input: impl BufRead, separator: u8, visit: Visit) -> Result<(), TransferError> {
    let mut rows = Rows {
        // With this, a row that the file's end does not close must be inside quotes.
        input: input.chain(&b"\n"[..]),
        parser: ReaderBuilder::new().delimiter(separator).build(),
        text: vec![0; 4096],
        ends: vec![0; 64],
        raw: Vec::new(),
        number: 0,
        last_byte: 0,
    };
    // The last row may have no end of its own, so the file's line end is that of the one before.
    let mut has_returns = false;
    while rows.skip_blank_lines()? {
        let count = rows.read()?;
        if has_stray_quote(&rows.raw, separator) {
            return Err(open_quote(rows.number));
        }
        has_returns |= rows.last_byte == b'\r';
        if visit(Row { number: rows.number, cells: rows.cells(count, has_returns) }).is_break() {
            break;
        }
    }
    Ok(())
}

impl<R: BufRead> Rows<R> {
    /// Returns whether a row follows.
    fn skip_blank_lines(&mut self) -> Result<bool, TransferError> {
        while let Some(&byte @ (b'\r' | b'\n')) = self.input.fill_buf()?.first() {
            self.number += u64::from((self.last_byte, byte) != (b'\r', b'\n'));
            self.last_byte = byte;
            self.input.consume(1);
        }
        Ok(!self.input.fill_buf()?.is_empty())
    }

    /// Returns the number of cells.
    fn read(&mut self) -> Result<usize, TransferError> {
        let (mut length, mut count) = (0, 0);
        self.number += 1;
        self.raw.clear();
        loop {
            let bytes = self.input.fill_buf()?;
            if bytes.is_empty() || length > MAX_ROW_BYTES {
                return Err(open_quote(self.number));
            }
            let (result, read, written, ended) =
                self.parser.read_record(bytes, &mut self.text[length..], &mut self.ends[count..]);
            self.last_byte = bytes[..read].last().copied().unwrap_or(self.last_byte);
            self.raw.extend(&bytes[..read]);
            self.input.consume(read);
            (length, count) = (length + written, count + ended);
            match result {
                ReadRecordResult::Record | ReadRecordResult::End => return Ok(count),
                ReadRecordResult::OutputFull => self.text.resize(self.text.len() * 2, 0),
                ReadRecordResult::OutputEndsFull if count > 1 << 16 => {
                    return Err(super::too_wide());
                }
                ReadRecordResult::OutputEndsFull => self.ends.resize(self.ends.len() * 2, 0),
                ReadRecordResult::InputEmpty => {}
            }
        }
    }

    /// A program that ends its rows with a return does the same to the line breaks in its cells.
    fn cells(&self, count: usize, has_returns: bool) -> Vec<Cell> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        let cells = starts.zip(&self.ends[..count]).map(|(start, &end)| {
            let text = String::from_utf8_lossy(&self.text[start..end]);
            match formula::unguard(&text) {
                text if has_returns && text.contains('\r') => Cell::written(unix_line_ends(text)),
                text => Cell::written(text),
            }
        });
        cells.collect()
    }
}

/// Whether a quoted cell runs over a line's end and then stops short of a separator. Its quote was
/// then closed by another row's, and the parser would take the rows in between for its text.
fn has_stray_quote(raw: &[u8], separator: u8) -> bool {
    let (mut bytes, mut last) = (raw.iter().copied().peekable(), separator);
    while let Some(byte) = bytes.next() {
        if byte == b'"' && last == separator {
            let mut has_break = false;
            while let Some(inner) =
                bytes.next().filter(|inner| *inner != b'"' || bytes.next_if_eq(&b'"').is_some())
            {
                has_break |= matches!(inner, b'\r' | b'\n');
            }
            if has_break
                && bytes.peek().is_some_and(|next| ![separator, b'\r', b'\n'].contains(next))
            {
                return true;
            }
        }
        last = byte;
    }
    false
}

fn open_quote(row: u64) -> TransferError {
    Message::new("import-open-quote").with("row", row.to_string()).into()
}
