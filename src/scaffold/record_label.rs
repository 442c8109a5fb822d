//! Guesses which columns should label a record, when the settings give no `record_label`.

use heck::ToSnakeCase;

use super::{Column, naming};
use crate::common::{ColumnId, Indexed};
use crate::db::Table;

/// Sets of column names that make a good label, best first. They are in lower case with no
/// underscores, and `*` stands for the table's singular name, as in `ProductName`.
const PREFERRED_NAMES: [&[&str]; 22] = [
    &["name"],
    &["fullname"],
    &["displayname"],
    // Before `title`, which for a person is their job.
    &["firstname", "lastname"],
    &["givenname", "familyname"],
    &["*name"],
    &["title"],
    &["*title"],
    &["label"],
    &["subject"],
    &["companyname"],
    &["username"],
    &["login"],
    &["reference"],
    &["number"],
    &["*number"],
    &["email"],
    &["code"],
    &["slug"],
    &["summary"],
    &["*description"],
    &["description"],
];

/// Returns the columns that label a record. The result is empty if the record is best labelled by
/// its key, as in "Invoice 12".
///
/// A well-known name wins. Failing that, it takes a unique text column, or the only text column.
pub(super) fn infer_columns(table: &Table, columns: &[Column]) -> Vec<ColumnId> {
    let can_label = |&column_id: &ColumnId| {
        let column = &columns[column_id];
        table.columns[column_id].ty.kind.is_text()
            && column.is_plain_table_column()
            && !column.secret
            // A `token` is not masked, but it should not appear on other records' pages either.
            && !column.name.eq_ignore_ascii_case("token")
    };
    let candidates: Vec<_> = table.columns.ids().filter(can_label).collect();
    if let Some(label_columns) = find_by_preferred_name(table, &candidates) {
        return label_columns;
    }
    match candidates.iter().find(|&&column_id| table.is_unique(&[column_id])) {
        Some(&unique_column) => vec![unique_column],
        None if candidates.len() == 1 => candidates,
        None => Vec::new(),
    }
}

/// Returns the first set in [`PREFERRED_NAMES`] whose columns are all among the candidates.
fn find_by_preferred_name(table: &Table, candidates: &[ColumnId]) -> Option<Vec<ColumnId>> {
    let normalize = |name: &str| name.to_snake_case().replace('_', "");
    let table_name = normalize(&naming::singular_name(table));
    let candidate_names: Vec<_> =
        candidates.iter().map(|&column_id| normalize(&table.columns[column_id].name)).collect();
    let find_candidate = |pattern: &&str| {
        let wanted = pattern.replace('*', &table_name);
        let candidate_index = candidate_names.iter().position(|name| *name == wanted)?;
        Some(candidates[candidate_index])
    };
    PREFERRED_NAMES.iter().find_map(|patterns| patterns.iter().map(find_candidate).collect())
}
