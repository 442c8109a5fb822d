//! Importing and exporting files.

mod browser;
mod commands;
mod export;
mod file_formats;
mod import;
mod round_trip;

use putlog::transfer::Report;

/// Returns the numbers of created, changed, unchanged and rejected rows.
fn counts(report: &Report) -> [u64; 4] {
    [report.created(), report.changed(), report.unchanged(), report.rejected()]
}

/// Returns each rejection as `ROW COLUMN: CAUSE`.
fn rejections(report: &Report) -> Vec<String> {
    report
        .rejections()
        .iter()
        .map(|rejection| format!("{} {}: {}", rejection.row, rejection.column, rejection.cause))
        .collect()
}

/// Returns SQL that creates a table of the numbers from 1 to `10^digits`, on any engine.
pub fn numbers_table_sql(digits: u32) -> String {
    let tables = Vec::from_iter((0..digits).map(|index| format!("digit d{index}"))).join(", ");
    let sum =
        Vec::from_iter((0..digits).map(|index| format!("d{index}.d * {}", 10_u32.pow(index))))
            .join(" + ");
    format!(
        "CREATE TABLE digit (d int);
         INSERT INTO digit VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9);
         CREATE TABLE number (id int PRIMARY KEY, note varchar(60));
         INSERT INTO number SELECT 1 + {sum}, 'Enough words to make a row take some room' FROM {tables} ORDER BY 1;"
    )
}
