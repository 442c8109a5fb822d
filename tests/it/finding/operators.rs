//! Filter conditions in the query string, such as `f[pages][gt]=100`.

use putlog::{HookError, Operator};

use super::{app_with, assert_selects};
use crate::support::{Engine, TestApp};

#[tokio::test]
async fn each_operator_narrows_the_list() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        for (query, keys) in [
            ("f[author_id][eq]=1", "1 3"),
            ("f[pages][not_eq]=90", "1 3"),
            ("f[price][gt]=8", "1"),
            ("f[price][gte]=8", "1 2"),
            ("f[published_on][lt]=2020-05-02", "1"),
            ("f[pages][lte]=90", "2"),
            ("f[id][in]=1&f[id][in]=3", "1 3"),
            ("f[title][contains]=%25", "2"),
            ("f[notes][not_contains]=NOTE", "2 3"),
            ("f[title][starts]=s", "3"),
            ("f[title][not_starts]=s", "1 2"),
            ("f[title][ends]=e", "2 3"),
            ("f[title][not_ends]=e", "1"),
            ("f[notes][null]=true", "3"),
            ("f[notes][null]=false&f[in_print][eq]=true&q=rye", "2"),
        ] {
            assert_eq!(
                app.open(&format!("/book?{query}")).await.record_keys().join(" "),
                keys,
                "{query}"
            );
        }
    }
}

#[tokio::test]
async fn a_filter_shows_in_words_and_can_be_removed() {
    let page = TestApp::library(Engine::Sqlite).await.open("/book?f[pages][gt]=100&q=t").await;
    assert_eq!(page.text(".pl-chips li"), "Pages is over 100");
    assert_eq!(page.href(".pl-chips a"), "/book?q=t");
}

#[tokio::test]
async fn conditions_follow_associations_and_repeat_no_row() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(
            engine,
            "scaffolds.author.views.mentored.query = 'f[mentor_id][not_null]=true'",
        )
        .await;
        assert_selects(&app, "/book", &[
            ("f[author_id.last_name][eq]=Quill", "1 3"),
            ("f[author_id.mentor_id.first_name][starts]=z", "2"),
            ("f[author_id][contains]=mars", "2"),
            ("f[editor_id.last_name][not_eq]=Marsh", "2 3"),
            ("f[editor_id.last_name][null]=true", "2 3"),
            ("f[review.body][contains]=g", "1"),
            ("f[review.body][not_contains]=agreed", "2 3"),
            ("f[review][has_any]=true", "1 3"),
            ("f[review][has_any]=false", "2"),
            ("f[review][has_none]=true", "2"),
            ("f[tag][in]=1&f[tag][in]=2", "1 2"),
            ("f[tag][eq]=1&f[tag][eq]=2", "1"),
            ("f[tag][not_eq]=1", "2 3"),
            ("f[author_id][view]=mentored", "2"),
            ("f[author_id][not_view]=mentored", "1 3"),
            ("f[notes][empty]=true", "2 3"),
            ("f[pages][between]=90..319", "2"),
            ("f[price][between]=8.001..99999999", "1"), ("f[price][eq]=12.501", ""), ("f[review.reply_to][empty]=true", "1"),
            ("f.any1[pages][gt]=100&f.any1.all1[notes][null]=true&f.any1.all1[author_id][eq]=1", "1 3"),
        ]).await;
        assert_eq!(app.open("/book?f[review.id][gt]=0").await.total(), 2);
    }
}

#[tokio::test]
async fn a_filter_through_an_association_sees_only_what_the_role_may() {
    let settings = r#"
        defaults.access.clerk.can = ["read"]
        scaffolds.author.access.clerk = { hide = ["first_name"], where = "id <> 1" }
        scaffolds.review.access.clerk.can = []"#;
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, settings).await;
        let clerk = app.as_role("clerk");
        assert_selects(&clerk, "/book", &[("f[author_id.last_name][contains]=", "2")]).await;
        for query in [
            "f[author_id.first_name][eq]=Abel",
            "f[review][has_any]=true",
            "f[review.body][eq]=x",
            "f[loan.member_id.password_hash][starts]=h",
            "group=author_id.first_name",
        ] {
            clerk.get(&format!("/book?{query}")).await.expect(400);
        }
        assert_eq!(clerk.open("/book?f[author_id][eq]=1").await.text("[data-chip]"), "Author is 1");
        assert!(!clerk.open("/book?group=author_id.last_name").await.body.contains("Quill"));
        assert_eq!(clerk.open("/book/-/choices/author_id").await.texts("[role=option]").len(), 2);
    }
}

