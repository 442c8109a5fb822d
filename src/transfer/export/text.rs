//! CSV and JSON.

use std::borrow::Cow;
use std::io;

use super::{Export, Field, Format, PIECE};

use crate::transfer::{TransferError, formula, import};
use crate::value::Value;

pub struct Writer {
    /// None for JSON.
    separator: Option<u8>,
    buffer: Vec<u8>,
    is_empty: bool,
}

impl Writer {
    pub fn new(options: &Export, fields: &[Field]) -> Result<Self, TransferError> {
        if options.format == Format::Json {
            return Ok(Self { separator: None, buffer: b"[".into(), is_empty: true });
        }
        let separator = import::checked_separator(options.separator.unwrap_or(','))?;
        let start = if options.has_bom { "\u{FEFF}" } else { "" };
        let mut writer = Self { separator: Some(separator), buffer: start.into(), is_empty: true };
        add_line(
            &mut writer.buffer,
            separator,
            fields.iter().map(|field| formula::guard(field.heading)),
        );
        Ok(writer)
    }

    /// Returns a piece of the file, when there is enough for one.
    pub fn add(&mut self, fields: &[Field], values: &[Value]) -> io::Result<Option<Vec<u8>>> {
        match self.separator {
            Some(separator) => {
                let cells = fields.iter().zip(values).map(|(field, value)| cell(field, value));
                add_line(&mut self.buffer, separator, cells);
            }
            None => self.add_object(fields, values)?,
        }
        self.is_empty = false;
        Ok((self.buffer.len() >= PIECE).then(|| std::mem::take(&mut self.buffer)))
    }

    pub fn finish(mut self) -> Vec<u8> {
        if self.separator.is_none() {
            self.buffer.extend(b"\n]\n");
        }
        self.buffer
    }

    /// By hand, to keep the columns in their order.
    fn add_object(&mut self, fields: &[Field], values: &[Value]) -> io::Result<()> {
        self.buffer.extend(if self.is_empty { "\n{" } else { ",\n{" }.as_bytes());
        for (nth, (field, value)) in fields.iter().zip(values).enumerate() {
            self.buffer.extend((nth > 0).then_some(b','));
            serde_json::to_writer(&mut self.buffer, field.heading)?;
            self.buffer.push(b':');
            serde_json::to_writer(&mut self.buffer, &field.column.ty.json(value))?;
        }
        self.buffer.push(b'}');
        Ok(())
    }
}

/// A negative number is no formula.
fn cell<'a>(field: &Field, value: &'a Value) -> Cow<'a, str> {
    let is_number = |text: &str| {
        field.column.ty.kind.is_number() && text.parse::<f64>().is_ok_and(f64::is_finite)
    };
    match value {
        Value::Text(text) if !is_number(text) => formula::guard(text),
        Value::BrokenText(_) => formula::guard(&value.text()).into_owned().into(),
        _ => value.text(),
    }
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
