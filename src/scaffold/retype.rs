//! Lets the settings say that a column which looks like a boolean holds other numbers too.
//!
//! MySQL's `tinyint(1)` is the usual type for a boolean, but applications also keep a status in one.

use super::resolve::listed_values;
use crate::config::{ColumnSettings, FormUi, Settings};
use crate::db::Table;
use crate::value::Value;

pub(super) fn make_numbers(table: &mut Table, settings: &Settings) {
    let scaffolds = settings.scaffolds.iter();
    let on_table =
        scaffolds.filter(|(name, scaffold)| *scaffold.table.as_ref().unwrap_or(name) == table.name);
    let layers = Vec::from_iter(on_table.map(|(_, scaffold)| scaffold).chain([&settings.defaults]));
    for column in &mut table.columns {
        let Some(integer_kind) = column.integer_kind.clone() else {
            continue;
        };
        let is_boolean = |text: &String| column.ty.parse(text, &Value::Null).is_ok();
        let wants_number = |settings: &ColumnSettings| {
            matches!(settings.form_ui, Some(FormUi::Number | FormUi::Range))
                || !settings.options.iter().flat_map(listed_values).all(|text| is_boolean(&text))
        };
        if layers.iter().filter_map(|layer| layer.columns.get(&column.name)).any(wants_number) {
            column.ty.kind = integer_kind;
        }
    }
}
