//! What an undo restores, and when it is refused.

use putlog::transfer::Import;
use putlog::{Context, HookError, Hooks, Record};
use serde_json::json;

use super::{change_set_ids, undo, undo_last};
use crate::support::{Engine, TestApp, TestDatabase};

async fn all_rows(app: &TestApp, tables: &[&str]) -> Vec<String> {
    let mut rows = Vec::new();
    for table in tables {
        rows.extend(app.db.rows(&format!("SELECT * FROM {table} ORDER BY 1, 2")).await);
    }
    rows
}

/// A URL, and the values to post there.
type Write<'a> = (&'a str, &'a [(&'a str, &'a str)]);

const LIBRARY_TABLES: [&str; 6] = ["author", "biography", "book", "review", "tag", "book_tag"];

#[tokio::test]
async fn the_undo_button_in_the_flash_message_reverts_each_kind_of_write() {
    let settings = "[scaffolds.book]
        columns = { pages.inplace_edit = true, tag.form_ui = 'checkboxes' }
        action_links.retire.set.in_print = false";
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, settings).await;
        let before = all_rows(&app, &LIBRARY_TABLES).await;
        for (source, url, fields) in [
            (
                "form",
                "/book/2",
                &[("record[notes]", "x"), ("record[id]", "2"), ("record[tag]", "1")][..],
            ),
            (
                "form",
                "/book",
                &[("record[title]", "New"), ("record[author_id]", "3"), ("record[tag]", "2")],
            ),
            ("form", "/book/1/delete", &[]),
            ("form", "/author/3/delete", &[]),
            ("form", "/book/1/nested/tag/1/delete", &[]),
            ("cell", "/book/1/cells/pages", &[("record[pages]", "1")]),
            ("bulk", "/review/-/bulk/delete", &[("all", "1")]),
            ("action", "/book/-/actions/retire", &[("all", "1")]),
        ] {
            let page = app.follow_redirect(app.post(url, fields).await).await;
            let changed = all_rows(&app, &LIBRARY_TABLES).await;
            let button = "[data-flash] form:has([data-action=undo])";
            assert_eq!(
                app.open("/-/activity").await.attributes("[data-way]", "data-way")[0],
                source
            );
            assert_ne!(changed, before);

            app.post(&page.attributes(button, "action")[0], &[]).await.expect(303);
            assert_eq!(all_rows(&app, &LIBRARY_TABLES).await, before, "{url}");
            app.post(&page.attributes(button, "action")[0], &[]).await.expect(409);
            undo_last(&app).await.expect(303);
            assert_eq!(all_rows(&app, &LIBRARY_TABLES).await, changed, "{url} again");
            assert!(
                undo_last(&app.htmx())
                    .await
                    .expect(200)
                    .text("[data-flash] p")
                    .starts_with("Undone.")
            );
        }
        app.import("tag", "id,name\n1,ocean\n7,a\n8,b\n", Import::new()).await.unwrap();
        app.send_json("PATCH", "/-/api/tag/2", json!({ "id": 2, "name": "c" })).await.expect(200);
        assert_eq!(
            app.open("/-/activity").await.attributes("[data-way]", "data-way")[..2],
            ["api", "import"]
        );
        for set in &change_set_ids(&app).await[..2] {
            undo(&app, set).await.expect(303);
        }
        assert_eq!(all_rows(&app, &LIBRARY_TABLES).await, before);
    }
}

#[tokio::test]
async fn a_later_change_to_the_same_field_blocks_the_undo_and_is_named() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        app.post(
            "/book/-/bulk/edit",
            &[("all", "1"), ("operation[notes]", "set"), ("record[notes]", "same")],
        )
        .await
        .expect(303);
        app.db.execute("UPDATE book SET notes = 'later' WHERE id = 2; UPDATE book SET pages = 1 WHERE id = 1").await;
        let refusal = undo_last(&app).await.expect(409).text("[data-error]");
        assert_eq!(refusal, "Nothing was undone. 100% Rye: Notes: It has been changed since.");
        assert_eq!(
            app.db.rows("SELECT notes FROM book ORDER BY id").await,
            ["same", "later", "same"]
        );

        app.db.execute("UPDATE book SET notes = 'same'").await;
        undo_last(&app).await.expect(303);
        assert_eq!(
            app.db.rows("SELECT length(notes), pages FROM book ORDER BY id").await,
            ["69|1", "0|90", "NULL|NULL"]
        );
    }
}

