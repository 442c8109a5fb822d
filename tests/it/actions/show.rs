//! Showing one record, and finding it by its key.

use crate::support::{Engine, TestApp};

#[tokio::test]
async fn shows_values_in_full() {
    for engine in Engine::each() {
        let page = TestApp::library(engine).await.open("/book/1").await;
        assert_eq!(page.text("h1"), "Tides");
        assert!(page.value("notes").ends_with("that a list shows."));
        assert_eq!(page.value("editor_id"), "Abel Marsh");
        assert_eq!(page.texts(".pl-breadcrumbs li"), ["Home", "Books", "Tides"]);
    }
}

#[tokio::test]
async fn a_key_that_does_not_match_exactly_is_not_found() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        for key in ["99", "1abc", "1.0", "abc", "1,1", "~FF", "~00", "1.t", "99999999999999999999"]
        {
            app.get(&format!("/book/{key}")).await.expect(404);
            app.post_record(&format!("/book/{key}"), &[("title", "x")]).await.expect(404);
            app.post(&format!("/book/{key}/delete"), &[]).await.expect(404);
        }
    }
}

#[tokio::test]
async fn large_bytes_show_their_size_and_survive_a_save() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let bytes = engine.sqlite_postgres_mysql([
            "zeroblob(5000)",
            "repeat('x', 5000)::bytea",
            "repeat('x', 5000)",
        ]);
        app.db.execute(&format!("UPDATE member SET photo = {bytes} WHERE id = 1")).await;
        assert_eq!(app.open("/member/1").await.value("photo"), "5,000 bytes");
        app.fill_form("/member/1/edit", &[("name", "Pat")]).await.expect(303);
        assert_eq!(
            app.db.row("SELECT name, length(photo) FROM member WHERE id = 1").await,
            "Pat|5000"
        );
    }
}
