//! Form fields that choose the records of an association.

use super::{SHOP, app_with, press_button};
use crate::support::{Engine, LIBRARY, TestApp};

/// Returns the names of the first book's tags.
async fn tag_names(app: &TestApp) -> Vec<String> {
    app.open("/book/1/nested/tag").await.column("name")
}

#[tokio::test]
async fn each_control_writes_only_what_was_added_or_removed() {
    for engine in Engine::each() {
        for (ui, control) in [
            ("select", "[type=checkbox]"),
            ("select_multiple", "select[multiple]"),
            ("picker", "[data-chips]"),
        ] {
            let app =
                app_with(engine, LIBRARY, &format!("scaffolds.book.columns.tag.form_ui = '{ui}'"))
                    .await;
            let page = app.open("/book/1/edit").await;
            assert!(page.has(&format!("[data-field=tag] {control}")));
            app.htmx().submit(&page.form()).await.expect_nothing_saved();

            app.db.execute("INSERT INTO tag (name) VALUES ('theirs'), ('mine'); INSERT INTO book_tag VALUES (1, 3)").await;
            app.submit(&page.form().set_param("record[tag]", &["", "2", "99"])).await.expect(422);
            app.submit(&page.form().set_param("record[tag]", &["", "2", "4"])).await.expect(303);
            assert_eq!(tag_names(&app).await, ["food", "theirs", "mine"]);
        }
    }
}

#[tokio::test]
async fn a_picker_for_many_searches_and_adds_new_records_with_no_script() {
    for engine in Engine::each() {
        let app = app_with(
            engine,
            LIBRARY,
            "scaffolds.book.columns.tag = { form_ui = 'picker', add_new = true }",
        )
        .await;
        let page = app.open("/book/3/edit").await;
        let page = press_button(
            &app,
            &page,
            page.form().set_param("search[tag]", &["foo"]),
            "[data-chips] button",
        )
        .await;
        assert_eq!(page.texts(".pl-chips label"), ["food"]);
        let page =
            press_button(&app, &page, page.form().set("tag", "2"), "[data-action=add_row]").await;
        app.submit(&page.form().set("tag][n1][name", "fresh")).await.expect(303);
        assert_eq!(app.open("/book/3").await.value("tag"), "food, fresh");
    }
}

#[tokio::test]
async fn a_picker_for_one_adds_a_new_record() {
    for engine in Engine::each() {
        let app =
            app_with(engine, LIBRARY, "scaffolds.loan.columns.member_id.add_new = true").await;
        let page = app.open("/loan/1/edit").await;
        assert!(page.has("[data-picker]") && !page.has("[data-subform-row]"));
        app.submit(&page.form().set("member_id][n1][name", "Newcomer")).await.expect(303);
        assert_eq!(app.open("/loan/1").await.value("member_id"), "Newcomer");
    }
}

#[tokio::test]
async fn typed_tags_are_found_or_created_by_those_who_may() {
    let settings = "scaffolds.book.columns.tag.form_ui = 'tags'
        defaults.access.clerk.can = ['read', 'update']";
    for engine in Engine::each() {
        let app = app_with(engine, LIBRARY, settings).await;
        let form =
            app.open("/book/1/edit").await.form().set_param("tags[tag]", &["sea, salt ,salt"]);
        let refused = app.as_role("clerk").submit(&form).await.expect(422);
        assert_eq!(refused.error("tag"), "There is no “salt”, and you cannot create it.");
        app.submit(&refused.form()).await.expect(303);
        assert_eq!(tag_names(&app).await, ["sea", "food", "salt"]);
    }
}

#[tokio::test]
async fn tags_in_a_column_are_completed_from_the_records_that_one_can_read() {
    let settings = "scaffolds.book.columns.notes.form_ui = 'tags'
        scaffolds.book.access.clerk = { can = ['read'], where = 'id = 2' }";
    for engine in Engine::each() {
        let app = app_with(engine, LIBRARY, settings).await;
        app.post("/book/2", &[("tags[notes]", "rye, Bread")]).await.expect(303);
        app.post("/book/3", &[("tags[notes]", "breeze")]).await.expect(303);
        for (role, found) in [("admin", "Bread breeze"), ("clerk", "Bread")] {
            assert_eq!(
                app.as_role(role)
                    .open("/book/-/options/notes?q=bre")
                    .await
                    .texts("[role=option]")
                    .join(" "),
                found
            );
        }
    }
}

#[tokio::test]
async fn a_has_many_offers_the_records_that_have_no_owner() {
    for engine in Engine::each() {
        let app = app_with(
            engine,
            SHOP,
            "scaffolds.line.columns.remark = { form_ui = 'checkboxes', required = true }",
        )
        .await;
        assert_eq!(
            app.open("/line/1/edit").await.texts("[data-field=remark] .pl-choices label"),
            ["Loose"]
        );
        app.fill_form("/line/1/edit", &[("remark", "1")]).await.expect(422);
        assert_eq!(
            app.fill_form("/line/3/edit", &[("remark", "")]).await.error("remark"),
            "This is required."
        );
        app.fill_form("/line/3/edit", &[("remark", "2")]).await.expect(303);
        assert_eq!(
            app.db.rows("SELECT coalesce(line_id, 0) FROM remark ORDER BY id").await,
            ["0", "3"]
        );
    }
}

#[tokio::test]
async fn more_choices_than_the_limit_are_refused_and_not_cut_short() {
    let settings = "limits.subform_rows = 2
        scaffolds.book.columns.tag.form_ui = 'select'";
    let app = app_with(Engine::Sqlite, LIBRARY, settings).await;
    app.db.execute("INSERT INTO tag (name) VALUES ('salt'), ('rye')").await;
    let form =
        app.open("/book/3/edit").await.form().set_param("record[tag]", &["", "1", "2", "3", "4"]);
    assert_eq!(app.submit(&form).await.expect(422).error("tag"), "Add at most 2 at a time.");
    assert_eq!(app.db.rows("SELECT count(*) FROM book_tag WHERE book_id = 3").await, ["0"]);
}
