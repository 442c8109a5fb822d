//! Converts between a record's values, which are in column order, and the history's, which are
//! keyed by column name.

use crate::common::ColumnId;
use crate::read::RecordData;
use crate::scaffold::Scaffold;
use crate::state::history::ValuesByName;
use crate::value::{ExactJson, Key, Value};

/// Returns a record's values for `columns`, keyed by column name as the history stores them.
pub fn values_by_name(scaffold: &Scaffold, columns: &[ColumnId], values: &[Value]) -> ValuesByName {
    columns
        .iter()
        .map(|&column_id| {
            (scaffold.table.columns[column_id].name.clone(), ExactJson(values[column_id].clone()))
        })
        .collect()
}

/// Extracts a record's key from stored values. Returns `None` if the scaffold has no key, or if its
/// key columns have changed since the values were stored.
pub fn key_from_values(scaffold: &Scaffold, values: &ValuesByName) -> Option<Key> {
    let parts = scaffold
        .key
        .iter()
        .map(|&column_id| Some(values.get(&scaffold.table.columns[column_id].name)?.0.clone()));
    parts.collect::<Option<Vec<_>>>().filter(|parts| !parts.is_empty()).map(Key)
}

/// Builds a record, taking each column from the first of `sources` that has it, or else NULL.
pub(super) fn record_from_values<const N: usize>(
    scaffold: &Scaffold,
    sources: [&ValuesByName; N],
) -> RecordData {
    let value = |name: &String| {
        sources.iter().find_map(|values| values.get(name)).map(|exact| exact.0.clone())
    };
    RecordData {
        values: scaffold.value_columns().iter().map(|column| value(&column.name).into()).collect(),
        ..RecordData::default()
    }
}
