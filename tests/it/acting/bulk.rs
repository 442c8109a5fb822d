//! Editing and deleting many records at once.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use putlog::config::Permission;
use putlog::{Context, HookError, Hooks, Record};

use super::book_values;
use crate::support::{Client, Engine, Form, TestApp};

/// Opens the confirmation form of a bulk action for the marked records, as the toolbar's button
/// does.
async fn open_bulk_form(client: &Client, url: &str, marks: &[(&str, &str)]) -> Form {
    client.post(url, &[&[("preview", "1")], marks].concat()).await.expect(200).form()
}

/// Chooses an operation and its amount for one column of a bulk edit form.
fn with_operation(form: Form, column: &str, operation: &str, amount: &str) -> Form {
    let form = form
        .set_param(&format!("operation[{column}]"), &[operation])
        .set_param(&format!("amount[{column}]"), &[amount]);
    if operation == "set" { form.set(column, amount) } else { form }
}

#[tokio::test]
async fn each_field_is_left_set_cleared_added_to_multiplied_or_shifted() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let mut form = open_bulk_form(&app, "/book/-/bulk/edit", &[("all", "1")])
            .await
            .set_param("unit[published_on]", &["month"])
            .set("title", "Left");
        for (column, operation, amount) in [
            ("editor_id", "set", "3"),
            ("notes", "clear", ""),
            ("pages", "add", "-20"),
            ("price", "multiply", "1.011"),
            ("published_on", "shift", "-3"),
        ] {
            form = with_operation(form, column, operation, amount);
        }
        assert_eq!(
            app.follow_redirect(app.submit(&form).await).await.text("[data-flash] p"),
            "Changed 3 records."
        );
        assert_eq!(
            book_values(&app, "title, editor_id, notes, pages, price, published_on").await,
            "Tides|3|NULL|300|12.64|2020-02-01 100% Rye|3|NULL|70|8.09|NULL snake_case|3|NULL|NULL|NULL|NULL"
        );
        let shift = with_operation(
            open_bulk_form(&app, "/loan/-/bulk/edit", &[("mark", "1")]).await,
            "lent_at",
            "shift",
            "30",
        );
        app.submit(&shift).await.expect(303);
        assert!(app.db.row("SELECT lent_at FROM loan").await.starts_with("2024-07-01 10:30:00"));
    }
}

#[tokio::test]
async fn one_rejected_record_stops_the_bulk_change_and_each_rejection_is_listed() {
    let settings = r#"
        [scaffolds.book]
        columns.isbn.disabled_if = "id == 2"
        access.clerk = { can = ["read", "update", "delete"], only_if.update = { check = "id != 3", message = "Locked." }, readonly = ["price"] }"#;
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, settings).await;
        let clerk = app.as_role("clerk");
        let before = book_values(&app, "*").await;
        for (client, (column, operation, amount), expected) in [
            (
                &clerk,
                ("pages", "add", "-100"),
                &["100% Rye Pages: Must be greater than 0.", "snake_case Locked."][..],
            ),
            (
                &app,
                ("isbn", "set", "9"),
                &[
                    "100% Rye ISBN: This cannot be changed for this record.",
                    "snake_case ISBN: This is already taken.",
                ],
            ),
        ] {
            let form = with_operation(
                open_bulk_form(client, "/book/-/bulk/edit", &[("all", "1")]).await,
                column,
                operation,
                amount,
            );
            let refused = client.submit(&form).await.expect(422);
            assert_eq!(refused.texts("[data-error] li"), expected);
            assert_eq!(
                refused.attributes(&format!("[name='operation[{column}]'] [selected]"), "value"),
                [operation]
            );
        }
        for (column, operation, amount) in [
            ("price", "set", "1"),
            ("id", "add", "1"),
            ("title", "clear", ""),
            ("pages", "add", "x"),
            ("notes", "set", ""),
            ("notes", "leave", ""),
        ] {
            clerk
                .submit(&with_operation(
                    open_bulk_form(&clerk, "/book/-/bulk/edit", &[("mark", "1")]).await,
                    column,
                    operation,
                    amount,
                ))
                .await
                .expect(422);
        }
        let delete = open_bulk_form(&app, "/book/-/bulk/delete", &[("all", "1")]).await;
        assert!(
            app.submit(&delete)
                .await
                .expect(422)
                .text("[data-error] li")
                .starts_with("100% Rye Other records")
        );
        assert_eq!(book_values(&app, "*").await, before);
    }
}

