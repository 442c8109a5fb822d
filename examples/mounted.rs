//! A small app that nests Putlog at `/admin`, on its own pool and behind its own login.
//!
//! Run it with `SHOP_PASSWORD=something cargo run --example mounted`.

use std::error::Error;

use axum::extract::State;
use axum::http::StatusCode;
use axum::response::{Html, Redirect};
use axum::routing::{get, post};
use axum::{Form, Router};
use putlog::{HostAuth, Putlog, StateDatabase, User};
use sqlx::SqlitePool;
use tower_sessions::{MemoryStore, Session, SessionManagerLayer};

const SCHEMA: &str = "
    CREATE TABLE plants (id INTEGER PRIMARY KEY, name TEXT NOT NULL, price DECIMAL(6, 2));
    INSERT INTO plants (name, price) VALUES ('Monstera', 24.5), ('Aloe', 9)";

const LOGIN_FORM: &str = "<form method=post><label>Password <input type=password name=password></label><button>Log in</button></form>";

#[derive(Clone)]
struct Shop {
    pool: SqlitePool,
    password: String,
}

#[derive(serde::Deserialize)]
struct Login {
    password: String,
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let password = std::env::var("SHOP_PASSWORD").map_err(|_| "set SHOP_PASSWORD")?;
    let listener = tokio::net::TcpListener::bind("127.0.0.1:3000").await?;
    println!("Open http://127.0.0.1:3000/admin");
    Ok(axum::serve(listener, app(&password).await?).await?)
}

/// Builds the shop's routes, with Putlog among them.
pub async fn app(password: &str) -> Result<Router, Box<dyn Error>> {
    let pool = SqlitePool::connect("sqlite::memory:").await?;
    sqlx::raw_sql(SCHEMA).execute(&pool).await?;

    // Putlog asks the shop who is behind each request, and the shop asks its own session.
    let auth = HostAuth::new(async |request| {
        let name: String = request.extensions.get::<Session>()?.get("name").await.ok()??;
        Some(User::new(name, User::ADMIN))
    });
    let auth = auth.login_url("/login").logout_url("/logout");
    // The history is kept in the state database. Give a real app a file, or its own pool.
    let state = StateDatabase::connect("sqlite::memory:").await?;
    let putlog = Putlog::builder(pool.clone()).auth(auth).state(state).build().await?;

    Ok(Router::new()
        .route("/", get(home))
        .route("/login", get(Html(LOGIN_FORM)).post(log_in))
        .route("/logout", post(log_out))
        .nest_service("/admin", putlog.router())
        // Not secure, because this example is served over plain HTTP.
        .layer(SessionManagerLayer::new(MemoryStore::default()).with_secure(false))
        .with_state(Shop { pool, password: password.into() }))
}

async fn home(State(shop): State<Shop>) -> Result<String, StatusCode> {
    let count =
        sqlx::query_scalar::<_, i64>("SELECT count(*) FROM plants").fetch_one(&shop.pool).await;
    let count = count.map_err(|_| StatusCode::SERVICE_UNAVAILABLE)?;
    Ok(format!("{count} plants in stock. Manage them at /admin"))
}

/// Stands in for whatever login your app already has.
async fn log_in(
    State(shop): State<Shop>,
    session: Session,
    Form(login): Form<Login>,
) -> Result<Redirect, StatusCode> {
    if login.password != shop.password {
        return Err(StatusCode::UNAUTHORIZED);
    }
    session.insert("name", "shopkeeper").await.map_err(|_| StatusCode::INTERNAL_SERVER_ERROR)?;
    Ok(Redirect::to("/admin"))
}

async fn log_out(session: Session) -> Redirect {
    session.clear().await;
    Redirect::to("/")
}
