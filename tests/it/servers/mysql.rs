//! MySQL's and MariaDB's own types, character sets, modes and sequences.

use putlog::transfer::Import;

use crate::history::{change_set_ids, undo_last, undo_promise};
use crate::samples::chinook_app;
use crate::support::{Engine, PutlogServer, TestApp, TestDatabase};

#[tokio::test]
#[ignore = "needs mysql samples"]
async fn putlog_serve_creates_edits_imports_deletes_and_undoes_on_chinook() {
    let engine = Engine::Mysql.required();
    let app = chinook_app(engine).await;
    let server = PutlogServer::serve(&app.db);
    let client = server.client();
    let before = app.db.fingerprint().await;
    client.fill_form("/Artist/new", &[("Name", "Müller")]).await.expect(303);
    client.fill_form("/Track/1/edit", &[("UnitPrice", "1.25")]).await.expect(303);
    let form = client.open("/Genre/-/import").await.form();
    let file = b"GenreId,Name\n90,Polka\n91,Fado\n";
    let preview = client.upload(&form, &[("file", "genres.csv", file)]).await.expect(200);
    client.submit(&preview.form().set_param("do", &["import"])).await.expect(303);
    client.post("/InvoiceLine/1/delete", &[]).await.expect(303);
    let changed = "SELECT Name FROM Artist WHERE ArtistId > 275; SELECT UnitPrice FROM Track WHERE TrackId = 1;
        SELECT count(*) FROM Genre; SELECT count(*) FROM InvoiceLine WHERE InvoiceLineId = 1";
    assert_eq!(app.db.rows(changed).await, ["Müller", "1.25", "27", "0"]);

    for set in change_set_ids(&client).await {
        crate::history::undo(&client, &set).await.expect(303);
    }
    assert!(app.db.fingerprint().await == before);
}

#[tokio::test]
#[ignore = "needs mysql"]
async fn a_check_with_a_list_is_a_select_whatever_its_characters() {
    let sql = r"CREATE TABLE note (id {id}, state varchar(10) NOT NULL CHECK (state IN ('open', 'it''s', 'é日', 'a\\b')))";
    let engine = Engine::Mysql.required();
    let app = TestApp::new(engine, sql).await;
    let options = app.open("/note/new").await.attributes("[data-field=state] option", "value");
    assert_eq!(options, ["", "open", "it's", "é日", r"a\b"]);
}

#[tokio::test]
#[ignore = "needs mysql-9"]
async fn a_vector_is_shown_and_typed_as_its_numbers() {
    let sql = "CREATE TABLE chunk (id int PRIMARY KEY, embedding vector(3));
        INSERT INTO chunk VALUES (1, STRING_TO_VECTOR('[1,2,0.12345679]'))";
    let engine = Engine::Mysql.required();
    assert!(engine.is_oracle_mysql() && engine.major_version() >= 9, "this test needs MySQL 9");
    let app = TestApp::new(engine, sql).await;
    assert_eq!(app.open("/chunk").await.value("embedding"), "[1, 2, 0.12345679]");
    for invalid in ["[1,2,3,4]", "1,2", "[x]"] {
        assert!(
            app.post_record("/chunk/1", &[("embedding", invalid)])
                .await
                .expect(422)
                .has("[data-field=embedding] [data-error]")
        );
    }
    app.fill_form("/chunk/1/edit", &[("embedding", "[4, 5.5, -6]")]).await.expect(303);
    let is_stored = async |text| {
        app.db
            .row(&format!("SELECT hex(embedding) = hex(STRING_TO_VECTOR('{text}')) FROM chunk"))
            .await
    };
    assert_eq!(is_stored("[4,5.5,-6]").await, "1");
    undo_last(&app).await.expect(303);
    assert_eq!(is_stored("[1,2,0.12345679]").await, "1");
}

