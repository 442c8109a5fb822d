//! The search box finds the same records on every engine.

use super::app_with;
use crate::support::{Engine, TestApp};

const TOWNS: &str = r#"CREATE TABLE town (id {id}, name varchar(40));
    INSERT INTO town (name) VALUES ('Münster'), ('Munster'), ('ÅLESUND sør'), ('New York'), ('York New'),
        ('é[a]*?.%^'), ('12" Ωmega'), (NULL)"#;

/// Returns the keys of the towns that a search finds, joined by spaces.
async fn search_keys(app: &TestApp, search: &str) -> String {
    let search: String = form_urlencoded::byte_serialize(search.as_bytes()).collect();
    app.open(&format!("/town?q={search}")).await.record_keys().join(" ")
}

#[tokio::test]
async fn case_is_ignored_but_not_accents_and_nothing_is_a_wildcard() {
    for engine in Engine::each() {
        let app = app_with(engine, TOWNS, "").await;
        for (search, keys) in [
            ("MÜNSTER", "1"),
            ("munster", "2"),
            ("ålesund SØR", "3"),
            ("ωMEGA", "7"),
            ("É[A]*?.%^", "6"),
            ("ü*r", ""),
            ("ü.s", ""),
            ("ü%r", ""),
            ("ü_s", ""),
            ("new york", "4 5"),
            ("\"new york\"", "4"),
            ("“york new” e", "5"),
            ("12\"", "7"),
        ] {
            assert_eq!(search_keys(&app, search).await, keys, "{search}");
        }
    }
}

#[tokio::test]
async fn no_character_escapes_another() {
    for engine in Engine::each() {
        let app = app_with(engine, TOWNS, "").await;
        for name in ["a!b", "a!!b", r"a\b", "a!%b", "ab"] {
            app.post_record("/town", &[("name", name)]).await.expect(303);
        }
        for (search, keys) in [("a!b", "9"), ("!!", "10"), (r"a\", "11"), ("!%", "12"), ("a_b", "")]
        {
            assert_eq!(search_keys(&app, search).await, keys, "{search}");
        }
    }
}

#[tokio::test]
async fn matching_can_be_limited_to_the_start_the_end_or_the_whole_value() {
    for engine in Engine::each() {
        for (matching, expected) in
            [("starts", ["5", "3", "1"]), ("ends", ["4", "", "1"]), ("exact", ["", "", "1"])]
        {
            let app =
                app_with(engine, TOWNS, &format!("defaults.search.matching = '{matching}'")).await;
            assert_eq!(
                [
                    search_keys(&app, "york").await,
                    search_keys(&app, "åle").await,
                    search_keys(&app, "MÜNSTER").await
                ],
                expected
            );
        }
    }
}

#[tokio::test]
async fn the_search_box_can_be_collapsed_and_can_wait_for_enter() {
    let app =
        app_with(Engine::Sqlite, TOWNS, "defaults.search = { always_shown = false, live = false }")
            .await;
    assert_eq!(
        app.open("/town").await.attributes("details:not([open]) > [role=search]", "hx-trigger"),
        ["submit"]
    );
    assert!(app.open("/town?q=a").await.has("details[open] > [role=search]"));
}
