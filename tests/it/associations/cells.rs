//! How an association is shown in a list's cell, and what its link opens.

use crate::support::{Engine, TestApp, statements_during};

const LEND_FOUR: &str =
    "INSERT INTO loan (book_id, member_id) SELECT 1, 78 FROM member WHERE id <= 4";

#[tokio::test]
async fn a_collection_takes_two_statements_for_a_page_of_any_size() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        app.db.execute(LEND_FOUR).await;
        for (size, list_statements) in [(80, 2), (500, 1)] {
            let listed = async {
                let page = app.open(&format!("/member?per_page={size}")).await;
                assert_eq!(page.column("loan")[77], "Loan 1, Loan 2, Loan 3, … 5");
            };
            assert_eq!(statements_during(listed).await.len(), list_statements + 2);
        }
    }
}

#[tokio::test]
async fn a_collection_takes_a_limit_a_count_and_a_join_text() {
    for engine in Engine::each() {
        for (setting, text) in [
            ("associated_limit = 0", "2"),
            ("associated_limit = 1", "sea, … 2"),
            ("associated_number = false", "sea, food"),
            ("associated_join = ' / '", "sea / food 2"),
        ] {
            let settings = format!("scaffolds.book.columns.tag.{setting}");
            let app = TestApp::library_with_settings(engine, &settings).await;
            assert_eq!(app.open("/book").await.value("tag"), text);
        }
    }
}

#[tokio::test]
async fn a_singular_association_opens_the_first_action_that_the_user_may_use() {
    let settings = r#"
        defaults.access.reader.can = ["read"]
        scaffolds.book.columns.editor_id.opens = ["list"]
        scaffolds.author.only_if.update = "id != 2""#;
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, settings).await;
        let open_cell_link = async |role: &str, book: u8, column: &str| {
            let client = app.as_role(role).htmx();
            let link = format!("[data-record='{book}'] [data-column={column}] a");
            client.open(&client.open("/book").await.href(&link)).await
        };
        assert!(open_cell_link("admin", 1, "author_id").await.has("[data-panel=edit]"));
        assert!(open_cell_link("admin", 2, "author_id").await.has("[data-panel=show]"));
        assert!(open_cell_link("reader", 1, "author_id").await.has("[data-panel=show]"));
        assert_eq!(open_cell_link("admin", 1, "editor_id").await.record_keys(), ["2"]);
        assert!(!app.open("/book").await.has("[data-record='2'] [data-column=editor_id] a"));
    }
}

#[tokio::test]
async fn an_empty_singular_association_creates_its_record() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let new_url = app.open("/book").await.href("[data-record='2'] [data-column=editor_id] a");
        let form = app.open(&new_url).await.form().set("first_name", "Ed").set("last_name", "Itor");
        app.submit(&form).await.expect(303);
        assert_eq!(app.open("/book/2").await.value("editor_id"), "Ed Itor");
        app.submit(&form).await.expect(403);

        let new_url = app.open("/author").await.href("[data-record='1'] [data-column=biography] a");
        app.fill_form(&new_url, &[("body", "Born inland.")]).await.expect(303);
        assert_eq!(
            app.db.row("SELECT body FROM biography WHERE author_id = 1").await,
            "Born inland."
        );
    }
}
