//! Triggers that fill a column in, or do something else in place of a write.

use putlog::transfer::Import;
use serde_json::json;

use crate::history::undo_last;
use crate::support::{Engine, TestApp, TestDatabase};

const INVOICE: &str =
    "CREATE TABLE invoice (id {id}, number varchar(20) NOT NULL, customer varchar(20) NOT NULL);";

/// Returns a schema whose trigger fills in a missing invoice number.
fn numbered_invoice_schema(engine: Engine) -> String {
    let body =
        "BEGIN IF NEW.number IS NULL THEN SET NEW.number = concat('INV-', NEW.customer); END IF;";
    match engine {
        Engine::Postgres => format!(
            "{INVOICE} CREATE FUNCTION number() RETURNS trigger LANGUAGE plpgsql AS $$ {} RETURN NEW; END $$;
             CREATE TRIGGER number BEFORE INSERT ON invoice FOR EACH ROW EXECUTE FUNCTION number()",
            body.replace("SET NEW.number =", "NEW.number :=")
        ),
        _ => format!("{INVOICE} CREATE TRIGGER number BEFORE INSERT ON invoice FOR EACH ROW {body} END"),
    }
}

#[tokio::test]
#[ignore = "needs server"]
async fn a_required_column_can_be_left_for_a_trigger_to_fill() {
    let excluded = "scaffolds.invoice.create.exclude = ['number']\n";
    let optional = "scaffolds.invoice.columns.number.required = false\n";
    // SQLite's triggers cannot change the new row.
    for engine in Engine::servers() {
        for settings in [excluded, optional, &format!("{excluded}{optional}")] {
            let app = TestApp::with_settings(
                TestDatabase::new(engine, &numbered_invoice_schema(engine)).await,
                settings,
            )
            .await;
            app.fill_form("/invoice/new", &[("customer", "a")]).await.expect(303);
            app.send_json("POST", "/-/api/invoice", json!({ "customer": "b" })).await.expect(201);
            assert_eq!(
                app.import("invoice", "customer\nc\nd\n", Import::new()).await.unwrap().created(),
                2
            );
            let numbers = app.db.rows("SELECT number FROM invoice ORDER BY id").await;
            assert_eq!(numbers, ["INV-a", "INV-b", "INV-c", "INV-d"], "{settings}");
        }
    }
}

#[tokio::test]
#[ignore = "needs server"]
async fn a_column_that_no_trigger_fills_is_still_refused_or_left_empty() {
    for engine in Engine::servers() {
        let serve = async |settings| {
            TestApp::with_settings(
                TestDatabase::new(engine, &numbered_invoice_schema(engine)).await,
                settings,
            )
            .await
        };
        let app = serve("scaffolds.invoice.create.exclude = ['customer']").await;
        app.post_record("/invoice", &[("number", "1")]).await.expect(422);
        let app = serve("scaffolds.invoice.columns.customer.required = false").await;
        app.post_record("/invoice", &[("number", "1")]).await.expect(303);
        assert_eq!(app.db.row("SELECT number, customer FROM invoice").await, "1|");
    }
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn a_search_vector_is_left_out_of_the_screens_and_stays_in_the_api() {
    let sql =
        "CREATE TABLE film (id serial PRIMARY KEY, title text NOT NULL, words tsvector NOT NULL);
        CREATE TRIGGER fill BEFORE INSERT OR UPDATE ON film FOR EACH ROW
            EXECUTE FUNCTION tsvector_update_trigger('words', 'pg_catalog.english', 'title')";
    let engine = Engine::Postgres.required();
    let app = TestApp::new(engine, sql).await;
    assert_eq!(app.open("/film/new").await.field_names(), ["title"]);
    app.fill_form("/film/new", &[("title", "Harbour lights")]).await.expect(303);
    assert_eq!(app.open("/film").await.column_names(), ["id", "title"]);
    assert_eq!(app.open("/film?columns=title,words").await.column_names(), ["title", "words"]);
    let film = app.open("/-/api/film/1").await.json();
    assert_eq!(film["words"], "'harbour':1 'light':2");
    app.send_json("POST", "/-/api/film", json!({ "title": "Copy", "words": film["words"] }))
        .await
        .expect(201);
}

#[tokio::test]
async fn a_soft_delete_trigger_works_and_can_be_undone() {
    let tables = "CREATE TABLE note (id int PRIMARY KEY, deleted int);
        CREATE TABLE reply (id int PRIMARY KEY, note_id int REFERENCES note);
        INSERT INTO note VALUES (1, NULL), (2, NULL); INSERT INTO reply VALUES (1, 1);";
    let mark = "UPDATE note SET deleted = 1 WHERE id = OLD.id AND id = 1;";
    // MySQL's triggers cannot skip a write.
    for engine in Engine::each().filter(|engine| *engine != Engine::Mysql) {
        let trigger = match engine {
            Engine::Sqlite => format!("CREATE TRIGGER soft BEFORE DELETE ON note BEGIN {mark} SELECT RAISE(IGNORE); END"),
            _ => format!(
                "CREATE FUNCTION soft() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN {mark} RETURN NULL; END $$;
                 CREATE TRIGGER soft BEFORE DELETE ON note FOR EACH ROW EXECUTE FUNCTION soft()"
            ),
        };
        let app = TestApp::new(engine, &format!("{tables}{trigger}")).await;
        let marks = async || app.db.rows("SELECT deleted FROM note ORDER BY id").await;
        app.fill_form("/note/1/delete", &[]).await.expect(303);
        assert_eq!(marks().await, ["1", "NULL"]);
        undo_last(&app).await.expect(303);
        assert_eq!(marks().await, ["NULL", "NULL"]);
        // Here the trigger only refuses, which is not reported as a delete.
        app.post("/note/2/delete", &[]).await.expect(409);
    }
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn a_child_that_a_trigger_spares_is_not_restored_twice() {
    let sql = "CREATE TABLE note (id int PRIMARY KEY);
        CREATE TABLE reply (id int PRIMARY KEY, note_id int REFERENCES note ON DELETE CASCADE);
        CREATE FUNCTION spare() RETURNS trigger LANGUAGE plpgsql AS $$
            BEGIN UPDATE reply SET note_id = NULL WHERE id = OLD.id; RETURN NULL; END $$;
        CREATE TRIGGER spare BEFORE DELETE ON reply FOR EACH ROW EXECUTE FUNCTION spare();
        INSERT INTO note VALUES (1); INSERT INTO reply VALUES (1, 1)";
    let engine = Engine::Postgres.required();
    let app = TestApp::new(engine, sql).await;
    app.post("/note/1/delete", &[]).await.expect(303);
    undo_last(&app).await.expect(303);
    assert_eq!(app.db.row("SELECT * FROM reply").await, "1|1");
}
