//! A file's row, whatever the file's format.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Row {
    /// As a spreadsheet would number it. In JSON, the object's place from 1.
    pub number: u64,
    pub cells: Vec<Cell>,
}

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub enum Cell {
    /// The row says nothing of this column, so a record keeps what it has.
    Absent,
    Blank,
    Null,
    /// Text, which may spell a number or a date in any way.
    Written(String),
    /// The file itself says what it is, so it has the one plain spelling.
    Typed(String),
    /// A formula's error, such as `#N/A`, which is no value at all.
    #[cfg_attr(not(feature = "xlsx"), allow(dead_code))]
    Broken(String),
}

impl Row {
    pub fn cell(&self, at: usize) -> &Cell {
        self.cells.get(at).unwrap_or(&Cell::Absent)
    }

    /// Without the space that follows each separator.
    pub fn unspaced(mut self) -> Self {
        for cell in self.cells.iter_mut().skip(1) {
            if let Some(rest) = cell.text().strip_prefix(' ') {
                *cell = Cell::written(rest);
            }
        }
        self
    }

    pub fn is_blank(&self) -> bool {
        self.filled() == 0
    }

    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

impl Cell {
    pub fn written(text: impl Into<String>) -> Self {
        Some(text.into()).filter(|text| !text.is_empty()).map_or(Self::Blank, Self::Written)
    }

    pub fn text(&self) -> &str {
        match self {
            Self::Written(text) | Self::Typed(text) | Self::Broken(text) => text,
            Self::Absent | Self::Blank | Self::Null => "",
        }
    }

    pub fn is_empty(&self) -> bool {
        self.text().trim().is_empty()
    }
}
