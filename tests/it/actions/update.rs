//! Updating a record, and what exactly is written.

use crate::support::{Engine, TestApp, statements_during};

#[tokio::test]
async fn a_save_writes_only_what_changed() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let form =
            app.open("/book/1/edit").await.form().set("title", "Ebb").set("price", " 12.50 ");
        let statements = statements_during(app.submit(&form)).await;
        let updates: Vec<_> = statements.iter().filter(|sql| sql.starts_with("UPDATE")).collect();
        let assignments = updates[0].split(" WHERE ").next().unwrap();
        assert_eq!((updates.len(), assignments.matches(" = ").count()), (1, 1), "{updates:?}");
        assert!(!updates[0].contains("Ebb"), "values are bound");
        assert_eq!(app.db.row("SELECT title FROM book WHERE id = 1").await, "Ebb");
    }
}

#[tokio::test]
async fn a_direct_post_updates_only_the_fields_that_it_sends() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        app.post_record("/book/1", &[("pages", "321"), ("id", "50")]).await.expect(303);
        app.send("PATCH", "/book/1", "record[notes]=a%0D%0Ab".into()).await.expect(303);
        let stored = app
            .db
            .row("SELECT title, editor_id, pages, notes FROM book WHERE id = 1 AND in_print")
            .await;
        assert_eq!(stored, "Tides|2|321|a\r\nb");
    }
}

#[tokio::test]
async fn under_htmx_a_save_answers_with_its_row() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let row_id = &app.open("/book").await.attributes("[data-record='2']", "id")[0];
        let saved = app
            .htmx()
            .fill_form("/book/2/edit", &[("author_id", "3"), ("in_print", "0")])
            .await
            .expect(200);
        assert_eq!(saved.record_keys(), ["2"]);
        assert_eq!(
            (saved.value("author_id"), saved.value("in_print")),
            ("Mina Stone".into(), "No".into())
        );
        assert!(saved.has(&format!("[hx-target='#{row_id}'] [data-record]")));
    }
}

#[tokio::test]
async fn edited_text_keeps_its_own_line_ends() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        for end in ["\n", "\r\n"] {
            app.post_record("/book/1", &[("notes", &format!("old{end}{}", end.len()))])
                .await
                .expect(303);
            app.fill_form("/book/1/edit", &[("notes", "a\r\nb")]).await.expect(303);
            assert_eq!(app.db.row("SELECT notes FROM book WHERE id = 1").await, format!("a{end}b"));
        }
    }
}

#[tokio::test]
async fn a_date_picker_saves_what_was_picked() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        assert!(app.open("/loan/1/edit").await.has("[data-field=lent_at] [type=datetime-local]"));
        app.fill_form("/loan/1/edit", &[("lent_at", "2025-01-02T03:04")]).await.expect(303);
        assert!(app.db.row("SELECT lent_at FROM loan").await.starts_with("2025-01-02 03:04:00"));
    }
}

#[tokio::test]
async fn panels_for_different_records_share_no_id() {
    let app = TestApp::library(Engine::Sqlite).await;
    let mut ids = app.open("/book").await.attributes("[id]", "id");
    for url in
        ["/book/new", "/book/1/edit", "/book/2/edit", "/book/1", "/book/1/delete", "/tag/1/edit"]
    {
        ids.extend(app.htmx().open(url).await.attributes("[id]", "id"));
    }
    assert_eq!(ids.len(), std::collections::HashSet::<_>::from_iter(&ids).len());
}
