//! One row of a query's result, with typed getters.

use crate::value::Value;

/// One row of a result. The getters take a value's index in the `SELECT` list, counted from 0.
#[derive(Debug)]
pub struct DbRow(pub Vec<Value>);

impl DbRow {
    /// Returns the value as text. NULL gives an empty string.
    pub fn text(&self, index: usize) -> String {
        self.0[index].text().into_owned()
    }

    /// Returns the value as text, or `None` for NULL.
    pub fn optional_text(&self, index: usize) -> Option<String> {
        (!self.0[index].is_null()).then(|| self.text(index))
    }

    /// Returns `None` if the value is not an integer that fits in an `i64`.
    pub fn integer(&self, index: usize) -> Option<i64> {
        self.0[index].integer()?.try_into().ok()
    }

    /// Returns whether the value is an integer other than 0. NULL gives false.
    pub fn boolean(&self, index: usize) -> bool {
        self.integer(index).is_some_and(|number| number != 0)
    }
}
