//! No change is there without its history, wherever the process stops.

use std::io::Write;
use std::net::TcpStream;

use putlog::State;
use sqlx::{Connection, SqliteConnection};

use super::undo_last;
use crate::support::{Engine, LIBRARY, Scratch, Server, TestApp, by_header, putlog, until};

/// A state database apart from the served one.
async fn state(trigger: &str) -> Scratch {
    let state = Scratch::new(Engine::Sqlite, "PRAGMA journal_mode = WAL").await;
    State::connect(&state.url).await.unwrap();
    state.execute(trigger).await;
    state
}

/// Starts a server, and renames a tag without waiting for the answer.
fn start_renaming(db: &Scratch, state: &Scratch) -> (Server, TcpStream) {
    let server = Server::start(
        &mut putlog(db.folder.path(), &["serve", &db.url, "--no-auth", "--state", &state.url]),
        "",
    );
    let mut stream = TcpStream::connect(server.url.authority()).unwrap();
    let head = "POST /tag/1 HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/x-www-form-urlencoded\r\nContent-Length: 18";
    write!(stream, "{head}\r\n\r\nrecord[name]=ocean").unwrap();
    (server, stream)
}

async fn restarted(db: Scratch, state: &Scratch) -> TestApp {
    let state = State::connect(&state.url).await.unwrap();
    TestApp::build(db, by_header(), |builder| builder.state(state)).await
}

#[tokio::test]
async fn killed_after_the_commit_it_has_an_unconfirmed_entry_that_can_be_undone() {
    let hang = "CREATE TRIGGER hang BEFORE UPDATE ON putlog_change_sets BEGIN
        SELECT count(*) FROM (WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n); END";
    for engine in Engine::each() {
        let (db, state) = (Scratch::new(engine, LIBRARY).await, state(hang).await);
        let running = start_renaming(&db, &state);
        until(async || db.row("SELECT name FROM tag WHERE id = 1").await == "ocean").await;
        drop(running);
        state.execute("DROP TRIGGER hang").await;

        let app = restarted(db, &state).await;
        assert!(app.open("/tag/1/history").await.has("[data-unconfirmed]"));
        undo_last(&app).await.expect(303);
        assert_eq!(app.db.row("SELECT name FROM tag WHERE id = 1").await, "sea");
    }
}

#[tokio::test]
async fn killed_before_the_commit_it_has_an_unconfirmed_entry_and_no_change() {
    let (db, state) = (Scratch::new(Engine::Sqlite, LIBRARY).await, state("").await);
    // A reader keeps SQLite from committing.
    let mut reader = SqliteConnection::connect(&db.url).await.unwrap();
    sqlx::raw_sql("BEGIN; SELECT * FROM tag").execute(&mut reader).await.unwrap();
    let running = start_renaming(&db, &state);
    until(async || state.rows("SELECT is_confirmed FROM putlog_change_sets").await == ["0"]).await;
    drop(running);
    reader.close().await.unwrap();

    let app = restarted(db, &state).await;
    assert!(app.open("/tag/1/history").await.has("[data-unconfirmed]"));
    undo_last(&app).await.expect(409);
    assert_eq!(app.db.row("SELECT name FROM tag WHERE id = 1").await, "sea");
}

#[tokio::test]
async fn a_write_fails_where_its_history_cannot_be_written() {
    for (engine, is_shared) in Engine::each().flat_map(|engine| [(engine, true), (engine, false)]) {
        let (db, apart) = (Scratch::new(engine, LIBRARY).await, state("").await);
        let state = State::connect(if is_shared { &db.url } else { &apart.url }).await.unwrap();
        let app = TestApp::build(db, by_header(), |builder| builder.state(state)).await;
        let state = if is_shared { &app.db } else { &apart };
        state.execute("DROP TABLE putlog_changes").await;
        assert!(
            app.write("/tag/1", &[("name", "ocean")])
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
async fn a_commit_that_is_refused_leaves_no_entry() {
    let sql = "CREATE TABLE t (id int PRIMARY KEY, n int UNIQUE DEFERRABLE INITIALLY DEFERRED); INSERT INTO t VALUES (1, 1), (2, 2)";
    for engine in Engine::Postgres.only() {
        let app = TestApp::new(engine, sql).await;
        app.write("/t/1", &[("n", "2")]).await.expect(422);
        assert!(!app.open("/-/activity").await.has("[data-change-set]"));
    }
}
