//! Reads rows from a sheet of an Excel workbook.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};

use super::errors::{MAX_HEADINGS, too_many_headings, unreadable};
use crate::common::Message;
use crate::transfer::TransferError;
use crate::transfer::import::row::{ImportCell, ImportRow, RowVisitor};

/// Returns the names of the visible worksheets, after checking that the workbook unpacks to at most
/// `max_bytes`.
pub fn visible_sheets(path: &Path, max_bytes: u64) -> Result<Vec<String>, TransferError> {
    let too_large = || {
        TransferError::TooLarge(Message::new("import-unpacks-too-large").with("limit", max_bytes))
    };
    let mut archive =
        zip::ZipArchive::new(BufReader::new(File::open(path)?)).map_err(unreadable)?;
    if archive.decompressed_size().is_some_and(|size| size > max_bytes.into()) {
        return Err(too_large());
    }
    // The declared sizes can be false, so each part is also unpacked and measured.
    let mut bytes_left = max_bytes;
    for part_index in 0..archive.len() {
        let mut part =
            archive.by_index(part_index).map_err(unreadable)?.take(bytes_left.saturating_add(1));
        let size = io::copy(&mut part, &mut io::sink()).map_err(unreadable)?;
        bytes_left = bytes_left.checked_sub(size).ok_or_else(too_large)?;
    }
    let workbook = open(path)?;
    let visible = workbook.sheets_metadata().iter().filter(|sheet| {
        sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
    });
    Ok(visible.map(|sheet| sheet.name.clone()).collect())
}

pub fn for_each_row(path: &Path, sheet: &str, visit: RowVisitor) -> Result<(), TransferError> {
    let mut workbook = open(path)?;
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(unreadable)?;
    let format_codes = cells.styles().iter().map(|style| match &style.number_format {
        Some(format) => format.format_code.to_lowercase(),
        None => String::new(),
    });
    let format_codes: Vec<_> = format_codes.collect();
    let mut row = ImportRow::default();
    let mut width = 0;
    // The positions of formulas that have no saved result, and so look empty. Finding them takes
    // another pass over the sheet, so that is put off until the first empty cell.
    let mut uncalculated = None;
    while let Some((sheet_cell, style_index)) =
        cells.next_cell_with_style_id().map_err(unreadable)?
    {
        let (row_index, column_index) = sheet_cell.get_position();
        let number = u64::from(row_index) + 1;
        let heading_index = column_index as usize;
        if number != row.number {
            // A sheet omits its empty cells, so each row is padded to the widest row so far.
            let next_row = ImportRow { number, cells: vec![ImportCell::Blank; width] };
            if visit(std::mem::replace(&mut row, next_row)).is_break() {
                return Ok(());
            }
        }
        let mut cell = to_cell(
            sheet_cell.get_value(),
            format_codes.get(style_index).map_or("", String::as_str),
        );
        if *sheet_cell.get_value() == DataRef::Empty {
            let positions =
                uncalculated.take().map_or_else(|| find_uncalculated_cells(path, sheet), Ok)?;
            if uncalculated.insert(positions).contains(&sheet_cell.get_position()) {
                cell = ImportCell::FormulaError("=…".into());
            }
        }
        match cell {
            ImportCell::Blank => {}
            _ if heading_index >= MAX_HEADINGS => return Err(too_many_headings()),
            cell => {
                width = width.max(heading_index + 1);
                row.cells.resize(width, ImportCell::Blank);
                row.cells[heading_index] = cell;
            }
        }
    }
    let _ = visit(row);
    Ok(())
}

/// Returns the row and column of each formula that was saved without a result. When only values are
/// read, such a cell looks empty.
fn find_uncalculated_cells(path: &Path, sheet: &str) -> Result<HashSet<(u32, u32)>, TransferError> {
    let mut workbook = open(path)?;
    let mut positions = HashSet::new();
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(unreadable)?;
    while let Some(sheet_cell) = cells.next_cell_with_formula().map_err(unreadable)? {
        if sheet_cell.formula.is_some() && sheet_cell.value == DataRef::Empty {
            positions.insert(sheet_cell.pos);
        }
    }
    Ok(positions)
}

fn open(path: &Path) -> Result<Xlsx<BufReader<File>>, TransferError> {
    Xlsx::new(BufReader::new(File::open(path)?)).map_err(unreadable)
}

/// Converts a cell's value. `format` is its number format code, in lower case.
fn to_cell(data: &DataRef, format: &str) -> ImportCell {
    match data {
        DataRef::Empty => ImportCell::Blank,
        DataRef::String(text) => ImportCell::from_text(text),
        DataRef::SharedString(text) => ImportCell::from_text(*text),
        DataRef::Bool(flag) => ImportCell::Typed(flag.to_string()),
        DataRef::Int(whole) => ImportCell::Typed(pad_with_zeros(whole.to_string(), format)),
        DataRef::Float(real) => ImportCell::Typed(pad_with_zeros(round_like_excel(*real), format)),
        DataRef::DateTime(datetime) => ImportCell::Typed(to_iso(datetime, format)),
        DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => ImportCell::Typed(text.clone()),
        DataRef::Error(error) => ImportCell::FormulaError(error.to_string()),
    }
}

/// Rounds to the 15 digits that Excel shows. Any further digits are floating-point noise.
fn round_like_excel(real: f64) -> String {
    format!("{real:.14e}").parse().unwrap_or(real).to_string()
}

/// Restores leading zeros. A postal code such as 01234 is often a number with the format `00000`.
fn pad_with_zeros(number: String, format: &str) -> String {
    let is_padded =
        format.bytes().all(|byte| byte == b'0') && number.bytes().all(|byte| byte.is_ascii_digit());
    if is_padded { format!("{number:0>width$}", width = format.len()) } else { number }
}

/// Writes a date, a time or a duration in ISO format. Midnight is left out unless `format` shows
/// hours.
fn to_iso(datetime: &ExcelDateTime, format: &str) -> String {
    let milliseconds = (datetime.as_f64().abs() * 86_400_000.0).round() as u64;
    let format_time = |milliseconds: u64| {
        let seconds = milliseconds / 1000;
        let remainder = milliseconds % 1000;
        let fraction = if remainder == 0 { String::new() } else { format!(".{remainder:03}") };
        format!("{:02}:{:02}:{:02}{fraction}", seconds / 3600, seconds / 60 % 60, seconds % 60)
    };
    if datetime.is_duration() || datetime.as_f64() < 1.0 {
        return format!(
            "{}{}",
            if datetime.as_f64() < 0.0 { "-" } else { "" },
            format_time(milliseconds)
        );
    }
    let (year, month, day, ..) = datetime.to_ymd_hms_milli();
    match milliseconds % 86_400_000 {
        0 if !format.contains('h') => format!("{year:04}-{month:02}-{day:02}"),
        time => format!("{year:04}-{month:02}-{day:02} {}", format_time(time)),
    }
}
