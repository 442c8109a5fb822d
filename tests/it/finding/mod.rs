//! Searching, filtering and grouping a list, and its totals.

mod builder;
mod calculations;
mod declared;
mod groups;
mod has;
mod operators;
mod property;
mod search;
mod views;

use crate::support::{Client, Engine, Form, Page, TestApp, TestDatabase};

/// Serves a new database that `sql` sets up, with these settings.
async fn app_with(engine: Engine, sql: &str, settings: &str) -> TestApp {
    TestApp::with_settings(TestDatabase::new(engine, sql).await, settings).await
}

/// Asserts that each case's query string selects exactly the keys that are given with it.
async fn assert_selects(client: &Client, list_url: &str, cases: &[(&str, &str)]) {
    for (query, keys) in cases {
        let page = client.open(&format!("{list_url}?{}", query.replace(' ', "+"))).await;
        assert_eq!(page.record_keys().join(" "), *keys, "{query}");
    }
}

/// Submits the GET form that matches `selector`, with some fields changed or added.
async fn submit_get_form(
    client: &Client,
    page: &Page,
    selector: &str,
    changes: &[(&str, &[&str])],
) -> Page {
    let form =
        changes.iter().fold(Form::from_element(page.all(selector)[0]), |form, (name, values)| {
            form.set_param(name, values)
        });
    let query = form_urlencoded::Serializer::new(String::new()).extend_pairs(&form.fields).finish();
    client.get(&format!("{}?{query}", form.action)).await
}
