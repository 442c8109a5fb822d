//! The public options of an import.

/// The options of an import. Anything that is not set is detected from the file.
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
    pub(crate) heading_mappings: Vec<HeadingMapping>,
    pub(crate) date_order: Option<DateOrder>,
    pub(crate) decimal_mark: Option<DecimalMark>,
    pub(crate) first_year: Option<i16>,
    pub(crate) encoding: Option<String>,
    pub(crate) separator: Option<char>,
    pub(crate) sheet: Option<String>,
    pub(crate) heading_row: Option<u64>,
}

/// An explicit choice of the column that a heading is imported into.
#[derive(Clone, Debug)]
pub(crate) struct HeadingMapping {
    /// The heading's text, or a number such as `#3`.
    pub heading: String,
    /// An empty name ignores the heading.
    pub column_name: String,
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
    /// `03/04/2025` is the 3rd of April.
    DayFirst,
    /// `03/04/2025` is the 4th of March.
    MonthFirst,
}

/// A number's decimal separator. The other mark is then taken to group thousands.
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
    /// Returns the default options: match rows to records by key, and save all rows or none.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets whether the import only reports what it would do, and saves nothing.
    pub fn dry_run(self, is_dry_run: bool) -> Self {
        Self { is_dry_run, ..self }
    }

    /// Sets whether the valid rows are saved even if others are rejected.
    pub fn skip_bad_rows(self, skips_bad_rows: bool) -> Self {
        Self { skips_bad_rows, ..self }
    }

    /// Matches each row to its record by this unique column, instead of by the key.
    pub fn match_by(self, column: impl Into<String>) -> Self {
        Self { match_by: Some(column.into()), ..self }
    }

    /// Imports the cells under a heading into a column. `#3` stands for the third heading.
    pub fn map(mut self, heading: impl Into<String>, column: impl Into<String>) -> Self {
        self.heading_mappings
            .push(HeadingMapping { heading: heading.into(), column_name: column.into() });
        self
    }

    /// Skips the cells under a heading.
    pub fn ignore(self, heading: impl Into<String>) -> Self {
        self.map(heading, "")
    }

    /// Sets how to read a date such as `03/04/2025`.
    pub fn date_order(self, order: DateOrder) -> Self {
        Self { date_order: Some(order), ..self }
    }

    /// Sets how to read a number such as `1,500`.
    pub fn decimal_mark(self, mark: DecimalMark) -> Self {
        Self { decimal_mark: Some(mark), ..self }
    }

    /// Sets the earliest year that a two-digit year can mean. With 1950, `50` is 1950 and `49` is
    /// 2049.
    pub fn first_year(self, year: i16) -> Self {
        Self { first_year: Some(year), ..self }
    }

    /// Sets a text file's encoding, by a name such as `windows-1250`.
    pub fn encoding(self, name: impl Into<String>) -> Self {
        Self { encoding: Some(name.into()), ..self }
    }

    /// Sets a text file's separator: `,`, `;`, `|` or a tab.
    pub fn separator(self, separator: char) -> Self {
        Self { separator: Some(separator), ..self }
    }

    /// Chooses a workbook's sheet by its name.
    pub fn sheet(self, name: impl Into<String>) -> Self {
        Self { sheet: Some(name.into()), ..self }
    }

    /// Sets the number of the row that has the headings, counting from 1.
    pub fn heading_row(self, number: u64) -> Self {
        Self { heading_row: Some(number), ..self }
    }
}