#[tokio::test]
async fn an_undo_is_refused_if_it_would_lose_later_changes_or_reuse_a_taken_key() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        for later in [
            "INSERT INTO book_tag SELECT 1, max(id) FROM tag",
            "UPDATE tag SET name = 'other' WHERE name = 'new'",
        ] {
            app.post_record("/tag", &[("name", "new")]).await.expect(303);
            app.db.execute(later).await;
            undo_last(&app).await.expect(409);
            app.db.execute("UPDATE tag SET name = id WHERE id > 2").await;
        }
        app.post("/tag/1/delete", &[]).await.expect(303);
        app.db.execute("INSERT INTO tag VALUES (1, 'usurper')").await;
        assert_eq!(
            undo_last(&app).await.expect(409).text("[data-error]"),
            "Nothing was undone. Tag 1: Another record has taken its key."
        );
        assert_eq!(app.db.rows("SELECT * FROM book_tag WHERE tag_id = 1").await, [""; 0]);
    }
}

#[tokio::test]
async fn a_form_with_reordered_rows_is_one_change_set() {
    let settings = "scaffolds.invoice.columns.line.form_ui = 'subform'";
    for engine in Engine::each() {
        let db = TestDatabase::new(engine, include_str!("../../fixtures/shop.sql")).await;
        let app = TestApp::with_settings(db, settings).await;
        let before = all_rows(&app, &["invoice", "line"]).await;
        let fields = [
            ("record[number]", "C"),
            ("reordered[line]", "1"),
            ("row[line][b]", "2"),
            ("row[line][a]", "1"),
            ("row[line][n]", ""),
            ("record[line][n][product_id]", "1"),
            ("record[line][n][price]", "1"),
        ];
        app.post("/invoice/1", &fields).await.expect(303);
        let changed = all_rows(&app, &["invoice", "line"]).await;
        assert_eq!(
            app.db.rows("SELECT id FROM line WHERE invoice_id = 1 ORDER BY position").await,
            ["2", "1", "4"]
        );
        assert_eq!(change_set_ids(&app).await.len(), 1);
        for expected in [before, changed] {
            undo_last(&app).await.expect(303);
            assert_eq!(all_rows(&app, &["invoice", "line"]).await, expected);
        }
    }
}

