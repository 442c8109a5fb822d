//! The database restarts, is locked, or runs out of disk space.

use std::cell::{Cell, RefCell};

use futures_util::future::join_all;
use putlog::State;
use sqlx::sqlite::SqlitePoolOptions;
use sqlx::{AssertSqlSafe, Connection, Executor, MySqlConnection, PgConnection, SqliteConnection};

use crate::support::{
    DedicatedServer, Engine, LIBRARY, TestApp, TestDatabase, header_auth, wait_until,
};

/// How many writes have been saved and refused so far.
struct WriteCounts {
    saved: usize,
    refused: usize,
}

/// Runs `fault` while three clients keep adding tags, and asserts that no acknowledged write is
/// lost. `fault` is given a function that returns the counts so far.
async fn run_under_load(app: &TestApp, fault: impl AsyncFnOnce(&dyn Fn() -> WriteCounts)) {
    let saved = &RefCell::new(Vec::new());
    let refused = &Cell::new(0);
    let is_over = &Cell::new(false);
    let writers = (0..3).map(async |writer| {
        for turn in (0..).take_while(|_| !is_over.get()) {
            let name = format!("{writer}-{turn}");
            let response = app.post_record("/tag", &[("name", &name)]).await;
            if response.status == 303 {
                saved.borrow_mut().push(name);
                continue;
            }
            let response = response.expect(503);
            assert!(
                response.text("[data-error]").contains("database") && response.body.contains(&name)
            );
            refused.set(refused.get() + 1);
        }
    });
    let counts = || WriteCounts { saved: saved.borrow().len(), refused: refused.get() };
    let scenario = async {
        wait_until(async || counts().saved > 3).await;
        fault(&counts).await;
        let before = counts().saved;
        wait_until(async || counts().saved > before + 3).await;
        is_over.set(true);
    };
    tokio::join!(join_all(writers), scenario);
    let stored = app.db.rows("SELECT name FROM tag").await;
    assert!(saved.take().iter().all(|name| stored.contains(name)));
    assert_eq!(app.open("/tag").await.total(), stored.len() as u64);
}

#[tokio::test]
#[ignore = "needs server"]
async fn a_restart_under_load_gives_503_and_then_recovers() {
    for engine in DedicatedServer::servers() {
        let mut server = DedicatedServer::new(engine).await;
        let app = TestApp::from_database(server.database(LIBRARY).await).await;
        run_under_load(&app, async |counts| {
            server.daemon.stop();
            let (list, health) = tokio::join!(app.get("/tag"), app.get("/-/health"));
            assert_eq!((list.status, health.status), (503, 503));
            wait_until(async || counts().refused > 0).await;
            server.start().await;
        })
        .await;
    }
}

#[tokio::test]
async fn a_lock_under_load_gives_503_and_then_recovers() {
    for engine in DedicatedServer::engines() {
        let server = DedicatedServer::new(engine).await;
        let app =
            TestApp::with_settings(server.database(LIBRARY).await, "limits.statement_seconds = 2")
                .await;
        run_under_load(&app, async |counts| {
            let _lock = lock_tag_table(&app.db).await;
            app.get("/tag").await.expect(503);
            wait_until(async || counts().refused > 0).await;
        })
        .await;
    }
}

/// Blocks all readers and writers of `tag` until the result is dropped.
async fn lock_tag_table(db: &TestDatabase) -> Box<dyn std::any::Any> {
    macro_rules! lock_with {
        ($connection:ty, $sql:literal) => {{
            let mut connection = <$connection>::connect(&db.url).await.unwrap();
            while connection.execute($sql).await.is_err() {}
            Box::new(connection)
        }};
    }
    match db.engine {
        Engine::Sqlite => lock_with!(SqliteConnection, "BEGIN EXCLUSIVE"),
        Engine::Postgres => lock_with!(PgConnection, "BEGIN; LOCK TABLE tag"),
        Engine::Mysql => lock_with!(MySqlConnection, "LOCK TABLES tag WRITE"),
    }
}

/// SQLite's `max_page_count` gives the same error as a full disk, without mounting a small one.
#[tokio::test]
async fn with_the_state_disk_full_nothing_is_saved_without_its_history() {
    for engine in DedicatedServer::engines() {
        let server = DedicatedServer::new(engine).await;
        let state_db = TestDatabase::new(Engine::Sqlite, "").await;
        let pool =
            SqlitePoolOptions::new().max_connections(1).connect(&state_db.url).await.unwrap();
        let state = State::new(pool.clone()).await.unwrap();
        let app = TestApp::build(server.database(LIBRARY).await, header_auth(), |builder| {
            builder.state(state)
        })
        .await;
        let set_max_pages = async |pages: u32| {
            pool.execute(AssertSqlSafe(format!("PRAGMA max_page_count = {pages}"))).await.unwrap()
        };

        set_max_pages(1).await;
        let notes = "Much to say. ".repeat(2000);
        let refused = app.fill_form("/book/2/edit", &[("notes", &notes)]).await.expect(503);
        assert!(refused.text("[data-error]").starts_with("Nothing was saved"));
        assert_eq!(app.db.row("SELECT notes FROM book WHERE id = 2").await, "");
        assert_eq!(app.open("/book").await.total(), 3);

        set_max_pages(1_000_000).await;
        app.submit(&refused.form()).await.expect(303);
        assert_eq!(app.db.row("SELECT notes FROM book WHERE id = 2").await, notes);
    }
}
