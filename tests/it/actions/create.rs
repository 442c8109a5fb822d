//! Creating records.

use crate::support::{Engine, TestApp};

#[tokio::test]
async fn a_plain_post_creates_and_goes_to_the_record() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let form = app.open("/book/new").await;
        assert_eq!(form.field_names()[..3], ["title", "author_id", "editor_id"]);
        assert_eq!((form.form().value("format"), form.form().value("in_print")), ("paper", "1"));

        let created = app.fill_form("/book/new", &[("title", "Ünï 😀"), ("author_id", "3")]).await;
        assert_eq!(created.header("location"), "/book/4");
        assert_eq!(app.follow_redirect(created).await.text("[data-flash] p"), "Created “Ünï 😀”.");
        assert!(!app.open("/book/4").await.has("#pl-messages [data-flash]"));
        let stored = app
            .db
            .row("SELECT title, format, isbn, notes FROM book WHERE id = 4 AND in_print")
            .await;
        assert_eq!(stored, "Ünï 😀|paper|NULL|NULL");
    }
}

#[tokio::test]
async fn under_htmx_a_create_adds_the_row_and_the_count_follows_the_search() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let fields = [("name", "Pat"), ("city", "Cork")];
        let created = app.htmx().fill_form("/member/new?q=cork", &fields).await.expect(200);
        assert_eq!((created.column("name"), created.total()), (vec!["Pat".into()], 51));
        assert_eq!(created.text("[data-flash] p"), "Created “Pat”.");
    }
}

#[tokio::test]
async fn a_record_can_be_all_defaults() {
    for engine in Engine::each() {
        let app = TestApp::new(
            engine,
            "CREATE TABLE ping (id {id}, n int NOT NULL DEFAULT -7, word text)",
        )
        .await;
        assert_eq!(app.open("/ping/new").await.form().value("n"), "-7");
        app.post("/ping", &[]).await.expect(303);
        app.fill_form("/ping/new", &[("n", "")]).await.expect(303);
        assert_eq!(app.db.rows("SELECT * FROM ping ORDER BY id").await, ["1|-7|NULL", "2|-7|NULL"]);
    }
}

#[tokio::test]
async fn a_create_redirects_to_a_key_that_the_database_generated() {
    for engine in Engine::each() {
        let random =
            engine.sqlite_postgres_mysql(["hex(randomblob(8))", "gen_random_uuid()", "uuid()"]);
        let sql = format!(
            "CREATE TABLE pass (code varchar(40) PRIMARY KEY DEFAULT ({random}), name text)"
        );
        let app = TestApp::new(engine, &sql).await;
        let page =
            app.follow_redirect(app.fill_form("/pass/new", &[("name", "Guest")]).await).await;
        assert_eq!(page.value("code"), app.db.row("SELECT code FROM pass").await);
    }
}

#[tokio::test]
async fn a_key_that_is_a_foreign_key_must_be_chosen() {
    for engine in Engine::each() {
        let sql = "CREATE TABLE person (id integer PRIMARY KEY, name text); INSERT INTO person VALUES (1, 'A'), (7, 'B');
            CREATE TABLE profile (id integer PRIMARY KEY, FOREIGN KEY (id) REFERENCES person (id))";
        let app = TestApp::new(engine, sql).await;
        assert_eq!(
            app.fill_form("/profile/new", &[]).await.expect(422).error("id"),
            "This is required."
        );
        assert_eq!(
            app.fill_form("/profile/new", &[("id", "7")]).await.header("location"),
            "/profile/7"
        );
    }
}
