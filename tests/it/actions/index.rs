//! The list screen: pagination, sorting, cells and search.

use crate::support::{Engine, TestApp, statements_during};

#[tokio::test]
async fn pages_hold_25_rows_by_key() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let first = app.open("/member").await;
        assert_eq!(first.record_keys(), Vec::from_iter((1..=25).map(|id| id.to_string())));
        assert_eq!(first.total(), 100);
        assert!(!first.has("[rel=prev]"));

        let second = app.open(&first.href("[rel=next]")).await;
        assert_eq!(second.record_keys()[0], "26");
        assert_eq!(second.text(".pl-pages [aria-current=page]"), "2");

        let past_the_end = app.open("/member?per_page=7&page=18446744073709551615").await;
        assert_eq!(past_the_end.record_keys(), ["99", "100"]);
        assert_eq!(
            past_the_end.texts("[aria-label=Pages] > :not([rel])"),
            ["1", "…", "13", "14", "15"]
        );
    }
}

#[tokio::test]
async fn a_heading_sorts_up_then_down_then_resets() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let mut page = app.open("/author").await;
        for expected in [["2", "3", "1"], ["1", "3", "2"], ["1", "2", "3"]] {
            page = app.open(&page.href("th[data-column=first_name] a")).await;
            assert_eq!(page.record_keys(), expected);
        }
    }
}

#[tokio::test]
async fn the_key_breaks_ties() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        // PostgreSQL moves an updated row, so its natural order is no longer the key's.
        app.db.execute("UPDATE member SET name = 'Moved' WHERE id = 6").await;
        assert_eq!(
            app.open("/member?sort=city&per_page=6").await.record_keys(),
            ["6", "7", "8", "9", "10", "16"]
        );
        assert_eq!(
            app.open("/member?sort=-city,-name&per_page=2").await.record_keys(),
            ["95", "94"]
        );
    }
}

#[tokio::test]
async fn a_foreign_key_shows_and_sorts_by_its_label() {
    for engine in Engine::each() {
        let page = TestApp::library(engine).await.open("/book?sort=author_id").await;
        assert_eq!(page.column("author_id"), ["Abel Marsh", "Zora Quill", "Zora Quill"]);
        assert_eq!(page.column("editor_id"), ["-", "Abel Marsh", "-"]);
        assert_eq!(page.href("td[data-column=author_id] a"), "/book/2/nested/author_id/2/edit");
    }
}

#[tokio::test]
async fn long_cells_are_truncated_and_empty_ones_show_a_dash() {
    for engine in Engine::each() {
        let page = TestApp::library(engine).await.open("/book").await;
        assert_eq!(
            page.column("notes"),
            ["A note that runs on well past the fifty characters…", "-", "-"]
        );
        assert_eq!(page.attributes("td[data-column=notes] span", "title"), ["Empty", "Not set"]);
        assert_eq!(page.column("price"), ["12.50", "8.00", "-"]);
        assert_eq!(page.column("in_print"), ["Yes"; 3]);
    }
}

#[tokio::test]
async fn every_search_term_must_be_in_some_text_column() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        for (query, keys) in [
            ("TIDES", vec!["1"]),
            ("tides+fifty", vec!["1"]),
            ("tides+rye", vec![]),
            ("%25", vec!["2"]),
            ("_", vec!["3"]),
            ("!", vec![]),
            ("%5C", vec![]),
            ("3", vec!["3"]),
        ] {
            let page = app.open(&format!("/book?q={query}")).await;
            assert_eq!(page.record_keys(), keys, "{query}");
            assert_eq!(page.total(), keys.len() as u64);
        }
    }
}

#[tokio::test]
async fn links_keep_the_rest_of_the_list_state() {
    let app = TestApp::library(Engine::Sqlite).await;
    let page = app.open("/member?q=leeds&sort=-name&per_page=10&page=2").await;
    assert_eq!(page.href("[rel=next]"), "/member?q=leeds&sort=-name&page=3&per_page=10");
    assert_eq!(page.href("th[data-column=city] a"), "/member?q=leeds&sort=city&per_page=10");
    assert_eq!(page.attributes("[role=search] [type=hidden]", "name"), ["sort", "per_page"]);

    let saved = app.fill_form(&page.href("[data-action=edit]"), &[]).await.expect(303);
    assert_eq!(saved.header("location"), "/member?q=leeds&sort=-name&page=2&per_page=10");
}

#[tokio::test]
async fn an_empty_list_says_what_to_do() {
    let app = TestApp::new(Engine::Sqlite, "CREATE TABLE note (id {id}, body text)").await;
    assert!(app.open("/note").await.text(".pl-empty").contains("Add the first record"));
    assert_eq!(app.open("/note?q=x").await.href(".pl-empty a"), "/note");
}

#[tokio::test]
async fn a_list_of_one_page_takes_one_statement_however_many_rows_it_has() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let one_row = statements_during(app.open("/loan?per_page=500")).await;
        app.db
            .execute(
                "INSERT INTO loan (book_id, member_id) SELECT b.id, m.id FROM book b, member m",
            )
            .await;
        let many_rows = statements_during(async {
            assert_eq!(app.open("/loan?per_page=500").await.record_keys().len(), 301);
        });
        assert_eq!((one_row.len(), many_rows.await.len()), (1, 1));
    }
}

#[tokio::test]
async fn one_row_can_be_refreshed() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let row = app.htmx().open("/book/2/row").await;
        assert!(row.body.trim_start().starts_with("<tr"));
        assert_eq!(row.value("author_id"), "Abel Marsh");
        assert_eq!(app.open("/book/2/row").await.record_keys(), ["2"]);
    }
}
