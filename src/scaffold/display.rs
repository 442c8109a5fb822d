//! The resolved settings for how a column's value is shown.
//!
//! This is unrelated to a list's display, such as a table or groups. Those are in `web/displays/`.

use super::column_mask::ColumnMask;
use super::{NamedScript, Script};
use crate::config::{Calculation, CellUi, Refresh, Shown};
use crate::ui::cells::{CellRenderer, TextCell};

/// How a column's value is shown in a list and on the show panel.
#[derive(Clone, Debug, Default)]
pub struct DisplayConfig {
    /// How the value is rendered in a list. `None` leaves it to the column's type.
    pub list_ui: Option<CellUi>,
    /// How the value is rendered on the show panel. `None` leaves it to the column's type.
    pub show_ui: Option<CellUi>,
    pub format: Option<DisplayFormat>,
    /// The aggregates, such as a sum, that the list's footer shows for the column.
    pub calculations: Vec<Calculation>,
    /// What to reload after the value is edited in its cell. `None` if it cannot be edited there.
    pub in_place_refresh: Option<Refresh>,
    /// The cell's HTML attributes, as names and templates.
    pub attributes: Vec<NamedScript>,
    /// An expression whose result a list shows in place of the stored value.
    pub list_value: Option<Script>,
    /// Like `list_value`, for the show panel.
    pub show_value: Option<Script>,
    /// Like `list_value`, for a form. The result is not saved unless the user changes it.
    pub form_value: Option<Script>,
}

/// The resolved `format` setting of a number or a time.
#[derive(Clone, Debug, PartialEq)]
pub enum DisplayFormat {
    /// No formatting, even where `group_numbers` is on.
    Plain,
    /// With thousands separators.
    Grouped,
    /// As money, with this currency symbol.
    Currency(String),
    Percentage,
    /// As a file size.
    Size,
    /// With this `strftime` pattern.
    Time(String),
}

impl DisplayConfig {
    /// Returns the renderer for the column's value: `list_ui` in a list, and `show_ui` on the show
    /// panel or in a read-only field.
    pub fn renderer(&self, shown_in: Shown) -> &'static dyn CellRenderer {
        let ui = if shown_in == Shown::InList { self.list_ui } else { self.show_ui };
        ui.map_or(&TextCell::Short, CellUi::renderer)
    }

    /// Removes each script that would reveal one of the hidden columns.
    pub(super) fn remove_scripts_reading(&mut self, hidden: &ColumnMask) {
        self.attributes.retain(|named| !hidden.contains_any(&named.script.columns));
        for value in [&mut self.list_value, &mut self.show_value, &mut self.form_value] {
            value.take_if(|script| hidden.contains_any(&script.columns));
        }
    }
}
