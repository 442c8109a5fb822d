//! The history stays correct when the schema changes or a key is reused.

use putlog::State;

use super::{change_set_ids, undo, undo_last};
use crate::support::{Engine, TestApp, TestDatabase, header_auth, memory_state};

const NOTES: &str = "
    CREATE TABLE note (id int PRIMARY KEY, owner int, body varchar(20), mood varchar(20));
    INSERT INTO note VALUES (1, 9, 'private', 'calm'), (2, 2, 'ours', 'glad')";

const SETTINGS: &str = "[scaffolds.note.access]
    clerk = { can = ['read', 'create', 'update', 'delete'], where = 'owner = :user.author' }
    temp = { can = ['read'], hide = ['owner'] }";

async fn serve(db: TestDatabase, state: &State) -> TestApp {
    TestApp::build(db, header_auth(), |builder| {
        builder.state(state.clone()).settings(SETTINGS.parse().unwrap())
    })
    .await
}

#[tokio::test]
async fn a_records_history_starts_when_it_got_its_key() {
    for engine in Engine::each() {
        for takes_key_by_edit in [false, true] {
            let app = serve(TestDatabase::new(engine, NOTES).await, &memory_state().await).await;
            let clerk = app.as_role("clerk");
            app.post_record("/note/1", &[("body", "still private")]).await.expect(303);
            app.db.execute("DELETE FROM note WHERE id = 1").await;
            let url = if takes_key_by_edit { "/note/2" } else { "/note" };
            clerk.post_record(url, &[("id", "1"), ("body", "mine")]).await.expect(303);

            for url in ["/note/1/history", "/-/activity"] {
                let page = clerk.open(url).await;
                assert_eq!(page.all("[data-change-set]").len(), 1, "{url}");
                assert!(!page.body.contains("private"), "{url}");
            }
            assert_eq!(change_set_ids(&app).await.len(), 2);
        }
    }
}

#[tokio::test]
async fn a_record_that_an_undo_brings_back_keeps_its_history() {
    for engine in Engine::each() {
        let app = serve(TestDatabase::new(engine, NOTES).await, &memory_state().await).await;
        app.post_record("/note", &[("id", "3"), ("body", "new")]).await.expect(303);
        app.post("/note/3/delete", &[]).await.expect(303);
        undo_last(&app).await.expect(303);
        assert_eq!(app.open("/note/3/history").await.all("[data-change-set]").len(), 3);
    }
}

#[tokio::test]
async fn a_renamed_columns_entries_stay_and_only_an_admin_sees_their_values() {
    for engine in Engine::each() {
        let state = memory_state().await;
        let app = serve(TestDatabase::new(engine, NOTES).await, &state).await;
        app.post_record("/note/2", &[("mood", "cross")]).await.expect(303);
        app.db.execute("ALTER TABLE note RENAME COLUMN mood TO temper").await;

        let app = serve(app.db, &state).await;
        let page = app.open("/-/activity").await;
        assert_eq!([page.text("dt"), page.text("dd")], ["Mood (former column)", "glad → cross"]);
        assert!(!page.has("[data-action=undo]"));
        for (role, label) in [("clerk", "Mood (former column)"), ("temp", "A former column")] {
            let page = app.as_role(role).open("/-/activity").await;
            assert_eq!([page.text("dt"), page.text("dd")], [label, "changed"]);
        }
        undo_last(&app).await.expect(409);

        app.db.execute("ALTER TABLE note RENAME COLUMN id TO number").await;
        let app = serve(app.db, &state).await;
        assert_eq!(app.open("/-/activity").await.text("[data-change] strong"), "Note 2");
    }
}

#[tokio::test]
async fn a_delete_is_undone_without_a_column_that_was_dropped_and_says_so() {
    for engine in Engine::each() {
        let state = memory_state().await;
        let app = serve(TestDatabase::new(engine, NOTES).await, &state).await;
        app.post("/note/2/delete", &[]).await.expect(303);
        app.db.execute("ALTER TABLE note DROP COLUMN mood").await;

        let app = serve(app.db, &state).await;
        assert!(app.open("/-/activity").await.has("[data-former-columns]"));
        let list = app.follow_redirect(undo(&app, &change_set_ids(&app).await[0]).await).await;
        assert!(list.text("[data-flash] p").ends_with("could not come back: Mood."));
        assert_eq!(app.db.row("SELECT * FROM note WHERE id = 2").await, "2|2|ours");
    }
}
