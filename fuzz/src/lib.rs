//! Takes a fuzzer's text to one of Putlog's parsers, through the router, as a user's would go.

#[path = "../../tests/it/parsers/requests.rs"]
mod requests;

use std::sync::LazyLock;

use axum::Router;
use axum::body::Body;
use axum::http::Request;
use putlog::{Auth, Putlog, State};
use sqlx::AssertSqlSafe;
use sqlx::sqlite::SqlitePoolOptions;
use tokio::runtime::{Builder, Runtime};
use tower::ServiceExt;

static APP: LazyLock<(Runtime, Router)> = LazyLock::new(|| {
    let runtime = Builder::new_current_thread().enable_all().build().unwrap();
    let router = runtime.block_on(router());
    (runtime, router)
});

/// Panics on a server error.
pub fn try_text(parser: &str, text: &str) {
    let (runtime, router) = &*APP;
    for (url, body) in requests::requests(parser, text) {
        let request = if body.is_some() { Request::post(&url) } else { Request::get(&url) }
            .header("host", "localhost")
            .header("hx-request", "true")
            .header("content-type", "application/x-www-form-urlencoded");
        // A URL that is too long never reaches Putlog.
        if let Ok(request) = request.body(Body::from(body.unwrap_or_default())) {
            let status = runtime.block_on(router.clone().oneshot(request)).unwrap().status();
            assert!(!status.is_server_error(), "{url} answered {status}");
        }
    }
}

async fn router() -> Router {
    let pool = SqlitePoolOptions::new().min_connections(1).idle_timeout(None).max_lifetime(None);
    let pool = pool.connect("sqlite::memory:").await.unwrap();
    let schema =
        requests::SCHEMA.replace("{id}", "INTEGER PRIMARY KEY").replace("{datetime}", "datetime");
    sqlx::raw_sql(AssertSqlSafe(schema)).execute(&pool).await.unwrap();
    let builder = Putlog::builder(pool).auth(Auth::local_admin());
    let builder = builder.state(State::connect("sqlite::memory:").await.unwrap());
    builder.settings(requests::SETTINGS.parse().unwrap()).build().await.unwrap().router()
}
