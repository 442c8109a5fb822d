//! Action links, cells that are edited in place, and bulk changes.

mod bulk;
mod cells;
mod handlers;
mod links;

use crate::support::TestApp;

/// One column of all the books, in order.
async fn books(app: &TestApp, column: &str) -> String {
    app.db.rows(&format!("SELECT {column} FROM book ORDER BY id")).await.join(" ")
}
