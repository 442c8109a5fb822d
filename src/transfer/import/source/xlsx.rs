//! A sheet of an Excel workbook.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};

use super::{MAX_HEADINGS, Visit, too_wide, unreadable};
use crate::common::Message;
use crate::transfer::TransferError;
use crate::transfer::import::row::{Cell, Row};

/// The names of the sheets on show, once it is sure that the workbook unpacks within the limit.
pub fn sheets(path: &Path, limit: u64) -> Result<Vec<String>, TransferError> {
    let too_large =
        || TransferError::TooLarge(Message::new("import-unpacks-too-large").with("limit", limit));
    let mut archive =
        zip::ZipArchive::new(BufReader::new(File::open(path)?)).map_err(unreadable)?;
    if archive.decompressed_size().is_some_and(|size| size > limit.into()) {
        return Err(too_large());
    }
    // The sizes that it declares can be lies.
    let mut left = limit;
    for at in 0..archive.len() {
        let mut part = archive.by_index(at).map_err(unreadable)?.take(left.saturating_add(1));
        left = left
            .checked_sub(io::copy(&mut part, &mut io::sink()).map_err(unreadable)?)
            .ok_or_else(too_large)?;
    }
    let workbook = open(path)?;
    let shown = workbook.sheets_metadata().iter().filter(|sheet| {
        sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
    });
    Ok(shown.map(|sheet| sheet.name.clone()).collect())
}

pub fn each_row(path: &Path, sheet: &str, visit: Visit) -> Result<(), TransferError> {
    let mut workbook = open(path)?;
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(unreadable)?;
    let formats = cells.styles().iter().map(|style| style.number_format.as_ref());
    let formats = Vec::from_iter(
        formats.map(|format| format.map(|own| own.format_code.to_lowercase()).unwrap_or_default()),
    );
    let (mut row, mut width, mut uncalculated) = (Row::default(), 0, None);
    while let Some((found, style)) = cells.next_cell_with_style_id().map_err(unreadable)? {
        let (number, at) = (u64::from(found.get_position().0) + 1, found.get_position().1 as usize);
        // A sheet leaves out its empty cells, so each row is as wide as any before it.
        if number != row.number
            && visit(std::mem::replace(&mut row, Row { number, cells: vec![Cell::Blank; width] }))
                .is_break()
        {
            return Ok(());
        }
        let mut cell = cell(found.get_value(), formats.get(style).map_or("", String::as_str));
        if *found.get_value() == DataRef::Empty {
            let known = uncalculated.take().map_or_else(|| uncalculated_cells(path, sheet), Ok)?;
            if uncalculated.insert(known).contains(&found.get_position()) {
                cell = Cell::Broken("=…".into());
            }
        }
        match cell {
            Cell::Blank => {}
            _ if at >= MAX_HEADINGS => return Err(too_wide()),
            cell => {
                width = width.max(at + 1);
                row.cells.resize(width, Cell::Blank);
                row.cells[at] = cell;
            }
        }
    }
    let _ = visit(row);
    Ok(())
}

/// The formulas that a program wrote with no result. To the reader of values they look empty.
fn uncalculated_cells(path: &Path, sheet: &str) -> Result<HashSet<(u32, u32)>, TransferError> {
    let (mut workbook, mut places) = (open(path)?, HashSet::new());
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(unreadable)?;
    while let Some(found) = cells.next_cell_with_formula().map_err(unreadable)? {
        places.extend(
            (found.formula.is_some() && found.value == DataRef::Empty).then_some(found.pos),
        );
    }
    Ok(places)
}

fn open(path: &Path) -> Result<Xlsx<BufReader<File>>, TransferError> {
    Xlsx::new(BufReader::new(File::open(path)?)).map_err(unreadable)
}

fn cell(data: &DataRef, format: &str) -> Cell {
    match data {
        DataRef::Empty => Cell::Blank,
        DataRef::String(text) => Cell::written(text),
        DataRef::SharedString(text) => Cell::written(*text),
        DataRef::Bool(flag) => Cell::Typed(flag.to_string()),
        DataRef::Int(whole) => Cell::Typed(padded(whole.to_string(), format)),
        DataRef::Float(real) => Cell::Typed(padded(as_shown(*real), format)),
        DataRef::DateTime(moment) => Cell::Typed(iso(moment, format)),
        DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => Cell::Typed(text.clone()),
        DataRef::Error(error) => Cell::Broken(error.to_string()),
    }
}

/// To the 15 digits that Excel shows. The rest is the noise of binary arithmetic.
fn as_shown(real: f64) -> String {
    format!("{real:.14e}").parse().unwrap_or(real).to_string()
}

/// A postal code such as 01234 is often a number with the format `00000`.
fn padded(number: String, format: &str) -> String {
    let is_padded =
        format.bytes().all(|byte| byte == b'0') && number.bytes().all(|byte| byte.is_ascii_digit());
    if is_padded { format!("{number:0>width$}", width = format.len()) } else { number }
}

fn iso(moment: &ExcelDateTime, format: &str) -> String {
    let milliseconds = (moment.as_f64().abs() * 86_400_000.0).round() as u64;
    let clock = |milliseconds: u64| {
        let (seconds, part) = (milliseconds / 1000, milliseconds % 1000);
        let fraction = if part == 0 { String::new() } else { format!(".{part:03}") };
        format!("{:02}:{:02}:{:02}{fraction}", seconds / 3600, seconds / 60 % 60, seconds % 60)
    };
    if moment.is_duration() || moment.as_f64() < 1.0 {
        return format!("{}{}", if moment.as_f64() < 0.0 { "-" } else { "" }, clock(milliseconds));
    }
    let (year, month, day, ..) = moment.to_ymd_hms_milli();
    match milliseconds % 86_400_000 {
        0 if !format.contains('h') => format!("{year:04}-{month:02}-{day:02}"),
        time => format!("{year:04}-{month:02}-{day:02} {}", clock(time)),
    }
}
