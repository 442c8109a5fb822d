//! The question before a delete promises only what an undo can do.

use super::{keeping, undo_last};
use crate::support::{Engine, Scratch, TestApp};

const PETS: &str = "
    CREATE TABLE keeper (id int PRIMARY KEY);
    CREATE TABLE pet (id int PRIMARY KEY, keeper_id int, name varchar(20));
    INSERT INTO keeper VALUES (1);
    INSERT INTO pet VALUES (1, 1, 'Rex'), (2, 7, 'Stray'), (3, 1, 'X');";

#[tokio::test]
async fn a_row_that_a_constraint_or_a_validation_would_not_take_back_is_not_promised() {
    let key = "ALTER TABLE pet ADD FOREIGN KEY (keeper_id) REFERENCES keeper (id)";
    let settings = "[scaffolds.pet]
        columns.name.length.min = 2
        access.clerk.can = ['read', 'delete']";
    for engine in Engine::each() {
        let sql = match engine {
            Engine::Sqlite => PETS.replace("keeper_id int", "keeper_id int REFERENCES keeper"),
            Engine::Postgres => format!("{PETS} {key} NOT VALID"),
            Engine::Mysql => format!("{PETS} SET foreign_key_checks = 0; {key}"),
        };
        let app = TestApp::with_settings(Scratch::new(engine, &sql).await, settings).await;
        assert_eq!(keeping(&app.as_role("clerk"), "/pet/1/delete").await, "for-admin");
        for (id, promise, undone) in [(1, "all", 303), (2, "nothing", 409), (3, "nothing", 409)] {
            let url = format!("/pet/{id}/delete");
            assert_eq!(keeping(&app, &url).await, promise, "{url}");
            app.post(&url, &[]).await.expect(303);
            undo_last(&app).await.expect(undone);
        }
    }
}

#[tokio::test]
async fn a_row_that_breaks_an_unvalidated_check_is_not_promised() {
    for engine in Engine::Postgres.only() {
        let sql = format!("{PETS} ALTER TABLE pet ADD CHECK (length(name) > 1) NOT VALID");
        let app = TestApp::new(engine, &sql).await;
        assert_eq!(keeping(&app, "/pet/1/delete").await, "all");
        assert_eq!(keeping(&app, "/pet/3/delete").await, "nothing");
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
