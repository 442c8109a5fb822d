//! Action links with handlers in Rust: one that shows a form, and one that downloads a search.
//!
//! Run it with `cargo run --example actions`.

use std::error::Error;

use axum::Router;
use putlog::{Answer, Auth, HookError, Putlog, Run, Sql, StateDatabase};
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

async fn app() -> Result<Router, Box<dyn Error>> {
    let pool = SqlitePool::connect("sqlite::memory:").await?;
    sqlx::raw_sql(SCHEMA).execute(&pool).await?;

    let builder = Putlog::builder(pool)
        .auth(Auth::local_admin())
        .settings(SETTINGS.parse()?)
        .state(StateDatabase::connect("sqlite::memory:").await?)
        // A handler can be an async function, or an async closure like those below.
        .action_fn("invoices", "email", send_email)
        // Downloads a line for each invoice in the current search. They are loaded one at a time.
        .action_fn("invoices", "statement", async |run| {
            let mut text = String::new();
            while let Some(invoice) = run.next().await? {
                let number: String = invoice.get_as("number")?;
                text += &format!("{number}\t{}\n", invoice.get("total")?.text());
            }
            Ok(Answer::download("statement.txt", "text/plain", text))
        })
        .action_fn("invoices", "summary", async |run| {
            let sent_to: Option<String> = run.record().await?.get_as("sent_to")?;
            Ok(Answer::fragment(match sent_to {
                Some(_) => "<p>It is on its way.</p>",
                None => "<p>It has not been sent.</p>",
            }))
        })
        .action_fn("invoices", "outbox", async |_| Ok(Answer::redirect("/outbox")));
    Ok(builder.build().await?.router())
}

/// Puts a mail into the outbox, and notes its address on the invoice, in one transaction.
async fn send_email(run: &mut Run<'_, '_>) -> Result<Answer, HookError> {
    let mut invoice = run.record().await?;
    let address: String = run.field_as("to")?;
    let last_address: Option<String> = invoice.get_as("sent_to")?;
    if last_address.as_ref() == Some(&address) {
        return Err(HookError::reject("It has been sent to that address already."));
    }

    let number: String = invoice.get_as("number")?;
    let note: Option<String> = run.field_as("note")?;
    let mail = Sql::new("INSERT INTO outbox (recipient, body) VALUES (:to, :body)")
        .bind("to", address.as_str())
        .bind("body", format!("Invoice {number}. {}", note.unwrap_or_default()));
    run.context().run(mail).await?;

    invoice.set("sent_to", address.as_str())?;
    run.save(&invoice).await?;
    Ok(Answer::done().message(format!("Sent to {address}.")))
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let address = std::env::var("LISTEN").unwrap_or("127.0.0.1:3000".into());
    let app = app().await?;
    let listener = tokio::net::TcpListener::bind(address).await?;
    println!("Open http://{}/invoices", listener.local_addr()?);
    Ok(axum::serve(listener, app).await?)
}
