//! Lists that are too long to count, or to page through with `OFFSET`.

use super::{count_sleeping_statements, slow_condition};
use crate::api::fetch_all_records;
use crate::support::{Engine, LIBRARY, TestApp, TestDatabase, statements_during, wait_until};
use crate::transfer::numbers_table_sql;

/// Serves a table of 10,010 numbers, in which about a third of the notes are NULL.
async fn long_list_app(engine: Engine) -> TestApp {
    let more = "INSERT INTO number SELECT 10001 + d, NULL FROM digit; UPDATE number SET note = NULL WHERE id % 3 = 0;";
    let settings = "scaffolds.number.columns.id.calculate = 'maximum'";
    TestApp::with_settings(
        TestDatabase::new(engine, &(numbers_table_sql(4) + more)).await,
        settings,
    )
    .await
}

#[tokio::test]
async fn the_count_and_calculations_of_a_long_list_load_after_its_rows() {
    for engine in Engine::each() {
        let app = long_list_app(engine).await;
        let list = app.open("/number").await;
        assert_eq!(
            (list.record_keys().len(), list.text("[data-action=count]")),
            (25, "10,000+ records".into())
        );
        assert!(!list.has("[data-total], [data-calculation]"));
        for client in [app.htmx(), app.new_session()] {
            let counted = client.open(&list.href("[data-action=count]")).await;
            assert_eq!(
                (counted.total(), counted.text("[data-calculation]")),
                (10_010, "10010".into())
            );
        }
        assert_eq!(app.open("/number?f[id][lte]=10000").await.total(), 10_000);
        assert_eq!(app.open("/number?page=9999").await.record_keys().len(), 10);
        assert_eq!(statements_during(app.open("/digit")).await.len(), 1);
    }
}

#[tokio::test]
async fn the_next_previous_and_last_pages_are_found_with_no_offset() {
    for engine in Engine::each() {
        let app = long_list_app(engine).await;
        // Depending on the sort, the NULLs start or end on page 134 or 267.
        for (sort, page) in
            ["", "note", "-note", "-id"].into_iter().flat_map(|sort| [(sort, 134), (sort, 267)])
        {
            let list = app.open(&format!("/number/-/total?sort={sort}&page={page}")).await;
            for (link, number) in
                [("[rel=next]", page + 1), ("[rel=prev]", page - 1), ("[id$=page-401]", 401)]
            {
                let url = list.href(link);
                let by_number = app.open(&format!("/number?sort={sort}&page={number}")).await;
                let anchored = app.open(&url).await;
                assert!(
                    url.contains("&at=") && anchored.record_keys() == by_number.record_keys(),
                    "{url}"
                );
                assert_eq!(anchored.has("[rel=next]"), number < 401, "{url}");
            }
        }
        assert!(
            !app.open("/number?page=134&at=a7")
                .await
                .href("th[data-column=note] a")
                .contains("at=")
        );
    }
}

#[tokio::test]
async fn rows_do_not_wait_for_a_slow_count_or_calculation() {
    for engine in Engine::each() {
        let late = format!("CASE WHEN id < 90 THEN 1 WHEN {} THEN 1 END", slow_condition(engine));
        let settings = format!(
            r#"scaffolds.member.scopes.late = "{late} = 1"
            scaffolds.summed = {{ table = "member", columns.late = {{ sql = "{late}", calculate = "sum" }} }}"#
        );
        // Without this, PostgreSQL would read so small a table in full and then sort it.
        let by_index = engine.sqlite_postgres_mysql(["", "DO $$ BEGIN EXECUTE format('ALTER DATABASE %I SET enable_sort = off', current_database()); END $$", ""]);
        let app = TestApp::with_settings(
            TestDatabase::new(engine, &format!("{LIBRARY}{by_index}")).await,
            &settings,
        )
        .await;
        for (url, known) in [("/member?scope=late", "25+ records"), ("/summed", "100+ records")] {
            let list = app.open(url).await;
            assert_eq!(
                (list.record_keys().len(), list.text("[data-action=count]")),
                (25, known.into())
            );
            assert!(list.has("[rel=next]") && !list.has("[data-total]"));
        }
        wait_until(async || app.metric("connections_busy").await == 0).await;
        assert_eq!(count_sleeping_statements(&app.db).await.unwrap_or(0), 0);
    }
}

