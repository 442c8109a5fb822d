//! The search box finds the same records on every engine.

use super::app;
use crate::support::{Engine, TestApp};

const TOWNS: &str = r#"CREATE TABLE town (id {id}, name varchar(40));
    INSERT INTO town (name) VALUES ('Münster'), ('Munster'), ('ÅLESUND sør'), ('New York'), ('York New'),
        ('é[a]*?.%^'), ('12" Ωmega'), (NULL)"#;

async fn found(app: &TestApp, search: &str) -> String {
    let search: String = form_urlencoded::byte_serialize(search.as_bytes()).collect();
    app.open(&format!("/town?q={search}")).await.record_keys().join(" ")
}

#[tokio::test]
async fn case_is_ignored_but_not_accents_and_nothing_is_a_wildcard() {
    for engine in Engine::each() {
        let app = app(engine, TOWNS, "").await;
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
            assert_eq!(found(&app, search).await, keys, "{search}");
        }
    }
}

#[tokio::test]
async fn no_character_escapes_another() {
    for engine in Engine::each() {
        let app = app(engine, TOWNS, "").await;
        for name in ["a!b", "a!!b", r"a\b", "a!%b", "ab"] {
            app.post_record("/town", &[("name", name)]).await.expect(303);
        }
        for (search, keys) in [("a!b", "9"), ("!!", "10"), (r"a\", "11"), ("!%", "12"), ("a_b", "")]
        {
            assert_eq!(found(&app, search).await, keys, "{search}");
        }
    }
}

#[tokio::test]
async fn a_term_can_be_held_to_the_start_the_end_or_the_whole() {
    for engine in Engine::each() {
        for (matching, expected) in
            [("starts", ["5", "3", "1"]), ("ends", ["4", "", "1"]), ("exact", ["", "", "1"])]
        {
            let app = app(engine, TOWNS, &format!("defaults.search.matching = '{matching}'")).await;
            assert_eq!(
                [found(&app, "york").await, found(&app, "åle").await, found(&app, "MÜNSTER").await],
                expected
            );
        }
    }
}

#[tokio::test]
async fn the_box_can_wait_behind_a_link_and_for_enter() {
    let app =
        app(Engine::Sqlite, TOWNS, "defaults.search = { always_shown = false, live = false }")
            .await;
    assert_eq!(
        app.open("/town").await.attributes("details:not([open]) > [role=search]", "hx-trigger"),
        ["submit"]
    );
    assert!(app.open("/town?q=a").await.has("details[open] > [role=search]"));
}
