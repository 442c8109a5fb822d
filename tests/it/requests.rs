//! Behaviour that all requests share: fragments and full pages, headers, limits and bad input.

use std::time::Duration;

use putlog::{Auth, Putlog};
use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{ConnectOptions, Connection, SqlitePool};

use crate::support::{Client, Engine, LIBRARY, TestApp, TestDatabase, memory_state};

#[tokio::test]
async fn every_action_renders_as_a_fragment_and_as_a_full_page() {
    let app = TestApp::library(Engine::Sqlite).await;
    let full_page_clients = [
        app.clone(),
        app.htmx().with_header("hx-request-type", "full"),
        app.htmx().with_header("hx-history-restore-request", "true"),
    ];
    for url in [
        "/book",
        "/book/new",
        "/book/1",
        "/book/1/row",
        "/book/1/edit",
        "/book/1/delete",
        "/book/1/history",
        "/book/1/nested/tag",
        "/book/1/nested/tag/-/existing",
        "/book/-/options/author_id",
        "/book/-/total",
        "/book/-/filter",
        "/book/-/columns",
        "/book/-/group",
        "/book/-/views",
        "/book/-/export",
        "/book/-/import",
        "/book/-/bulk/edit?all=1",
        "/book/-/bulk/delete?all=1",
    ] {
        let fragment = app.htmx().open(url).await;
        assert!(!fragment.body.contains("<html") && !fragment.body.contains("<script"), "{url}");
        assert!(fragment.header("vary").contains("HX-Request"));
        for client in &full_page_clients {
            assert!(client.open(url).await.body.starts_with("<!doctype html>"), "{url}");
        }
    }
}

#[tokio::test]
async fn a_bad_request_gets_its_status_and_a_readable_message() {
    let terms = format!("/book?q={}", "a+".repeat(21));
    let filters = format!("/book?{}", "f[id][in]=1&".repeat(101));
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        for (method, url, body, status, message) in [
            ("GET", "/book?sort=nope", "", 400, "cannot be sorted by “nope”"),
            ("GET", "/book?sort=title;DROP", "", 400, "cannot be sorted"),
            ("GET", "/book?page=0", "", 400, "“page” must be a whole number"),
            ("GET", "/book?per_page=x", "", 400, "“per_page” must be a whole number"),
            ("GET", "/book?per_page=501", "", 400, "limit of 500"),
            ("GET", &terms, "", 400, "at most 20 words"),
            ("GET", &filters, "", 400, "at most 100 filter conditions"),
            ("GET", "/book?q=%00", "", 400, "NUL"),
            ("GET", "/book?q=%FF", "", 400, "not in UTF-8"),
            ("GET", "/book?f[nope][eq]=1", "", 400, "cannot be filtered by “nope”"),
            ("GET", "/book?f[id][near]=1", "", 400, "operator “near”"),
            ("GET", "/book?f[id]=1", "", 400, "operator"),
            ("GET", "/book?f[pages][eq]=x", "", 400, "Enter a whole number"),
            ("GET", "/book?scope=mine", "", 400, "no scope named “mine”"),
            ("POST", "/book/1", "record[titel]=x", 400, "no column named “titel”"),
            ("POST", "/book/1", "record[title]=caf%E9", 400, "not in UTF-8"),
            ("GET", "/nope", "", 404, "no such page"),
            ("GET", "/%FF", "", 404, "no such page"),
            ("GET", "/book/1/nope", "", 404, "no such page"),
            ("GET", "/book/-/options/title", "", 404, "no such page"),
            ("GET", "/-/login", "", 404, "no such page"),
            ("GET", "/book/9", "", 404, "no such record"),
            ("PUT", "/book/1", "", 405, "does not take"),
            ("POST", "/", "", 405, "does not take"),
        ] {
            let page = app.send(method, url, body.into()).await.expect(status);
            assert!(
                page.text("[data-error]").contains(message),
                "{url}: {}",
                page.text("[data-error]")
            );
        }
    }
}

#[tokio::test]
async fn a_body_must_be_a_form_within_the_limit() {
    let app = TestApp::library(Engine::Sqlite).await;
    let refused = app.post_record("/book/1", &[("notes", &"x".repeat(4 << 20))]).await.expect(413);
    assert!(refused.text("[data-error]").contains("4,194,304 bytes"));
    app.post_record("/book/1", &[("notes", &"x".repeat(3 << 20))]).await.expect(303);
    app.with_header("content-type", "application/json")
        .send("POST", "/book/1", "{}".into())
        .await
        .expect(415);
}

