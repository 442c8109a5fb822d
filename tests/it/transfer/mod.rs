//! Files in and out.

mod browser;
mod commands;
mod export;
mod import;
mod round_trip;
mod varied;

use putlog::transfer::Report;

/// Created, changed, unchanged and rejected.
fn counts(report: &Report) -> [u64; 4] {
    [report.created(), report.changed(), report.unchanged(), report.rejected()]
}

fn rejections(report: &Report) -> Vec<String> {
    report
        .rejections()
        .iter()
        .map(|own| format!("{} {}: {}", own.row, own.column, own.cause))
        .collect()
}

/// A table of the numbers from 1 to `10^digits`, for any engine.
pub fn numbers(digits: u32) -> String {
    let tables = Vec::from_iter((0..digits).map(|nth| format!("digit d{nth}"))).join(", ");
    let sum = Vec::from_iter((0..digits).map(|nth| format!("d{nth}.d * {}", 10_u32.pow(nth))))
        .join(" + ");
    format!(
        "CREATE TABLE digit (d int);
         INSERT INTO digit VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9);
         CREATE TABLE number (id int PRIMARY KEY, note varchar(60));
         INSERT INTO number SELECT 1 + {sum}, 'Enough words to make a row take some room' FROM {tables} ORDER BY 1;"
    )
}
