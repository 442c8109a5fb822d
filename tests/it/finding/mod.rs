//! Searching, filtering and grouping a list, and adding it up.

mod builder;
mod calculations;
mod declared;
mod groups;
mod operators;
mod property;
mod search;
mod views;

use crate::support::{Client, Engine, Form, Page, TestApp, TestDatabase};

async fn app(engine: Engine, sql: &str, settings: &str) -> TestApp {
    TestApp::with_settings(TestDatabase::new(engine, sql).await, settings).await
}

/// Each query with the keys that it must select.
async fn assert_selects(client: &Client, root: &str, cases: &[(&str, &str)]) {
    for (query, keys) in cases {
        let page = client.open(&format!("{root}?{}", query.replace(' ', "+"))).await;
        assert_eq!(page.record_keys().join(" "), *keys, "{query}");
    }
}

/// Sends the GET form that matches `selector`, with some fields changed or added.
async fn send(client: &Client, page: &Page, selector: &str, changes: &[(&str, &[&str])]) -> Page {
    let form =
        changes.iter().fold(Form::from_element(page.all(selector)[0]), |form, (name, values)| {
            form.set_param(name, values)
        });
    let query = form_urlencoded::Serializer::new(String::new()).extend_pairs(&form.fields).finish();
    client.get(&format!("{}?{query}", form.action)).await
}
