//! Widgets, layout, subforms and chained fields.

mod cells;
mod chains;
mod files;
mod layout;
mod links;
mod rich_text;
mod s3;
mod subforms;
mod widgets;

use putlog::Builder;

use crate::support::{Client, Engine, Form, Page, TestApp, TestDatabase, header_auth};

const SHOP: &str = include_str!("../../fixtures/shop.sql");

const LINES: &str = r#"
    [scaffolds.invoice.columns]
    line.form_ui = "subform"
    region_id.update_columns = ["line.tax_id"]
    total = { disabled = true, refresh_value = "line | map(attribute='amount') | select | sum" }

    [scaffolds.line.columns]
    price.refresh_value = "product_id.price"
    amount = { disabled = true, refresh_value = "quantity * price" }
    tax_id.options_where = "region_id = :record.invoice_id.region_id"
"#;

async fn app(engine: Engine, sql: &str, settings: &str) -> TestApp {
    extended(engine, sql, settings, |builder| builder).await
}

async fn extended(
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

/// Invoices with their lines as a subform, and then these further lines of the table `scaffolds.line.columns`.
async fn shop(engine: Engine, more: &str) -> TestApp {
    app(engine, SHOP, &format!("{LINES}{more}")).await
}

/// Presses a button of a form with no script, after typing into it.
async fn press(client: &Client, page: &Page, form: Form, button: &str) -> Page {
    let action = page.attributes(button, "formaction").into_iter().next();
    client
        .submit(&Form { action: action.unwrap_or_else(|| panic!("no button {button}")), ..form })
        .await
        .expect(200)
}

/// What a change to the field at `path` draws again under htmx.
async fn changed(client: &Client, form: &Form, path: &str) -> Page {
    let record = if form.action.matches('/').count() > 1 { "" } else { "/new" };
    let action = format!("{}{record}/fields/{path}", form.action);
    client.htmx().submit(&Form { action, ..form.clone() }).await.expect(200)
}
