//! Nested lists, which show a scaffold beneath a parent record.

use crate::support::{Engine, TestApp};

const BOOKS: &str = "/author/1/nested/book_author_id";

#[tokio::test]
async fn a_nested_list_can_be_searched_sorted_edited_and_deleted_from() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let books = app.open(BOOKS).await;
        assert_eq!((books.total(), books.has("[data-column=author_id]")), (2, false));
        assert_eq!(app.open(&format!("{BOOKS}?q=snake")).await.record_keys(), ["3"]);
        assert_eq!(
            app.open(&format!("{BOOKS}?sort=-id&per_page=1&page=2")).await.record_keys(),
            ["1"]
        );
        let links = books.attributes("[data-scaffold] a", "href");
        assert!(links.iter().all(|url| url.starts_with(BOOKS)), "{links:?}");

        let saved = app.fill_form(&format!("{BOOKS}/1/edit"), &[("title", "Ebb")]).await;
        assert!(saved.header("location").starts_with(BOOKS));
        app.post(&format!("{BOOKS}/3/delete"), &[]).await.expect(303);
        assert_eq!(app.open(BOOKS).await.column("title"), ["Ebb"]);
    }
}

#[tokio::test]
async fn a_record_belongs_to_its_parent_whatever_is_posted() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let form = app.open(&format!("{BOOKS}/new?f[author_id][eq]=2")).await;
        assert!(!form.has("[data-field=author_id]"));
        app.post_record(BOOKS, &[("title", "New"), ("author_id", "2")]).await.expect(303);
        app.post_record(&format!("{BOOKS}/1"), &[("title", "Old"), ("author_id", "2")])
            .await
            .expect(303);
        assert_eq!(app.open(BOOKS).await.column("title"), ["Old", "snake_case", "New"]);
    }
}

#[tokio::test]
async fn every_parent_must_be_readable_and_hold_its_child() {
    let settings = r#"
        defaults.access = { rows.can = ["read"], columns.can = ["read"] }
        scaffolds.book.access.books.can = ["read"]
        scaffolds.review.access.books.can = ["read"]
        scaffolds.author.access = { rows.where = "id <> 1", columns.hide = ["book_author_id"] }"#;
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, settings).await;
        let reviews = format!("{BOOKS}/1/nested/review");
        assert_eq!(app.open(&reviews).await.record_keys(), ["1", "2"]);
        for (role, status) in [("rows", 404), ("columns", 404), ("books", 403)] {
            app.as_role(role).get(&reviews).await.expect(status);
        }

        let before = app.db.fingerprint().await;
        for record in [format!("{BOOKS}/2"), format!("{reviews}/3")] {
            for action in ["", "/row", "/edit", "/delete", "/nested/tag"] {
                app.get(&format!("{record}{action}")).await.expect(404);
            }
            app.post_record(&record, &[]).await.expect(404);
            app.post(&format!("{record}/delete"), &[]).await.expect(404);
        }
        app.post_record(&format!("{BOOKS}/2/nested/review"), &[("body", "x")]).await.expect(404);
        assert!(app.db.fingerprint().await == before);
    }
}

#[tokio::test]
async fn a_nested_page_has_breadcrumbs_and_a_depth_limit() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, "limits.depth = 2").await;
        let url = format!("{BOOKS}/1/nested/review");
        let reviews = app.open(&url).await;
        assert_eq!(
            reviews.texts(".pl-breadcrumbs a")[1..5],
            ["Authors", "Zora Quill", "Books (author)", "Tides"]
        );
        assert!(!reviews.has("td[data-column=review] a"));
        let refused = app.get(&format!("{url}/1/nested/review")).await.expect(400);
        assert!(refused.body.contains("the limit of 2"));
    }
}

#[tokio::test]
async fn some_settings_apply_only_when_nested() {
    let settings = r#"
        scaffolds.author.associations.book_author_id = { order = "id", where = "format = 'paper'" }
        [scaffolds.book.nested]
        actions = ["create"]
        list = { columns = ["title"], sort = "-id" }
        form.columns = ["title"]"#;
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, settings).await;
        let books = app.open(BOOKS).await;
        assert_eq!(
            (books.column_names().join(" "), books.record_keys().join(" ")),
            ("title".into(), "3 1".into())
        );
        assert_eq!(app.open(&books.href("[data-action=new]")).await.field_names(), ["title"]);
        app.get(&format!("{BOOKS}/1/edit")).await.expect(403);
        assert!(app.open("/book/1/edit").await.has("[data-field=isbn]"));

        app.db.execute("UPDATE book SET format = 'audio' WHERE id = 3").await;
        assert_eq!(app.open(BOOKS).await.record_keys(), ["1"]);
    }
}

#[tokio::test]
async fn one_link_or_the_show_page_opens_several_associations() {
    let settings = r#"
        scaffolds.book.nested_links.more.associations = ["review", "tag"]
        scaffolds.book.show.nested = ["review", "tag"]
        scaffolds.book.access.guest.can = ["read"]
        scaffolds.tag.access.guest.can = ["read"]"#;
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, settings).await;
        for (role, lists) in [("admin", "review tag"), ("guest", "tag")] {
            let client = app.as_role(role).htmx();
            for url in [&client.open("/book").await.href("[data-action=more]"), "/book/1"] {
                let page = client.open(url).await;
                assert_eq!(page.attributes("[data-scaffold]", "data-scaffold").join(" "), lists);
            }
        }
    }
}

#[tokio::test]
async fn a_role_that_cannot_set_the_foreign_key_cannot_create_beneath_a_parent() {
    let settings = r#"
        defaults.access.clerk.can = ["read", "create"]
        scaffolds.book.access.clerk.readonly = ["author_id"]"#;
    let app = TestApp::library_with_settings(Engine::Sqlite, settings).await;
    app.as_role("clerk").post_record(BOOKS, &[("title", "New")]).await.expect(403);
}

#[tokio::test]
async fn refreshing_a_row_that_has_left_its_list_removes_it() {
    let app = TestApp::library(Engine::Sqlite).await;
    let response = app.htmx().get(&format!("{BOOKS}/2/row")).await.expect(404);
    assert!(response.has("[hx-swap=delete]") && !response.has("[data-flash]"));
    assert_eq!(response.total(), 2);
}
