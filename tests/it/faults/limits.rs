//! Each limit refuses at its default, names itself, and reads no more than it must.

use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use axum::Router;
use axum::body::{Body, Bytes, to_bytes};
use axum::http::Request;
use futures_util::{StreamExt, stream};
use putlog::User;
use tower::ServiceExt;

use crate::support::{Engine, Form, TestApp, statements_during};

const MIB: usize = 1 << 20;
const SETTINGS: &str = "scaffolds.member.columns.photo.form_ui = 'file'\nscaffolds.book.columns.review.form_ui = 'subform'";

/// Posts a body that never ends. Gives the answer, and how much had been taken by then.
async fn flood(router: Router, url: &str, (kind, start): (&str, String)) -> (u16, String, usize) {
    let taken = Arc::new(AtomicUsize::new(0));
    let piece = Bytes::from(vec![b'a'; 64 << 10]);
    let count = taken.clone();
    let pieces =
        stream::iter([Bytes::from(start)]).chain(stream::repeat(piece)).then(move |piece| {
            count.fetch_add(piece.len(), Ordering::Relaxed);
            // As from a socket, there is not always more to read.
            async {
                tokio::task::yield_now().await;
                Ok::<_, Infallible>(piece)
            }
        });
    let request = Request::post(url).header("content-type", kind).body(Body::from_stream(pieces));
    let (head, body) = router.oneshot(request.unwrap()).await.unwrap().into_parts();
    let text = String::from_utf8(to_bytes(body, usize::MAX).await.unwrap().into()).unwrap();
    (head.status.as_u16(), text, taken.load(Ordering::Relaxed))
}

fn part(disposition: &str) -> (&'static str, String) {
    (
        "multipart/form-data; boundary=edge",
        format!("--edge\r\nContent-Disposition: form-data; {disposition}\r\n\r\n"),
    )
}

#[tokio::test]
async fn a_body_that_never_ends_is_refused_at_its_limit() {
    let app = TestApp::library_with_settings(
        Engine::Sqlite,
        &format!("limits.import_bytes = {}\n{SETTINGS}", 32 * MIB),
    )
    .await;
    for (url, body, limit, named) in [
        (
            "/tag",
            ("application/x-www-form-urlencoded", "record[name]=".into()),
            4 * MIB,
            "4,194,304",
        ),
        ("/-/api/tag", ("application/json", r#"{"name": ""#.into()), 4 * MIB, "4,194,304"),
        ("/tag", part(r#"name="record[name]""#), 4 * MIB, "4,194,304"),
        ("/member/1", part(r#"name="upload[photo]"; filename="a.png""#), 25 * MIB, "26,214,400"),
        ("/tag/-/import", part(r#"name="file"; filename="a.csv""#), 32 * MIB, "33,554,432"),
    ] {
        let (status, text, taken) = flood(app.putlog.router(), url, body).await;
        assert!(status == 413 && text.contains(named), "{url}: {status} {text}");
        assert!(taken < limit + MIB, "{url} took {taken}");
    }
}

#[tokio::test]
async fn a_request_past_a_limit_is_refused_before_any_statement() {
    let app = TestApp::library_with_settings(Engine::Sqlite, SETTINGS).await;
    let rows =
        Vec::from_iter((0..1001).map(|row| format!("record[review][n{row}][body]=a"))).join("&");
    for (method, url, body, status, named) in [
        ("GET", "/tag?per_page=501".into(), String::new(), 400, "500"),
        ("GET", format!("/tag?q={}", "a+".repeat(21)), String::new(), 400, "20"),
        ("GET", format!("/tag?{}", "f[id][in]=1&".repeat(101)), String::new(), 400, "100"),
        ("GET", format!("/author?f[{}id][eq]=1", "mentor_id.".repeat(9)), String::new(), 400, "8"),
        ("POST", "/book/1".into(), rows, 413, "1,000"),
    ] {
        let refusal = async {
            let message = app.send(method, &url, body).await.expect(status).text("[data-error]");
            assert!(message.contains(named), "{url}: {message}");
        };
        assert_eq!(statements_during(refusal).await, [""; 0], "{url}");
    }
    let deep =
        format!("/author/3{}/nested/biography", "/nested/biography/3/nested/author_id/3".repeat(4));
    assert!(app.get(&deep).await.expect(400).text("[data-error]").contains("limit of 8"));
}

#[tokio::test]
async fn a_strangers_file_is_passed_over_and_their_fields_are_kept() {
    let settings = format!("limits.upload_bytes = 3\n{SETTINGS}");
    let (app, _) = TestApp::with_login(Engine::Sqlite, &settings).await;
    let form = Form { action: "/member/1".into(), fields: Vec::new() }.set("name", "Typed");
    let login = app.upload(&form, &[("photo", "a.png", b"four")]).await.expect(401);
    assert_eq!(login.attributes("[name='kept[record[name]]']", "value"), ["Typed"]);
}

#[tokio::test]
async fn no_more_of_a_strangers_upload_is_held_than_of_a_form() {
    let (app, _) = TestApp::with_login(Engine::Sqlite, SETTINGS).await;
    let no_parts = (part("").0, String::new());
    let (status, _, taken) = flood(app.putlog.router(), "/member/1", no_parts).await;
    assert!(status == 400 && taken < 5 * MIB, "{status} after {taken}");

    let file = part(r#"name="upload[photo]"; filename="a.png""#);
    let (status, _, taken) = flood(app.putlog.router(), "/member/1", file).await;
    assert!(status == 413 && taken > 25 * MIB, "{status} after {taken}");
}

#[tokio::test]
async fn an_upload_that_outlasts_its_session_saves_nothing() {
    let (app, state) = TestApp::with_login(Engine::Sqlite, SETTINGS).await;
    state.add_user(&User::new("ada", "admin"), "correct horse").await.unwrap();
    app.log_in("ada", "correct horse").await.expect(303);
    let (kind, start) = part(r#"name="record[name]""#);
    let late = stream::once(async move {
        state.remove_user("ada").await.unwrap();
        Ok::<_, Infallible>(start + "Late\r\n--edge--\r\n")
    });
    let client = app.with_header("content-type", kind);
    client.send_body("POST", "/member/1", Body::from_stream(late)).await.expect(401);
    assert_eq!(app.db.row("SELECT count(*) FROM member WHERE name = 'Late'").await, "0");
}
