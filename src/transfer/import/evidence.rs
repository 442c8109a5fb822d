//! Infers from a column's cells how its dates or numbers are written.
//!
//! There are two conventions for each: a date has its day or its month first, and a number has a
//! decimal point or a decimal comma. Each cell is parsed under both. One that parses under only one
//! of them, such as `25/03/2025`, is a vote for it. One that gives two different results, such as
//! `03/04/2025`, is ambiguous, and the user is asked about it unless the votes decide.

use super::cell_format::{is_plain_integer, normalize_number, strip_zero_decimals};
use super::date::{self, DateParts};
use super::options::{DateOrder, DecimalMark};
use super::row::ImportCell;
use crate::scaffold::Column;
use crate::value::{TypeKind, Value};

/// The century given to two-digit years when only the order of day and month matters. Any century
/// would do, provided that its year `00` has a leap day.
pub const PLACEHOLDER_FIRST_YEAR: i16 = 2000;

/// One of the two ways to read a column. It stands for a date order in a column of dates, and for a
/// decimal mark in a column of numbers.
#[derive(Clone, Copy)]
pub enum Convention {
    DayFirstOrPoint,
    MonthFirstOrComma,
}

/// How many cells are valid under only one convention.
#[derive(Clone, Copy, Default)]
pub struct ConventionVotes {
    day_first_or_point: u64,
    month_first_or_comma: u64,
}

/// What the cells under one heading reveal about their format.
#[derive(Clone, Default)]
pub struct FormatEvidence {
    pub votes: ConventionVotes,
    /// The first cell that is valid under both conventions, with different results.
    pub ambiguous_cell: Option<String>,
    /// The first date that has a two-digit year.
    pub short_year_cell: Option<String>,
    pub has_dotted_dates: bool,
    /// Whether a foreign key's column has a cell that is not of the key's type, and so is a label.
    pub has_non_key_cells: bool,
}

impl Convention {
    pub fn date_order(self) -> DateOrder {
        match self {
            Self::DayFirstOrPoint => DateOrder::DayFirst,
            Self::MonthFirstOrComma => DateOrder::MonthFirst,
        }
    }

    pub fn decimal_mark(self) -> DecimalMark {
        match self {
            Self::DayFirstOrPoint => DecimalMark::Point,
            Self::MonthFirstOrComma => DecimalMark::Comma,
        }
    }
}

impl ConventionVotes {
    pub fn add(&mut self, other: Self) {
        self.day_first_or_point += other.day_first_or_point;
        self.month_first_or_comma += other.month_first_or_comma;
    }

    pub fn is_empty(self) -> bool {
        self.day_first_or_point == 0 && self.month_first_or_comma == 0
    }

    /// Returns the convention that has every vote, or `None` if the votes are split or absent.
    pub fn unanimous(self) -> Option<Convention> {
        match (self.day_first_or_point, self.month_first_or_comma) {
            (1.., 0) => Some(Convention::DayFirstOrPoint),
            (0, 1..) => Some(Convention::MonthFirstOrComma),
            _ => None,
        }
    }

    /// Returns the convention with more votes. A tie goes to day first, or the decimal point.
    pub fn majority(self) -> Convention {
        if self.month_first_or_comma > self.day_first_or_point {
            Convention::MonthFirstOrComma
        } else {
            Convention::DayFirstOrPoint
        }
    }
}

impl FormatEvidence {
    /// Takes one cell into account. `expects_decimal_points` is true for a file format that
    /// normally has decimal points, such as JSON or comma-separated text.
    pub fn add_cell(&mut self, cell: &ImportCell, column: &Column, expects_decimal_points: bool) {
        let text = cell.text().trim();
        if text.is_empty() || is_plain_integer(text) {
            return;
        }
        if column.belongs_to().is_some() {
            self.has_non_key_cells |= column.ty.parse(text, &Value::Null).is_err();
            return;
        }
        // Only free text can be in a local format.
        if !matches!(cell, ImportCell::Text(_)) {
            return;
        }
        let kind = &column.ty.kind;
        if kind.is_number() {
            self.add_number(text, matches!(kind, TypeKind::Integer { .. }), expects_decimal_points);
        } else if kind.has_date() && !date::is_iso(text) {
            self.add_date(text);
        }
    }

    /// Guesses the decimal mark for a column that has no votes of its own. `file_votes` are the
    /// votes of all the file's number columns. Returns `None` if no guess is safe.
    pub fn guess_decimal_mark(
        &self,
        file_votes: ConventionVotes,
        expects_decimal_points: bool,
    ) -> Option<Convention> {
        let has_commas = self.ambiguous_cell.as_ref().is_some_and(|text| text.contains(','));
        let is_point_safe =
            expects_decimal_points && file_votes.month_first_or_comma == 0 && !has_commas;
        file_votes.unanimous().or(is_point_safe.then_some(Convention::DayFirstOrPoint))
    }

    fn add_date(&mut self, text: &str) {
        let Some(parts) = DateParts::parse(text) else {
            return;
        };
        self.has_dotted_dates |= parts.is_dotted;
        if parts.has_short_year() {
            self.short_year_cell.get_or_insert_with(|| text.into());
        }
        let day_first = parts.to_date(DateOrder::DayFirst, PLACEHOLDER_FIRST_YEAR);
        let month_first = parts.to_date(DateOrder::MonthFirst, PLACEHOLDER_FIRST_YEAR);
        self.vote(text, day_first, month_first);
    }

    fn add_number(&mut self, text: &str, is_integer_column: bool, expects_decimal_points: bool) {
        let mut with_point = normalize_number(text, DecimalMark::Point);
        let mut with_comma = normalize_number(text, DecimalMark::Comma);
        // An integer column rules out a reading with a fraction, so `1.500` is 1500 and not 1.5. A
        // file that is expected to have decimal points is the exception. There, `1.500` may really
        // be 1.5, and so stays ambiguous, while `1,500` can only be 1500.
        if is_integer_column && with_point.is_some() && with_comma.is_some() {
            let has_fraction = |number: &str| strip_zero_decimals(number.into()).contains('.');
            with_point.take_if(|number| !expects_decimal_points && has_fraction(number));
            with_comma.take_if(|number| {
                (expects_decimal_points && text.contains(',')) || has_fraction(number)
            });
        }
        // If decimal points are expected, `1.500` can safely be guessed to be 1.5, but `1,500`
        // cannot be guessed. `guess_decimal_mark` sees only one ambiguous cell, so one with a comma
        // must replace one without.
        if expects_decimal_points && text.contains(',') {
            self.ambiguous_cell.take_if(|cell| !cell.contains(','));
        }
        self.vote(text, with_point, with_comma);
    }

    /// Records a cell's result under each convention, where `None` means that it is invalid.
    fn vote<T: PartialEq>(
        &mut self,
        text: &str,
        day_first_or_point: Option<T>,
        month_first_or_comma: Option<T>,
    ) {
        match (day_first_or_point, month_first_or_comma) {
            (Some(one), Some(other)) if one != other && self.ambiguous_cell.is_none() => {
                self.ambiguous_cell = Some(text.into());
            }
            (Some(_), None) => self.votes.day_first_or_point += 1,
            (None, Some(_)) => self.votes.month_first_or_comma += 1,
            _ => {}
        }
    }
}
