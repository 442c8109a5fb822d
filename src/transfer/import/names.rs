//! The column names that a file's headings may use, and how they are compared.

use std::collections::HashSet;

use crate::common::{ColumnId, Indexed};
use crate::scaffold::Scaffold;

/// Lists the columns that a heading can be mapped to: those that are stored and not hidden.
pub fn importable_columns(scaffold: &Scaffold) -> impl Iterator<Item = ColumnId> {
    scaffold.table.columns.ids().filter(|&column_id| !scaffold.columns[column_id].hidden)
}

/// Lowercases a name and strips its spaces and punctuation, so that `Unit Price` matches
/// `unit_price`. A name with no letters or digits is only trimmed.
pub fn normalize_name(name: &str) -> String {
    let letters: String =
        name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    if letters.is_empty() { name.trim().into() } else { letters }
}

/// Returns the normalized name and label of every importable column.
pub fn known_names(scaffold: &Scaffold) -> HashSet<String> {
    importable_columns(scaffold)
        .map(|column_id| &scaffold.columns[column_id])
        .flat_map(|column| [normalize_name(&column.name), normalize_name(&column.label)])
        .collect()
}
