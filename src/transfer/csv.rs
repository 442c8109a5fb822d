//! What export and import share of CSV: its separators, and how a line is written.

use std::borrow::Cow;

use crate::common::Message;

pub const SEPARATORS: [(u8, &str); 4] =
    [(b',', "comma"), (b';', "semicolon"), (b'\t', "tab"), (b'|', "bar")];

pub fn checked_separator(separator: char) -> Result<u8, Message> {
    let known = SEPARATORS.iter().find(|(own, _)| char::from(*own) == separator);
    known.map(|(own, _)| *own).ok_or(Message::new("transfer-bad-separator"))
}

pub fn separator_name(separator: u8) -> &'static str {
    SEPARATORS.iter().find(|(own, _)| *own == separator).map_or("", |(_, name)| name)
}

/// A cell is quoted for every separator and not only the file's own, since a spreadsheet that
/// splits on another would find a formula in `a;=1`. The `csv` crate has no such choice.
pub fn add_line<'a>(
    buffer: &mut Vec<u8>,
    separator: u8,
    cells: impl Iterator<Item = Cow<'a, str>>,
) {
    let start = buffer.len();
    for (nth, cell) in cells.enumerate() {
        buffer.extend((nth > 0).then_some(separator));
        if cell.bytes().any(|byte| b",;|\t\"\r\n".contains(&byte)) {
            buffer.extend(format!("\"{}\"", cell.replace('"', "\"\"")).as_bytes());
        } else {
            buffer.extend(cell.as_bytes());
        }
    }
    // A lone empty cell must not read as a blank line.
    buffer.extend(if buffer.len() == start { "\"\"\n" } else { "\n" }.as_bytes());
}
