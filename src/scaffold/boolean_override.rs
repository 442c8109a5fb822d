//! Treats a column that looks like a boolean as an integer, when its settings show that it is one.
//!
//! MySQL's `tinyint(1)` is the usual type for a boolean, but applications also keep a status in
//! one.

use super::choices;
use crate::config::{ColumnSettings, FormUi, Settings};
use crate::db::Table;
use crate::value::{ColumnType, Value};

/// Changes a boolean column back to its integer type if `[defaults]`, or the settings of any
/// scaffold on the table, treat it as a number.
pub(super) fn retype_as_integers(table: &mut Table, settings: &Settings) {
    let mut layers: Vec<_> = settings
        .scaffolds
        .iter()
        .filter(|(name, scaffold)| *scaffold.table.as_ref().unwrap_or(name) == table.name)
        .map(|(_, scaffold)| scaffold)
        .collect();
    layers.push(&settings.defaults);
    for column in &mut table.columns {
        let Some(integer_kind) = column.underlying_integer_kind.clone() else {
            continue;
        };
        let mut column_settings = layers.iter().filter_map(|layer| layer.columns.get(&column.name));
        if column_settings.any(|settings| needs_integer(settings, &column.ty)) {
            column.ty.kind = integer_kind;
        }
    }
}

/// Returns whether the settings ask for a number control, or list an option that is not a boolean.
fn needs_integer(settings: &ColumnSettings, boolean_type: &ColumnType) -> bool {
    let mut options = settings.options.iter().flat_map(choices::from_options);
    matches!(settings.form_ui, Some(FormUi::Number | FormUi::Range))
        || options.any(|option| boolean_type.parse(&option.value, &Value::Null).is_err())
}
