//! Action links with handlers in Rust: one that shows a form, and one that downloads a search.
//!
//! Run it with `cargo run --example actions`.

use std::error::Error;

use axum::Router;
use putlog::{Answer, Auth, Handler, HookError, Putlog, Run, Sql, State};
use sqlx::SqlitePool;

const SCHEMA: &str = "
    CREATE TABLE invoices (id INTEGER PRIMARY KEY, number TEXT NOT NULL, total DECIMAL(8, 2), sent_to TEXT);
    CREATE TABLE outbox (id INTEGER PRIMARY KEY, recipient TEXT NOT NULL, body TEXT NOT NULL);
    INSERT INTO invoices (number, total) VALUES ('A-1', 120), ('A-2', 75.5), ('B-1', 9)";

const SETTINGS: &str = r#"
    [scaffolds.invoices.action_links]
    statement = { type = "collection", icon = "download", records = "search", permission = "read" }
    summary = { permission = "read", refresh_on_close = true }
    outbox = { type = "collection", label = "Go to the outbox", permission = "read" }

    [scaffolds.invoices.action_links.email]
    label = "Send by email"
    icon = "mail"
    bulk = true
    form = ["to", "note"]
    fields.to = { form_ui = "email", required = true }
    fields.note.form_ui = "textarea"
"#;

/// Puts a mail into an outbox, in the same transaction that notes it on the invoice.
struct Email;

impl Handler for Email {
    async fn run(&self, run: &mut Run<'_, '_>) -> Result<Answer, HookError> {
        let (mut invoice, to) = (run.record().await?, run.field("to")?);
        if *invoice.get("sent_to")? == to {
            return Err(HookError::reject("It has been sent to that address already."));
        }
        let body =
            format!("Invoice {}. {}", invoice.get("number")?.text(), run.field("note")?.text());
        let mail = Sql::new("INSERT INTO outbox (recipient, body) VALUES (:to, :body)");
        run.context().run(mail.bind("to", to.clone()).bind("body", body)).await?;
        invoice.set("sent_to", to.clone())?;
        run.save(&invoice).await?;
        Ok(Answer::done().message(format!("Sent to {}.", to.text())))
    }
}

/// A line for each invoice in the current search, read one at a time.
struct Statement;

impl Handler for Statement {
    async fn run(&self, run: &mut Run<'_, '_>) -> Result<Answer, HookError> {
        let mut text = String::new();
        while let Some(invoice) = run.next().await? {
            text +=
                &format!("{}\t{}\n", invoice.get("number")?.text(), invoice.get("total")?.text());
        }
        Ok(Answer::download("statement.txt", "text/plain", text))
    }
}

struct Summary;

impl Handler for Summary {
    async fn run(&self, run: &mut Run<'_, '_>) -> Result<Answer, HookError> {
        let is_sent = !run.record().await?.get("sent_to")?.is_null();
        Ok(Answer::fragment(if is_sent {
            "<p>It is on its way.</p>"
        } else {
            "<p>It has not been sent.</p>"
        }))
    }
}

struct Outbox;

impl Handler for Outbox {
    async fn run(&self, _: &mut Run<'_, '_>) -> Result<Answer, HookError> {
        Ok(Answer::redirect("/outbox"))
    }
}

async fn app() -> Result<Router, Box<dyn Error>> {
    let pool = SqlitePool::connect("sqlite::memory:").await?;
    sqlx::raw_sql(SCHEMA).execute(&pool).await?;
    let builder = Putlog::builder(pool).auth(Auth::local_admin()).settings(SETTINGS.parse()?);
    let builder = builder
        .state(State::connect("sqlite::memory:").await?)
        .action("invoices", "email", Email)
        .action("invoices", "statement", Statement)
        .action("invoices", "summary", Summary)
        .action("invoices", "outbox", Outbox);
    Ok(builder.build().await?.router())
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let address = std::env::var("LISTEN").unwrap_or("127.0.0.1:3000".into());
    let (app, listener) = (app().await?, tokio::net::TcpListener::bind(address).await?);
    println!("Open http://{}/invoices", listener.local_addr()?);
    Ok(axum::serve(listener, app).await?)
}
