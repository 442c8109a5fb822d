//! A delete's confirmation page promises only what an undo can really restore.

use super::{undo_last, undo_promise};
use crate::support::{Engine, TestApp, TestDatabase};

const PETS: &str = "
    CREATE TABLE keeper (id int PRIMARY KEY);
    CREATE TABLE pet (id int PRIMARY KEY, keeper_id int, name varchar(20));
    INSERT INTO keeper VALUES (1);
    INSERT INTO pet VALUES (1, 1, 'Rex'), (2, 7, 'Stray'), (3, 1, 'X');";

#[tokio::test]
async fn a_row_that_a_constraint_or_a_validation_would_not_take_back_is_not_promised() {
    let foreign_key = "ALTER TABLE pet ADD FOREIGN KEY (keeper_id) REFERENCES keeper (id)";
    let settings = "[scaffolds.pet]
        columns.name.length.min = 2
        access.clerk.can = ['read', 'delete']";
    for engine in Engine::each() {
        let sql = match engine {
            Engine::Sqlite => PETS.replace("keeper_id int", "keeper_id int REFERENCES keeper"),
            Engine::Postgres => format!("{PETS} {foreign_key} NOT VALID"),
            Engine::Mysql => format!("{PETS} SET foreign_key_checks = 0; {foreign_key}"),
        };
        let app = TestApp::with_settings(TestDatabase::new(engine, &sql).await, settings).await;
        assert_eq!(undo_promise(&app.as_role("clerk"), "/pet/1/delete").await, "for-admin");
        for (id, promise, undo_status) in
            [(1, "all", 303), (2, "nothing", 409), (3, "nothing", 409)]
        {
            let url = format!("/pet/{id}/delete");
            assert_eq!(undo_promise(&app, &url).await, promise, "{url}");
            app.post(&url, &[]).await.expect(303);
            undo_last(&app).await.expect(undo_status);
        }
    }
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn a_row_that_breaks_an_unvalidated_check_is_not_promised() {
    let on_table = "ALTER TABLE pet ADD CHECK (length(name) > 1) NOT VALID";
    let on_domain = "CREATE DOMAIN label AS text; ALTER TABLE pet ALTER name TYPE label;
        ALTER DOMAIN label ADD CHECK (length(VALUE) > 1) NOT VALID";
    let not_null = "UPDATE pet SET name = NULL WHERE id = 3;
        DO $$ BEGIN
            IF current_setting('server_version_num')::int >= 180000
            THEN EXECUTE 'ALTER TABLE pet ADD NOT NULL name NOT VALID';
            ELSE ALTER TABLE pet ADD CHECK (name IS NOT NULL) NOT VALID; END IF;
        END $$";
    let engine = Engine::Postgres.required();
    for constraint in [on_table, on_domain, not_null] {
        let app = TestApp::new(engine, &format!("{PETS} {constraint}")).await;
        assert_eq!(undo_promise(&app, "/pet/1/delete").await, "all", "{constraint}");
        assert_eq!(undo_promise(&app, "/pet/3/delete").await, "nothing", "{constraint}");
    }
}

/// Returns the SQL for a trigger on `keeper` that runs one statement.
fn keeper_trigger(engine: Engine, event: &str, statement: &str) -> String {
    let start = format!("CREATE TRIGGER tidy {event} ON keeper FOR EACH ROW");
    engine.sqlite_postgres_mysql([
        format!("{start} BEGIN {statement}; END"),
        format!(
            "CREATE FUNCTION tidy() RETURNS trigger LANGUAGE plpgsql
             AS $$ BEGIN {statement}; RETURN coalesce(NEW, OLD); END $$; {start} EXECUTE FUNCTION tidy()"
        ),
        format!("{start} {statement}"),
    ])
}

#[tokio::test]
async fn a_trigger_that_removes_or_overwrites_values_is_named_beforehand() {
    for engine in Engine::each() {
        let overwrite = engine.sqlite_postgres_mysql([
            "UPDATE keeper SET id = id + 1",
            "NEW.id := NEW.id + 1",
            "SET NEW.id = NEW.id + 1",
        ]);
        for (event, statement, promise) in [
            ("AFTER DELETE", "DELETE FROM pet WHERE keeper_id = OLD.id", "but-triggers"),
            ("BEFORE INSERT", overwrite, "but-triggers"),
            ("AFTER DELETE", "INSERT INTO pet VALUES (9, NULL, 'audit')", "all"),
            ("AFTER UPDATE", "DELETE FROM pet", "all"),
        ] {
            let sql = format!("{PETS} {}", keeper_trigger(engine, event, statement));
            let app = TestApp::new(engine, &sql).await;
            assert_eq!(undo_promise(&app, "/keeper/1/delete").await, promise, "{statement}");
        }
    }
}

#[tokio::test]
async fn a_tree_deeper_than_the_database_cascades_is_deleted_and_comes_back() {
    let nodes =
        Vec::from_iter((2..=20).map(|id| format!("INSERT INTO node VALUES ({id}, {});", id - 1)));
    let sql = format!(
        "CREATE TABLE node (id int PRIMARY KEY, parent_id int, FOREIGN KEY (parent_id) REFERENCES node (id) ON DELETE CASCADE);
         INSERT INTO node VALUES (1, NULL); {}",
        nodes.concat()
    );
    for engine in Engine::each() {
        let app = TestApp::new(engine, &sql).await;
        app.post("/node/1/delete", &[]).await.expect(303);
        assert_eq!(app.db.row("SELECT count(*) FROM node").await, "0");
        undo_last(&app).await.expect(303);
        assert_eq!(app.db.row("SELECT count(*), sum(parent_id) FROM node").await, "20|190");
    }
}
