//! Adding to and removing from a many-to-many list.

use super::blog_app;
use crate::support::{Engine, TestApp};

const TAGS: &str = "/book/2/nested/tag";
const LINKS: &str = "SELECT tag_id FROM book_tag WHERE book_id = 2 ORDER BY tag_id";

#[tokio::test]
async fn add_existing_searches_those_not_yet_linked() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        app.db.execute("INSERT INTO tag (name) VALUES ('bread')").await;
        let url = app.open(TAGS).await.href("[data-action=add_existing]");
        assert_eq!(app.open(&url).await.texts("[data-action=add]"), ["bread", "sea"]);
        assert_eq!(app.open(&format!("{url}?find=SE")).await.texts("[data-action=add]"), ["sea"]);
        app.post(&url, &[("key", "1")]).await.expect(303);
        app.post(&url, &[("key", "99")]).await.expect(404);
        assert_eq!(app.db.rows(LINKS).await, ["1", "2"]);
    }
}

#[tokio::test]
async fn adding_twice_at_once_makes_one_link_even_without_a_unique_index() {
    for engine in Engine::each() {
        let app = blog_app(engine, "").await;
        let client = app.htmx();
        let add = async || client.post("/posts/3/nested/topics/-/existing", &[("key", "1")]).await;
        let responses = tokio::join!(add(), add());
        let mut messages =
            [responses.0, responses.1].map(|page| page.expect(200).text("[data-flash] p"));
        messages.sort();
        assert_eq!(messages, ["Added “Life”.", "“Life” is in this list already."]);
        assert_eq!(app.db.rows("SELECT topic_id FROM posts_topics WHERE post_id = 3").await, ["1"]);
    }
}

#[tokio::test]
async fn a_new_record_is_linked_and_remove_only_unlinks() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        app.post_record(TAGS, &[("name", "bread")]).await.expect(303);
        let confirmation = app.open(&format!("{TAGS}/2/delete")).await;
        assert_eq!(confirmation.text("[data-panel] button"), "Remove");
        app.submit(&confirmation.form()).await.expect(303);
        assert_eq!(app.db.rows(LINKS).await, ["3"]);
        assert_eq!(app.open("/book/1/nested/tag").await.column("name"), ["sea", "food"]);
    }
}

#[tokio::test]
async fn without_shallow_delete_the_record_itself_is_deleted() {
    for engine in Engine::each() {
        let settings = "scaffolds.book.associations.tag.shallow_delete = false";
        let app = TestApp::library_with_settings(engine, settings).await;
        app.post(&format!("{TAGS}/2/delete"), &[]).await.expect(303);
        assert_eq!(app.open("/tag").await.column("name"), ["sea"]);
    }
}

#[tokio::test]
async fn linking_needs_permission_to_update_the_parent() {
    let settings = r#"
        [scaffolds.book.access]
        reader.can = ["read"]
        others = { can = ["read", "update"], only_if.update = "id != 2" }
        editor.can = ["read", "update"]
        [scaffolds.tag.access]
        reader.can = ["read", "create", "update", "delete"]
        others.can = ["read", "create", "update", "delete"]
        editor = { can = ["read"], where = "name <> 'sea'" }"#;
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, settings).await;
        let existing = format!("{TAGS}/-/existing");
        let remove = format!("{TAGS}/2/delete");
        for client in ["reader", "others"].map(|role| app.as_role(role)) {
            let offers =
                "[data-action=add_existing], [data-action=new], [data-action=delete][href]";
            assert!(!client.open(TAGS).await.has(offers));
            client.get(&existing).await.expect(403);
            client.post(&existing, &[("key", "1")]).await.expect(403);
            client.post(&remove, &[]).await.expect(403);
            client.post_record(TAGS, &[("name", "x")]).await.expect(403);
        }
        let editor = app.as_role("editor");
        assert!(!editor.open(&existing).await.has("[data-action=add]"));
        editor.post(&existing, &[("key", "1")]).await.expect(404);
        assert_eq!(app.db.rows(LINKS).await, ["2"]);
        editor.post(&remove, &[]).await.expect(303);
        assert_eq!(app.open(TAGS).await.total(), 0);
    }
}

#[tokio::test]
async fn the_link_to_the_parent_is_not_listed_as_a_dependent_of_a_delete() {
    let app = TestApp::library_with_settings(
        Engine::Sqlite,
        "scaffolds.book.associations.tag.shallow_delete = false",
    )
    .await;
    assert!(!app.open("/book/1/nested/tag/1/delete").await.has(".pl-dependents"));
    assert!(app.open("/book/1/nested/tag/2/delete").await.has(".pl-dependents"));
}
