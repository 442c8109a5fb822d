//! What is inferred from a schema, and that the schema is left alone.

use putlog::{Auth, Database, Putlog};

use crate::support::{Client, Engine, LIBRARY, Scratch, TestApp};

#[tokio::test]
async fn tables_and_columns_get_names_for_people() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let labels =
            ["Authors", "Biographies", "Books", "Book tags", "Loans", "Members", "Reviews", "Tags"];
        assert_eq!(app.open("/").await.texts("a[data-scaffold]"), labels);
        assert_eq!(
            app.open("/author").await.texts("th[data-column]"),
            ["ID", "First name", "Last name", "Mentor"]
        );
    }
}

#[tokio::test]
async fn every_kind_of_association_is_inferred_and_named() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let author = app.open("/author/1").await;
        let names = author.attributes("[data-association]", "data-association");
        assert_eq!(names, ["author", "biography", "book_author_id", "book_editor_id"]);
        let labels = ["Authors (mentor) 2", "Biography 0", "Books (author) 2", "Books (editor) 0"];
        assert_eq!(author.texts("[data-association] dt"), labels);

        assert_eq!(app.open("/book/1").await.text("[data-association=tag]"), "Tags 2 sea, food");
        assert_eq!(
            app.open("/tag/2").await.text("[data-association=book]"),
            "Books 2 Tides, 100% Rye"
        );
    }
}

#[tokio::test]
async fn a_unique_index_on_required_columns_serves_as_a_key() {
    for engine in Engine::each() {
        let sql = "CREATE TABLE rate (note varchar(9) UNIQUE, code varchar(3) NOT NULL UNIQUE); INSERT INTO rate VALUES (NULL, 'EUR')";
        let app = TestApp::new(engine, sql).await;
        app.write("/rate/EUR", &[("note", "euro")]).await.expect(303);
        assert_eq!(app.db.row("SELECT note FROM rate").await, "euro");
    }
}

#[tokio::test]
async fn more_foreign_keys_than_a_statement_can_join_still_list() {
    for engine in Engine::each() {
        let columns: String = (0..63).map(|n| format!(", c{n} bigint")).collect();
        let keys: String =
            (0..63).map(|n| format!(", FOREIGN KEY (c{n}) REFERENCES tag (id)")).collect();
        let sql = format!(
            "CREATE TABLE tag (id {{id}}, name text); CREATE TABLE wide (id {{id}}{columns}{keys});
             INSERT INTO tag (name) VALUES ('sea'); INSERT INTO wide (c0, c62) VALUES (1, 1)"
        );
        let list = TestApp::new(engine, &sql).await.open("/wide").await;
        assert_eq!((list.value("c0"), list.value("c62")), ("sea".into(), "1".into()));
    }
}

#[tokio::test]
async fn a_sqlite_file_keeps_its_journal_mode_and_schema() {
    for mode in ["delete", "wal"] {
        let app =
            TestApp::new(Engine::Sqlite, &format!("PRAGMA journal_mode = {mode}; {LIBRARY}")).await;
        let schema = app.db.rows("SELECT sql FROM sqlite_schema").await;
        app.write("/tag", &[("name", "new")]).await.expect(303);
        assert_eq!(app.db.row("PRAGMA journal_mode").await, mode);
        assert_eq!(app.db.rows("SELECT sql FROM sqlite_schema").await, schema);
    }
}

#[tokio::test]
async fn a_full_text_index_lists_without_its_insides() {
    let sql = "CREATE VIRTUAL TABLE docs USING fts5(body); INSERT INTO docs VALUES ('hello')";
    let app = TestApp::new(Engine::Sqlite, sql).await;
    assert_eq!(app.open("/").await.attributes("[data-scaffold]", "data-scaffold"), ["docs"]);
    assert_eq!(app.open("/docs").await.column("body"), ["hello"]);
}

#[tokio::test]
async fn read_only_mode_offers_no_write_and_refuses_each() {
    for engine in Engine::each() {
        let db = Scratch::new(engine, LIBRARY).await;
        let before = db.fingerprint().await;
        let app = TestApp::build(db, Auth::local_admin(), |builder| builder.read_only(true)).await;
        assert_eq!(
            app.open("/tag").await.attributes("[data-action]", "data-action"),
            ["show", "show"]
        );
        for (method, url) in [
            ("GET", "/tag/new"),
            ("POST", "/tag"),
            ("GET", "/tag/1/edit"),
            ("POST", "/tag/1"),
            ("PATCH", "/tag/1"),
            ("POST", "/tag/1/delete"),
            ("DELETE", "/tag/1"),
        ] {
            let refused = app.send(method, url, "record[name]=x".into()).await.expect(403);
            assert_eq!(refused.text("[data-error]"), "Putlog is running in read-only mode.");
        }

        // Even with the mode off, a read-only connection cannot write.
        let database = Database::connect_read_only(&app.db.url).await.unwrap();
        let putlog = Putlog::builder(database).auth(Auth::local_admin()).build().await.unwrap();
        Client::new(putlog.router()).write("/tag", &[("name", "x")]).await.expect(403);
        assert!(app.db.fingerprint().await == before);
    }
}