#[tokio::test]
async fn rows_that_point_at_each_other_or_have_no_key_come_back() {
    let tables = |extra_sql| {
        format!(
        "CREATE TABLE shop (id {{id}}, main_id bigint, picture {{blob}}{extra_sql});
         CREATE TABLE till (id {{id}}, shop_id bigint NOT NULL, FOREIGN KEY (shop_id) REFERENCES shop (id) ON DELETE CASCADE);
         CREATE TABLE visit (shop_id bigint, till_id bigint, FOREIGN KEY (shop_id) REFERENCES shop (id) ON DELETE CASCADE,
             FOREIGN KEY (till_id) REFERENCES till (id) ON DELETE CASCADE);"
    )
    };
    let circular_key = "FOREIGN KEY (main_id) REFERENCES till (id) ON DELETE SET NULL";
    let rows = format!("INSERT INTO shop VALUES (1, NULL, '{}'); INSERT INTO till VALUES (5, 1); UPDATE shop SET main_id = 5;
         INSERT INTO visit VALUES (1, 5), (1, 5), (1, NULL)", "x".repeat(3000));
    for engine in Engine::each() {
        let sql = match engine {
            Engine::Sqlite => tables(format!(", {circular_key}")) + &rows,
            _ => format!("{} ALTER TABLE shop ADD {circular_key}; {rows}", tables(String::new())),
        };
        let app = TestApp::new(engine, &sql).await;
        let before = all_rows(&app, &["shop", "till", "visit"]).await;
        app.post("/shop/1/delete", &[]).await.expect(303);
        undo_last(&app).await.expect(303);
        assert_eq!(all_rows(&app, &["shop", "till", "visit"]).await, before);
    }
}

/// Rejects the title `snake_case`, and sets the ISBN on any other update.
struct GuardTitle;

impl Hooks for GuardTitle {
    async fn before_update(&self, _: &mut Context<'_>, book: &mut Record) -> Result<(), HookError> {
        match book.get("title")?.text().as_ref() {
            "snake_case" => Err(HookError::reject("Never that again.")),
            _ => book.set("isbn", format!("h{}", book.get("id")?.text())),
        }
    }
}

#[tokio::test]
async fn an_undo_checks_current_permissions_and_runs_hooks() {
    let settings = "[scaffolds.book]
        action_links.retire.set.price = 0
        access.writer = { can = ['read', 'update'], where = 'author_id = :user.author', readonly = ['price', 'isbn'] }";
    for engine in Engine::each() {
        let app = TestApp::library_with_builder(engine, settings, |builder| {
            builder.hooks("book", GuardTitle)
        })
        .await;
        let writer = app.as_role("writer").with_header("x-name", "abel");
        writer.post_record("/book/2", &[("title", "Rye")]).await.expect(303);
        undo_last(&writer).await.expect(303);
        assert_eq!(app.db.row("SELECT title FROM book WHERE id = 2").await, "100% Rye");

        for (url, column, status) in [("/book/2", "price", 403), ("/book/1", "pages", 404)] {
            app.post_record(url, &[(column, "3")]).await.expect(303);
            undo(&writer, &change_set_ids(&app).await[0]).await.expect(status);
        }
        app.post_record("/book", &[("title", "New"), ("author_id", "2")]).await.expect(303);
        undo_last(&writer).await.expect(403);
        app.post_record("/book/3", &[("title", "camelCase")]).await.expect(303);
        assert!(
            undo_last(&app).await.expect(409).text("[data-error]").ends_with("Never that again.")
        );
    }
}

#[tokio::test]
async fn a_later_change_is_a_conflict_even_where_the_values_look_the_same() {
    for engine in Engine::each() {
        let app =
            TestApp::library_with_settings(engine, "scaffolds.member.columns.city.history = false")
                .await;
        let cases: [&[Write]; 4] = [
            &[
                ("/tag/1", &[("name", "b")]),
                ("/tag/1", &[("name", "c")]),
                ("/tag/1", &[("name", "b")]),
            ],
            &[("/tag/2", &[("name", "x")]), ("/tag/2/delete", &[]), ("/tag", &[("name", "x")])],
            &[("/member", &[("name", "a"), ("city", "a")]), ("/member/NEWEST", &[("city", "b")])],
            &[
                ("/member", &[("name", "a"), ("password_hash", "a")]),
                ("/member/NEWEST", &[("password_hash", "b")]),
            ],
        ];
        for writes in cases {
            let mut first = None;
            for (url, values) in writes {
                let url = url.replace("NEWEST", &app.db.row("SELECT max(id) FROM member").await);
                app.post_record(&url, values).await.expect(303);
                first = first.or(change_set_ids(&app).await.into_iter().next());
            }
            undo(&app, &first.unwrap()).await.expect(409);
        }
        assert!(undo_last(&app).await.expect(409).text("[data-error]").contains("not on record"));
    }
}

#[tokio::test]
async fn undoing_someone_elses_delete_needs_permission_to_create_all_of_it() {
    let settings = "scaffolds.book.access.clerk.can = ['read', 'create']
        scaffolds.member.access.clerk = { can = ['read', 'create'], readonly = ['city'] }";
    let app = TestApp::library_with_settings(Engine::Sqlite, settings).await;
    app.db.execute("UPDATE member SET city = NULL WHERE id = 2").await;
    for (url, status) in
        [("/book/1/delete", 403), ("/member/1/delete", 403), ("/member/2/delete", 303)]
    {
        app.post(url, &[]).await.expect(303);
        undo_last(&app.as_role("clerk").with_header("x-name", "cleo")).await.expect(status);
    }
}
