//! Secret columns, such as password hashes, whose values are never sent to the browser.

use crate::support::{Engine, TestApp};

#[tokio::test]
async fn a_secret_is_never_shown_searched_sorted_or_filtered() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        for url in
            ["/member", "/member/1", "/member/1/row", "/member/1/edit", "/member/1/delete", "/loan"]
        {
            assert!(!app.open(url).await.body.contains("hunter2"), "{url}");
        }
        assert_eq!(app.open("/member/1").await.value("password_hash"), "••••••••");
        assert_eq!(app.open("/member?q=hunter2").await.total(), 0);
        app.get("/member?sort=password_hash").await.expect(400);
        app.get("/member?f[password_hash][starts]=h").await.expect(400);
    }
}

#[tokio::test]
async fn a_secret_is_kept_until_it_is_replaced_or_cleared() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let stored = || app.db.row("SELECT password_hash FROM member WHERE id = 1");
        app.fill_form("/member/1/edit", &[("name", "Pat")]).await.expect(303);
        assert_eq!(stored().await, "hunter2-hash");
        app.fill_form("/member/1/edit", &[("password_hash", "new")]).await.expect(303);
        assert_eq!(stored().await, "new");
        let form =
            app.open("/member/1/edit").await.form().set_param("clear[password_hash]", &["1"]);
        app.submit(&form).await.expect(303);
        assert_eq!(stored().await, "NULL");
    }
}

#[tokio::test]
async fn guessing_a_secret_right_looks_like_guessing_it_wrong() {
    let app = TestApp::library(Engine::Sqlite).await;
    let right = app.htmx().post_record("/member/1", &[("password_hash", "hunter2-hash")]).await;
    let wrong = app.htmx().post_record("/member/1", &[("password_hash", "other")]).await;
    assert_eq!(right.body, wrong.body);
    assert_eq!(
        app.open("/member/1/history").await.texts("[data-change] dd"),
        ["changed", "changed"]
    );
}

#[tokio::test]
async fn a_secret_of_several_lines_keeps_them() {
    let app = TestApp::new(
        Engine::Sqlite,
        "CREATE TABLE host (id {id}, private_key text); INSERT INTO host VALUES (1, 'old')",
    )
    .await;
    assert_eq!(app.open("/host/1/edit").await.text("[data-field=private_key] textarea"), "");
    app.fill_form("/host/1/edit", &[("private_key", "BEGIN\r\nEND")]).await.expect(303);
    assert_eq!(app.db.row("SELECT private_key FROM host").await, "BEGIN\nEND");
}