#[tokio::test]
#[ignore = "needs mysql"]
async fn a_geometry_is_shown_and_typed_as_wkt_and_keeps_its_srid() {
    let sql = "CREATE TABLE place (id {id}, pos point NOT NULL, area geometry);
        INSERT INTO place (pos) VALUES (ST_GeomFromText('POINT(1 2)', 4326))";
    let engine = Engine::Mysql.required();
    let app = TestApp::new(engine, sql).await;
    let stored = async |id| {
        app.db.row(&format!("SELECT ST_AsText(pos), ST_SRID(pos) FROM place WHERE id = {id}")).await
    };
    assert_eq!(app.open("/place").await.value("pos"), "POINT(1 2)");
    assert_eq!(app.open("/place/1/edit").await.form().value("pos"), "POINT(1 2)");
    app.htmx().fill_form("/place/1/edit", &[]).await.expect_nothing_saved();
    let area = "POLYGON((0 0,4 0,4 4.5,0 0))";
    app.fill_form("/place/1/edit", &[("pos", "point(3 -4.25)"), ("area", area)]).await.expect(303);
    assert_eq!(stored(1).await, "POINT(3 -4.25)|4326");
    assert_eq!(app.db.row("SELECT ST_AsText(area) FROM place").await, area);
    assert_eq!(app.open("/place/1").await.value("area"), area);
    app.post_record("/place", &[("pos", "SRID=3857;POINT(5 6)")]).await.expect(303);
    assert_eq!(stored(2).await, "POINT(5 6)|3857");

    let deep = format!("{}POINT(1 1){}", "GEOMETRYCOLLECTION(".repeat(5000), ")".repeat(5000));
    for invalid in
        ["POINT(1)", "POINT(1 2) POINT(3 4)", "LINESTRING(0 0,1 1)", "POINT Z(1 2 3)", &deep]
    {
        let refused = app.post_record("/place/1", &[("pos", invalid)]).await.expect(422);
        assert!(refused.has("[data-field=pos] [data-error]"), "{invalid:.40}");
    }
    // MariaDB gives an SRID no meaning.
    if !app.db.row("SELECT VERSION()").await.contains("MariaDB") {
        for (invalid, cause) in
            [("POINT(-122.4 37.8)", "latitude"), ("SRID=99999;POINT(1 2)", "SRID")]
        {
            let refused = app.post_record("/place/1", &[("pos", invalid)]).await.expect(422);
            assert!(refused.error("pos").contains(cause), "{invalid}");
        }
    }
    assert_eq!(stored(1).await, "POINT(3 -4.25)|4326");
}

#[tokio::test]
#[ignore = "needs mysql"]
async fn a_zero_date_and_an_empty_enum_come_back_after_a_delete_or_an_edit() {
    let sql = "SET sql_mode = 'ALLOW_INVALID_DATES';
        CREATE TABLE draft (id int PRIMARY KEY, published datetime NOT NULL DEFAULT '0000-00-00 00:00:00', due date, kind enum('a', 'b'));
        INSERT INTO draft (id, due, kind) VALUES (1, '2024-02-31', 'none')";
    let engine = Engine::Mysql.required();
    let app = TestApp::new(engine, sql).await;
    let row = async || app.db.row("SELECT * FROM draft").await;
    assert_eq!(undo_promise(&app, "/draft/1/delete").await, "all");
    app.post("/draft/1/delete", &[]).await.expect(303);
    undo_last(&app).await.expect(303);
    assert_eq!(row().await, "1|0000-00-00 00:00:00|2024-02-31|");
    app.post_record("/draft/1", &[("published", "2026-01-01 10:00"), ("kind", "a")])
        .await
        .expect(303);
    app.post_record("/draft/1", &[("published", "0000-00-00 00:00:00")]).await.expect(422);
    undo_last(&app).await.expect(303);
    assert_eq!(row().await, "1|0000-00-00 00:00:00|2024-02-31|");
}

#[tokio::test]
#[ignore = "needs mysql"]
async fn text_that_the_character_set_lacks_is_refused_at_its_field_and_matches_nothing() {
    let engine = Engine::Mysql.required();
    for (character_set, unsupported) in [("latin1", "Łódź"), ("utf8mb3", "a😀")] {
        let sql = format!(
            "CREATE TABLE town (id {{id}}, name varchar(20) UNIQUE, note varchar(20)) CHARACTER SET {character_set};
             INSERT INTO town (name) VALUES ('café'), ('?ód?'), ('a?')"
        );
        let app = TestApp::new(engine, &sql).await;
        let refused =
            app.post_record("/town", &[("name", unsupported), ("note", "x")]).await.expect(422);
        assert!(refused.error("name").contains("character set"));
        let file = format!("name,note\n{unsupported},d\nfine,e\n");
        for options in [Import::new().dry_run(true), Import::new().match_by("name")] {
            let report = app.import("town", &file, options).await.unwrap();
            let rejection = &report.rejections()[0];
            assert_eq!((report.created(), rejection.row, &*rejection.column), (1, 2, "name"));
        }
        let unsupported =
            String::from_iter(form_urlencoded::byte_serialize(unsupported.as_bytes()));
        let keys = async |query: String| app.open(&format!("/town?{query}")).await.record_keys();
        assert_eq!(keys(format!("f[name][in]={unsupported}&f[name][in]=caf%C3%A9")).await, ["1"]);
        assert_eq!(keys(format!("f[name][eq]={unsupported}")).await, [""; 0]);
        assert_eq!(keys(format!("f[name][not_eq]={unsupported}")).await.len(), 3);
    }
}

