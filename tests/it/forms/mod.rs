//! Widgets, layout, subforms and chained fields.

mod cells;
mod chains;
mod files;
mod layout;
mod links;
mod markdown;
mod rich_text;
mod s3;
mod subforms;
mod widgets;

use putlog::Builder;

use crate::support::{Client, Engine, Form, Page, TestApp, TestDatabase, header_auth};

const SHOP: &str = include_str!("../../fixtures/shop.sql");

const SHOP_SETTINGS: &str = r#"
    [scaffolds.invoice.columns]
    line.form_ui = "subform"
    region_id.update_columns = ["line.tax_id"]
    total = { disabled = true, refresh_value = "line | map(attribute='amount') | select | sum" }

    [scaffolds.line.columns]
    price.refresh_value = "product_id.price"
    amount = { disabled = true, refresh_value = "quantity * price" }
    tax_id.options_where = "region_id = :record.invoice_id.region_id"
"#;

/// Serves a new database that `sql` sets up, with these settings and a folder for uploads.
async fn app_with(engine: Engine, sql: &str, settings: &str) -> TestApp {
    app_with_builder(engine, sql, settings, |builder| builder).await
}

/// Does the same as `app_with`, and lets `extend` add hooks or other Rust code.
async fn app_with_builder(
    engine: Engine,
    sql: &str,
    settings: &str,
    extend: impl FnOnce(Builder) -> Builder,
) -> TestApp {
    let db = TestDatabase::new(engine, sql).await;
    let settings =
        format!("uploads.folder = '{}'\n{settings}", db.folder.path().join("files").display());
    TestApp::build(db, header_auth(), |builder| extend(builder.settings(settings.parse().unwrap())))
        .await
}

/// Serves invoices with their lines as a subform. `line_settings` is appended to the TOML table
/// `scaffolds.line.columns`.
async fn shop_app(engine: Engine, line_settings: &str) -> TestApp {
    app_with(engine, SHOP, &format!("{SHOP_SETTINGS}{line_settings}")).await
}

/// Submits `form` through the button of `page` that matches a selector, without JavaScript.
async fn press_button(client: &Client, page: &Page, form: Form, button: &str) -> Page {
    let action = page.attributes(button, "formaction").into_iter().next();
    client
        .submit(&Form { action: action.unwrap_or_else(|| panic!("no button {button}")), ..form })
        .await
        .expect(200)
}

/// Sends the htmx request that follows a change to the field at `path`, and returns the fields that
/// are rendered again.
async fn refresh_field(client: &Client, form: &Form, path: &str) -> Page {
    let new_segment = if form.action.matches('/').count() > 1 { "" } else { "/new" };
    let action = format!("{}{new_segment}/fields/{path}", form.action);
    client.htmx().submit(&Form { action, ..form.clone() }).await.expect(200)
}
