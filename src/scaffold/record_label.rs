//! Guesses which columns a person would call a record by.

use heck::ToSnakeCase;

use super::{Column, naming};
use crate::db::Table;

/// In order of preference. `*` stands for the table's own name, as in `ProductName`.
const LABELS: [&[&str]; 22] = [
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

/// Empty where the record is best called by its key: "Invoice 12".
pub fn infer(table: &Table, columns: &[Column]) -> Vec<usize> {
    let texts: Vec<usize> = (0..table.columns.len())
        .filter(|&at| table.columns[at].ty.kind.is_text())
        .filter(|&at| columns[at].is_stored() && !columns[at].secret)
        // Not masked, but not to be shown on other records' pages either.
        .filter(|&at| !columns[at].name.eq_ignore_ascii_case("token"))
        .collect();
    let squeeze = |name: &str| name.to_snake_case().replace('_', "");
    let own_name = squeeze(&naming::singular_name(table));
    let names: Vec<_> = texts.iter().map(|&at| squeeze(&table.columns[at].name)).collect();
    let find = |wanted: &&str| {
        let wanted = wanted.replace('*', &own_name);
        names.iter().position(|name| *name == wanted).map(|at| texts[at])
    };

    let by_name = LABELS.iter().find_map(|wanted| wanted.iter().map(find).collect());
    by_name.unwrap_or_else(|| {
        let unique = texts.iter().find(|&&at| table.is_unique(&[at]));
        unique.or(texts.first().filter(|_| texts.len() == 1)).into_iter().copied().collect()
    })
}
