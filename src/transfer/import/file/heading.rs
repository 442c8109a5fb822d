//! Finds the row of headings, which may have a title or notes above it.

use std::collections::HashSet;
use std::ops::ControlFlow;

use super::errors::{MAX_HEADINGS, empty_file, too_many_headings};
use super::layout::{FileLayout, FileRowReader};
use crate::transfer::TransferError;
use crate::transfer::import::names::normalize_name;
use crate::transfer::import::row::ImportRow;

/// How many non-blank rows are searched for the headings and for example cells.
const SEARCHED_ROWS: usize = 30;

/// How much a row looks like the headings. Scores are compared by `known_names`, and then by
/// `filled_cells`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct HeadingScore {
    /// How many of its cells are the name or label of a column.
    pub known_names: usize,
    filled_cells: usize,
}

/// The row that was chosen as the headings.
pub struct HeadingRow {
    pub row: ImportRow,
    pub score: HeadingScore,
    /// The first non-empty cell under each heading.
    pub examples: Vec<String>,
}

impl HeadingRow {
    /// Finds the first row that has enough of the scaffold's column names (see
    /// [`HeadingScore::capped`]). If no row has any, the one with the most non-empty cells is
    /// taken.
    ///
    /// If the user gave a `row_number`, the first non-blank row from there on is taken instead.
    pub fn find(
        reader: &FileRowReader,
        known_names: &HashSet<String>,
        row_number: Option<u64>,
    ) -> Result<Self, TransferError> {
        let mut rows = read_top_rows(reader, row_number.unwrap_or(0))?;
        let takes_first_row =
            row_number.is_some() || matches!(reader.layout, FileLayout::Json { .. });
        let candidates = rows.iter().take(if takes_first_row { 1 } else { SEARCHED_ROWS });
        let scores: Vec<_> = candidates.map(|row| HeadingScore::new(row, known_names)).collect();
        let most_names = scores.iter().map(|score| score.known_names).max().unwrap_or(0);
        // `max_by_key` returns the last of several equals, so reversing prefers the earliest row.
        let row_index = (0..scores.len())
            .rev()
            .max_by_key(|&row_index| scores[row_index].capped(most_names))
            .ok_or_else(empty_file)?;
        let rows_below = rows.split_off(row_index + 1);
        let row = rows.swap_remove(row_index);
        if row.cells.len() > MAX_HEADINGS {
            return Err(too_many_headings());
        }
        let examples = (0..row.cells.len()).map(|heading_index| {
            let mut cells = rows_below.iter().map(|row| row.cell(heading_index));
            cells.find(|cell| !cell.is_empty()).map_or("", |cell| cell.text()).into()
        });
        Ok(Self { examples: examples.collect(), row, score: scores[row_index] })
    }
}

impl HeadingScore {
    fn new(row: &ImportRow, known_names: &HashSet<String>) -> Self {
        let names: HashSet<_> = row.cells.iter().map(|cell| normalize_name(cell.text())).collect();
        Self {
            known_names: names.intersection(known_names).count(),
            filled_cells: row.count_filled_cells(),
        }
    }

    /// Caps the score, so that all rows that name at least half as many columns as the best row are
    /// tied. A later row that names a few more probably heads a second block of data, and is no
    /// reason to skip the first block.
    fn capped(self, most_names: usize) -> Self {
        if self.known_names == 0 {
            return self;
        }
        Self {
            known_names: self.known_names.min(most_names.div_ceil(2).max(2)),
            filled_cells: self.filled_cells.min(2),
        }
    }
}

/// Reads the first non-blank rows, starting at the row with this number.
fn read_top_rows(
    reader: &FileRowReader,
    first_number: u64,
) -> Result<Vec<ImportRow>, TransferError> {
    let mut rows = Vec::new();
    reader.for_each_row(&mut |row| {
        if !row.is_blank() && row.number >= first_number {
            rows.push(row);
        }
        if rows.len() < SEARCHED_ROWS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    Ok(rows)
}
