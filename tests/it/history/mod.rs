//! The history of changes, and undo.

mod changed_schema;
mod crashes;
mod property;
mod retention;
mod undo;
mod undo_promises;
mod visibility;

use crate::support::{Client, Page};

/// Returns the ids of the change sets that a user can see, newest first.
pub async fn change_set_ids(client: &Client) -> Vec<String> {
    client.open("/-/activity").await.attributes("[data-change-set]", "data-change-set")
}

pub async fn undo(client: &Client, set: &str) -> Page {
    client.post(&format!("/-/activity/{set}/undo"), &[]).await
}

/// Undoes the newest change set that the user can see.
pub async fn undo_last(client: &Client) -> Page {
    undo(client, &change_set_ids(client).await[0]).await
}

/// Opens a delete's confirmation page, and returns what it says an undo could restore. This is the
/// value of `data-keeping`, such as `all` or `nothing`.
pub async fn undo_promise(client: &Client, url: &str) -> String {
    client.open(url).await.attributes("[data-keeping]", "data-keeping").concat()
}
