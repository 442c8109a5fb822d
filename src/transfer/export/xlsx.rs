//! Writes records as an Excel workbook with typed cells. Rows are buffered in a temporary file, not
//! in memory.

use std::io::Seek;

use bigdecimal::BigDecimal;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet, XlsxError};
use tokio::io::AsyncReadExt;

use super::chunks::{CHUNK_BYTES, ChunkSender};
use super::column::ExportColumn;
use crate::access::HookError;
use crate::common::Message;
use crate::transfer::TransferError;
use crate::transfer::error::run_blocking;
use crate::value::{ColumnType, DecimalDigits, TypeKind, Value};

/// The most rows that a sheet can have, less one for the headings.
const MAX_ROWS: u64 = (1 << 20) - 1;
const MAX_CELL_CHARACTERS: usize = 32_767;
/// Excel rounds a number to this many significant digits.
const MAX_DIGITS: usize = 15;
/// Earlier dates are written as text. Excel treats 1900 as a leap year, so programs disagree on
/// them.
const EARLIEST_DATE: &str = "1900-03-01";
const DATE_LENGTH: usize = "2024-01-31".len();
const DATETIME_LENGTH: usize = "2024-01-31T00:00:00".len();

/// Builds a workbook of one sheet. Nothing can be sent until it is complete.
pub struct XlsxWriter {
    workbook: Workbook,
    /// The index of the last row written. The headings are row 0.
    last_row: u32,
    /// The number format of each column.
    formats: Vec<Format>,
    /// The format for a value that has no time, in a column of dates and times.
    date_only_format: Format,
}

impl XlsxWriter {
    /// Starts the workbook, or fails if a sheet cannot hold `record_count` records.
    pub fn new(columns: &[ExportColumn], record_count: u64) -> Result<Self, TransferError> {
        if record_count > MAX_ROWS {
            let message = Message::new("export-too-many-rows").with("count", record_count);
            return Err(TransferError::TooLarge(message.with("limit", MAX_ROWS)));
        }
        let mut workbook = Workbook::new();
        let sheet = workbook.add_worksheet_with_constant_memory().map_err(xlsx_error)?;
        write_headings(sheet, columns).map_err(xlsx_error)?;
        let formats =
            columns.iter().map(|column| number_format(&column.definition.ty.kind)).collect();
        Ok(Self {
            workbook,
            last_row: 0,
            formats,
            date_only_format: number_format(&TypeKind::Date),
        })
    }

    /// Writes one row. A value that Excel cannot hold exactly as a number or a date is written as
    /// text.
    pub fn write_record(
        &mut self,
        columns: &[ExportColumn],
        values: &[Value],
    ) -> Result<(), TransferError> {
        self.last_row += 1;
        let row = self.last_row;
        let sheet = self.workbook.worksheet_from_index(0).map_err(xlsx_error)?;
        for (sheet_column, (column, value)) in (0..).zip(columns.iter().zip(values)) {
            let format = &self.formats[usize::from(sheet_column)];
            let ty = &column.definition.ty;
            let text = value.text();
            // A label is text, whatever the type of the key that it stands for.
            let is_typed = !column.uses_labels;
            let written = match value {
                Value::Null => continue,
                Value::Integer(flag @ (0 | 1)) if ty.kind == TypeKind::Boolean => {
                    sheet.write_boolean(row, sheet_column, *flag == 1)
                }
                _ if is_typed && let Some(number) = to_excel_number(ty, value) => {
                    sheet.write_number_with_format(row, sheet_column, number, format)
                }
                _ if is_typed && let Some(datetime) = to_excel_datetime(ty, &text) => {
                    let is_date_only = text.len() == DATE_LENGTH;
                    let format = if is_date_only { &self.date_only_format } else { format };
                    sheet.write_datetime_with_format(row, sheet_column, datetime, format)
                }
                // Excel measures a cell's length in UTF-16 units.
                _ if text.encode_utf16().nth(MAX_CELL_CHARACTERS).is_some() => {
                    return Err(cell_too_long(column, row));
                }
                _ => sheet.write_string(row, sheet_column, text),
            };
            written.map_err(xlsx_error)?;
        }
        Ok(())
    }

