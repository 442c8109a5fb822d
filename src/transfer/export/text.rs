//! Writes records as CSV or JSON.

use std::borrow::Cow;
use std::io;

use super::{Export, Field, Format, PIECE};
use crate::transfer::csv::{add_line, checked_separator};
use crate::transfer::{TransferError, formula};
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
        let separator = checked_separator(options.separator.unwrap_or(','))?;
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
