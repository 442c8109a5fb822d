//! How the API identifies its caller, and what each caller may do.

use base64::Engine as _;
use base64::prelude::BASE64_STANDARD;
use putlog::User;
use serde_json::json;

use crate::support::{Client, Engine, TestApp};

const SETTINGS: &str = "
    [scaffolds.book]
    api.public = true
    access.anonymous = { where = 'id < 3', hide = ['price'] }
    access.writer = { can = ['read', 'update'], where = 'author_id = :user.author', only_if.update = 'id != 3' }
    [scaffolds.tag]
    actions = ['show']";

/// Returns the `Allow` header of the response to an OPTIONS request.
async fn allowed_methods(client: &Client, url: &str) -> String {
    client.send("OPTIONS", url, String::new()).await.expect(204).header("allow").into()
}

#[tokio::test]
async fn a_token_a_password_or_a_session_authenticates_the_caller() {
    for engine in Engine::each() {
        let (app, state) = TestApp::with_login(engine, "limits.failed_logins = 1").await;
        state.add_user(&User::new("ada", "admin"), "correct: horse").await.unwrap();
        let token = state.add_token("ada", "").await.unwrap();
        assert!(!app.db.row("SELECT * FROM putlog_tokens").await.contains(&token[16..]));
        let bearer = app.with_header("authorization", &format!("Bearer {token}"));
        let basic = |password| {
            app.with_header(
                "authorization",
                &format!("Basic {}", BASE64_STANDARD.encode(format!("ada:{password}"))),
            )
        };

        assert!(
            app.get("/-/api/tag")
                .await
                .expect(401)
                .header("www-authenticate")
                .starts_with("Bearer")
        );
        bearer.send_json("POST", "/-/api/tag", json!({ "name": "x" })).await.expect(201);
        bearer.get("/tag").await.expect(303);
        basic("correct: horse").open("/-/api/tag").await;
        let browser = app.new_session();
        browser.log_in("ada", "correct: horse").await.expect(303);
        browser.open("/-/api/tag").await;
        browser
            .with_header("origin", "https://evil.example")
            .send_json("POST", "/-/api/tag", json!({ "name": "y" }))
            .await
            .expect(403);
        basic("wrong").get("/-/api/tag").await.expect(401);
        basic("wrong").get("/-/api/tag").await.expect(429);

        state.update_user(&User::new("ada", "nobody")).await.unwrap();
        bearer.get("/-/api/tag").await.expect(403);
        state.revoke_token(&token).await.unwrap();
        bearer.get("/-/api/tag").await.expect(401);
        state.add_token("ada", "").await.unwrap();
        state.remove_user("ada").await.unwrap();
        assert_eq!(state.tokens().await.unwrap(), []);
    }
}

#[tokio::test]
async fn a_public_scaffold_is_read_only_and_exposes_no_other_scaffold() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        let anonymous = app.as_role("");
        for client in [&anonymous, &app.as_role("other")] {
            let list = client.open("/-/api/book").await.json();
            assert_eq!((&list["total"], list["records"][0].get("price")), (&json!(2), None));
        }
        for (url, status) in [
            ("book/3", 404),
            ("author", 401),
            ("book/1/nested/review", 403),
            ("book?f[author_id.last_name][eq]=Quill", 400),
            ("book?sort=price", 400),
        ] {
            anonymous.get(&format!("/-/api/{url}")).await.expect(status);
        }
        anonymous.get("/book").await.expect(401);
        anonymous.send_json("PATCH", "/-/api/book/1", json!({ "title": "x" })).await.expect(401);
        app.as_role("other")
            .send_json("PATCH", "/-/api/book/1", json!({ "title": "x" }))
            .await
            .expect(403);
        app.get("/-/api/tag").await.expect(403);
    }
}

#[tokio::test]
async fn options_and_the_openapi_document_list_what_the_caller_may_do() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        let anonymous = app.as_role("");
        let writer = app.as_role("writer");
        assert_eq!(
            allowed_methods(&app, "/-/api/book/1").await,
            "GET, HEAD, PUT, PATCH, DELETE, OPTIONS"
        );
        assert_eq!(allowed_methods(&anonymous, "/-/api/book/1").await, "GET, HEAD, OPTIONS");
        assert_eq!(allowed_methods(&writer, "/-/api/book").await, "GET, HEAD, OPTIONS");
        assert_eq!(
            allowed_methods(&writer, "/-/api/book/2").await,
            "GET, HEAD, PUT, PATCH, OPTIONS"
        );
        app.db.execute("UPDATE book SET author_id = 2 WHERE id = 3").await;
        assert_eq!(allowed_methods(&writer, "/-/api/book/3").await, "GET, HEAD, OPTIONS");

        for (client, expected, has_price) in
            [(&anonymous, "get parameters", false), (&writer, "get parameters patch put", true)]
        {
            let description = client.open("/-/api/openapi.json").await.json();
            let names = |json: &serde_json::Value| {
                Vec::from_iter(json.as_object().unwrap().keys().cloned()).join(" ")
            };
            assert_eq!(names(&description["paths"]), "/book /book/{key}");
            assert_eq!(names(&description["paths"]["/book/{key}"]), expected);
            assert_eq!(description.to_string().contains("price"), has_price);
        }
    }
}
