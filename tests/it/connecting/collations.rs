//! A SQLite database that uses a custom collation, which its application has and Putlog lacks.

use std::cmp::Ordering;
use std::str::FromStr;

use putlog::transfer::Import;
use putlog::{Auth, Database, Putlog};
use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{AssertSqlSafe, SqlitePool};

use crate::support::{Client, Engine, TestApp, TestDatabase, crawl, memory_state};

const CHANNELS: &str = "
    CREATE TABLE channel (id INTEGER PRIMARY KEY, name TEXT COLLATE LOCALIZED, note TEXT);
    CREATE TABLE programme (id INTEGER PRIMARY KEY, title TEXT, channel_id INT REFERENCES channel);
    INSERT INTO channel (name) VALUES ('b'), ('a'), ('d'), ('c'), ('e');
    INSERT INTO programme VALUES (1, 'News', 1);";

const INDEX: &str = "CREATE INDEX channel_name ON channel (name);";
const REFUSAL: &str = "This change needs the collation LOCALIZED";

/// The custom collation. It sorts in reverse, so it cannot be confused with any fallback order.
fn reverse_order(left: &str, right: &str) -> Ordering {
    right.cmp(left)
}

/// Connects as the database's own application does, with the collation registered.
async fn application_pool(db: &TestDatabase) -> SqlitePool {
    let options = SqliteConnectOptions::from_str(&db.url).unwrap();
    SqlitePool::connect_with(options.collation("LOCALIZED", reverse_order)).await.unwrap()
}

async fn execute(db: &TestDatabase, sql: &str) {
    sqlx::raw_sql(AssertSqlSafe(sql)).execute(&application_pool(db).await).await.unwrap();
}

async fn database_with(more_sql: &str) -> TestDatabase {
    let db = TestDatabase::new(Engine::Sqlite, "").await;
    execute(&db, &format!("{CHANNELS}{more_sql}")).await;
    db
}

async fn assert_intact(db: &TestDatabase) {
    let check = sqlx::query_scalar::<_, String>("PRAGMA integrity_check");
    assert_eq!(check.fetch_all(&application_pool(db).await).await.unwrap(), ["ok"]);
}

async fn assert_reads_are_right(app: &TestApp) {
    assert_eq!(app.open("/channel?sort=name").await.column("name"), ["a", "b", "c", "d", "e"]);
    for name in ["a", "b", "c", "d", "e"] {
        assert_eq!(app.open(&format!("/channel?f[name][eq]={name}")).await.column("name"), [name]);
    }
    assert_eq!(app.open("/channel?per_page=2").await.total(), 5);
    assert_eq!(app.open("/programme").await.column("channel_id"), ["b"]);
    for url in [
        "/programme/1",
        "/programme/new",
        "/channel?group=name",
        "/channel?group=note",
        "/channel?q=a",
    ] {
        app.open(url).await;
    }
    crawl(app).await;
}

#[tokio::test]
async fn a_column_with_a_missing_collation_is_read_in_byte_order_and_can_be_written() {
    let app = TestApp::from_database(database_with("").await).await;
    assert_reads_are_right(&app).await;
    app.post_record("/channel", &[("name", "f")]).await.expect(303);
    app.post_record("/channel/2", &[("name", "g")]).await.expect(303);
    app.post("/channel/3/delete", &[]).await.expect(303);
    assert_eq!(app.db.row("SELECT group_concat(name, '') FROM channel").await, "bgcef");
    assert_intact(&app.db).await;
}

#[tokio::test]
async fn an_index_in_a_missing_collation_is_neither_searched_nor_written() {
    let app = TestApp::from_database(database_with(INDEX).await).await;
    assert_reads_are_right(&app).await;

    let before = app.db.fingerprint().await;
    assert!(app.post_record("/channel", &[("name", "f")]).await.expect(422).body.contains(REFUSAL));
    assert!(
        app.post_record("/channel/2", &[("name", "g")]).await.expect(422).body.contains(REFUSAL)
    );
    assert!(app.post("/channel/3/delete", &[]).await.expect(409).body.contains(REFUSAL));
    let report = app.import("channel", "name\nf\ng\n", Import::new()).await.unwrap();
    assert_eq!(report.rejected(), 2);
    assert!(before == app.db.fingerprint().await);

    app.post_record("/channel/2", &[("note", "This column is in no index.")]).await.expect(303);
    assert_intact(&app.db).await;
}

#[tokio::test]
async fn an_index_that_the_application_adds_later_is_not_corrupted() {
    let app = TestApp::from_database(database_with("").await).await;
    app.post_record("/channel/2", &[("note", "before")]).await.expect(303);
    execute(&app.db, INDEX).await;
    assert!(app.post_record("/channel", &[("name", "f")]).await.expect(422).body.contains(REFUSAL));
    assert_reads_are_right(&app).await;
    assert_intact(&app.db).await;
}

#[tokio::test]
async fn a_key_in_a_missing_collation_still_finds_its_record() {
    let sql = "CREATE TABLE genre (code TEXT COLLATE LOCALIZED PRIMARY KEY, name TEXT);
               CREATE TABLE film (id INTEGER PRIMARY KEY, genre_code TEXT REFERENCES genre);
               CREATE VIEW channel_names AS SELECT name FROM channel;
               INSERT INTO genre VALUES ('a', 'Action'), ('b', 'Biography'), ('c', 'Comedy');
               INSERT INTO film VALUES (1, 'c')";
    let app = TestApp::from_database(database_with(sql).await).await;
    assert_eq!(app.open("/film").await.column("genre_code"), ["Comedy"]);
    app.post_record("/genre/a", &[("name", "Adventure")]).await.expect(303);
    assert_eq!(app.open("/genre/a").await.value("name"), "Adventure");
    crawl(&app).await;
    assert_intact(&app.db).await;
}

#[tokio::test]
async fn a_hosts_pool_that_has_the_collation_uses_it() {
    let db = database_with(INDEX).await;
    let builder =
        Putlog::builder(Database::from(application_pool(&db).await)).auth(Auth::local_admin());
    let client = Client::new(builder.state(memory_state().await).build().await.unwrap().router());
    client.post_record("/channel", &[("name", "f")]).await.expect(303);
    let names = client.open("/channel?sort=name").await.column("name");
    assert_eq!(names, ["f", "e", "d", "c", "b", "a"]);
    assert_intact(&db).await;
}
