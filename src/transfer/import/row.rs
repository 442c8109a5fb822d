//! The rows and cells of an import file, in a form that is the same for every file format.

use std::ops::ControlFlow;

use serde::{Deserialize, Serialize};

/// A callback that receives each row of a file, and can break to stop the reading.
pub type RowVisitor<'a> = &'a mut dyn FnMut(ImportRow) -> ControlFlow<()>;

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct ImportRow {
    /// The row's number as a spreadsheet shows it. In JSON, the object's position, counting from 1.
    pub number: u64,
    pub cells: Vec<ImportCell>,
}

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub enum ImportCell {
    /// The row has no cell here, so a stored record keeps its value.
    Absent,
    /// An empty cell, which can mean NULL or empty text.
    Blank,
    /// JSON's `null`.
    Null,
    /// Free text, which may be a number or a date in any local format.
    Text(String),
    /// A value whose type the file states, such as a JSON number or an Excel date. Its text is
    /// already in the standard format.
    Typed(String),
    /// A formula that has an error such as `#N/A`, or was never calculated.
    #[cfg_attr(not(feature = "xlsx"), allow(dead_code))]
    FormulaError(String),
}

impl ImportRow {
    /// Returns the cell under a heading, which is `Absent` if the row is too short.
    pub fn cell(&self, heading_index: usize) -> &ImportCell {
        self.cells.get(heading_index).unwrap_or(&ImportCell::Absent)
    }

    /// Removes the space that follows each separator, as in `a, b, c`.
    pub fn strip_separator_spaces(mut self) -> Self {
        for cell in self.cells.iter_mut().skip(1) {
            if let Some(rest) = cell.text().strip_prefix(' ') {
                *cell = ImportCell::from_text(rest);
            }
        }
        self
    }

    pub fn is_blank(&self) -> bool {
        self.count_filled_cells() == 0
    }

    pub fn count_filled_cells(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

impl ImportCell {
    /// Returns a `Text` cell, or `Blank` if the text is empty.
    pub fn from_text(text: impl Into<String>) -> Self {
        let text = text.into();
        if text.is_empty() { Self::Blank } else { Self::Text(text) }
    }

    pub fn text(&self) -> &str {
        match self {
            Self::Text(text) | Self::Typed(text) | Self::FormulaError(text) => text,
            Self::Absent | Self::Blank | Self::Null => "",
        }
    }

    /// Returns whether the cell has nothing but whitespace.
    pub fn is_empty(&self) -> bool {
        self.text().trim().is_empty()
    }
}
