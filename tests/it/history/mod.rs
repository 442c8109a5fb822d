//! The record of every write, and undoing it.

mod crashes;
mod keeping;
mod property;
mod seeing;
mod undoing;

use crate::support::{Client, Page};

/// The ids of the change sets that a user sees, the newest first.
async fn sets(client: &Client) -> Vec<String> {
    client.open("/-/activity").await.attributes("[data-change-set]", "data-change-set")
}

async fn undo(client: &Client, set: &str) -> Page {
    client.post(&format!("/-/activity/{set}/undo"), &[]).await
}

async fn undo_last(client: &Client) -> Page {
    undo(client, &sets(client).await[0]).await
}
