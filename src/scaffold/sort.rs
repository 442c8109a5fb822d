//! Sort orders, and their text form `Name,-Total`.

use crate::common::ColumnId;

/// One term of an `ORDER BY`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sort {
    pub column: ColumnId,
    pub direction: Direction,
}

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    Ascending,
    Descending,
}

impl Sort {
    /// Returns an ascending term for each column.
    pub fn ascending(columns: impl IntoIterator<Item = ColumnId>) -> impl Iterator<Item = Self> {
        columns.into_iter().map(|column| Self { column, direction: Direction::Ascending })
    }

    /// Splits `Name,-Total` into column names and directions. A leading `-` means descending.
    pub fn parse_terms(text: &str) -> impl Iterator<Item = (&str, Direction)> {
        let terms = text.split(',').map(str::trim_start).filter(|term| !term.is_empty());
        terms.map(|term| match term.strip_prefix('-') {
            Some(name) => (name, Direction::Descending),
            None => (term, Direction::Ascending),
        })
    }
}
