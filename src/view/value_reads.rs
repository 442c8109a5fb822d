//! Works out from the overrides' source which of a record's values they may read.
//!
//! A list fetches only the start of a long value, unless an override reads it. The scan errs on the
//! safe side: when in doubt, it counts a value as read.

use std::collections::HashSet;
use std::sync::LazyLock;

use regex::Regex;

/// Matches `values`, and captures the column in `values.name` or `values["name"]`.
static RECORD_VALUES: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r#"\bvalues\b(?:\.(\w+)|\[["']([^"']+)["']\])?"#).unwrap());
/// Matches `"value"` and `variable.value`, and captures the variable.
static CELL_VALUE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r#"(\w*)\.value\b|["']value["']"#).unwrap());

/// The names of the columns whose values some override may read.
#[derive(Default)]
pub struct ValueReads {
    reads_any_column: bool,
    columns: HashSet<String>,
}

impl ValueReads {
    /// Notes the values that one override may read. `path` is its path within the folder.
    pub fn scan(&mut self, path: &str, source: &str) {
        for captures in RECORD_VALUES.captures_iter(source) {
            let column = captures.get(1).or(captures.get(2));
            self.add(column.map(|name| name.as_str()));
        }
        // `field.value` and `option.value` belong to forms. Any other `.value` may be a cell's.
        let may_be_cell_value = |captures: regex::Captures| {
            captures.get(1).is_none_or(|variable| !["field", "option"].contains(&variable.as_str()))
        };
        if CELL_VALUE.captures_iter(source).any(may_be_cell_value) {
            // A column's own `cell.html` gets only that column's cells.
            let folder = path.strip_suffix("/cell.html");
            let column = folder.and_then(|folder| Some(folder.split_once("/columns/")?.1));
            self.add(column);
        }
    }

    /// Notes that a column is read. `None` means that it could be any column.
    fn add(&mut self, column: Option<&str>) {
        match column {
            Some(column) => drop(self.columns.insert(column.into())),
            None => self.reads_any_column = true,
        }
    }

    pub fn includes(&self, column: &str) -> bool {
        self.reads_any_column || self.columns.contains(column)
    }
}