#[tokio::test]
async fn a_bulk_delete_takes_only_the_confirmed_records_within_the_search_and_scope() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(
            engine,
            "scaffolds.member.access.clerk = { can = ['read', 'delete'], where = 'id <= 20' }",
        )
        .await;
        let clerk = app.as_role("clerk");
        let count = || app.db.row("SELECT count(*) FROM member");
        let form = open_bulk_form(
            &clerk,
            "/member/-/bulk/delete?q=leeds",
            &[("all", "1"), ("unmark", "1")],
        )
        .await;
        assert!(form.fields.contains(&("count".into(), "9".into())));
        app.db.execute("UPDATE member SET city = 'Leeds' WHERE id = 20").await;
        let recounted = clerk.submit(&form).await.expect(409);
        assert_eq!(
            (recounted.text("[data-action=save]"), count().await),
            ("Delete 10 records".into(), "100".into())
        );
        clerk.submit(&recounted.form()).await.expect(303);

        clerk.post("/member/-/bulk/delete", &[("mark", "1"), ("mark", "50")]).await.expect(303);
        clerk.post("/member/-/bulk/delete", &[]).await.expect(422);
        assert_eq!(count().await, "89");
    }
}

#[tokio::test]
async fn records_that_depend_on_each_other_are_deleted_together() {
    let sql = "CREATE TABLE node (id {id}, up bigint, FOREIGN KEY (up) REFERENCES node (id));
        INSERT INTO node (up) VALUES (NULL), (NULL), (2); UPDATE node SET up = 3 WHERE id = 1";
    for engine in Engine::each() {
        let app = TestApp::new(engine, sql).await;
        app.post("/node/-/bulk/delete", &[("all", "1")]).await.expect(303);
        assert_eq!(app.open("/node").await.total(), 0);

        let app = TestApp::library(engine).await;
        app.post("/book/1/nested/tag/-/bulk/delete", &[("all", "1")]).await.expect(303);
        assert_eq!(
            app.db.row("SELECT (SELECT count(*) FROM tag), (SELECT count(*) FROM book_tag)").await,
            "2|1"
        );
    }
}

/// Delays each update so that progress is reported, and counts the commits that changed `city`.
struct SlowHooks(Arc<AtomicUsize>);

impl Hooks for SlowHooks {
    async fn before_update(
        &self,
        _: &mut Context<'_>,
        member: &mut Record,
    ) -> Result<(), HookError> {
        tokio::time::sleep(Duration::from_millis(15)).await;
        member.set("name", "Hooked")
    }

    async fn after_commit(
        &self,
        _: &mut Context<'_>,
        _: Permission,
        member: &Record,
    ) -> Result<(), HookError> {
        self.0.fetch_add(member.is_changed("city")?.into(), Ordering::Relaxed);
        Ok(())
    }
}

#[tokio::test]
async fn a_slow_bulk_edit_reports_its_progress_and_runs_each_records_hooks() {
    let commits = Arc::new(AtomicUsize::new(0));
    let app = TestApp::library_with_builder(Engine::Sqlite, "", |builder| {
        builder.hooks("member", SlowHooks(commits.clone()))
    })
    .await;
    let form = with_operation(
        open_bulk_form(&app, "/member/-/bulk/edit", &[("all", "1")]).await,
        "city",
        "set",
        "Oslo",
    );
    let response = app.htmx().with_header("putlog-progress", "true").submit(&form).await;
    assert!(
        response.body.starts_with("<!--")
            && response.body.contains("/100-->")
            && response.has("[data-reload]")
    );
    assert_eq!(
        (
            app.db.row("SELECT count(*) FROM member WHERE name = 'Hooked'").await,
            commits.load(Ordering::Relaxed)
        ),
        ("100".into(), 100)
    );
}
