//! The CSV code that export and import share: the supported separators, and writing a line.

use std::borrow::Cow;

use crate::common::Message;

/// The supported separators, in the order that an import tries them.
pub const SEPARATORS: [u8; 4] = *b",;\t|";

/// Returns the separator as a byte, or an error if it is not supported.
pub fn validate_separator(separator: char) -> Result<u8, Message> {
    let supported = SEPARATORS.into_iter().find(|byte| char::from(*byte) == separator);
    supported.ok_or(Message::new("transfer-bad-separator"))
}

/// Returns the name by which translated messages select their word for a separator.
pub fn separator_name(separator: u8) -> &'static str {
    match separator {
        b',' => "comma",
        b';' => "semicolon",
        b'\t' => "tab",
        b'|' => "bar",
        _ => "",
    }
}

/// Appends one CSV line to `buffer`.
///
/// A cell is quoted if it contains any supported separator, and not only this file's. Otherwise a
/// spreadsheet that splits on another separator would find a formula in `a;=1`. The `csv` crate has
/// no such quoting style.
pub fn write_line<'a>(
    buffer: &mut Vec<u8>,
    separator: u8,
    cells: impl Iterator<Item = Cow<'a, str>>,
) {
    let line_start = buffer.len();
    for (cell_index, cell) in cells.enumerate() {
        if cell_index > 0 {
            buffer.push(separator);
        }
        if cell.bytes().any(|byte| b",;|\t\"\r\n".contains(&byte)) {
            buffer.extend(format!("\"{}\"", cell.replace('"', "\"\"")).as_bytes());
        } else {
            buffer.extend(cell.as_bytes());
        }
    }
    // A row of one empty cell is quoted, because readers skip blank lines.
    if buffer.len() == line_start {
        buffer.extend(b"\"\"");
    }
    buffer.push(b'\n');
}
