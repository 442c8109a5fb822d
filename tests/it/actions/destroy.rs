//! Deleting a record, and the confirmation page that comes first.

use crate::support::{Engine, TestApp};

#[tokio::test]
async fn the_confirmation_lists_the_rows_that_cascade() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let confirmation = app.open("/book/1/delete").await;
        assert_eq!(confirmation.text("h1"), "Delete “Tides”?");
        // The third review belongs to another book. It is deleted because it replies to a reply.
        assert_eq!(
            confirmation.texts("[data-fate=deleted] li"),
            ["Book tags 2 Book tag 1, 1, Book tag 1, 2", "Reviews 3 Gripping, Agreed, Same here"]
        );
        assert_eq!(app.open("/book").await.total(), 3);

        let list = app.follow_redirect(app.submit(&confirmation.form()).await).await;
        assert_eq!(
            (list.record_keys(), list.text("[data-flash] p")),
            (vec!["2".into(), "3".into()], "Deleted “Tides”.".into())
        );
        assert_eq!(app.db.row("SELECT count(*) FROM review").await, "0");
    }
}

#[tokio::test]
async fn the_confirmation_lists_the_rows_that_block_the_delete() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let confirmation = app.open("/author/2/delete").await;
        assert_eq!(confirmation.texts("[data-fate=blocks] li"), ["Books 2 100% Rye, Tides"]);
        assert!(!confirmation.has("button[data-action=delete]"));

        let refused = app.send("DELETE", "/author/2", String::new()).await.expect(409);
        assert_eq!(refused.href("[data-fate=blocks] a"), "/book/2");
        assert_eq!(app.open("/author").await.total(), 3);
    }
}

#[tokio::test]
async fn the_confirmation_lists_the_rows_whose_foreign_key_is_cleared() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        app.db.execute("UPDATE book SET author_id = 2").await;
        let confirmation = app.open("/author/1/delete").await;
        assert_eq!(
            confirmation.texts("[data-fate=detached] li"),
            ["Authors 2 Abel Marsh, Mina Stone"]
        );

        let deleted = app.htmx().submit(&confirmation.form()).await.expect(200);
        assert_eq!((deleted.total(), deleted.record_keys().len()), (2, 0));
        assert_eq!(app.db.rows("SELECT mentor_id FROM author").await, ["NULL", "NULL"]);
    }
}

#[tokio::test]
async fn a_row_that_blocks_a_cascade_blocks_the_delete() {
    for engine in Engine::each() {
        let sql = "CREATE TABLE flag (id {id}, review_id bigint, FOREIGN KEY (review_id) REFERENCES review (id));
            INSERT INTO flag (review_id) VALUES (3)";
        let app = TestApp::new(engine, &format!("{}{sql}", crate::support::LIBRARY)).await;
        assert_eq!(
            app.post("/book/1/delete", &[]).await.expect(409).texts("[data-fate] li"),
            ["Flags 1 Flag 1"]
        );
    }
}

#[tokio::test]
async fn a_cycle_of_cascades_lists_each_row_once() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        app.db.execute("UPDATE review SET reply_to = 3 WHERE id = 1").await;
        assert_eq!(
            app.open("/review/1/delete").await.texts("[data-fate] li"),
            ["Reviews 2 Agreed, Same here"]
        );
    }
}

#[tokio::test]
async fn a_key_that_matches_two_rows_changes_neither() {
    // SQLite lets NULL into a text primary key, any number of times.
    let sql = "CREATE TABLE part (code text PRIMARY KEY, name text); INSERT INTO part VALUES (NULL, 'a'), (NULL, 'b')";
    let app = TestApp::new(Engine::Sqlite, sql).await;
    app.post("/part/.n/delete", &[]).await.expect(409);
    app.post_record("/part/.n", &[("name", "c")]).await.expect(409);
    assert_eq!(app.db.rows("SELECT name FROM part").await, ["a", "b"]);
}
