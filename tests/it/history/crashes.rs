//! A change is never committed without its history, wherever the process is killed.

use std::io::Write;
use std::net::TcpStream;

use putlog::State;
use sqlx::{Connection, SqliteConnection};

use super::{change_set_ids, undo_last};
use crate::support::{
    CompetingTransaction, Engine, LIBRARY, PutlogServer, TestApp, TestDatabase, header_auth,
    putlog_command, wait_until,
};

/// Creates a state database apart from the served one, and runs `extra_sql` in it.
async fn separate_state_db(extra_sql: &str) -> TestDatabase {
    let state = TestDatabase::new(Engine::Sqlite, "PRAGMA journal_mode = WAL").await;
    State::connect(&state.url).await.unwrap();
    state.execute(extra_sql).await;
    state
}

/// Starts a server, and renames a tag without waiting for the answer.
fn start_renaming(db: &TestDatabase, state: &TestDatabase) -> (PutlogServer, TcpStream) {
    let server = PutlogServer::start(
        &mut putlog_command(
            db.folder.path(),
            &["serve", &db.url, "--no-auth", "--state", &state.url],
        ),
        "",
    );
    let mut stream = TcpStream::connect(server.url.authority()).unwrap();
    let head = "POST /tag/1 HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/x-www-form-urlencoded\r\nContent-Length: 18";
    write!(stream, "{head}\r\n\r\nrecord[name]=ocean").unwrap();
    (server, stream)
}

async fn restart_app(db: TestDatabase, state: &TestDatabase) -> TestApp {
    let state = State::connect(&state.url).await.unwrap();
    TestApp::build(db, header_auth(), |builder| builder.state(state)).await
}

#[tokio::test]
async fn after_a_kill_following_the_commit_the_entry_is_confirmed_from_the_row_and_can_be_undone() {
    let hang = "CREATE TRIGGER hang BEFORE UPDATE ON putlog_change_sets BEGIN
        SELECT count(*) FROM (WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n); END";
    for engine in Engine::each() {
        let db = TestDatabase::new(engine, LIBRARY).await;
        let state = separate_state_db(hang).await;
        let running = start_renaming(&db, &state);
        wait_until(async || db.row("SELECT name FROM tag WHERE id = 1").await == "ocean").await;
        drop(running);
        state.execute("DROP TRIGGER hang").await;

        let app = restart_app(db, &state).await;
        assert!(
            app.open("/tag/1/history").await.has("[data-change-set]:not(:has([data-unconfirmed]))")
        );
        assert_eq!(state.rows("SELECT is_confirmed FROM putlog_change_sets").await, ["1"]);
        undo_last(&app).await.expect(303);
        assert_eq!(app.db.row("SELECT name FROM tag WHERE id = 1").await, "sea");
    }
}

#[tokio::test]
async fn after_a_kill_before_the_commit_the_entry_shows_only_if_the_row_is_inconclusive() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    let state = separate_state_db("").await;
    // A reader keeps SQLite from committing.
    let mut reader = SqliteConnection::connect(&db.url).await.unwrap();
    sqlx::raw_sql("BEGIN; SELECT * FROM tag").execute(&mut reader).await.unwrap();
    let running = start_renaming(&db, &state);
    wait_until(async || state.rows("SELECT is_confirmed FROM putlog_change_sets").await == ["0"])
        .await;
    drop(running);
    reader.close().await.unwrap();

    let app = restart_app(db, &state).await;
    assert_eq!(change_set_ids(&app).await, [""; 0]);
    assert_eq!(app.db.row("SELECT name FROM tag WHERE id = 1").await, "sea");

    // Making the same edit again does not count as proof that the first one was committed.
    app.post_record("/tag/1", &[("name", "ocean")]).await.expect(303);
    assert_eq!(change_set_ids(&app).await.len(), 1);

    state.execute("DELETE FROM putlog_change_sets WHERE is_confirmed = 1").await;
    app.db.execute("UPDATE tag SET name = 'lake' WHERE id = 1").await;
    assert!(app.open("/tag/1/history").await.has("[data-unconfirmed]"));
    undo_last(&app).await.expect(409);

    // An old unconfirmed change set is deleted, since its commit can no longer be in progress. The
    // id holds the time, so changing it makes the set old.
    app.db.execute("UPDATE tag SET name = 'sea' WHERE id = 1").await;
    state
        .execute(
            "UPDATE putlog_change_sets SET id = '05' || substr(id, 3);
             UPDATE putlog_changes SET set_id = '05' || substr(set_id, 3)",
        )
        .await;
    assert_eq!(change_set_ids(&app).await, [""; 0]);
    assert_eq!(state.row("SELECT count(*) FROM putlog_change_sets").await, "0");
}

#[tokio::test]
async fn a_commit_that_a_reader_blocks_leaves_no_entry() {
    let engine = Engine::Sqlite.required();
    let state = separate_state_db("").await;
    let app = restart_app(TestDatabase::new(engine, LIBRARY).await, &state).await;
    let reader = CompetingTransaction::begin(&app.db, "SELECT * FROM tag").await;
    app.post_record("/tag/1", &[("name", "ocean")]).await.expect(503);
    drop(reader);
    assert_eq!(state.row("SELECT count(*) FROM putlog_change_sets").await, "0");
    assert_eq!(app.db.row("SELECT name FROM tag WHERE id = 1").await, "sea");
}

#[tokio::test]
async fn a_write_fails_where_its_history_cannot_be_written() {
    for (engine, is_shared) in Engine::each().flat_map(|engine| [(engine, true), (engine, false)]) {
        let db = TestDatabase::new(engine, LIBRARY).await;
        let separate = separate_state_db("").await;
        let state = State::connect(if is_shared { &db.url } else { &separate.url }).await.unwrap();
        let app = TestApp::build(db, header_auth(), |builder| builder.state(state)).await;
        let state = if is_shared { &app.db } else { &separate };
        state.execute("DROP TABLE putlog_changes").await;
        assert!(
            app.post_record("/tag/1", &[("name", "ocean")])
                .await
                .expect(503)
                .text("[data-error]")
                .contains("history")
        );
        assert_eq!(app.db.row("SELECT name FROM tag WHERE id = 1").await, "sea");
        assert_eq!(state.row("SELECT count(*) FROM putlog_change_sets").await, "0");
    }
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn a_commit_that_is_refused_leaves_no_entry() {
    let sql = "CREATE TABLE t (id int PRIMARY KEY, n int UNIQUE DEFERRABLE INITIALLY DEFERRED); INSERT INTO t VALUES (1, 1), (2, 2)";
    let engine = Engine::Postgres.required();
    let app = TestApp::new(engine, sql).await;
    app.post_record("/t/1", &[("n", "2")]).await.expect(422);
    assert!(!app.open("/-/activity").await.has("[data-change-set]"));
}
