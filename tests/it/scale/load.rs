//! Statements that are too slow, and too many requests at once.

use futures_util::StreamExt;
use futures_util::future::join_all;
use futures_util::stream::FuturesUnordered;

use super::{count_sleeping_statements, slow_condition};
use crate::support::{
    Client, DedicatedServer, Engine, LIBRARY, PutlogServer, TestApp, TestDatabase, wait_until,
};

fn slow_scopes(engine: Engine) -> String {
    format!("defaults.scopes.slow = \"{}\"\n", slow_condition(engine))
}

async fn wait_until_idle(client: &Client, db: &TestDatabase) {
    wait_until(async || client.metric("connections_busy").await == 0).await;
    wait_until(async || count_sleeping_statements(db).await.unwrap_or(0) == 0).await;
}

#[tokio::test]
async fn a_statement_past_the_limit_is_cancelled_and_its_write_undone() {
    for engine in Engine::each() {
        let sql = format!(
            "UPDATE tag SET name = CASE WHEN id = 1 THEN 'lost' WHEN {} THEN 'too' END",
            slow_condition(engine)
        );
        let link =
            format!(r#"scaffolds.tag.action_links.stall = {{ type = "member", sql = "{sql}" }}"#);
        let settings = format!("limits.statement_seconds = 1\n{}{link}", slow_scopes(engine));
        let app = TestApp::library_with_settings(engine, &settings).await;
        let refused = app.get("/tag?scope=slow").await.expect(503);
        assert!(refused.text("[data-error]").contains("the limit of 1 s"));
        app.post("/tag/1/actions/stall", &[]).await.expect(503);
        wait_until_idle(&app, &app.db).await;
        assert_eq!(app.open("/tag/1").await.value("name"), "sea");
    }
}

#[tokio::test]
async fn a_closed_connection_cancels_its_list_or_export() {
    for engine in Engine::each() {
        let db = TestDatabase::new(engine, LIBRARY).await;
        let settings = slow_scopes(engine) + "limits.statement_seconds = 600";
        std::fs::write(db.folder.path().join("putlog.toml"), settings).unwrap();
        let server = PutlogServer::serve(&db);
        let client = server.client();
        for url in ["/tag?scope=slow&q=sea", "/tag/-/export.csv?scope=slow"] {
            let is_running = async || {
                client.metric("connections_busy").await == 1
                    && count_sleeping_statements(&db).await != Some(0)
            };
            tokio::select! {
                page = client.get(url) => panic!("{}", page.status),
                () = wait_until(is_running) => {}
            }
            wait_until_idle(&client, &db).await;
        }
        assert_eq!(client.open("/tag").await.total(), 2);
    }
}

#[tokio::test]
async fn slow_searches_leave_room_for_other_work_and_do_not_queue_without_bound() {
    for engine in DedicatedServer::engines() {
        let server = DedicatedServer::new(engine).await;
        let db = server.database(LIBRARY).await;
        if engine == Engine::Sqlite {
            // Otherwise a reader keeps every writer waiting.
            db.execute("PRAGMA journal_mode = WAL").await;
        }
        let app = TestApp::with_settings(db, &slow_scopes(engine)).await;
        let mut flood = FuturesUnordered::from_iter((0..80).map(|_| app.get("/tag?scope=slow")));
        let refused = flood.next().await.unwrap().expect(503);
        assert_eq!(refused.header("retry-after"), "1");
        let others = async {
            wait_until(async || app.metric("connections_busy").await >= 5).await;
            assert_eq!(app.open("/tag").await.total(), 2);
            assert_eq!(app.open("/member?q=Leeds").await.total(), 50);
            app.post_record("/tag/1", &[("name", "ocean")]).await.expect(303);
        };
        tokio::select! {
            _ = flood.count() => panic!("the slow ones ended first"),
            () = others => {}
        }
        wait_until_idle(&app, &app.db).await;
    }
}

#[tokio::test]
async fn slow_statements_are_cancelled_to_make_room_when_the_pool_is_full() {
    for engine in DedicatedServer::engines() {
        let server = DedicatedServer::new(engine).await;
        let app =
            TestApp::with_settings(server.database(LIBRARY).await, &slow_scopes(engine)).await;
        let urls = ["/tag?scope=slow", "/book?scope=slow", "/member?scope=slow"].repeat(4);
        let flood = join_all(urls.iter().map(|url| app.get(url)));
        let quick = async {
            wait_until(async || app.metric("statements_cancelled_total").await > 0).await;
            assert_eq!(app.open("/tag/1").await.value("name"), "sea");
        };
        tokio::select! {
            _ = flood => panic!("the slow ones ended first"),
            () = quick => {}
        }
        wait_until_idle(&app, &app.db).await;
    }
}

#[tokio::test]
async fn a_request_past_the_limit_is_refused_and_keeps_its_form() {
    let settings = slow_scopes(Engine::Sqlite) + "limits.requests = 1";
    let app = TestApp::library_with_settings(Engine::Sqlite, &settings).await;
    let refused = tokio::select! {
        biased;
        _ = app.get("/tag?scope=slow") => panic!("the slow one ended first"),
        refused = app.post_record("/tag/1", &[("name", "ocean")]) => refused.expect(503),
    };
    assert!(refused.text("[data-error]").contains("more work than it can take"));
    app.submit(&refused.form()).await.expect(303);
    assert_eq!(app.db.row("SELECT name FROM tag WHERE id = 1").await, "ocean");
}