#[tokio::test]
async fn a_list_can_page_without_a_count() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, "defaults.list.count = false").await;
        let statements = statements_during(app.open("/member?columns=name")).await;
        assert_eq!(statements.len(), 1, "{statements:?}");
        let mut list = app.open("/member").await;
        assert_eq!(list.attributes("[data-action=count]", "hx-trigger"), ["click"]);
        assert_eq!(app.open(&list.href("[data-action=count]")).await.total(), 100);
        for _ in 0..3 {
            list = app.open(&list.href("[rel=next]")).await;
        }
        assert_eq!(
            (list.record_keys()[0].as_str(), list.total(), list.has("[rel=next]")),
            ("76", 100, false)
        );
    }
}

#[tokio::test]
async fn a_list_that_scrolls_repeats_no_row_when_another_is_added_above() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(
            engine,
            "scaffolds.member.list = { scroll = true, sort = '-id' }",
        )
        .await;
        let mut list = app.open("/member").await;
        let mut keys = list.record_keys();
        while list.has("[data-action=more]") {
            app.db.execute("INSERT INTO member (name) VALUES ('New')").await;
            list = app.htmx().open(&list.href("[data-action=more]")).await;
            keys.extend(list.record_keys());
        }
        assert_eq!(keys, Vec::from_iter((1..=100).rev().map(|id| id.to_string())));
    }
}

#[tokio::test]
async fn the_next_link_works_near_the_end_and_when_the_sort_value_is_long() {
    for engine in Engine::each() {
        let app = long_list_app(engine).await;
        let next = app.open("/number/-/total?page=400").await.href("[rel=next]");
        app.db.execute("INSERT INTO number SELECT 20001 + d, NULL FROM digit").await;
        assert_eq!(app.open(&next).await.record_keys()[0], "10001");
    }
    let app = long_list_app(Engine::Sqlite).await;
    app.db.execute("UPDATE number SET note = hex(zeroblob(2000))").await;
    assert_eq!(
        app.open("/number?sort=note&page=50").await.href("[rel=next]"),
        "/number?sort=note&page=51"
    );
}

#[tokio::test]
async fn paging_visits_every_row_once_when_a_key_contains_null() {
    let tables = numbers_table_sql(2)
        + "CREATE TABLE single (k text PRIMARY KEY, v int);
           CREATE TABLE pair (j int, k text, v int, PRIMARY KEY (j, k));";
    // A list that scrolls has anchors from its second page on.
    let settings = "defaults.list = { scroll = true, per_page = 7 }";
    let app =
        TestApp::with_settings(TestDatabase::new(Engine::Sqlite, &tables).await, settings).await;
    let rows = "INSERT INTO single SELECT iif(id % 6, 'k' || id, NULL), id FROM number;
                INSERT INTO pair SELECT v % 3, k, v FROM single";
    app.db.execute(rows).await;
    for list in
        ["single?sort=k", "single?sort=-k", "pair?sort=j,-k", "pair?sort=-k", "pair?sort=-v"]
    {
        let whole = app.open(&format!("/{list}&per_page=100")).await.column("v");
        assert_eq!(whole.len(), 100);
        let mut page = app.open(&format!("/{list}")).await;
        let mut walked = page.column("v");
        while page.has("[rel=next]") {
            page = app.open(&page.href("[rel=next]")).await;
            walked.extend(page.column("v"));
        }
        assert_eq!(walked, whole, "{list}");
        let sent = fetch_all_records(&app, &format!("/-/api/{list}")).await;
        assert_eq!(Vec::from_iter(sent.iter().map(|record| record["v"].to_string())), whole);
    }
}

#[tokio::test]
async fn going_back_past_deleted_rows_ends_on_the_first_page() {
    for engine in Engine::each() {
        let app = long_list_app(engine).await;
        let previous = app.open("/number?page=100").await.href("[rel=prev]");
        app.db.execute("DELETE FROM number WHERE id < 2470").await;
        let list = app.open(&previous).await;
        assert_eq!((list.record_keys()[0].as_str(), list.record_keys().len()), ("2470", 25));
        assert!(!list.has("[rel=prev]"));
    }
}

#[tokio::test]
async fn an_invalid_anchor_falls_back_to_the_page_number() {
    for engine in Engine::each() {
        let day = "ALTER TABLE number ADD COLUMN day date";
        let app = TestApp::new(engine, &(numbers_table_sql(2) + day)).await;
        // Only PostgreSQL refuses to compare a word with a date.
        let no_date = engine.sqlite_postgres_mysql(["ajunk", "ajunk,7", "ajunk"]);
        for anchor in ["junk", "a1,2,3", "e-1", no_date] {
            let list = app.open(&format!("/number?sort=day&page=2&at={anchor}")).await;
            assert_eq!(list.record_keys()[0], "26", "{anchor}");
        }
    }
}
