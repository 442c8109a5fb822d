//! What Putlog infers from a schema, and that it never alters one.

use putlog::{Auth, Database, Putlog};

use crate::support::{Client, Engine, LIBRARY, TestApp, TestDatabase, memory_state};

#[tokio::test]
async fn tables_and_columns_get_readable_labels() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let labels =
            ["Authors", "Biographies", "Book tags", "Books", "Loans", "Members", "Reviews", "Tags"];
        assert_eq!(app.open("/").await.texts("a[data-scaffold]"), labels);
        assert_eq!(
            app.open("/author").await.texts("th[data-column]"),
            [
                "ID",
                "First name",
                "Last name",
                "Mentor",
                "Authors (mentor)",
                "Biography",
                "Books (author)",
                "Books (editor)"
            ]
        );
    }
}

#[tokio::test]
async fn every_kind_of_association_is_inferred_and_named() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let author = app.open("/author/1").await;
        let names = author.attributes("dd", "data-column");
        assert_eq!(names[4..], ["author", "biography", "book_author_id", "book_editor_id"]);
        let labels = ["Authors (mentor) 2", "Biography", "Books (author) 2", "Books (editor)"];
        assert_eq!(author.texts("main dt")[4..], labels);

        assert_eq!(app.open("/book/1").await.value("tag"), "sea, food");
        assert_eq!(app.open("/tag/2").await.value("book"), "Tides, 100% Rye");
    }
}

#[tokio::test]
async fn a_unique_index_on_required_columns_serves_as_a_key() {
    for engine in Engine::each() {
        let sql = "CREATE TABLE rate (note varchar(9) UNIQUE, code varchar(3) NOT NULL UNIQUE); INSERT INTO rate VALUES (NULL, 'EUR')";
        let app = TestApp::new(engine, sql).await;
        app.post_record("/rate/EUR", &[("note", "euro")]).await.expect(303);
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
        app.post_record("/tag", &[("name", "new")]).await.expect(303);
        assert_eq!(app.db.row("PRAGMA journal_mode").await, mode);
        assert_eq!(app.db.rows("SELECT sql FROM sqlite_schema").await, schema);
    }
}

#[tokio::test]
async fn a_full_text_table_is_listed_without_its_shadow_tables() {
    let sql = "CREATE VIRTUAL TABLE docs USING fts5(body); INSERT INTO docs VALUES ('hello')";
    let app = TestApp::new(Engine::Sqlite, sql).await;
    assert_eq!(app.open("/").await.attributes("[data-scaffold]", "data-scaffold"), ["docs"]);
    assert_eq!(app.open("/docs").await.column("body"), ["hello"]);
}

#[tokio::test]
async fn read_only_mode_offers_no_write_and_refuses_each() {
    for engine in Engine::each() {
        let db = TestDatabase::new(engine, LIBRARY).await;
        let before = db.fingerprint().await;
        let app = TestApp::build(db, Auth::local_admin(), |builder| builder.read_only(true)).await;
        assert_eq!(
            app.open("/tag")
                .await
                .attributes("tbody [data-action], header > [data-action]", "data-action"),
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
        let builder = Putlog::builder(database).auth(Auth::local_admin());
        let putlog = builder.state(memory_state().await).build().await.unwrap();
        Client::new(putlog.router()).post_record("/tag", &[("name", "x")]).await.expect(403);
        assert!(app.db.fingerprint().await == before);
    }
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn defaults_and_triggers_run_in_the_databases_own_time_zone() {
    let engine = Engine::Postgres.required();
    let db = TestDatabase::new(
        engine,
        "CREATE TABLE event (id {id}, at timestamp DEFAULT now(), instant timestamptz)",
    )
    .await;
    let name = db.row("SELECT current_database()").await;
    db.execute(&format!("ALTER DATABASE {name} SET timezone = 'Pacific/Kiritimati'")).await;
    let app = TestApp::from_database(db).await;
    app.post_record("/event", &[("instant", "2024-01-01T10:00")]).await.expect(303);
    let stored = "SELECT round(extract(epoch FROM at - (now() AT TIME ZONE 'UTC')) / 3600), instant FROM event";
    assert_eq!(app.db.row(stored).await, "14|2024-01-01 10:00:00+00");
}

#[tokio::test]
async fn a_foreign_key_with_an_invalid_target_is_explained() {
    let sql = "CREATE TABLE a (id {id}, n int); CREATE TABLE b (id {id}, n int REFERENCES a (n));
        CREATE TABLE c (id {id}, n int REFERENCES gone (id))";
    let app = TestApp::new(Engine::Sqlite, sql).await;
    for url in ["/b", "/c"] {
        assert!(
            app.post_record(url, &[("n", "1")])
                .await
                .expect(422)
                .text("[data-error]")
                .contains("foreign keys points at")
        );
    }
}

#[tokio::test]
async fn a_foreign_key_to_a_missing_table_is_explained_on_a_delete() {
    let sql = "CREATE TABLE gone (id {id}); CREATE TABLE c (id {id}, n int REFERENCES gone (id));
        INSERT INTO c (n) VALUES (NULL); DROP TABLE gone";
    let app = TestApp::new(Engine::Sqlite, sql).await;
    let refused = app.send("DELETE", "/c/1", String::new()).await.expect(409);
    assert!(refused.body.contains("foreign keys points at"));
}
