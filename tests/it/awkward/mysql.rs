//! Unusual types and values that only MySQL and MariaDB have.

use putlog::{Auth, Putlog};
use sqlx::mysql::MySqlPoolOptions;

use super::awkward_app;
use crate::support::{Client, Engine, TestApp, crawl, memory_state};

#[tokio::test]
#[ignore = "needs mysql"]
async fn unusual_values_are_shown_as_stored() {
    let engine = Engine::Mysql.required();
    let list = awkward_app(engine).await.open("/keeper").await;
    for (column, shown) in [
        ("seen_at", ["2024-03-31 02:30:00.123456", "0000-00-00 00:00:00.000000"]),
        ("born", ["1599-06-06", "0000-00-00"]),
        ("lasted", ["100:30:00", "-01:00:00"]),
        ("made", ["1999", "0"]),
        ("approved", ["No", "2"]),
        ("flag", ["Yes", "No"]),
        ("mood", ["it's busy", "a,b"]),
        ("days", ["mon, wed", "-"]),
        ("settings", [r#"{"a": 0}"#, "[]"]),
    ] {
        assert_eq!(list.column(column), ["-", shown[0], shown[1]]);
    }
}

#[tokio::test]
#[ignore = "needs mysql"]
async fn every_type_can_be_edited() {
    let engine = Engine::Mysql.required();
    let app = awkward_app(engine).await;
    let page = app.open("/keeper/2/edit").await;
    assert_eq!(page.texts("[data-field=mood] option"), ["Not set", "calm", "it's busy", "a,b"]);
    assert_eq!(page.attributes("[data-field=days] [checked]", "value"), ["mon", "wed"]);

    let form = page
        .form()
        .set_param("record[days]", &["", "tue", "wed"])
        .set("mood", "a,b")
        .set("flag", "0");
    let form = form.set("lasted", "-838:00:00").set("made", "2155").set("settings", "false");
    app.submit(&form).await.expect(303);
    let stored = app
        .db
        .row("SELECT days, mood, flag + 0, lasted, made, settings FROM keeper WHERE id = 2")
        .await;
    assert_eq!(stored, "tue,wed|a,b|0|-838:00:00|2155|false");
    assert_eq!(
        app.fill_form("/device/new", &[("id", "0x00")]).await.error("id"),
        "Use exactly 16 bytes."
    );
}

#[tokio::test]
#[ignore = "needs mysql"]
async fn a_server_without_strict_mode_is_not_allowed_to_alter_a_value() {
    let engine = Engine::Mysql.required();
    let app = awkward_app(engine).await;
    let lax = MySqlPoolOptions::new().after_connect(|connection, _| {
        Box::pin(async { sqlx::query("SET sql_mode = ''").execute(connection).await.map(drop) })
    });
    let hosted = Putlog::builder(lax.connect(&app.db.url).await.unwrap()).auth(Auth::local_admin());
    let hosted = hosted.state(memory_state().await);
    let before = app.db.fingerprint().await;
    for client in [&*app, &Client::new(hosted.build().await.unwrap().router())] {
        let refused = client.post_record("/part/~6Eew", &[("name", "😀")]).await.expect(422);
        assert!(refused.error("name").contains("character set cannot store “😀”"));
        let refused = client.post_record("/keeper/1", &[("lasted", "900:00:00")]).await.expect(422);
        assert_eq!(
            refused.error("lasted"),
            "The database does not accept this value for this field."
        );
    }
    assert!(app.db.fingerprint().await == before);
}

#[tokio::test]
#[ignore = "needs mysql"]
async fn floats_case_insensitive_keys_and_broken_views_are_handled() {
    let sql = r"CREATE TABLE gauge (id float PRIMARY KEY, level float, spot point, note varchar(9) DEFAULT 'a\\b''c');
        INSERT INTO gauge VALUES (0.1, 1234567.9, point(1, 2), NULL);
        CREATE TABLE land (code varchar(2) PRIMARY KEY, name text); INSERT INTO land VALUES ('IE', 'Ireland');
        CREATE TABLE city (id {id}, land varchar(2), FOREIGN KEY (land) REFERENCES land (code));
        INSERT INTO city (land) VALUES ('ie');
        CREATE TABLE gone (id int); CREATE VIEW broken AS SELECT id FROM gone; DROP TABLE gone";
    let engine = Engine::Mysql.required();
    let app = TestApp::new(engine, sql).await;
    assert_eq!(crawl(&app).await.scaffolds, 3);
    assert_eq!(app.open("/gauge/0~2E1").await.value("level"), "1234567.9");
    assert_eq!(app.open("/gauge/new").await.form().value("note"), r"a\b'c");
    assert_eq!(app.open("/city").await.value("land"), "Ireland");
    app.get("/land/ie").await.expect(404);
}

#[tokio::test]
#[ignore = "needs mysql"]
async fn a_key_that_the_database_sets_is_followed() {
    let sql = "CREATE TABLE pass (id varchar(40) NOT NULL DEFAULT '' PRIMARY KEY, name text);
        CREATE TRIGGER fill BEFORE INSERT ON pass FOR EACH ROW SET new.id = uuid();
        CREATE TABLE tick (n int, at timestamp(3) DEFAULT '2020-01-01' ON UPDATE now(3), name text, PRIMARY KEY (n, at));
        INSERT INTO tick (n) VALUES (1)";
    let engine = Engine::Mysql.required();
    let app = TestApp::new(engine, sql).await;
    let created = app.follow_redirect(app.post_record("/pass", &[("name", "Guest")]).await).await;
    assert_eq!(created.value("id"), app.db.row("SELECT id FROM pass").await);
    let edit = app.open("/tick").await.href("[data-action=edit]");
    app.fill_form(&edit, &[("name", "x")]).await.expect(303);
    assert_eq!(app.db.row("SELECT name, year(at) > 2020 FROM tick").await, "x|1");
}
