//! Searching through an index, and the indexes that `putlog check` recommends.

use putlog::{Auth, Putlog};

use crate::support::{
    Engine, TestApp, TestDatabase, putlog_command, run_command, setting_errors, statements_during,
};

const POSTS: &str = "
    CREATE TABLE writer (id {id}, name varchar(20));
    CREATE TABLE post (id {id}, title varchar(60), body text, writer_id bigint, rank_no int);
    INSERT INTO post (title, body) VALUES ('Harbour lights', 'The Münster ferry'), ('Light work', 'A \"50%\" cut'), ('Starlight', NULL)";

const SETTINGS: &str = "
    [scaffolds.post]
    list.sort = '-rank_no'
    search.columns = ['title', 'body']
    associations.writer_id = { belongs_to = 'writer' }
    access.guest = { can = ['read'], hide = ['body'] }
";

async fn recommended_index_sql(db: &TestDatabase, settings: &str) -> String {
    let builder = Putlog::builder(db.connect().await).auth(Auth::local_admin());
    builder.settings(settings.parse().unwrap()).check().await.unwrap().index_sql().into()
}

/// Returns the keys of the posts that a search finds, joined by spaces.
async fn search_keys(client: &crate::support::Client, search: &str) -> String {
    let query = form_urlencoded::Serializer::new(String::new()).append_pair("q", search).finish();
    client.open(&format!("/post?sort=id&{query}")).await.record_keys().join(" ")
}

/// Runs a script one statement at a time, since PostgreSQL accepts `CONCURRENTLY` only in a
/// statement that is sent alone.
async fn run_script(db: &TestDatabase, script: &str) {
    for statement in script.split(db.engine.sqlite_postgres_mysql(["\n\n", ";\n", ";\n"])) {
        db.execute(statement.trim()).await;
    }
}

#[tokio::test]
async fn check_prints_the_missing_indexes_and_runs_nothing() {
    for engine in Engine::each() {
        let db = TestDatabase::new(engine, POSTS).await;
        std::fs::write(db.folder.path().join("putlog.toml"), SETTINGS).unwrap();
        let check =
            || run_command(&mut putlog_command(db.folder.path(), &["check", &db.url]), "").unwrap();
        let script = check();
        let reasons = Vec::from_iter(script.lines().filter_map(|line| line.strip_prefix("-- ")));
        assert_eq!(reasons[1..3], ["A foreign key of post.", "The order of post."], "{script}");
        assert!(reasons.len() == 4 && reasons[3].starts_with("The search of post"), "{script}");
        assert_eq!(check(), script);
        run_script(&db, &script).await;
        assert_eq!(check(), "The settings fit the database.\n");
    }
}

#[tokio::test]
async fn sqlite_finds_a_reference_by_its_rare_trigrams() {
    let rows = "; WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 21000)
        INSERT INTO post (id, title) SELECT 10 + i, 'INV-' || (100000 + i) FROM n";
    let db = TestDatabase::new(Engine::Sqlite, &format!("{POSTS}{rows}")).await;
    run_script(&db, &recommended_index_sql(&db, SETTINGS).await).await;
    let app = TestApp::with_settings(db, SETTINGS).await;
    // INV-107777 has all the rare trigrams of the second search, but is too short to match it.
    for (search, keys) in [("inv-107777", "7787"), ("INV-1077777", ""), ("INV-light", "")] {
        assert_eq!(search_keys(&app, search).await, keys, "{search}");
    }
    assert!(
        search_keys(&app, "INV-1").await.starts_with("11 12 13"),
        "all its trigrams are common"
    );
}

