//! Records with very long values.

use std::fs;

use crate::support::{Engine, PutlogServer, TestApp, TestDatabase};

/// Creates a table of `rows` records, each with a body of `megabytes` that ends in `END`.
async fn documents_db(engine: Engine, rows: usize, megabytes: usize) -> TestDatabase {
    let length = megabytes << 20;
    let [column_type, body] = engine.sqlite_postgres_mysql([
        ["text".into(), format!("printf('%.{length}c', 'x') || 'END'")],
        ["text".into(), format!("repeat('x', {length}) || 'END'")],
        ["longtext".into(), format!("concat(repeat('x', {length}), 'END')")],
    ]);
    let inserts =
        (1..=rows).map(|id| format!("INSERT INTO document VALUES ({id}, 'Part {id}', {body});"));
    let table = format!(
        "CREATE TABLE document (id int PRIMARY KEY, title varchar(40), body {column_type});"
    );
    TestDatabase::new(engine, &(table + &String::from_iter(inserts))).await
}

#[tokio::test]
async fn a_list_an_api_page_and_an_export_never_hold_all_their_values_at_once() {
    const ROWS: usize = 80;
    const MEGABYTES: usize = 1;
    for engine in Engine::each() {
        let db = documents_db(engine, ROWS, MEGABYTES).await;
        let server = PutlogServer::serve(&db);
        let client = server.client();
        client.open("/document?f[id][eq]=0").await;
        let before = server.peak_megabytes();

        let list = client.open("/document?sort=title&per_page=80").await;
        assert_eq!((list.record_keys().len(), list.value("body")), (ROWS, "x".repeat(50) + "…"));
        assert!(server.peak_megabytes() - before < ROWS * MEGABYTES / 5, "a list");

        for url in ["/-/api/document?per_page=80", "/document/-/export.csv"] {
            let response = server.get(url, "");
            assert_eq!(response.matches("xEND").count(), ROWS, "{url}");
            assert!(server.peak_megabytes() - before < ROWS * MEGABYTES * 2 / 3, "{url}");
        }
    }
}

#[tokio::test]
async fn a_setting_or_an_override_that_reads_a_long_value_gets_all_of_it() {
    for engine in Engine::each() {
        let settings = "[scaffolds.document]
            columns.ending.value = 'body[-3:]'
            list.columns = ['title', 'ending']";
        let app = TestApp::with_settings(documents_db(engine, 1, 1).await, settings).await;
        assert_eq!(app.open("/document").await.value("ending"), "END");

        let mut db = app.db;
        for (column, source) in
            [("body", "{{ cell.value[-3:] }}"), ("title", "{{ record.values.body[-3:] }}")]
        {
            let templates = tempfile::tempdir().unwrap();
            let folder = templates.path().join("scaffolds/document/columns").join(column);
            fs::create_dir_all(&folder).unwrap();
            fs::write(folder.join("cell.html"), source).unwrap();
            let app = TestApp::with_settings(
                db,
                &format!("templates = '{}'", templates.path().display()),
            )
            .await;
            assert_eq!(app.open("/document").await.value(column), "END");
            db = app.db;
        }
    }
}

#[tokio::test]
async fn a_record_with_a_value_too_large_to_post_has_its_other_fields_edited() {
    for engine in Engine::each() {
        let app =
            TestApp::with_settings(documents_db(engine, 1, 1).await, "limits.body_bytes = 500000")
                .await;
        let page = app.open("/document/1/edit").await;
        assert!(
            page.body.len() < 100_000
                && page.text("[data-field=body]").contains("too large to edit")
        );
        app.submit(&page.form().set("title", "Renamed")).await.expect(303);
        let stored = app.db.row("SELECT title, length(body) FROM document").await;
        assert_eq!(stored, format!("Renamed|{}", (1 << 20) + 3));

        app.db.execute("UPDATE document SET body = substr(body, 1, 400000)").await;
        assert_eq!(app.open("/document/1/edit").await.form().value("body").len(), 400_000);
    }
}

#[tokio::test]
async fn a_streamed_api_page_is_one_valid_document_in_each_format() {
    let engine = Engine::Sqlite.required();
    let app = TestApp::new(
        engine,
        "CREATE TABLE note (id int PRIMARY KEY, body text);
        INSERT INTO note VALUES (1, 'a' || char(10) || '- b'), (2, '<c>'), (3, NULL)",
    )
    .await;
    let page = async |format, query| {
        app.with_header("accept", format).open(&format!("/-/api/note?{query}")).await
    };
    let json = page("application/json", "per_page=2").await.json();
    assert_eq!((json["records"].as_array().unwrap().len(), &json["total"]), (2, &3.into()));
    assert_eq!(app.open(json["next"].as_str().unwrap()).await.json()["records"][0]["id"], 3);

    let xml = page("application/xml", "f[id][eq]=2").await.body;
    assert!(xml.ends_with("<records><record><body>&lt;c&gt;</body><id>2</id></record></records><total>1</total></list>"), "{xml}");
    for query in ["per_page=3", "f[id][eq]=0"] {
        let whole = serde_saphyr::to_string(&page("application/json", query).await.json()).unwrap();
        assert_eq!(page("application/yaml", query).await.body, whole);
    }
}
