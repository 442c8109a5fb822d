//! Every way to write a record must give the same result, even while another connection changes it.

mod chains;
mod concurrency;
mod same_rows;

use putlog::transfer::Import;
use putlog::{Answer, Handler, HookError, Run, User};
use serde_json::json;

use crate::support::{Client, Engine, TestApp, TestDatabase, header_auth};

const SCHEMA: &str = "
    CREATE TABLE region (id int PRIMARY KEY, name varchar(20));
    CREATE TABLE depot (id int PRIMARY KEY, region_id int, name varchar(20), FOREIGN KEY (region_id) REFERENCES region (id));
    CREATE TABLE invoice (
        id int PRIMARY KEY, owner int NOT NULL, status varchar(10) NOT NULL, reason varchar(20),
        region_id int, depot_id int, discount int NOT NULL, fee int NOT NULL, total int,
        FOREIGN KEY (region_id) REFERENCES region (id), FOREIGN KEY (depot_id) REFERENCES depot (id));
    CREATE TABLE line (
        id {id}, invoice_id int NOT NULL, amount int NOT NULL,
        FOREIGN KEY (invoice_id) REFERENCES invoice (id) ON DELETE CASCADE);
    INSERT INTO region VALUES (1, 'North'), (2, 'South');
    INSERT INTO depot VALUES (1, 1, 'Leeds'), (2, 1, 'York'), (3, 2, 'Bath');";

const SETTINGS: &str = r#"
    defaults.access.clerk.can = ["read", "create", "update", "delete"]
    [scaffolds.invoice]
    only_if = { update = "status != 'closed'", delete = "status != 'closed'" }
    access.clerk.where = "owner = :user.author"
    [scaffolds.invoice.columns]
    line.form_ui = "subform"
    status.inplace_edit = true
    reason = { inplace_edit = true, required_if = "status == 'void'" }
    region_id.inplace_edit = true
    depot_id = { inplace_edit = true, options_where = "region_id = :record.region_id" }
    discount = { inplace_edit = true, range.max = 50 }
    fee.inplace_edit = true
    total = { disabled = true, refresh_value = "(line | map(attribute='amount') | sum) - discount + fee" }
"#;

/// The columns that the tests change. Each has a `set` link and a link with a form.
const COLUMNS: [&str; 6] = ["status", "reason", "region_id", "depot_id", "discount", "fee"];

/// A way to change a record. `Script` is a direct POST that opens no form first.
#[derive(Clone, Copy, Debug, PartialEq)]
enum WritePath {
    Form,
    Script,
    Cell,
    Bulk,
    SetLink,
    LinkForm,
    Handler,
    Api,
    Import,
}

const PATHS: [WritePath; 9] = [
    WritePath::Form,
    WritePath::Script,
    WritePath::Cell,
    WritePath::Bulk,
    WritePath::SetLink,
    WritePath::LinkForm,
    WritePath::Handler,
    WritePath::Api,
    WritePath::Import,
];

/// A change to one column of an invoice.
#[derive(Clone, Debug)]
struct Edit {
    column: &'static str,
    value: String,
}

/// A handler that sets the column that its form names.
struct SetColumn;

impl Handler for SetColumn {
    async fn run(&self, run: &mut Run<'_, '_>) -> Result<Answer, HookError> {
        let mut invoice = run.record().await?;
        invoice.set(&run.field("column")?.text(), run.field("value")?)?;
        run.save(&invoice).await?;
        Ok(Answer::done())
    }
}

/// Serves the invoice schema with everything that each `WritePath` needs, and no invoices yet.
async fn invoices_app(engine: Engine) -> TestApp {
    let mut settings = format!("{SETTINGS}[scaffolds.invoice.action_links]\n");
    settings += "handle.fields = { column = {}, value = {} }\n";
    for column in COLUMNS {
        settings += &format!(
            "set_{column} = {{ fields.value = {{}}, set.{column} = '{{{{ form.value }}}}' }}
             ask_{column} = {{ form = ['{column}'], set.owner = '{{{{ owner }}}}' }}\n"
        );
    }
    TestApp::build(TestDatabase::new(engine, SCHEMA).await, header_auth(), |builder| {
        builder.settings(settings.parse().unwrap()).action("invoice", "handle", SetColumn)
    })
    .await
}

/// Inserts an open invoice that the clerk owns, with lines of 60 and 40.
async fn add_invoice(app: &TestApp, id: usize) {
    app.db
        .execute(&format!(
            "INSERT INTO invoice VALUES ({id}, 2, 'open', NULL, 1, 1, 0, 0, 100);
             INSERT INTO line (id, invoice_id, amount) VALUES ({id}01, {id}, 60), ({id}02, {id}, 40)"
        ))
        .await;
}

async fn stored_invoice(app: &TestApp, id: usize, columns: &str) -> String {
    app.db.row(&format!("SELECT {columns} FROM invoice WHERE id = {id}")).await
}

impl Edit {
    fn new(column: &'static str, value: impl ToString) -> Self {
        Self { column, value: value.to_string() }
    }
}

impl WritePath {
    /// Makes the edit as a clerk, and returns the status. An import gives 200, or 422 if a row is rejected.
    async fn write(self, app: &TestApp, id: usize, edit: &Edit) -> u16 {
        let clerk = app.as_role("clerk");
        let Edit { column, value } = edit;
        let url = format!("/invoice/{id}");
        let typed = [(*column, value.as_str())];
        let page = match self {
            Self::Form => clerk.fill_form(&format!("{url}/edit"), &typed).await,
            Self::Script => clerk.post_record(&url, &typed).await,
            Self::Cell => clerk.fill_form(&format!("{url}/cells/{column}"), &typed).await,
            Self::Bulk => return bulk_edit(&clerk, id, "set", edit).await,
            Self::SetLink => {
                clerk.post_record(&format!("{url}/actions/set_{column}"), &[("value", value)]).await
            }
            Self::LinkForm => clerk.fill_form(&format!("{url}/actions/ask_{column}"), &typed).await,
            Self::Handler => {
                clerk
                    .post_record(
                        &format!("{url}/actions/handle"),
                        &[("column", column), ("value", value)],
                    )
                    .await
            }
            Self::Api => {
                clerk.send_json("PATCH", &format!("/-/api{url}"), json!({ *column: value })).await
            }
            Self::Import => {
                return import_as_clerk(app, &format!("id,{column}\n{id},{value}\n")).await;
            }
        };
        page.status
    }
}

async fn bulk_edit(client: &Client, id: usize, operation: &str, edit: &Edit) -> u16 {
    let [operation_field, value_field, amount_field] =
        ["operation", "record", "amount"].map(|name| format!("{name}[{}]", edit.column));
    let id = id.to_string();
    let fields = [
        ("mark", id.as_str()),
        ("count", "1"),
        (&operation_field, operation),
        (&value_field, &edit.value),
        (&amount_field, &edit.value),
    ];
    client.post("/invoice/-/bulk/edit", &fields).await.status
}

/// Imports invoices as the clerk. Returns 200, or 422 if a row is rejected.
async fn import_as_clerk(app: &TestApp, csv: &str) -> u16 {
    let path = app.db.folder.path().join("invoices.csv");
    std::fs::write(&path, csv).unwrap();
    let clerk = User::new("ada", "clerk").with("author", 2);
    let report = app.putlog.import(&clerk, "invoice", &path, &Import::new()).await.unwrap();
    if report.rejected() == 0 { 200 } else { 422 }
}
