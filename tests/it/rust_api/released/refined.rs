//! A plant shop refined in all three ways: settings, Rust hooks and a designer's overrides.
//!
//! Run it with `cargo run --example refined`.

use std::error::Error;

use axum::Router;
use putlog::config::Settings;
use putlog::{Auth, Context, HookError, Hooks, Putlog, Record, Sql, State};
use sqlx::SqlitePool;

const SCHEMA: &str = "
    CREATE TABLE plants (id INTEGER PRIMARY KEY, name TEXT NOT NULL, price DECIMAL(6, 2), stock INTEGER NOT NULL);
    CREATE TABLE orders (
        id INTEGER PRIMARY KEY, plant_id INTEGER NOT NULL REFERENCES plants, quantity INTEGER NOT NULL,
        taken_by TEXT NOT NULL, created_at DATETIME NOT NULL);
    INSERT INTO plants VALUES (1, 'Monstera', 24.5, 5), (2, 'Aloe', 9, 0)";

/// Keeps each plant's stock in step with its orders, in the order's own transaction.
struct Orders;

impl Hooks for Orders {
    async fn before_create(
        &self,
        context: &mut Context<'_>,
        order: &mut Record,
    ) -> Result<(), HookError> {
        order.set("taken_by", context.user().name())
    }

    async fn after_create(
        &self,
        context: &mut Context<'_>,
        order: &Record,
    ) -> Result<(), HookError> {
        let quantity = order.get("quantity")?.integer().unwrap_or_default();
        match restock(context, order, -quantity).await? {
            0.. => Ok(()),
            short => Err(HookError::at("quantity", format!("Only {} are left.", quantity + short))),
        }
    }

    async fn after_destroy(
        &self,
        context: &mut Context<'_>,
        order: &Record,
    ) -> Result<(), HookError> {
        restock(context, order, order.get("quantity")?.integer().unwrap_or_default())
            .await
            .map(drop)
    }
}

/// Returns the stock that is left.
async fn restock(
    context: &mut Context<'_>,
    order: &Record,
    change: i128,
) -> Result<i128, HookError> {
    let update =
        Sql::new("UPDATE plants SET stock = stock + :change WHERE id = :plant RETURNING stock");
    let rows = context
        .run(update.bind("change", change).bind("plant", order.get("plant_id")?.clone()))
        .await?;
    rows.concat()
        .first()
        .and_then(putlog::Value::integer)
        .ok_or_else(|| HookError::fail("the plant has gone"))
}

/// Putlog at the root, with no login.
pub async fn app() -> Result<Router, Box<dyn Error>> {
    let pool = SqlitePool::connect("sqlite::memory:").await?;
    sqlx::raw_sql(SCHEMA).execute(&pool).await?;

    let settings =
        Settings::from_file(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/refined/putlog.toml"))?;
    let builder = Putlog::builder(pool).auth(Auth::local_admin()).settings(settings);
    let state = State::connect("sqlite::memory:").await?;
    Ok(builder.state(state).hooks("orders", Orders).build().await?.router())
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:3000").await?;
    println!("Open http://127.0.0.1:3000");
    Ok(axum::serve(listener, app().await?).await?)
}
