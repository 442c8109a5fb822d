//! Searching a list, and adding it up.

mod calculations;
mod search;

use crate::support::{Engine, Scratch, TestApp, by_header};

async fn app(engine: Engine, sql: &str, settings: &str) -> TestApp {
    let db = Scratch::new(engine, sql).await;
    TestApp::build(db, by_header(), |builder| builder.settings(settings.parse().unwrap())).await
}