#[tokio::test]
async fn under_htmx_a_failure_only_adds_a_message() {
    let page = TestApp::library(Engine::Sqlite).await.htmx().get("/book/9/edit").await.expect(404);
    assert_eq!(page.attributes("body > *", "hx-target"), ["#pl-messages"]);
    assert_eq!(page.header("hx-push-url"), "false");
}

#[tokio::test]
async fn a_write_from_another_site_is_refused() {
    let app = TestApp::library(Engine::Sqlite).await;
    for other in [
        app.with_header("origin", "https://evil.example"),
        app.with_header("origin", "null"),
        app.with_header("sec-fetch-site", "cross-site"),
        app.with_header("sec-fetch-site", "same-site"),
    ] {
        let refused = other.post_record("/tag/1", &[("name", "planted")]).await.expect(403);
        assert!(!refused.body.contains("planted"));
        other.send("DELETE", "/tag/1", String::new()).await.expect(403);
    }
    assert_eq!(app.db.row("SELECT name FROM tag WHERE id = 1").await, "sea");
    app.with_header("origin", "http://localhost")
        .post_record("/tag/1", &[("name", "x")])
        .await
        .expect(303);
}

#[tokio::test]
async fn with_no_login_only_a_loopback_host_is_answered() {
    let app = TestApp::library(Engine::Sqlite).await;
    for host in ["localhost:3000", "127.0.0.1", "[::1]:3000"] {
        app.with_header("host", host).open("/book").await;
    }
    for host in
        ["evil.example", "localhost.evil.example", "127.0.0.1.evil.example", "x@localhost", ""]
    {
        assert!(
            !app.with_header("host", host).get("/book").await.expect(403).body.contains("Authors")
        );
    }
}

#[tokio::test]
async fn pages_are_locked_down_and_assets_are_cached() {
    let app = TestApp::library(Engine::Sqlite).await;
    for page in [app.get("/book").await, app.get("/nope").await] {
        let policy = page.header("content-security-policy");
        assert!(policy.contains("script-src 'self';") && policy.contains("frame-ancestors 'none'"));
        assert!(!policy.contains("unsafe") && !page.has("script:not([src]), [style], style"));
        assert_eq!(
            (page.header("cache-control"), page.header("x-content-type-options")),
            ("no-store", "nosniff")
        );
    }
    let page = app.open("/book").await;
    for url in [page.attributes("script", "src"), page.attributes("link", "href")].concat() {
        assert!(app.open(&url).await.header("cache-control").contains("immutable"));
    }
    app.get("/-/static/1/../../Cargo.toml").await.expect(404);
}

#[tokio::test]
async fn a_locked_database_answers_503_and_keeps_what_was_typed() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    let options = SqliteConnectOptions::new().filename(db.file()).busy_timeout(Duration::ZERO);
    let putlog =
        Putlog::builder(SqlitePool::connect_lazy_with(options.clone())).auth(Auth::local_admin());
    let client = Client::new(putlog.state(memory_state().await).build().await.unwrap().router());

    let mut other = options.connect().await.unwrap();
    let lock = other.begin_with("BEGIN IMMEDIATE").await.unwrap();
    let refused = client.post_record("/tag/1", &[("name", "typed")]).await.expect(503);
    lock.rollback().await.unwrap();
    client.submit(&refused.form()).await.expect(303);
    assert_eq!(db.row("SELECT name FROM tag WHERE id = 1").await, "typed");
}

#[tokio::test]
async fn an_unreachable_database_answers_503() {
    for engine in Engine::each() {
        let db = TestDatabase::new(engine, LIBRARY).await;
        let database = db.connect().await;
        let putlog =
            Putlog::builder(database.clone()).auth(Auth::local_admin()).build().await.unwrap();
        let client = Client::new(putlog.router());
        client.open("/-/health").await;
        database.close().await;
        client.get("/-/health").await.expect(503);
        client.get("/book").await.expect(503);
    }
}

#[tokio::test]
async fn an_unexpected_error_shows_no_sql() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        // Introspection cannot tell that a trigger is broken, so this fails only when it runs.
        app.db.execute(engine.sqlite_postgres_mysql([
            "CREATE TRIGGER broken AFTER UPDATE ON tag BEGIN DELETE FROM gone; END",
            "CREATE FUNCTION broken() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN DELETE FROM gone; END';
             CREATE TRIGGER broken AFTER UPDATE ON tag FOR EACH ROW EXECUTE FUNCTION broken()",
            "CREATE TRIGGER broken AFTER UPDATE ON tag FOR EACH ROW DELETE FROM gone",
        ])).await;
        let page = app.post_record("/tag/1", &[("name", "ocean")]).await.expect(500);
        assert_eq!(
            page.text("[data-error]"),
            "Something went wrong on the server. The cause is in its log."
        );
    }
}
