//! Editing a cell in place.

use super::book_values;
use crate::support::{Engine, TestApp};

const SETTINGS: &str = r#"
    [scaffolds.book]
    list.columns = ["title", "pages", "price", "sheets", "in_print", "format", "editor_id", "tag", "notes"]
    access.clerk = { can = ["read", "update"], readonly = ["pages"], only_if.update = "id != 2" }
    [scaffolds.book.columns]
    title.inplace_edit = true
    pages = { inplace_edit = true, inplace_refresh = "dependents", calculate = "sum" }
    price = { inplace_edit = true, inplace_refresh = "cell", disabled_if = "id == 2" }
    in_print.inplace_edit = true
    format = { inplace_edit = true, inplace_refresh = "table" }
    editor_id.inplace_edit = true
    tag = { inplace_edit = true, form_ui = "checkboxes" }
    sheets.sql = "pages * 2"
    isbn.required_if = "format == 'audio'""#;

#[tokio::test]
async fn a_cell_saves_only_its_column_and_refreshes_what_the_settings_say() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        let save_cell = async |column, value| {
            let form = app.htmx().open(&format!("/book/1/cells/{column}")).await.form();
            app.htmx().submit(&form.set(column, value).set("notes", "Smuggled")).await.expect(200)
        };
        assert_eq!(save_cell("editor_id", "3").await.value("editor_id"), "Mina Stone");
        assert_eq!(save_cell("tag", "2").await.value("tag"), "food 1");
        let cell_count = |body: String| body.matches("<td data-column").count() - 1;
        assert_eq!(cell_count(save_cell("price", "1.5").await.body), 1);
        let pages = save_cell("pages", "10").await;
        assert_eq!((pages.text("[data-calculation]"), cell_count(pages.body)), ("100".into(), 2));
        assert!(save_cell("format", "paper").await.has("[data-reload]"));
        assert_eq!(
            app.db.row("SELECT pages, editor_id FROM book WHERE notes LIKE 'A note%'").await,
            "10|3"
        );
    }
}

#[tokio::test]
async fn an_error_or_a_conflict_shows_at_the_cell_with_what_was_typed() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        let refused =
            app.htmx().fill_form("/book/1/cells/pages", &[("pages", "many")]).await.expect(422);
        assert_eq!(
            (refused.error("pages"), refused.form().value("pages")),
            ("Enter a whole number.".into(), "many")
        );
        assert_eq!(
            app.fill_form("/book/3/cells/format", &[("format", "audio")])
                .await
                .expect(422)
                .text("[data-error]"),
            "ISBN: This is required."
        );

        let form = app.open("/book/1/cells/title").await.form().set("title", "Mine");
        app.db.execute("UPDATE book SET title = 'Theirs' WHERE id = 1").await;
        let conflict = app.submit(&form).await.expect(409);
        assert!(conflict.error("title").contains("Theirs"));
        app.submit(&conflict.form()).await.expect(303);
        assert_eq!(book_values(&app, "title").await, "Mine 100% Rye snake_case");
    }
}

#[tokio::test]
async fn a_cell_that_may_not_be_edited_in_place_is_refused() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        let clerk = app.as_role("clerk");
        let before = app.db.fingerprint().await;
        let page = clerk.open("/book").await;
        assert!(
            !page.has("[data-record='2'] [data-editable], [data-column=pages][data-editable]")
                && page.has(".pl-toggle [checked]")
        );
        for (client, url) in [
            (&*app, "1/cells/notes"),
            (&app, "2/cells/price"),
            (&clerk, "1/cells/pages"),
            (&clerk, "2/cells/title"),
        ] {
            client.get(&format!("/book/{url}")).await.expect(403);
            client
                .post_record(&format!("/book/{url}"), &[(url.rsplit('/').next().unwrap(), "7")])
                .await
                .expect(403);
        }
        assert!(app.db.fingerprint().await == before);
    }
}
