//! The choices for an import.

/// How an import reads its file. What is not set is worked out from the file.
///
/// ```
/// use putlog::transfer::{DateOrder, Import};
///
/// let import = Import::new().match_by("email").map("Phone no.", "phone").date_order(DateOrder::DayFirst);
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Import {
    pub(crate) is_dry_run: bool,
    pub(crate) skips_bad_rows: bool,
    pub(crate) match_by: Option<String>,
    /// A heading, or `#` and its number, with a column's name or nothing.
    pub(crate) matches: Vec<(String, String)>,
    pub(crate) date_order: Option<DateOrder>,
    pub(crate) decimal_mark: Option<DecimalMark>,
    pub(crate) first_year: Option<i16>,
    pub(crate) encoding: Option<String>,
    pub(crate) separator: Option<char>,
    pub(crate) sheet: Option<String>,
    pub(crate) heading_row: Option<u64>,
}

/// Which comes first in a date such as `03/04/2025`.
///
/// ```
/// use putlog::transfer::{DateOrder, Import};
///
/// let american = Import::new().date_order(DateOrder::MonthFirst);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// The 3rd of April.
    DayFirst,
    /// The 4th of March.
    MonthFirst,
}

/// What stands before a number's decimals. The other mark groups thousands.
///
/// ```
/// use putlog::transfer::{DecimalMark, Import};
///
/// let german = Import::new().decimal_mark(DecimalMark::Comma);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl Import {
    /// The defaults: match by the key, and save all rows or none.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether it only reports what it would do.
    pub fn dry_run(self, is_dry_run: bool) -> Self {
        Self { is_dry_run, ..self }
    }

    /// Whether the good rows are saved even if others are rejected.
    pub fn skip_bad_rows(self, skips_bad_rows: bool) -> Self {
        Self { skips_bad_rows, ..self }
    }

    /// Finds each row's record by this unique column, and not by the key.
    pub fn match_by(self, column: impl Into<String>) -> Self {
        Self { match_by: Some(column.into()), ..self }
    }

    /// Reads the cells under a heading into a column. `#3` stands for the third heading.
    pub fn map(mut self, heading: impl Into<String>, column: impl Into<String>) -> Self {
        self.matches.push((heading.into(), column.into()));
        self
    }

    /// Passes over the cells under a heading.
    pub fn ignore(self, heading: impl Into<String>) -> Self {
        self.map(heading, "")
    }

    /// How to read a date such as `03/04/2025`.
    pub fn date_order(self, order: DateOrder) -> Self {
        Self { date_order: Some(order), ..self }
    }

    /// How to read a number such as `1,500`.
    pub fn decimal_mark(self, mark: DecimalMark) -> Self {
        Self { decimal_mark: Some(mark), ..self }
    }

    /// A year of two digits is this one, or one of the 99 after it.
    pub fn first_year(self, year: i16) -> Self {
        Self { first_year: Some(year), ..self }
    }

    /// A text file's encoding, by a name such as `windows-1250`.
    pub fn encoding(self, name: impl Into<String>) -> Self {
        Self { encoding: Some(name.into()), ..self }
    }

    /// What stands between a text file's cells: `,`, `;`, `|` or a tab.
    pub fn separator(self, separator: char) -> Self {
        Self { separator: Some(separator), ..self }
    }

    /// A workbook's sheet, by its name.
    pub fn sheet(self, name: impl Into<String>) -> Self {
        Self { sheet: Some(name.into()), ..self }
    }

    /// The number of the row that has the headings, from 1.
    pub fn heading_row(self, number: u64) -> Self {
        Self { heading_row: Some(number), ..self }
    }
}
