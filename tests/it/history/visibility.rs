//! What each role sees of a record's history and of the activity page.

use super::{change_set_ids, undo_last};
use crate::support::{Engine, TestApp};

const SETTINGS: &str = "
    [scaffolds.member.access.clerk]
    can = ['read', 'update', 'delete']
    where = \"city = 'Leeds'\"
    hide = ['name']";

#[tokio::test]
async fn a_records_history_shows_old_and_new_values_by_their_labels() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        app.post_record(
            "/book/1",
            &[("title", "<i>Ebb"), ("editor_id", "3"), ("in_print", "0"), ("price", "")],
        )
        .await
        .expect(303);
        app.post_record("/book/2", &[("title", "Other")]).await.expect(303);
        let panel = app.open(&app.open("/book/1").await.href("[data-action=history]")).await;
        assert!(panel.text("[data-change-set] header").starts_with("admin in a form 20"));
        let price =
            engine.sqlite_postgres_mysql(["12.5 → empty", "12.50 → empty", "12.50 → empty"]);
        assert_eq!(
            panel.texts("[data-change] dd"),
            ["Tides → <i>Ebb", "Abel Marsh → Mina Stone", price, "Yes → No"]
        );
    }
}

#[tokio::test]
async fn a_role_sees_only_its_rows_and_columns_even_of_what_is_deleted() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        app.post_record("/member/1", &[("name", "Hidden")]).await.expect(303);
        app.post_record("/member/6", &[("city", "Galway")]).await.expect(303);
        app.post_record("/member/7", &[("city", "Leeds"), ("name", "Hidden")]).await.expect(303);
        for url in ["/member/2/delete", "/member/8/delete", "/tag/1/delete"] {
            app.post(url, &[]).await.expect(303);
        }
        let clerk = app.as_role("clerk").with_header("x-name", "cleo");
        let set_ids = change_set_ids(&app).await;
        let activity = clerk.open("/-/activity").await;
        assert_eq!(
            activity.texts("[data-change] summary"),
            ["Deleted Member 2", "Changed Member 7"]
        );
        assert!(
            !activity.body.contains("Hidden")
                && !activity.body.contains("Member 0")
                && !activity.body.contains("hunter2")
        );
        for hidden_id in [&set_ids[0], &set_ids[1], &set_ids[4], &set_ids[5]] {
            clerk.get(&format!("/-/activity/{hidden_id}")).await.expect(404);
        }
        assert!(!clerk.open("/member/1/history").await.has("[data-change]"));

        // A new record that reuses the key does not inherit the old one's history.
        app.post("/member/6/delete", &[]).await.expect(303);
        app.db.execute("INSERT INTO member (id, name, city) VALUES (6, 'New', 'Leeds')").await;
        assert!(
            !clerk.open("/member/6/history").await.has("[data-change]")
                && !clerk.open("/-/activity").await.body.contains("Galway")
        );
    }
}

#[tokio::test]
async fn the_activity_is_filtered_and_paged() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, "").await;
        app.with_header("x-name", "bo").post("/book/3/delete", &[]).await.expect(303);
        for index in 0..26 {
            app.post_record("/tag/1", &[("name", &index.to_string())]).await.expect(303);
        }
        let today = jiff::Timestamp::now().strftime("%F");
        let count = async |query: &str| {
            app.open(&format!("/-/activity?{query}")).await.all("[data-change]").len()
        };
        for (query, expected) in [
            ("user=bo", 1),
            ("scaffold=book", 1),
            ("kind=deleted", 1),
            ("kind=deleted&scaffold=review", 1),
            ("to=2001-01-01", 0),
            ("from=2999-01-01", 0),
            (&format!("user=bo&from=2001-01-01&to={today}"), 1),
        ] {
            assert_eq!(count(query).await, expected, "{query}");
        }
        let older = app.open("/-/activity").await.href("[data-action=older]");
        assert_eq!(
            app.open(&older).await.attributes("[data-change]", "data-change"),
            ["updated", "deleted"]
        );
        for query in ["from=soon", "scaffold=nothing", "kind=x", "before=%00"] {
            app.get(&format!("/-/activity?{query}")).await.expect(400);
        }
    }
}

#[tokio::test]
async fn a_restored_record_keeps_its_earlier_history() {
    let app = TestApp::library(Engine::Sqlite).await;
    app.post_record("/tag/1", &[("name", "ocean")]).await.expect(303);
    app.post("/tag/1/delete", &[]).await.expect(303);
    undo_last(&app).await.expect(303);
    assert_eq!(
        app.open("/tag/1/history").await.attributes("[data-change]", "data-change"),
        ["created", "deleted", "updated"]
    );
}

#[tokio::test]
async fn a_reused_key_does_not_inherit_the_history_of_its_previous_record() {
    for engine in Engine::each() {
        let app = TestApp::new(engine, "CREATE TABLE code (k varchar(5) PRIMARY KEY, name text); INSERT INTO code VALUES ('A', 'one'), ('B', '')").await;
        for (url, column, value) in
            [("/code/A", "name", "private"), ("/code/A", "k", "Z"), ("/code/B", "k", "A")]
        {
            app.post_record(url, &[(column, value)]).await.expect(303);
        }
        assert_eq!(app.open("/code/A/history").await.texts("[data-change] dd"), ["B → A"]);
        for set in change_set_ids(&app).await {
            super::undo(&app, &set).await.expect(303);
        }
        assert_eq!(app.db.rows("SELECT * FROM code ORDER BY k").await, ["A|one", "B|"]);
    }
}
