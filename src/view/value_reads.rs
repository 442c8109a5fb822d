//! Finds out from an override's source which of a record's values it may read.
//!
//! A list fetches only the start of a long value that nothing reads. When unsure, this says yes.

use std::collections::HashSet;
use std::sync::LazyLock;

use regex::Regex;

/// `values`, with the column's name where that is written out after it.
static RECORD_VALUES: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r#"\bvalues\b(?:\.(\w+)|\[["']([^"']+)["']\])?"#).unwrap());
static CELL_VALUE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r#"(\w*)\.value\b|["']value["']"#).unwrap());

#[derive(Default)]
pub struct ValueReads {
    reads_any_column: bool,
    columns: HashSet<String>,
}

impl ValueReads {
    /// Takes in one override, by its path in the folder.
    pub fn add(&mut self, path: &str, source: &str) {
        for found in RECORD_VALUES.captures_iter(source) {
            match found.get(1).or(found.get(2)) {
                Some(column) => drop(self.columns.insert(column.as_str().into())),
                None => self.reads_any_column = true,
            }
        }
        let is_of_a_cell = |found: regex::Captures| {
            found.get(1).is_none_or(|owner| !["field", "option"].contains(&owner.as_str()))
        };
        if CELL_VALUE.captures_iter(source).any(is_of_a_cell) {
            match path.strip_suffix("/cell.html").and_then(|folder| folder.split_once("/columns/"))
            {
                Some((_, column)) => drop(self.columns.insert(column.into())),
                None => self.reads_any_column = true,
            }
        }
    }

    pub fn includes(&self, column: &str) -> bool {
        self.reads_any_column || self.columns.contains(column)
    }
}
