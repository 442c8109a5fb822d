//! Each request limit is enforced at its default and named in the error, and no more of a body is
//! read than the limit needs.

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

/// The start of a request body that never ends.
struct EndlessBody {
    content_type: &'static str,
    prefix: String,
}

/// How the app answered an endless body.
struct FloodOutcome {
    status: u16,
    text: String,
    /// How much of the body the app had read when it answered.
    bytes_read: usize,
}

/// Posts a body that never ends, and returns once the app has answered.
async fn post_endless_body(router: Router, url: &str, body: EndlessBody) -> FloodOutcome {
    let bytes_read = Arc::new(AtomicUsize::new(0));
    let chunk = Bytes::from(vec![b'a'; 64 << 10]);
    let count = bytes_read.clone();
    let chunks =
        stream::iter([Bytes::from(body.prefix)]).chain(stream::repeat(chunk)).then(move |chunk| {
            count.fetch_add(chunk.len(), Ordering::Relaxed);
            // Yield between chunks, since a real socket does not always have more to read.
            async {
                tokio::task::yield_now().await;
                Ok::<_, Infallible>(chunk)
            }
        });
    let request = Request::post(url)
        .header("content-type", body.content_type)
        .body(Body::from_stream(chunks));
    let (head, body) = router.oneshot(request.unwrap()).await.unwrap().into_parts();
    let text = String::from_utf8(to_bytes(body, usize::MAX).await.unwrap().into()).unwrap();
    FloodOutcome {
        status: head.status.as_u16(),
        text,
        bytes_read: bytes_read.load(Ordering::Relaxed),
    }
}

/// Returns the start of a multipart body, up to the content of its first part.
fn multipart_body(disposition: &str) -> EndlessBody {
    EndlessBody {
        content_type: "multipart/form-data; boundary=edge",
        prefix: format!("--edge\r\nContent-Disposition: form-data; {disposition}\r\n\r\n"),
    }
}

#[tokio::test]
async fn a_body_that_never_ends_is_refused_at_its_limit() {
    let app = TestApp::library_with_settings(
        Engine::Sqlite,
        &format!("limits.import_bytes = {}\n{SETTINGS}", 32 * MIB),
    )
    .await;
    for (url, body, limit, expected_text) in [
        (
            "/tag",
            EndlessBody {
                content_type: "application/x-www-form-urlencoded",
                prefix: "record[name]=".into(),
            },
            4 * MIB,
            "4,194,304",
        ),
        (
            "/-/api/tag",
            EndlessBody { content_type: "application/json", prefix: r#"{"name": ""#.into() },
            4 * MIB,
            "4,194,304",
        ),
        ("/tag", multipart_body(r#"name="record[name]""#), 4 * MIB, "4,194,304"),
        (
            "/member/1",
            multipart_body(r#"name="upload[photo]"; filename="a.png""#),
            25 * MIB,
            "26,214,400",
        ),
        (
            "/tag/-/import",
            multipart_body(r#"name="file"; filename="a.csv""#),
            32 * MIB,
            "33,554,432",
        ),
    ] {
        let FloodOutcome { status, text, bytes_read } =
            post_endless_body(app.putlog.router(), url, body).await;
        assert!(status == 413 && text.contains(expected_text), "{url}: {status} {text}");
        assert!(bytes_read < limit + MIB, "{url} took {bytes_read}");
    }
}

#[tokio::test]
async fn a_request_past_a_limit_is_refused_before_any_statement() {
    let app = TestApp::library_with_settings(Engine::Sqlite, SETTINGS).await;
    let rows =
        Vec::from_iter((0..1001).map(|row| format!("record[review][n{row}][body]=a"))).join("&");
    for (method, url, body, status, expected_text) in [
        ("GET", "/tag?per_page=501".into(), String::new(), 400, "500"),
        ("GET", format!("/tag?q={}", "a+".repeat(21)), String::new(), 400, "20"),
        ("GET", format!("/tag?{}", "f[id][in]=1&".repeat(101)), String::new(), 400, "100"),
        ("GET", format!("/author?f[{}id][eq]=1", "mentor_id.".repeat(9)), String::new(), 400, "8"),
        ("POST", "/book/1".into(), rows, 413, "1,000"),
    ] {
        let refusal = async {
            let message = app.send(method, &url, body).await.expect(status).text("[data-error]");
            assert!(message.contains(expected_text), "{url}: {message}");
        };
        assert_eq!(statements_during(refusal).await, [""; 0], "{url}");
    }
    let deep =
        format!("/author/3{}/nested/biography", "/nested/biography/3/nested/author_id/3".repeat(4));
    assert!(app.get(&deep).await.expect(400).text("[data-error]").contains("limit of 8"));
}

#[tokio::test]
async fn an_anonymous_upload_drops_the_file_and_keeps_the_fields_for_after_the_login() {
    let settings = format!("limits.upload_bytes = 3\n{SETTINGS}");
    let (app, _) = TestApp::with_login(Engine::Sqlite, &settings).await;
    let form = Form { action: "/member/1".into(), fields: Vec::new() }.set("name", "Typed");
    let login = app.upload(&form, &[("photo", "a.png", b"four")]).await.expect(401);
    assert_eq!(login.attributes("[name='kept[record[name]]']", "value"), ["Typed"]);
}

#[tokio::test]
async fn an_anonymous_upload_buffers_no_more_than_a_form_does() {
    let (app, _) = TestApp::with_login(Engine::Sqlite, SETTINGS).await;
    let no_parts = EndlessBody { prefix: String::new(), ..multipart_body("") };
    let FloodOutcome { status, bytes_read, .. } =
        post_endless_body(app.putlog.router(), "/member/1", no_parts).await;
    assert!(status == 400 && bytes_read < 5 * MIB, "{status} after {bytes_read}");

    let file = multipart_body(r#"name="upload[photo]"; filename="a.png""#);
    let FloodOutcome { status, bytes_read, .. } =
        post_endless_body(app.putlog.router(), "/member/1", file).await;
    assert!(status == 413 && bytes_read > 25 * MIB, "{status} after {bytes_read}");
}

#[tokio::test]
async fn an_upload_that_outlasts_its_session_saves_nothing() {
    let (app, state) = TestApp::with_login(Engine::Sqlite, SETTINGS).await;
    state.add_user(&User::new("ada", "admin"), "correct horse").await.unwrap();
    app.log_in("ada", "correct horse").await.expect(303);
    let EndlessBody { content_type, prefix } = multipart_body(r#"name="record[name]""#);
    let late = stream::once(async move {
        state.remove_user("ada").await.unwrap();
        Ok::<_, Infallible>(prefix + "Late\r\n--edge--\r\n")
    });
    let client = app.with_header("content-type", content_type);
    client.send_body("POST", "/member/1", Body::from_stream(late)).await.expect(401);
    assert_eq!(app.db.row("SELECT count(*) FROM member WHERE name = 'Late'").await, "0");
}