#[tokio::test]
async fn a_setting_makes_a_tinyint_of_one_digit_a_number() {
    let sql = "CREATE TABLE orders (id int PRIMARY KEY, status tinyint(1) NOT NULL DEFAULT 0);
        INSERT INTO orders VALUES (1, 0), (2, 1), (3, 2)";
    for engine in Engine::each().filter(|engine| *engine != Engine::Postgres) {
        for setting in ["form_ui = 'number'", "options = [0, 1, 2]"] {
            let settings = format!("scaffolds.orders.columns.status.{setting}");
            let app = TestApp::with_settings(TestDatabase::new(engine, sql).await, &settings).await;
            app.fill_form("/orders/1/edit", &[("status", "2")]).await.expect(303);
            assert_eq!(
                app.import("orders", "id,status\n4,2\n", Import::new()).await.unwrap().created(),
                1
            );
            assert_eq!(app.open("/orders?f[status][eq]=2").await.record_keys(), ["1", "3", "4"]);
            assert_eq!(app.db.row("SELECT sum(status) FROM orders").await, "7");
        }
    }
}

#[tokio::test]
#[ignore = "needs mariadb"]
async fn a_sequence_moves_past_keys_that_were_imported_or_typed() {
    let sql = "CREATE SEQUENCE s; CREATE TABLE entry (id int PRIMARY KEY DEFAULT nextval(s), name varchar(20))";
    let engine = Engine::Mysql.required();
    assert!(engine.is_mariadb(), "this test needs MariaDB");
    let app = TestApp::new(engine, sql).await;
    app.import("entry", "id,name\n1,a\n2,b\n", Import::new()).await.unwrap();
    for id in ["", "4", ""] {
        app.fill_form("/entry/new", &[("id", id), ("name", "new")]).await.expect(303);
    }
    assert_eq!(app.db.rows("SELECT id FROM entry ORDER BY id").await, ["1", "2", "3", "4", "5"]);
}

#[tokio::test]
async fn an_import_records_each_row_under_its_generated_key() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        app.import("tag", "name\nair\nfire\nearth\n", Import::new()).await.unwrap();
        assert_eq!(app.open("/tag/4/history").await.text("dd[data-column=name]"), "fire");
        undo_last(&app).await.expect(303);
        assert_eq!(app.db.rows("SELECT name FROM tag ORDER BY id").await, ["sea", "food"]);
    }
}

/// With one plain `DELETE`, MySQL 9.7 leaves task 2 and task 3's helper pointing at nothing.
#[tokio::test]
async fn a_cascade_through_a_tree_leaves_no_row_without_its_parent() {
    let sql = "
        CREATE TABLE team (id int PRIMARY KEY, parent_id int,
            FOREIGN KEY (parent_id) REFERENCES team (id) ON DELETE CASCADE);
        CREATE TABLE task (id int PRIMARY KEY, team_id int, helper_id int,
            FOREIGN KEY (team_id) REFERENCES team (id) ON DELETE CASCADE,
            FOREIGN KEY (helper_id) REFERENCES team (id) ON DELETE SET NULL);
        CREATE TABLE step (id int PRIMARY KEY, task_id int, after_id int,
            FOREIGN KEY (task_id) REFERENCES task (id) ON DELETE CASCADE,
            FOREIGN KEY (after_id) REFERENCES step (id) ON DELETE SET NULL);
        INSERT INTO team VALUES (1, NULL), (2, 1), (3, NULL);
        INSERT INTO task VALUES (1, 2, NULL), (2, 1, NULL), (3, 3, 2);
        INSERT INTO step VALUES (1, 1, NULL), (2, 3, 1)";
    for engine in Engine::each() {
        for settings in ["", "defaults.history = false"] {
            let app = TestApp::with_settings(TestDatabase::new(engine, sql).await, settings).await;
            app.post("/team/1/delete", &[]).await.expect(303);
            let left = app.db.rows("SELECT * FROM team; SELECT * FROM task; SELECT * FROM step");
            assert_eq!(left.await, ["3|NULL", "3|3|NULL", "2|3|NULL"]);
        }
    }
}
