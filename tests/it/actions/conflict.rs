//! Edit conflicts, where two people save the same record.

use futures_util::future::join_all;

use crate::support::{Engine, TestApp};

#[tokio::test]
async fn changes_to_different_fields_both_survive() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let form = app.open("/book/1/edit").await.form();
        app.submit(&form.clone().set("title", "Ebb").set("in_print", "0")).await.expect(303);
        app.submit(&form.set("pages", "10")).await.expect(303);
        assert_eq!(app.db.row("SELECT title, pages FROM book WHERE NOT in_print").await, "Ebb|10");
    }
}

#[tokio::test]
async fn a_change_to_the_same_field_offers_both_values() {
    for engine in Engine::each() {
        for (choice, title) in [("mine", "Mine"), ("theirs", "Theirs")] {
            let app = TestApp::library(engine).await;
            let form =
                app.open("/book/1/edit").await.form().set("title", "Mine").set("pages", "10");
            app.db.execute("UPDATE book SET title = 'Theirs', isbn = '999' WHERE id = 1").await;

            let conflict = app.submit(&form).await.expect(409);
            assert_eq!(conflict.texts("[data-field=title] .pl-conflict span"), ["Mine", "Theirs"]);
            assert_eq!(
                app.db.row("SELECT title, pages FROM book WHERE id = 1").await,
                "Theirs|320"
            );

            app.submit(&conflict.form().set_param("keep[title]", &[choice])).await.expect(303);
            let stored = app.db.row("SELECT title, pages, isbn FROM book WHERE id = 1").await;
            assert_eq!(stored, format!("{title}|10|999"));
        }
    }
}

#[tokio::test]
async fn the_same_change_twice_is_no_conflict() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let form = app.open("/book/1/edit").await.form().set("title", "Ebb").set("price", "9.5");
        app.submit(&form).await.expect(303);
        app.submit(&form).await.expect(303);
    }
}

#[tokio::test]
async fn a_conflict_over_a_foreign_key_names_both_records() {
    let app = TestApp::library(Engine::Sqlite).await;
    let form = app.open("/book/1/edit").await.form().set("editor_id", "3");
    app.post_record("/book/1", &[("editor_id", "1")]).await.expect(303);
    assert_eq!(
        app.submit(&form).await.expect(409).texts(".pl-conflict span"),
        ["Mina Stone", "Zora Quill"]
    );
}

#[tokio::test]
async fn a_failed_validation_does_not_hide_a_later_conflict() {
    let app = TestApp::library(Engine::Sqlite).await;
    let invalid =
        app.fill_form("/book/1/edit", &[("title", "Mine"), ("pages", "x")]).await.expect(422);
    app.post_record("/book/1", &[("title", "Theirs")]).await.expect(303);
    app.submit(&invalid.form().set("pages", "5")).await.expect(409);
}

#[tokio::test]
async fn of_several_saves_at_once_exactly_one_wins() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let form = app.open("/book/1/edit").await.form();
        let forms: Vec<_> =
            (0..6).map(|n| form.clone().set("title", &format!("Title {n}"))).collect();
        let responses = join_all(forms.iter().map(|form| app.submit(form))).await;

        let statuses: Vec<_> = responses.iter().map(|page| page.status).collect();
        assert_eq!(statuses.iter().filter(|&&status| status == 409).count(), 5, "{statuses:?}");
        let winner = statuses.iter().position(|&status| status == 303).unwrap();
        assert_eq!(
            app.db.row("SELECT title FROM book WHERE id = 1").await,
            format!("Title {winner}")
        );
    }
}
