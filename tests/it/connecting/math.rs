//! SQLite's math functions, which schemas use in checks, generated columns and indexes.

use putlog::{Auth, Database, Putlog};
use sqlx::sqlite::SqlitePoolOptions;
use sqlx::{AssertSqlSafe, SqlitePool};

use crate::support::{Client, Engine, TestApp, TestDatabase, memory_state};

/// The tests' own connection has no math functions. The table is therefore created with `abs` and
/// `round`, which are then replaced in the stored schema.
const SQUARES: &str = "
    CREATE TABLE square (
        id INTEGER PRIMARY KEY,
        area REAL CHECK (abs(area) = area),
        side REAL GENERATED ALWAYS AS (round(area)));
    CREATE INDEX square_side ON square (side);
    PRAGMA writable_schema = ON;
    UPDATE sqlite_schema SET sql = replace(replace(sql, 'abs', 'floor'), 'round', 'sqrt')";

/// Returns a pool whose one connection is open, and has read the schema, before Putlog sees it.
async fn hosts_pool(db: &TestDatabase) -> SqlitePool {
    let pool = SqlitePoolOptions::new().max_connections(1).connect(&db.url).await.unwrap();
    sqlx::query("SELECT * FROM sqlite_schema").execute(&pool).await.unwrap();
    pool
}

async fn serve(pool: &SqlitePool) -> Client {
    let builder = Putlog::builder(Database::from(pool.clone())).auth(Auth::local_admin());
    Client::new(builder.state(memory_state().await).build().await.unwrap().router())
}

async fn assert_squares_work(client: &Client) {
    client.post_record("/square", &[("area", "6.25")]).await.expect(422);
    client.post_record("/square", &[("area", "81")]).await.expect(303);
    assert_eq!(client.open("/square?f[side][eq]=9").await.record_keys(), ["1"]);
}

#[tokio::test]
async fn a_check_and_a_generated_column_can_use_math_functions() {
    let app = TestApp::new(Engine::Sqlite, SQUARES).await;
    assert_squares_work(&app).await;
}

#[tokio::test]
async fn a_hosts_own_pool_gets_the_math_functions_too() {
    let db = TestDatabase::new(Engine::Sqlite, SQUARES).await;
    assert_squares_work(&serve(&hosts_pool(&db).await).await).await;
}

/// The expected values come from SQLite compiled with `SQLITE_ENABLE_MATH_FUNCTIONS`.
#[tokio::test]
async fn each_function_returns_what_sqlites_built_in_version_does() {
    let db = TestDatabase::new(Engine::Sqlite, SQUARES).await;
    let pool = hosts_pool(&db).await;
    serve(&pool).await;
    for line in include_str!("math_results.txt").lines() {
        let (call, expected) = line.split_once(" => ").unwrap();
        let query = sqlx::query_scalar(AssertSqlSafe(format!("SELECT quote({call})")));
        let result: String = query.fetch_one(&pool).await.unwrap();
        assert_eq!(result, expected, "{call}");
    }
}
