//! A plant shop refined in all three ways: settings, Rust hooks and a designer's overrides.
//!
//! Run it with `cargo run --example refined`.

use std::error::Error;

use axum::Router;
use putlog::config::Settings;
use putlog::{Auth, Context, HookError, Putlog, Record, Sql, StateDatabase};
use sqlx::SqlitePool;

const SCHEMA: &str = "
    CREATE TABLE plants (id INTEGER PRIMARY KEY, name TEXT NOT NULL, price DECIMAL(6, 2), stock INTEGER NOT NULL);
    CREATE TABLE orders (
        id INTEGER PRIMARY KEY, plant_id INTEGER NOT NULL REFERENCES plants, quantity INTEGER NOT NULL,
        taken_by TEXT NOT NULL, created_at DATETIME NOT NULL);
    INSERT INTO plants VALUES (1, 'Monstera', 24.5, 5), (2, 'Aloe', 9, 0)";

/// Builds the app, with Putlog at the root and no login.
pub async fn app() -> Result<Router, Box<dyn Error>> {
    let pool = SqlitePool::connect("sqlite::memory:").await?;
    sqlx::raw_sql(SCHEMA).execute(&pool).await?;

    let settings =
        Settings::from_file(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/refined/putlog.toml"))?;
    let builder = Putlog::builder(pool)
        .auth(Auth::local_admin())
        .settings(settings)
        .state(StateDatabase::connect("sqlite::memory:").await?)
        .before_create("orders", async |context, order| {
            order.set("taken_by", context.user().name())
        })
        // These two keep each plant's stock in step with its orders, in the order's transaction.
        .after_create("orders", async |context, order| {
            let quantity: i64 = order.get_as("quantity")?;
            let stock = change_stock(context, order, -quantity).await?;
            if stock < 0 {
                let message = format!("Only {} are left.", stock + quantity);
                return Err(HookError::at("quantity", message));
            }
            Ok(())
        })
        .after_destroy("orders", async |context, order| {
            change_stock(context, order, order.get_as("quantity")?).await?;
            Ok(())
        });
    Ok(builder.build().await?.router())
}

/// Adds `change` to the stock of the order's plant, and returns the new stock.
async fn change_stock(
    context: &mut Context<'_>,
    order: &Record,
    change: i64,
) -> Result<i64, HookError> {
    let update =
        Sql::new("UPDATE plants SET stock = stock + :change WHERE id = :plant RETURNING stock")
            .bind("change", change)
            .bind("plant", order.get_as::<i64>("plant_id")?);
    let rows = context.run(update).await?;
    let row = rows.first().ok_or_else(|| HookError::fail("the plant has gone"))?;
    row[0].get_as()
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:3000").await?;
    println!("Open http://127.0.0.1:3000");
    Ok(axum::serve(listener, app().await?).await?)
}
