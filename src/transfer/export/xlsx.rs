//! A workbook with typed cells. Its rows wait in a temporary file, and not in memory.

use std::io::Seek;

use bigdecimal::BigDecimal;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet, XlsxError};
use tokio::io::AsyncReadExt;

use super::{Field, PIECE, Sink};
use crate::access::HookError;
use crate::common::Message;
use crate::transfer::{TransferError, blocking};
use crate::value::{ColumnType, TypeKind, Value};

/// A sheet's rows, less one for the heading.
const MAX_ROWS: u64 = (1 << 20) - 1;
const MAX_CHARACTERS: usize = 32_767;
/// Excel keeps no more digits of a number.
const MAX_DIGITS: usize = 15;
/// Excel takes 1900 for a leap year, so earlier days differ from one program to the next.
const FIRST_DAY: &str = "1900-03-01";

pub struct Writer {
    workbook: Workbook,
    row: u32,
    /// One for each field, and one for a date alone in a column of dates and times.
    formats: Vec<Format>,
    day_format: Format,
}

impl Writer {
    pub fn new(fields: &[Field], count: u64) -> Result<Self, TransferError> {
        if count > MAX_ROWS {
            let message = Message::new("export-too-many-rows").with("count", count);
            return Err(TransferError::TooLarge(message.with("limit", MAX_ROWS)));
        }
        let mut workbook = Workbook::new();
        add_headings(workbook.add_worksheet_with_constant_memory().map_err(failed)?, fields)
            .map_err(failed)?;
        let formats = fields.iter().map(|field| format(&field.column.ty.kind)).collect();
        Ok(Self { workbook, row: 0, formats, day_format: format(&TypeKind::Date) })
    }

    pub fn add(&mut self, fields: &[Field], values: &[Value]) -> Result<(), TransferError> {
        self.row += 1;
        let (sheet, row) = (self.workbook.worksheet_from_index(0).map_err(failed)?, self.row);
        for (((at, field), value), format) in (0..).zip(fields).zip(values).zip(&self.formats) {
            let (ty, text) = (&field.column.ty, value.text());
            let is_typed = !field.is_labelled;
            let written = match value {
                Value::Null => continue,
                Value::Integer(flag @ (0 | 1)) if ty.kind == TypeKind::Boolean => {
                    sheet.write_boolean(row, at, *flag == 1)
                }
                _ if is_typed && let Some(number) = number(ty, value) => {
                    sheet.write_number_with_format(row, at, number, format)
                }
                _ if is_typed && let Some(moment) = moment(ty, &text) => {
                    let format =
                        if text.len() == FIRST_DAY.len() { &self.day_format } else { format };
                    sheet.write_datetime_with_format(row, at, moment, format)
                }
                _ if text.encode_utf16().nth(MAX_CHARACTERS).is_some() => {
                    return Err(too_long(field, row));
                }
                _ => sheet.write_string(row, at, text),
            };
            written.map_err(failed)?;
        }
        Ok(())
    }

    pub async fn finish(mut self, sink: &Sink) -> Result<(), TransferError> {
        let file = blocking(move || {
            let mut file = tempfile::tempfile()?;
            self.workbook.save_to_writer(&mut file).map_err(failed)?;
            Ok(file.rewind().map(|()| file)?)
        });
        let mut file = tokio::fs::File::from_std(file.await?);
        loop {
            let mut piece = Vec::with_capacity(PIECE);
            if file.read_buf(&mut piece).await? == 0 {
                return Ok(());
            }
            sink.send(piece).await?;
        }
    }
}

fn add_headings(sheet: &mut Worksheet, fields: &[Field]) -> Result<(), XlsxError> {
    for (at, field) in (0..).zip(fields) {
        sheet.write_string_with_format(0, at, field.heading, &Format::new().set_bold())?;
        let is_short = field.column.ty.kind.is_number() && !field.is_labelled;
        sheet.set_column_width(at, if is_short { 13 } else { 22 })?;
    }
    sheet.set_freeze_panes(1, 0).map(drop)
}

fn format(kind: &TypeKind) -> Format {
    Format::new().set_num_format(match kind {
        TypeKind::Date => "yyyy-mm-dd".into(),
        TypeKind::DateTime { .. } => "yyyy-mm-dd hh:mm:ss".into(),
        TypeKind::Time { .. } => "hh:mm:ss".into(),
        TypeKind::Decimal { digits: Some((_, scale @ 1..=15)) } => {
            format!("0.{}", "0".repeat(*scale as usize))
        }
        // Otherwise a long one shows as 1.23E+11, and is saved to CSV so.
        TypeKind::Integer { .. } => "0".into(),
        _ => String::from("General"),
    })
}

/// None for what is no number, or one that Excel would round.
fn number(ty: &ColumnType, value: &Value) -> Option<f64> {
    let is_number = match value {
        Value::Integer(_) | Value::Real(_) => !ty.kind.is_temporal(),
        _ => ty.kind.is_number() && !ty.is_dynamic(),
    };
    let text = Some(value.text()).filter(|_| is_number)?;
    let exact = text.parse::<BigDecimal>().ok()?.normalized();
    let number = text.parse::<f64>().ok()?;
    let is_in_range = number.abs() < 1e15 && exact.fractional_digit_count() < 300;
    (exact.digits() <= MAX_DIGITS as u64 && is_in_range).then_some(number)
}

/// None where it has an offset, or a part of a second.
fn moment(ty: &ColumnType, text: &str) -> Option<ExcelDateTime> {
    let normal = Some(ty.normal(text)).filter(|_| ty.kind.is_temporal())?;
    let is_plain = match ty.kind {
        TypeKind::Time { .. } => {
            normal.len() == "00:00:00".len() && normal.parse::<jiff::civil::Time>().is_ok()
        }
        _ => {
            let is_bare =
                normal.len() == FIRST_DAY.len() || normal.len() == "1900-03-01T00:00:00".len();
            is_bare
                && *normal >= *FIRST_DAY
                && normal.parse::<jiff::civil::DateTime>().is_ok()
                && !normal.contains(' ')
        }
    };
    ExcelDateTime::parse_from_str(&normal).ok().filter(|_| is_plain)
}

fn too_long(field: &Field, row: u32) -> TransferError {
    let message = Message::new("export-cell-too-long").with("column", field.heading);
    TransferError::TooLarge(message.with("row", row).with("limit", MAX_CHARACTERS))
}

fn failed(error: XlsxError) -> TransferError {
    HookError::fail(error).into()
}
