//! What PostgreSQL 18 adds: temporal keys, and constraints that are not enforced.

use crate::history::undo_last;
use crate::support::{Engine, TestApp};

fn postgres_18() -> Engine {
    let engine = Engine::Postgres.required();
    assert!(engine.major_version() >= 18, "this test needs PostgreSQL 18");
    engine
}

#[tokio::test]
#[ignore = "needs postgres-18"]
async fn a_temporal_foreign_key_is_plain_fields_that_the_database_checks() {
    let sql = "CREATE EXTENSION btree_gist;
        CREATE TABLE rate (room int, valid daterange, name text, PRIMARY KEY (room, valid WITHOUT OVERLAPS));
        CREATE TABLE stay (id serial PRIMARY KEY, room int NOT NULL, valid daterange NOT NULL,
            FOREIGN KEY (room, PERIOD valid) REFERENCES rate (room, PERIOD valid));
        INSERT INTO rate VALUES (1, '[2026-01-01,2026-07-01)', 'spring')";
    let engine = postgres_18();
    let app = TestApp::new(engine, sql).await;
    assert_eq!(app.open("/stay/new").await.field_names(), ["room", "valid"]);
    app.fill_form("/stay/new", &[("room", "1"), ("valid", "[2026-03-01,2026-03-05)")])
        .await
        .expect(303);
    app.fill_form("/stay/new", &[("room", "1"), ("valid", "[2026-08-01,2026-08-05)")])
        .await
        .expect(422);
    assert_eq!(app.db.row("SELECT valid FROM stay").await, "[2026-03-01,2026-03-05)");
}

#[tokio::test]
#[ignore = "needs postgres-18"]
async fn a_constraint_that_is_not_enforced_refuses_nothing_and_cascades_nowhere() {
    let sql = "CREATE TABLE item (id int PRIMARY KEY, name text);
        CREATE TABLE line (id serial PRIMARY KEY, quantity int CHECK (quantity > 0) NOT ENFORCED,
            item_id int REFERENCES item ON DELETE CASCADE NOT ENFORCED);
        INSERT INTO item VALUES (1, 'nut');
        INSERT INTO line (quantity, item_id) VALUES (-5, 1)";
    let engine = postgres_18();
    let app = TestApp::new(engine, sql).await;
    assert_eq!(app.open("/line").await.value("item_id"), "nut");
    app.post_record("/line/1", &[("quantity", "-1")]).await.expect(303);
    assert_eq!(
        app.open("/item/1/delete").await.attributes("[data-fate]", "data-fate"),
        ["orphaned"]
    );
    app.post("/item/1/delete", &[]).await.expect(303);
    undo_last(&app).await.expect(303);
    assert_eq!(app.db.rows("SELECT * FROM item; SELECT * FROM line").await, ["1|nut", "1|-1|1"]);
}
