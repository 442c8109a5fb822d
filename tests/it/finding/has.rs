//! The operator `has`, for an item of an array, a set or a JSON list.

use putlog::{Operator, State};

use super::{app_with, assert_selects, submit_get_form};
use crate::support::{Client, Engine, TestApp, TestDatabase, header_auth};

const JSON_IN_TEXT: &str = "scaffolds.post.columns.tags = { form_ui = 'tags', delimiter = 'json' }";

const POSTS: &str = r#"
    CREATE TABLE post (id {id}, title varchar(20), tags json);
    CREATE TABLE reply (id {id}, post_id bigint, FOREIGN KEY (post_id) REFERENCES post (id));
    INSERT INTO post (title, tags) VALUES ('sea', '["sea", "food"]'), ('seal', '["seal"]'), ('fig', '["food"]');
    INSERT INTO reply (post_id) VALUES (2), (1), (3), (NULL)"#;

/// Returns the SQL for a table `post`, with a record for each document and a last one with NULL.
fn posts_sql(engine: Engine, column_type: &str, documents: &[&str]) -> String {
    let backslash = engine.sqlite_postgres_mysql([r"\", r"\", r"\\"]);
    let rows = documents
        .iter()
        .map(|document| format!("('{}')", document.replace('\'', "''").replace('\\', backslash)));
    let rows = Vec::from_iter(rows).join(", ");
    format!(
        "CREATE TABLE post (id {{id}}, tags {column_type}); INSERT INTO post (tags) VALUES {rows}, (NULL)"
    )
}

/// Asserts that each item is found in `column` of exactly the posts whose keys are given with it.
async fn assert_has(client: &Client, column: &str, cases: &[(&str, &str)]) {
    for (item, keys) in cases {
        let encoded = String::from_iter(form_urlencoded::byte_serialize(item.as_bytes()));
        assert_selects(client, "/post", &[(&format!("f[{column}][has]={encoded}"), keys)]).await;
    }
}

async fn error_for(client: &Client, query: &str) -> String {
    client.get(&format!("/post?{query}")).await.expect(400).text("[data-error]")
}

#[tokio::test]
async fn a_json_list_is_matched_by_its_own_items_exactly() {
    let documents = [
        r#"["a", "b"]"#,
        r#"["A"]"#,
        r#"["a"]"#,
        r#"["ab", "a ", "á"]"#,
        r#"[["a"], [5], {"a": "a"}, "z"]"#,
        r#"{"a": "a"}"#,
        r#""a""#,
        "5",
        "[5, 9007199254740993]",
        r#"["5", "true", "null"]"#,
        "[5.0, 1.50, 1e2, 9007199254740992]",
        "[true, null]",
        "[1, 0, false]",
        r#"["it's", "say \"hi\"", "x,y", "100%", "c:\\d"]"#,
        r#"["\u00e9", "\ud83d\ude00"]"#,
        r#"["é", "日本"]"#,
        "[]",
    ];
    let cases = [
        ("a", "1 3"),
        ("A", "2"),
        ("z", "5"),
        ("5", "9 10 11"),
        ("5.0", "9 11"),
        ("05", ""),
        ("1.5", "11"),
        ("100", "11"),
        ("1e2", "11"),
        ("1e-99999", "13"),
        ("9007199254740993", "9"),
        ("true", "10 12"),
        ("false", "13"),
        ("1", "13"),
        ("null", "10"),
        ("[5]", ""),
        ("it's", "14"),
        ("say \"hi\"", "14"),
        ("x,y", "14"),
        ("x", ""),
        ("100%", "14"),
        ("%", ""),
        ("_", ""),
        (r"c:\d", "14"),
        ("é", "15 16"),
        ("e", ""),
        ("😀", "15"),
        ("日本", "16"),
        ("", ""),
    ];
    for engine in Engine::each() {
        let mut column_types = vec![
            "json",
            engine.sqlite_postgres_mysql(["text", "text", "varchar(200) CHARACTER SET utf8mb4"]),
        ];
        if engine == Engine::Postgres {
            column_types.push("jsonb");
        }
        for column_type in column_types {
            let settings = if column_type.starts_with("json") { "" } else { JSON_IN_TEXT };
            let app = app_with(engine, &posts_sql(engine, column_type, &documents), settings).await;
            assert_has(&app, "tags", &cases).await;
        }
    }
}

#[tokio::test]
async fn malformed_json_does_not_match_or_fail() {
    let documents =
        [r#"["a"]"#, "", "a", r#"["a""#, r#"["a",]"#, r#"["a"] x"#, r#"[1[2], "a"]"#, "['a']"];
    for engine in Engine::each() {
        let app = app_with(engine, &posts_sql(engine, "text", &documents), JSON_IN_TEXT).await;
        assert_has(&app, "tags", &[("a", "1"), ("1", "")]).await;
    }
    let app = app_with(Engine::Sqlite, &posts_sql(Engine::Sqlite, "json", &documents), "").await;
    assert_has(&app, "tags", &[("a", "1")]).await;
}

#[tokio::test]
async fn a_nul_in_a_json_string_does_not_hide_the_other_items() {
    for engine in Engine::each() {
        let sql = posts_sql(engine, "json", &[r#"["b\u0000", "a"]"#, r#"["\\u0000"]"#]);
        assert_has(&*app_with(engine, &sql, "").await, "tags", &[("a", "1"), (r"\u0000", "2")])
            .await;
    }
}

#[tokio::test]
async fn an_array_is_matched_by_its_items_type() {
    let sql = r#"
        CREATE TYPE mood AS ENUM ('calm', 'wild');
        CREATE DOMAIN positive AS int CHECK (VALUE > 0);
        CREATE TABLE post (id {id}, tags varchar(9)[], sizes int[], days date[], moods mood[], ranks positive[], spots point[]);
        INSERT INTO post (tags, sizes, days, moods, ranks, spots) VALUES
            (ARRAY['a', 'it''s', 'x,y', '100%', 'c:\d', '"é"'], '{1,NULL}', '{2024-02-29}', '{calm}', '{1}', '{"(1,2)"}'),
            ('{A,ab,NULL}', '{{11,2},{3,4}}', '{}', '{calm,wild}', '{2}', '{}'),
            (NULL, NULL, NULL, NULL, NULL, NULL)"#;
    for engine in Engine::each().filter(|&engine| engine == Engine::Postgres) {
        let app = app_with(engine, sql, "").await;
        let texts = [
            ("a", "1"),
            ("A", "2"),
            ("it's", "1"),
            ("x,y", "1"),
            ("x", ""),
            ("100%", "1"),
            ("%", ""),
            (r"c:\d", "1"),
            ("\"é\"", "1"),
            ("NULL", ""),
            ("longer than nine", ""),
        ];
        assert_has(&app, "tags", &texts).await;
        assert_has(&app, "sizes", &[("1", "1"), ("3", "2")]).await;
        assert_has(&app, "days", &[("2024-02-29", "1")]).await;
        assert_has(&app, "moods", &[("calm", "1 2"), ("wild", "2")]).await;
        assert_has(&app, "ranks", &[("2", "2"), ("-1", "")]).await;
        assert_has(&app, "spots", &[("(1, 2)", "1")]).await;
        assert!(error_for(&app, "f[sizes][has]=x").await.contains("whole number"));
        assert!(error_for(&app, "f[days][has]=x").await.contains("real date"));
        assert!(error_for(&app, "f[moods][has]=x").await.contains("Choose from"));
    }
}

#[tokio::test]
async fn a_set_is_matched_by_its_members() {
    let sql = r"CREATE TABLE post (id {id}, tags set('a', 'ab', 'it''s', '100%', 'é') CHARACTER SET latin1);
        INSERT INTO post (tags) VALUES ('a,it''s'), ('ab,100%,é'), (''), (NULL)";
    let settings = "scaffolds.post.filters.tags = { operator = 'has', type = 'checkboxes' }";
    for engine in Engine::each().filter(|&engine| engine == Engine::Mysql) {
        let app = app_with(engine, sql, settings).await;
        assert_has(
            &app,
            "tags",
            &[("a", "1"), ("ab", "2"), ("it's", "1"), ("100%", "2"), ("é", "2")],
        )
        .await;
        for item in ["A", "a,ab", "b"] {
            assert!(error_for(&app, &format!("f[tags][has]={item}")).await.contains("Choose from"));
        }
        let boxes =
            app.open("/post").await.attributes("[type=checkbox][name='filter[tags]']", "value");
        assert_eq!(boxes, ["a", "ab", "it's", "100%", "é"]);
    }
}

#[tokio::test]
async fn it_works_in_paths_declared_filters_views_and_the_api() {
    let settings = "[scaffolds.post]
        filters.tags.operator = 'has'
        views.eaten.query = 'f[tags][has]=food'";
    for engine in Engine::each() {
        let db = TestDatabase::new(engine, POSTS).await;
        let state = State::connect(&db.url).await.unwrap();
        let app = TestApp::build(db, header_auth(), |builder| {
            builder.settings(settings.parse().unwrap()).state(state)
        })
        .await;
        assert_selects(
            &app,
            "/post",
            &[
                ("f[tags][has]=sea&f[tags][has]=food", "1"),
                ("filter[tags]=sea", "1"),
                ("filter[tags]=sea&filter[tags]=seal", "1 2"),
                ("view=eaten", "1 3"),
            ],
        )
        .await;
        assert_selects(
            &app,
            "/reply",
            &[("f[post_id.tags][has]=sea", "2"), ("f[post_id][not_view]=eaten", "1 4")],
        )
        .await;
        let saved = app.post("/post/-/views?f[tags][has]=seal", &[("label", "Seals")]).await;
        assert_eq!(app.follow_redirect(saved).await.record_keys(), ["2"]);
        assert_eq!(app.open("/-/api/post?f[tags][has]=food").await.json()["total"], 2);
        assert!(error_for(&app, "f[title][has]=sea").await.contains("cannot be filtered with"));
    }
}

#[tokio::test]
async fn the_builder_offers_it_after_the_usual_operators() {
    let form = "[data-panel=filter] form";
    for engine in Engine::each() {
        let app = app_with(engine, POSTS, "").await;
        let blank = app.open("/post/-/filter").await;
        let row = submit_get_form(&app, &blank, form, &[("rule[0.0][column]", &["tags"])]).await;
        let offered = row.attributes("[name$='[operator]'] option", "value");
        assert_eq!(offered.last().unwrap(), "has");
        assert_eq!(row.text("[name$='[operator]'] [selected]"), "contains");
        let applied = submit_get_form(
            &app,
            &row,
            form,
            &[
                ("rule[0.0][operator]", &["has"]),
                ("rule[0.0][value]", &["sea"]),
                ("do", &["apply"]),
            ],
        )
        .await;
        let list = app.follow_redirect(applied).await;
        assert_eq!(list.text("[data-chip]"), "Tags has the item sea");
        assert_eq!(list.record_keys(), ["1"]);
    }
}

#[tokio::test]
async fn a_hosts_operator_of_the_same_name_wins_on_every_column() {
    for engine in Engine::each() {
        let db = TestDatabase::new(engine, POSTS).await;
        let operator = Operator::for_text("is exactly", ":column = :value");
        let app =
            TestApp::build(db, header_auth(), |builder| builder.operator("has", operator)).await;
        let list = app.open("/post?f[title][has]=seal").await;
        assert_eq!(list.record_keys(), ["2"]);
        assert_eq!(list.text("[data-chip]"), "Title is exactly seal");
        assert!(error_for(&app, "f[tags][has]=sea").await.contains("cannot be filtered with"));
        for (column, count) in [("title", 1), ("tags", 0)] {
            let builder = app.open(&format!("/post/-/filter?f[{column}][contains]=a")).await;
            assert_eq!(builder.all("option[value=has]").len(), count, "{column}");
        }
    }
}
