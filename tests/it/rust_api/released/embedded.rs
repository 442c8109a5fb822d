//! An app whose own customer page embeds the orders scaffold twice, with different constraints.
//!
//! Run it with `cargo run --example embedded`.

use std::error::Error;

use axum::Router;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::http::request::Parts;
use axum::response::{Html, Redirect};
use axum::routing::get;
use putlog::{Auth, Embed, Putlog};
use sqlx::SqlitePool;

const SCHEMA: &str = "
    CREATE TABLE customers (id INTEGER PRIMARY KEY, name TEXT NOT NULL);
    CREATE TABLE orders (
        id INTEGER PRIMARY KEY,
        customer_id INTEGER NOT NULL REFERENCES customers,
        title TEXT NOT NULL,
        status TEXT NOT NULL CHECK (status IN ('open', 'shipped')));
    INSERT INTO customers (name) VALUES ('Harbour Café'), ('Hill School');
    INSERT INTO orders (customer_id, title, status) VALUES
        (1, 'Window boxes', 'open'), (1, 'Basil', 'open'), (1, 'Olive tree', 'shipped'),
        (2, 'Sunflower seeds', 'open')";

const MOUNT_PATH: &str = "/admin";

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let address = std::env::var("LISTEN").unwrap_or_else(|_| "127.0.0.1:3000".into());
    let listener = tokio::net::TcpListener::bind(address).await?;
    let app = app().await?;
    println!("Open http://{}/", listener.local_addr()?);
    Ok(axum::serve(listener, app).await?)
}

/// The app's own page, and Putlog to answer for the widgets on it.
pub async fn app() -> Result<Router, Box<dyn Error>> {
    let pool = SqlitePool::connect("sqlite::memory:").await?;
    sqlx::raw_sql(SCHEMA).execute(&pool).await?;

    // The signing key is kept in the state. Give a real app a file, so that the key outlives it.
    let state = putlog::State::connect("sqlite::memory:").await?;
    let putlog = Putlog::builder(pool).auth(Auth::local_admin()).state(state).build().await?;

    Ok(Router::new()
        .route("/", get(Redirect::to("/customers/1")))
        .route("/customers/{id}", get(customer))
        .nest_service(MOUNT_PATH, putlog.router())
        .with_state(putlog))
}

async fn customer(
    State(putlog): State<Putlog>,
    Path(id): Path<i64>,
    request: Parts,
) -> Result<Html<String>, (StatusCode, String)> {
    let mut page = format!(
        "<!doctype html><html lang=en><meta charset=utf-8><link rel=icon href=data:,>\
         <title>Customer {id}</title><h1>Customer {id}</h1>"
    );
    for (status, label) in [("open", "To pack"), ("shipped", "Shipped")] {
        let orders = Embed::new("orders")
            .label(label)
            .sort("title")
            .constrain("customer_id", id)
            .constrain("status", status);
        let widget = putlog.embed(MOUNT_PATH, &request, &orders).await;
        let widget = widget.map_err(|error| (StatusCode::BAD_GATEWAY, error.to_string()))?;
        page += &format!("<section id={status}>{widget}</section>");
    }
    Ok(Html(page))
}