#[tokio::test]
async fn a_date_filter_matches_every_time_of_that_day() {
    let sql = "CREATE TABLE visit (id {id}, at {datetime});
        INSERT INTO visit (at) VALUES ('2024-02-28 23:59:59.5'), ('2024-02-29T00:00:00'), ('2024-02-29 23:59:59.5'), ('2024-03-01 00:00:00'), (NULL)";
    for engine in Engine::each() {
        assert_selects(
            &*app_with(engine, sql, "").await,
            "/visit",
            &[
                ("f[at][on]=2024-02-29", "2 3"),
                ("f[at][not_eq]=2024-02-29", "1 4 5"),
                ("f[at][before]=2024-02-29", "1"),
                ("f[at][after]=2024-02-29", "4"),
                ("f[at][between]=..2024-02-29", "1 2 3"),
                ("f[at][gt]=2024-02-29 10:00", "3 4"),
                ("f[at][eq]=2024-02-29 00:00", "2"),
                ("f[at][lte]=9999-12-31", "1 2 3 4"),
            ],
        )
        .await;
    }
    let app = app_with(Engine::Sqlite, "CREATE TABLE visit (id {id}, at datetime); INSERT INTO visit (at) VALUES (1709200000), (2460371.0), ('2024-02-29')", "").await;
    assert_selects(
        &app,
        "/visit",
        &[("f[at][on]=2024-02-29", "1 3"), ("f[at][after]=2024-02-29", "2")],
    )
    .await;
    assert_eq!(app.open("/visit?group=at:month").await.texts("[data-count]"), ["2", "1"]);
}

#[tokio::test]
async fn relative_dates_count_from_today() {
    let today: jiff::civil::Date =
        jiff::Timestamp::now().strftime("%F").to_string().parse().unwrap();
    let days = [-800, -8, -7, -1, 0, 1, 14, 15]
        .map(|days| format!("('{}')", today.saturating_add(jiff::Span::new().days(days))));
    let sql = format!(
        "CREATE TABLE visit (id {{id}}, day date); INSERT INTO visit (day) VALUES {}",
        days.join(", ")
    );
    for engine in Engine::each() {
        assert_selects(
            &*app_with(engine, &sql, "").await,
            "/visit",
            &[
                ("f[day][past]=7 days", "3 4 5"),
                ("f[day][past]=1 year", "2 3 4 5"),
                ("f[day][next]=2 weeks", "5 6 7"),
                ("f[day][during]=yesterday", "4"),
                ("f[day][during]=today&f[day][during]=this_week&f[day][during]=this_year", "5"),
            ],
        )
        .await;
    }
}

#[tokio::test]
async fn an_invalid_condition_is_refused_with_its_cause() {
    let app = TestApp::library_with_settings(Engine::Sqlite, "limits.depth = 2").await;
    for (query, cause) in [
        ("f[pages][between]=..", "at least one end"),
        ("f[pages][between]=1..x", "whole number"),
        ("f[pages][past]=1+day", "cannot be filtered with"),
        ("f[published_on][past]=0+days", "a count and a unit"),
        ("f[published_on][next]=99999+years", "too large"),
        ("f[published_on][during]=never", "Choose from"),
        ("f[tag][eq]=1,2", "Choose a record"),
        ("f[author_id][view]=none", "no view named"),
        ("f[author_id.mentor_id.mentor_id.id][eq]=1", "limit of 2"),
        ("f.some[id][eq]=1", "no group named"),
        ("f.any.any.any[id][eq]=1", "limit of 2"),
        (&"f[id][in]=1&".repeat(101), "at most 100"),
        ("filter[x]=1", "no filter named"),
        ("filter[x=1", "no filter named"),
        ("group=tag", "cannot be grouped"),
        ("group=title:year", "cannot be grouped"),
        ("calculate=title:sum", "cannot work out"),
        ("columns=nothing", "no column named"),
    ] {
        let error = app.get(&format!("/book?{query}")).await.expect(400).text("[data-error]");
        assert!(error.contains(cause), "{query}: {error}");
    }
}

#[tokio::test]
async fn chips_name_records_and_groups() {
    let query = "f[tag][in]=1&f[tag][in]=2&f.any1[author_id][eq]=1&f.any1.all1[in_print][eq]=1&f.any1.all1[author_id.id][between]=2..&f[published_on][past]=2+years";
    for engine in Engine::each() {
        assert_eq!(
            TestApp::library(engine)
                .await
                .open(&format!("/book?{query}"))
                .await
                .texts("[data-chip]"),
            [
                "Tags is one of sea, food",
                "Author is Zora Quill or (In print is Yes and Author › ID is at least 2)",
                "Published on is in the past 2 years"
            ]
        );
    }
}

#[tokio::test]
async fn a_host_adds_an_operator() {
    for engine in Engine::each() {
        let app = TestApp::library_with_builder(
            engine,
            "scaffolds.book.filters.title.operator = 'longer'",
            |builder| {
                let count = |text: &str| {
                    text.parse::<i64>()
                        .map(Into::into)
                        .map_err(|_| HookError::reject("Enter a count."))
                };
                builder
                    .operator("even", Operator::for_numbers("is even", ":column % 2 = 0"))
                    .operator(
                        "multiple",
                        Operator::for_numbers("is a multiple of", ":column % :value = 0"),
                    )
                    .operator(
                        "longer",
                        Operator::for_text("is longer than", "length(:column) > :value")
                            .read(count),
                    )
            },
        )
        .await;
        assert_selects(
            &app,
            "/book",
            &[
                ("f[id][even]=true", "2"),
                ("f[pages][multiple]=32", "1"),
                ("f[title][longer]=8", "3"),
                ("filter[title]=5", "2 3"),
            ],
        )
        .await;
        assert!(
            app.get("/book?f[title][longer]=x").await.expect(400).body.contains("Enter a count.")
        );
        app.get("/book?f[title][even]=true").await.expect(400);
        assert!(
            app.open("/book/-/filter?f[id][eq]=1")
                .await
                .texts("option")
                .contains(&"is even".into())
        );
    }
}
