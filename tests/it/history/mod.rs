//! The record of every write, and undoing it.

mod changed_schema;
mod crashes;
mod keeping;
mod promising;
mod property;
mod seeing;
mod undoing;

use crate::support::{Client, Page};

/// The ids of the change sets that a user sees, the newest first.
pub async fn sets(client: &Client) -> Vec<String> {
    client.open("/-/activity").await.attributes("[data-change-set]", "data-change-set")
}

pub async fn undo(client: &Client, set: &str) -> Page {
    client.post(&format!("/-/activity/{set}/undo"), &[]).await
}

pub async fn undo_last(client: &Client) -> Page {
    undo(client, &sets(client).await[0]).await
}

/// What the question before a delete says of an undo.
pub async fn keeping(client: &Client, url: &str) -> String {
    client.open(url).await.attributes("[data-keeping]", "data-keeping").concat()
}