#[tokio::test]
async fn a_trigram_index_finds_just_what_a_scan_does() {
    for engine in Engine::each().filter(|engine| *engine != Engine::Mysql) {
        let db = TestDatabase::new(engine, POSTS).await;
        run_script(&db, &recommended_index_sql(&db, SETTINGS).await).await;
        let app = TestApp::with_settings(db, SETTINGS).await;
        app.post_record("/post", &[("title", "Lamp")]).await.expect(303);
        app.post_record("/post/4", &[("title", "Lighthouse")]).await.expect(303);
        for (search, keys) in [
            ("LIGHT", "1 2 3 4"),
            ("lamp", ""),
            ("MÜNST light", "1"),
            ("munster", ""),
            ("50%\"", "2"),
            ("\"t wor\"", "2"),
            ("rk", "2"),
            ("3", "3"),
            ("NEAR(title:*", ""),
        ] {
            assert_eq!(search_keys(&app, search).await, keys, "{search}");
        }
        assert_eq!(search_keys(&app.as_role("guest"), "ferry").await, "");
        assert_eq!(
            app.open("/").await.attributes("[data-scaffold]", "data-scaffold"),
            ["post", "writer"]
        );

        let search = statements_during(app.open("/post?q=ferry")).await.remove(0);
        let plan = match engine {
            Engine::Sqlite => format!("EXPLAIN QUERY PLAN {search}"),
            _ => format!(
                "SET enable_seqscan = off; SET enable_indexscan = off; DROP INDEX post_rank_no_idx; PREPARE search AS {search}; EXPLAIN EXECUTE search ('%ferry%', '%ferry%', 26, 0)"
            ),
        };
        let plan = app.db.rows(&plan).await.join("\n");
        assert!(
            plan.contains(engine.sqlite_postgres_mysql([
                "SCAN post_search VIRTUAL",
                "BitmapOr",
                ""
            ])),
            "{plan}"
        );
        assert!(!plan.contains("SCAN post\n"), "{plan}");
    }
}

#[tokio::test]
async fn a_word_index_finds_the_starts_of_words_and_nothing_hidden() {
    for engine in Engine::each() {
        let db = TestDatabase::new(engine, POSTS).await;
        let settings = format!("{SETTINGS}search.matching = 'words'");
        assert!(
            setting_errors(&db, &settings).await[0].contains("`words` needs a full-text index")
        );
        let script = match engine {
            Engine::Postgres => "CREATE INDEX ON post USING gin (to_tsvector('english', title || ' ' || coalesce(body, '')))".into(),
            _ => recommended_index_sql(&db, SETTINGS).await.replace("trigram", "unicode61"),
        };
        run_script(&db, &script).await;
        let app = TestApp::with_settings(db, &settings).await;
        for (search, keys) in
            [("LIGHT", "1 2"), ("harb the ferry", "1"), ("50%", "2"), ("a&b|c:*'", ""), ("3", "3")]
        {
            assert_eq!(search_keys(&app, search).await, keys, "{search}");
        }
        assert_eq!(search_keys(&app.as_role("guest"), "ferry").await, "");
        assert_eq!(search_keys(&app.as_role("guest"), "harbour").await, "1");
    }
}

#[tokio::test]
async fn an_fts_table_with_no_triggers_to_update_it_is_not_used() {
    let stale =
        "; CREATE VIRTUAL TABLE stale USING fts5(title, body, content=post, tokenize=trigram)";
    let app = TestApp::new(Engine::Sqlite, &format!("{POSTS}{stale}")).await;
    assert_eq!(search_keys(&app, "ferry").await, "1");
}

#[tokio::test]
async fn the_advice_uses_no_name_that_is_taken_or_reserved() {
    let more = "; CREATE TABLE Post_Search (id int); CREATE TABLE player (id {id}, rank text)";
    let db = TestDatabase::new(Engine::Sqlite, &format!("{POSTS}{more}")).await;
    let script = recommended_index_sql(
        &db,
        &format!("{SETTINGS}[scaffolds.player]\nsearch.columns = ['rank']"),
    )
    .await;
    run_script(&db, &script).await;
    assert!(
        script.contains(r#"TABLE "post_search_index""#) && !script.contains("player"),
        "{script}"
    );
}
