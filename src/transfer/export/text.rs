//! Writes records as CSV or JSON.

use std::borrow::Cow;
use std::io;

use super::chunks::CHUNK_BYTES;
use super::column::ExportColumn;
use super::options::{Export, Format};
use crate::transfer::csv::{validate_separator, write_line};
use crate::transfer::{TransferError, formula};
use crate::value::Value;

/// Buffers the output of a CSV or JSON export, and hands it out in chunks.
pub struct TextWriter {
    /// The CSV separator, or `None` for JSON.
    separator: Option<u8>,
    buffer: Vec<u8>,
    has_no_records: bool,
}

impl TextWriter {
    /// Starts the file with its CSV headings, or the opening bracket of its JSON array.
    pub fn new(options: &Export, columns: &[ExportColumn]) -> Result<Self, TransferError> {
        if options.format == Format::Json {
            return Ok(Self { separator: None, buffer: b"[".into(), has_no_records: true });
        }
        let separator = validate_separator(options.separator.unwrap_or(','))?;
        let bom = if options.has_bom { "\u{FEFF}" } else { "" };
        let mut writer =
            Self { separator: Some(separator), buffer: bom.into(), has_no_records: true };
        write_line(
            &mut writer.buffer,
            separator,
            columns.iter().map(|column| formula::escape(column.heading)),
        );
        Ok(writer)
    }

    /// Writes one record. Returns a chunk of the file once enough is buffered.
    pub fn write_record(
        &mut self,
        columns: &[ExportColumn],
        values: &[Value],
    ) -> io::Result<Option<Vec<u8>>> {
        match self.separator {
            Some(separator) => {
                let cells =
                    columns.iter().zip(values).map(|(column, value)| csv_cell(column, value));
                write_line(&mut self.buffer, separator, cells);
            }
            None => self.write_json_object(columns, values)?,
        }
        self.has_no_records = false;
        Ok((self.buffer.len() >= CHUNK_BYTES).then(|| std::mem::take(&mut self.buffer)))
    }

    /// Returns the last chunk.
    pub fn finish(mut self) -> Vec<u8> {
        if self.separator.is_none() {
            self.buffer.extend(b"\n]\n");
        }
        self.buffer
    }

    /// Writes the object member by member, because serde_json's map would sort the columns.
    fn write_json_object(&mut self, columns: &[ExportColumn], values: &[Value]) -> io::Result<()> {
        self.buffer.extend(if self.has_no_records { "\n{" } else { ",\n{" }.as_bytes());
        for (member_index, (column, value)) in columns.iter().zip(values).enumerate() {
            if member_index > 0 {
                self.buffer.push(b',');
            }
            serde_json::to_writer(&mut self.buffer, column.heading)?;
            self.buffer.push(b':');
            serde_json::to_writer(&mut self.buffer, &column.definition.ty.to_json(value))?;
        }
        self.buffer.push(b'}');
        Ok(())
    }
}

/// Returns a value's text, escaped if it could run as a formula. A negative number starts with `-`
/// as a formula can, but is not escaped in a number column.
fn csv_cell<'a>(column: &ExportColumn, value: &'a Value) -> Cow<'a, str> {
    let is_number = |text: &str| {
        column.definition.ty.kind.is_number() && text.parse::<f64>().is_ok_and(f64::is_finite)
    };
    match value {
        Value::Text(text) if !is_number(text) => formula::escape(text),
        Value::BrokenText(_) => formula::escape(&value.text()).into_owned().into(),
        _ => value.text(),
    }
}
