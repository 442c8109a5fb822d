//! How a column's value is shown.

use super::Script;
use crate::config::{Calculation, CellUi, Refresh};

#[derive(Clone, Debug, Default)]
pub struct DisplayConfig {
    pub list_ui: Option<CellUi>,
    pub show_ui: Option<CellUi>,
    pub format: Option<DisplayFormat>,
    pub calculations: Vec<Calculation>,
    /// Set where it can be edited in its cell.
    pub in_place: Option<Refresh>,
    pub attributes: Vec<(String, Script)>,
    pub list_value: Option<Script>,
    pub show_value: Option<Script>,
    pub form_value: Option<Script>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum DisplayFormat {
    Plain,
    Grouped,
    Currency(String),
    Percentage,
    Size,
    /// A `strftime` pattern.
    Time(String),
}

impl DisplayConfig {
    /// Drops each script that would show one of the marked columns.
    pub(super) fn forget(&mut self, marked: &[bool]) {
        let reads = |script: &Script| script.columns.iter().any(|&at| marked[at]);
        self.attributes.retain(|(_, script)| !reads(script));
        for value in [&mut self.list_value, &mut self.show_value, &mut self.form_value] {
            value.take_if(|script| reads(script));
        }
    }
}
