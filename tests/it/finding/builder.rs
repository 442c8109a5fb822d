//! The filter builder, as it works without JavaScript.

use super::submit_get_form;
use crate::support::{Engine, TestApp};

const FORM: &str = "[data-panel=filter] form";

#[tokio::test]
async fn rows_and_groups_become_a_url() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let mut page = app.open("/book/-/filter?sort=-id").await;
        for changes in [
            &[("rule[0.0][column]", &["author_id"][..]), ("do", &["group 0"])][..],
            &[
                ("rule[0.0][column]", &["author_id", "last_name"]),
                ("rule[0.1.0][column]", &["pages"]),
                ("do", &["add 0.1"]),
            ],
            &[
                ("rule[0.0][value]", &["quil"]),
                ("rule[0.1.0][operator]", &["between"]),
                ("rule[0.1.1][column]", &["review"]),
                ("do", &["apply"]),
            ],
        ] {
            page = submit_get_form(&app, &page, FORM, changes)
                .await
                .expect(if page.has("[data-rule='0.1.1']") { 400 } else { 200 });
        }
        assert_eq!(page.text("[data-rule='0.1.0'] [data-error]"), "This is required.");
        let applied = submit_get_form(
            &app,
            &page,
            FORM,
            &[("rule[0.1.0][value]", &["300", ""]), ("do", &["apply"])],
        )
        .await;
        let list = app.follow_redirect(applied).await;
        assert_eq!(
            list.texts("[data-chip]"),
            ["Author › Last name contains quil", "Pages is at least 300 or Reviews has any"]
        );
        assert_eq!(list.record_keys(), ["3", "1"]);

        let again = app.open(&list.href("[data-action=filter]")).await;
        let fewer = submit_get_form(&app, &again, FORM, &[("do", &["remove 0.1.1"])]).await;
        assert_eq!(
            app.follow_redirect(submit_get_form(&app, &fewer, FORM, &[("do", &["apply"])]).await)
                .await
                .record_keys(),
            ["1"]
        );
    }
}

#[tokio::test]
async fn the_kind_of_input_follows_the_columns_type() {
    let app = TestApp::library(Engine::Sqlite).await;
    for (url, inputs) in [
        ("/book/-/filter?f[published_on][between]=2020-01-01..", "date date"),
        ("/book/-/filter?f[published_on][past]=3+months", "number select"),
        ("/book/-/filter?f[format][in]=audio", "select select"),
        ("/book/-/filter?f[notes][empty]=true", ""),
        ("/loan/-/filter?f[lent_at][gt]=2020-01-01+10:00", "text"),
    ] {
        let page = app.open(url).await;
        let input_types = page
            .all("[name$='[value]']")
            .into_iter()
            .map(|input| input.attr("type").unwrap_or("select"));
        assert_eq!(Vec::from_iter(input_types).join(" "), inputs, "{url}");
    }
    assert!(!app.open("/member/-/filter").await.body.contains("password_hash"));
}

#[tokio::test]
async fn one_of_many_records_is_found_by_searching() {
    let app = TestApp::library(Engine::Sqlite).await;
    let page = app.open("/loan/-/filter?f[member_id][eq]=78").await;
    assert_eq!(page.text("[data-picker] [selected]"), "Member 77");
    let found = submit_get_form(&app, &page, FORM, &[("find[member_id]", &["00"])]).await;
    assert_eq!(found.texts("[data-picker] option"), ["Choose…", "Member 77", "Member 00"]);
}

#[tokio::test]
async fn an_invalid_value_is_shown_with_its_error_in_its_row() {
    let app = TestApp::library(Engine::Sqlite).await;
    let page = app.open("/author/1/nested/book_author_id/-/filter?f[id][gt]=1").await;
    let refused =
        submit_get_form(&app, &page, FORM, &[("rule[0.0][value]", &["many"]), ("do", &["apply"])])
            .await
            .expect(400);
    assert!(
        refused.text("[data-rule] [data-error]").contains("whole number")
            && refused.has("[value=many]")
    );
    assert_eq!(
        app.follow_redirect(submit_get_form(&app, &page, FORM, &[("do", &["apply"])]).await)
            .await
            .record_keys(),
        ["3"]
    );
}
