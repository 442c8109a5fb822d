//! Writing through the API, with its validation errors and ETags.

use serde_json::json;

use crate::awkward::awkward_app;
use crate::support::{Engine, TestApp};

#[tokio::test]
async fn a_record_is_created_changed_replaced_and_deleted() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let stored =
            || app.db.row("SELECT title, author_id, format, pages, notes FROM book WHERE id = 4");
        let created = app
            .send_json(
                "POST",
                "/-/api/author/3/nested/book_author_id",
                json!({ "title": "Salt", "format": "audio", "notes": "" }),
            )
            .await
            .expect(201);
        assert_eq!(
            (created.header("location"), &created.json()["in_print"]),
            ("/-/api/author/3/nested/book_author_id/4", &json!(true))
        );
        assert_eq!(stored().await, "Salt|3|audio|NULL|");
        app.send_json(
            "PATCH",
            "/-/api/book/4",
            json!({ "notes": null, "format": "paper", "pages": 7 }),
        )
        .await
        .expect(200);
        assert_eq!(stored().await, "Salt|3|paper|7|NULL");
        app.send_json("PUT", "/-/api/book/4", json!({ "title": "Pepper", "author_id": 2 }))
            .await
            .expect(200);
        assert_eq!(stored().await, "Pepper|2|paper|NULL|NULL");
        assert_eq!(app.send("DELETE", "/-/api/book/4", String::new()).await.expect(204).body, "");
        app.send("DELETE", "/-/api/book/4", String::new()).await.expect(404);
        app.send("DELETE", "/-/api/book/2", String::new()).await.expect(409);
        assert_eq!(
            app.send("DELETE", "/-/api/book", String::new()).await.expect(405).header("allow"),
            "GET, HEAD, POST, OPTIONS"
        );
    }
}

#[tokio::test]
async fn each_refused_field_has_its_message() {
    for engine in Engine::each() {
        let app =
            TestApp::library_with_settings(engine, "scaffolds.book.form.exclude = ['price']").await;
        let before = app.db.rows("SELECT * FROM book ORDER BY id").await;
        for (method, url, body, fields) in [
            ("POST", "book", json!({ "pages": "x", "author_id": 99 }), "author_id pages title"),
            ("PUT", "book/1", json!({ "author_id": 1 }), "title"),
            ("PATCH", "book/1", json!({ "isbn": "222" }), "isbn"),
            ("PATCH", "book/1", json!({ "price": 1 }), "price"),
            ("PATCH", "book/1", json!({ "titel": "x", "notes": [1] }), "notes titel"),
            ("PATCH", "author/1/nested/book_author_id/1", json!({ "author_id": 2 }), "author_id"),
        ] {
            let problem =
                app.send_json(method, &format!("/-/api/{url}"), body).await.expect(422).json();
            assert_eq!(
                Vec::from_iter(problem["errors"].as_object().unwrap().keys().cloned()).join(" "),
                fields
            );
        }
        app.send_json("POST", "/-/api/book", json!([1])).await.expect(400);
        app.post("/-/api/book", &[("title", "x")]).await.expect(415);
        app.send_json("POST", "/-/api/book", json!({ "notes": "x".repeat(5 << 20) }))
            .await
            .expect(413);
        assert_eq!(app.db.rows("SELECT * FROM book ORDER BY id").await, before);
    }
}

#[tokio::test]
async fn etags_save_a_read_and_stop_a_lost_update() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let etag = app
            .with_header("accept", "application/xml")
            .open("/-/api/tag/1")
            .await
            .header("etag")
            .to_owned();
        app.with_header("accept", "application/xml")
            .with_header("if-none-match", &etag)
            .get("/-/api/tag/1")
            .await
            .expect(304);
        let conditional = app.with_header("if-match", &etag);
        let saved = conditional
            .send_json("PATCH", "/-/api/tag/1", json!({ "name": "ocean" }))
            .await
            .expect(200);
        conditional.send_json("PATCH", "/-/api/tag/1", json!({ "name": "lake" })).await.expect(412);
        conditional.send("DELETE", "/-/api/tag/1", String::new()).await.expect(412);
        assert_eq!(
            app.with_header("if-none-match", &etag).open("/-/api/tag/1").await.json()["name"],
            "ocean"
        );
        app.with_header("if-match", saved.header("etag"))
            .send("DELETE", "/-/api/tag/1", String::new())
            .await
            .expect(204);
    }
}

#[tokio::test]
async fn large_numbers_keep_every_digit_in_requests_and_responses() {
    for engine in Engine::each() {
        let app = TestApp::new(
            engine,
            "CREATE TABLE t (id bigint PRIMARY KEY, amount decimal(30, 10), picture {blob})",
        )
        .await;
        let amount = engine.sqlite_postgres_mysql([
            "0.1",
            "12345678901234567890.0123456789",
            "12345678901234567890.0123456789",
        ]);
        let picture = "AB".repeat(2000);
        let body =
            format!(r#"{{"id": 9007199254740993, "amount": {amount}, "picture": "0x{picture}"}}"#);
        let created = app
            .with_header("content-type", "application/json")
            .send("POST", "/-/api/t", body)
            .await
            .expect(201);
        assert_eq!(
            created.json(),
            json!({ "id": "9007199254740993", "amount": amount, "picture": format!("0x{picture}") })
        );
        assert_eq!(
            app.db.row("SELECT id, amount FROM t").await,
            format!("9007199254740993|{amount}")
        );
    }
}

#[tokio::test]
async fn putting_back_what_was_read_changes_nothing() {
    for engine in Engine::each() {
        let app = awkward_app(engine).await;
        let before = app.db.fingerprint().await;
        let mut count = 0;
        for path in app.open("/").await.attributes("a[data-scaffold]", "href") {
            let list = app.open(&path).await;
            for key in list.record_keys().iter().filter(|_| list.has("[data-action=edit][href]")) {
                let url = format!("/-/api{path}/{key}");
                app.send_json("PUT", &url, app.open(&url).await.json()).await.expect(200);
                count += 1;
            }
        }
        assert!(count > 10 && app.db.fingerprint().await == before);
    }
}
