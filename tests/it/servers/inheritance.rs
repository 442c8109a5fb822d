//! PostgreSQL's table inheritance and partitions.

use putlog::transfer::Import;
use serde_json::json;

use crate::history::{undo_last, undo_promise};
use crate::support::{Engine, TestApp, TestDatabase};

const VEHICLES: &str = "
    CREATE TABLE vehicle (id serial PRIMARY KEY, name text);
    CREATE TABLE truck (axles int NOT NULL, PRIMARY KEY (id)) INHERITS (vehicle);
    CREATE TABLE trip (id serial PRIMARY KEY, truck_id int REFERENCES truck ON DELETE CASCADE, place text);
    INSERT INTO truck (name, axles) VALUES ('tipper', 4);
    INSERT INTO trip (truck_id, place) VALUES (1, 'quarry')";

#[tokio::test]
#[ignore = "needs postgres"]
async fn a_subtables_row_that_is_deleted_through_its_parent_comes_back_whole() {
    let engine = Engine::Postgres.required();
    let app = TestApp::new(engine, VEHICLES).await;
    assert!(app.open("/vehicle/1/delete").await.body.contains("quarry"));
    for url in ["/vehicle/1/delete", "/vehicle/-/bulk/delete"] {
        assert_eq!(undo_promise(&app, "/vehicle/1/delete").await, "all");
        app.post(url, &[("mark", "1"), ("count", "1")]).await.expect(303);
        assert_eq!(app.db.row("SELECT count(*) FROM trip").await, "0");
        undo_last(&app).await.expect(303);
        let rows = app
            .db
            .rows("SELECT * FROM truck; SELECT * FROM trip; SELECT * FROM ONLY vehicle")
            .await;
        assert_eq!(rows, ["1|tipper|4", "1|1|quarry"]);
    }
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn a_subtable_that_keeps_no_history_is_not_promised_back() {
    let engine = Engine::Postgres.required();
    let db = TestDatabase::new(engine, VEHICLES).await;
    let app = TestApp::with_settings(db, "scaffolds.truck.history = false").await;
    assert_eq!(undo_promise(&app, "/vehicle/1/delete").await, "nothing");
    assert!(!app.htmx().post("/vehicle/1/delete", &[]).await.expect(200).has("[data-action=undo]"));
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn a_subtable_that_repeats_a_key_does_not_hide_the_tables_own_row() {
    let sql = "CREATE TABLE price (id int PRIMARY KEY, name text);
        CREATE TABLE price_history () INHERITS (price);
        INSERT INTO price VALUES (1, 'now');
        INSERT INTO price_history VALUES (1, 'was')";
    let engine = Engine::Postgres.required();
    let app = TestApp::new(engine, sql).await;
    let names =
        async || app.db.rows("SELECT name FROM ONLY price; SELECT name FROM price_history").await;
    assert_eq!(app.open("/price").await.column("name"), ["now"]);
    app.fill_form("/price/1/edit", &[("name", "soon")]).await.expect(303);
    app.post("/price/1/delete", &[]).await.expect(303);
    assert_eq!(names().await, ["was"]);
    undo_last(&app).await.expect(303);
    assert_eq!(names().await, ["soon", "was"]);
}

const VISITS: &str = "
    CREATE TABLE visit (id serial PRIMARY KEY, seen date NOT NULL, note text);
    CREATE TABLE visit_2025 (CHECK (seen >= '2025-01-01'), PRIMARY KEY (id)) INHERITS (visit);";
const BY_TRIGGER: &str = "
    CREATE FUNCTION route() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN INSERT INTO visit_2025 VALUES (NEW.*) ON CONFLICT DO NOTHING; RETURN NULL; END $$;
    CREATE TRIGGER route BEFORE INSERT ON visit FOR EACH ROW EXECUTE FUNCTION route()";
const BY_RULE: &str =
    "CREATE RULE route AS ON INSERT TO visit DO INSTEAD INSERT INTO visit_2025 VALUES (NEW.*)";

#[tokio::test]
#[ignore = "needs postgres"]
async fn a_row_that_is_routed_into_a_subtable_is_created_and_restored() {
    let engine = Engine::Postgres.required();
    for routing in [BY_TRIGGER, BY_RULE] {
        let app = TestApp::new(engine, &format!("{VISITS}{routing}")).await;
        let created = app
            .follow_redirect(
                app.post_record("/visit", &[("seen", "2025-02-01"), ("note", "a")]).await,
            )
            .await;
        assert_eq!(created.value("note"), "a");
        app.send_json("POST", "/-/api/visit", json!({ "seen": "2025-02-02", "note": "b" }))
            .await
            .expect(201);
        let report =
            app.import("visit", "seen,note\n2025-02-03,c\n2025-02-04,d\n", Import::new()).await;
        assert_eq!(report.unwrap().created(), 2);
        app.post_record("/visit/1", &[("note", "A")]).await.expect(303);
        app.post("/visit/1/delete", &[]).await.expect(303);
        undo_last(&app).await.expect(303);
        assert_eq!(
            app.db.rows("SELECT note FROM visit_2025 ORDER BY id").await,
            ["A", "b", "c", "d"]
        );

        // The trigger drops a row whose key is taken. The existing row must not be mistaken for it.
        app.db.execute("SELECT setval('visit_id_seq', 1, false)").await;
        app.post_record("/visit", &[("seen", "2025-02-05")]).await.expect(422);
    }
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn a_foreign_key_of_the_partitions_is_an_association_of_the_table() {
    let sql = "CREATE TABLE film (id serial PRIMARY KEY, title text NOT NULL);
        CREATE TABLE payment (id serial, paid date NOT NULL, film_id int NOT NULL, PRIMARY KEY (paid, id)) PARTITION BY RANGE (paid);
        CREATE TABLE payment_2026 PARTITION OF payment FOR VALUES FROM ('2026-01-01') TO ('2027-01-01');
        ALTER TABLE payment_2026 ADD FOREIGN KEY (film_id) REFERENCES film;
        INSERT INTO film (title) VALUES ('Harbour lights');
        INSERT INTO payment (paid, film_id) VALUES ('2026-03-01', 1)";
    let engine = Engine::Postgres.required();
    let app = TestApp::new(engine, sql).await;
    assert_eq!(app.open("/payment").await.value("film_id"), "Harbour lights");
    let confirmation = app.open("/film/1/delete").await;
    assert!(confirmation.body.contains("Payments") && !confirmation.has("[data-keeping]"));
}
