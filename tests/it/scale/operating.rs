//! Running in production: logs, metrics and graceful shutdown.

use std::io::Write;
use std::net::TcpStream;

use putlog::User;
use serde_json::{Value, json};
use sqlx::{Connection, SqliteConnection};

use crate::support::{
    Engine, LIBRARY, PutlogServer, TestApp, TestDatabase, putlog_command, wait_until,
};

#[tokio::test]
async fn only_an_admin_can_read_the_metrics_and_a_token_is_enough() {
    let (app, state) = TestApp::with_login(Engine::Sqlite, "").await;
    let mut callers = Vec::new();
    for (name, role) in [("ada", "admin"), ("bo", "clerk")] {
        state.add_user(&User::new(name, role), "long enough").await.unwrap();
        let token = state.add_token(name, "").await.unwrap();
        callers.push(app.with_header("authorization", &format!("Bearer {token}")));
    }
    app.get("/-/metrics").await.expect(401);
    callers[1].get("/-/metrics").await.expect(403);
    app.send("BREW", "/tag", String::new()).await;
    for (name, value) in [
        (r#"requests_total{method="GET",status="403"}"#, 1),
        (r#"requests_total{method="other",status="401"}"#, 1),
        ("request_duration_seconds_count", 5),
        ("requests_in_flight", 1),
        ("connections_max", 10),
    ] {
        assert_eq!(callers[0].metric(name).await, value, "{name}");
    }
}

#[tokio::test]
async fn a_json_log_has_a_line_for_each_request_and_nothing_that_was_typed() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    let flags = ["serve", &db.url, "--no-auth", "--log-format", "json"];
    let server = PutlogServer::start(&mut putlog_command(db.folder.path(), &flags), "");
    server.client().open("/tag?q=private").await;
    let log = server.stop_and_read_log();
    let line: Value = serde_json::from_str(&log).unwrap();
    assert_eq!(
        ["level", "method", "path", "status", "user"].map(|name| line[name].clone()),
        [json!("INFO"), json!("GET"), json!("/tag"), json!(200), json!("admin")]
    );
    assert!(line["milliseconds"].is_f64() && !log.contains("private"), "{log}");
}

#[tokio::test]
async fn a_signal_to_stop_lets_a_write_in_flight_finish() {
    for signal in ["TERM", "INT"] {
        let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
        let mut server = PutlogServer::serve(&db);
        let client = server.client();
        let mut other_connection = SqliteConnection::connect(&db.url).await.unwrap();
        let lock = other_connection.begin_with("BEGIN IMMEDIATE").await.unwrap();
        let stopping = async {
            wait_until(async || client.metric("requests_in_flight").await == 2).await;
            server.signal(signal);
            wait_until(async || client.get("/-/health").await.status == 502).await;
            lock.rollback().await.unwrap();
        };
        let (saved, ()) =
            tokio::join!(client.post_record("/tag/1", &[("name", "ocean")]), stopping);
        saved.expect(303);
        assert!(server.wait());
        assert_eq!(db.row("SELECT name FROM tag WHERE id = 1").await, "ocean");
    }
}

#[tokio::test]
async fn a_stop_does_not_wait_for_ever_for_a_client_that_stalls() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    let mut server = PutlogServer::serve(&db);
    // A form's body is read before its request counts as in flight, and an API body after.
    let _stalled = ["POST /tag/1", "PATCH /-/api/tag/1"].map(|start| {
        let mut stream = TcpStream::connect(server.url.authority()).unwrap();
        let headers = "Host: localhost\r\nContent-Type: application/json\r\nContent-Length: 100";
        write!(stream, "{start} HTTP/1.1\r\n{headers}\r\n\r\n{{\"name\": \"half\"}}").unwrap();
        stream
    });
    let client = server.client();
    wait_until(async || client.metric("requests_in_flight").await == 2).await;
    server.signal("TERM");
    assert!(server.wait());
    assert!(server.stop_and_read_log().contains("no longer waiting for slow clients"));
    assert_eq!(db.row("SELECT count(*) FROM tag WHERE name = 'half'").await, "0");
}