    /// Saves the workbook to a temporary file, and sends that in chunks.
    pub async fn finish(mut self, sender: &ChunkSender) -> Result<(), TransferError> {
        let file = run_blocking(move || {
            let mut file = tempfile::tempfile()?;
            self.workbook.save_to_writer(&mut file).map_err(xlsx_error)?;
            file.rewind()?;
            Ok(file)
        });
        let mut file = tokio::fs::File::from_std(file.await?);
        loop {
            let mut chunk = Vec::with_capacity(CHUNK_BYTES);
            if file.read_buf(&mut chunk).await? == 0 {
                return Ok(());
            }
            sender.send(chunk).await?;
        }
    }
}

fn write_headings(sheet: &mut Worksheet, columns: &[ExportColumn]) -> Result<(), XlsxError> {
    for (sheet_column, column) in (0..).zip(columns) {
        sheet.write_string_with_format(
            0,
            sheet_column,
            column.heading,
            &Format::new().set_bold(),
        )?;
        let is_narrow = column.definition.ty.kind.is_number() && !column.uses_labels;
        sheet.set_column_width(sheet_column, if is_narrow { 13 } else { 22 })?;
    }
    sheet.set_freeze_panes(1, 0).map(drop)
}

fn number_format(kind: &TypeKind) -> Format {
    Format::new().set_num_format(match kind {
        TypeKind::Date => "yyyy-mm-dd".into(),
        TypeKind::DateTime { .. } => "yyyy-mm-dd hh:mm:ss".into(),
        TypeKind::Time { .. } => "hh:mm:ss".into(),
        TypeKind::Decimal { digits: Some(DecimalDigits { scale: scale @ 1..=15, .. }) } => {
            format!("0.{}", "0".repeat(*scale as usize))
        }
        // In the general format, a long integer is shown as 1.23E+11, and saved to CSV that way.
        TypeKind::Integer { .. } => "0".into(),
        _ => String::from("General"),
    })
}

/// Returns `None` if the value is not a number, or if Excel would round it.
fn to_excel_number(ty: &ColumnType, value: &Value) -> Option<f64> {
    let is_number = match value {
        Value::Integer(_) | Value::Real(_) => !ty.kind.is_temporal(),
        _ => ty.kind.is_number() && !ty.is_dynamic(),
    };
    if !is_number {
        return None;
    }
    let text = value.text();
    let exact = text.parse::<BigDecimal>().ok()?.normalized();
    let number = text.parse::<f64>().ok()?;
    let is_in_range = number.abs() < 1e15 && exact.fractional_digit_count() < 300;
    (exact.digits() <= MAX_DIGITS as u64 && is_in_range).then_some(number)
}

/// Returns `None` unless the text is a date or time that Excel holds exactly: one with no offset
/// and no fractional seconds, and not before [`EARLIEST_DATE`].
fn to_excel_datetime(ty: &ColumnType, text: &str) -> Option<ExcelDateTime> {
    if !ty.kind.is_temporal() {
        return None;
    }
    let iso = ty.normalize(text);
    let is_exact = if matches!(ty.kind, TypeKind::Time { .. }) {
        iso.len() == "00:00:00".len() && iso.parse::<jiff::civil::Time>().is_ok()
    } else {
        let has_no_fraction_or_offset = iso.len() == DATE_LENGTH || iso.len() == DATETIME_LENGTH;
        has_no_fraction_or_offset
            && *iso >= *EARLIEST_DATE
            && iso.parse::<jiff::civil::DateTime>().is_ok()
            && !iso.contains(' ')
    };
    if is_exact { ExcelDateTime::parse_from_str(&iso).ok() } else { None }
}

fn cell_too_long(column: &ExportColumn, row: u32) -> TransferError {
    let message = Message::new("export-cell-too-long").with("column", column.heading);
    TransferError::TooLarge(message.with("row", row).with("limit", MAX_CELL_CHARACTERS))
}

fn xlsx_error(error: XlsxError) -> TransferError {
    HookError::fail(error).into()
}
