//! No change is there without its history, wherever the process stops.

use std::io::Write;
use std::net::TcpStream;

use putlog::State;
use sqlx::{Connection, SqliteConnection};

use super::{sets, undo_last};
use crate::support::{
    CompetingTransaction, Engine, LIBRARY, PutlogServer, TestApp, TestDatabase, header_auth,
    putlog_command, wait_until,
};

/// A state database apart from the served one.
async fn state(trigger: &str) -> TestDatabase {
    let state = TestDatabase::new(Engine::Sqlite, "PRAGMA journal_mode = WAL").await;
    State::connect(&state.url).await.unwrap();
    state.execute(trigger).await;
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

async fn restarted(db: TestDatabase, state: &TestDatabase) -> TestApp {
    let state = State::connect(&state.url).await.unwrap();
    TestApp::build(db, header_auth(), |builder| builder.state(state)).await
}

#[tokio::test]
async fn killed_after_the_commit_its_entry_is_confirmed_from_the_row_and_can_be_undone() {
    let hang = "CREATE TRIGGER hang BEFORE UPDATE ON putlog_change_sets BEGIN
        SELECT count(*) FROM (WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n); END";
    for engine in Engine::each() {
        let db = TestDatabase::new(engine, LIBRARY).await;
        let state = state(hang).await;
        let running = start_renaming(&db, &state);
        wait_until(async || db.row("SELECT name FROM tag WHERE id = 1").await == "ocean").await;
        drop(running);
        state.execute("DROP TRIGGER hang").await;

        let app = restarted(db, &state).await;
        assert!(
            app.open("/tag/1/history").await.has("[data-change-set]:not(:has([data-unconfirmed]))")
        );
        assert_eq!(state.rows("SELECT is_confirmed FROM putlog_change_sets").await, ["1"]);
        undo_last(&app).await.expect(303);
        assert_eq!(app.db.row("SELECT name FROM tag WHERE id = 1").await, "sea");
    }
}

#[tokio::test]
async fn killed_before_the_commit_it_shows_no_entry_unless_the_row_does_not_tell() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    let state = state("").await;
    // A reader keeps SQLite from committing.
    let mut reader = SqliteConnection::connect(&db.url).await.unwrap();
    sqlx::raw_sql("BEGIN; SELECT * FROM tag").execute(&mut reader).await.unwrap();
    let running = start_renaming(&db, &state);
    wait_until(async || state.rows("SELECT is_confirmed FROM putlog_change_sets").await == ["0"])
        .await;
    drop(running);
    reader.close().await.unwrap();

    let app = restarted(db, &state).await;
    assert_eq!(sets(&app).await, [""; 0]);
    assert_eq!(app.db.row("SELECT name FROM tag WHERE id = 1").await, "sea");

    // The same edit, made again, is not taken for proof of the first.
    app.post_record("/tag/1", &[("name", "ocean")]).await.expect(303);
    assert_eq!(sets(&app).await.len(), 1);

    state.execute("DELETE FROM putlog_change_sets WHERE is_confirmed = 1").await;
    app.db.execute("UPDATE tag SET name = 'lake' WHERE id = 1").await;
    assert!(app.open("/tag/1/history").await.has("[data-unconfirmed]"));
    undo_last(&app).await.expect(409);

    // An old set is removed, since its commit can no longer be under way.
    app.db.execute("UPDATE tag SET name = 'sea' WHERE id = 1").await;
    state
        .execute(
            "UPDATE putlog_change_sets SET id = '05' || substr(id, 3);
             UPDATE putlog_changes SET set_id = '05' || substr(set_id, 3)",
        )
        .await;
    assert_eq!(sets(&app).await, [""; 0]);
    assert_eq!(state.row("SELECT count(*) FROM putlog_change_sets").await, "0");
}

#[tokio::test]
async fn a_commit_that_a_reader_blocks_leaves_no_entry() {
    let engine = Engine::Sqlite.required();
    let state = state("").await;
    let app = restarted(TestDatabase::new(engine, LIBRARY).await, &state).await;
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
        let apart = state("").await;
        let state = State::connect(if is_shared { &db.url } else { &apart.url }).await.unwrap();
        let app = TestApp::build(db, header_auth(), |builder| builder.state(state)).await;
        let state = if is_shared { &app.db } else { &apart };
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
