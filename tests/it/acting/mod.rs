//! Action links, in-place cell editing and bulk changes.

mod bulk;
mod cells;
mod handlers;
mod links;

use crate::support::TestApp;

/// Returns these columns of every book in key order, with a space between books.
async fn book_values(app: &TestApp, columns: &str) -> String {
    app.db.rows(&format!("SELECT {columns} FROM book ORDER BY id")).await.join(" ")
}
