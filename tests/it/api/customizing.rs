//! Customizing an API resource through settings, hooks and the host's router.

use axum::Router;
use putlog::{Context, HookError, Hooks, Record};
use serde_json::{Value, json};

use crate::support::{Client, Engine, LIBRARY, TestApp, TestDatabase, setting_errors};

const SETTINGS: &str = "
    [scaffolds.book]
    action_links.archive.set.in_print = false
    action_links.rename = { form = ['title'], set.notes = 'Renamed' }
    [scaffolds.book.api]
    lookup = 'isbn'
    columns = ['isbn', 'title']
    exclude_params = ['_trace', 'price']
    invalid_status = 400
    replace = { delete = 'archive', put = 'rename' }";

/// Replaces each record's JSON, and the status of each error.
struct ApiHooks;

impl Hooks for ApiHooks {
    async fn api_record(
        &self,
        _: &mut Context<'_>,
        tag: &Record,
        json: &mut Value,
    ) -> Result<(), HookError> {
        *json = json!({ "tag": tag.get("name")?.text() });
        Ok(())
    }

    async fn api_problem(&self, _: &mut Context<'_>, problem: &mut Value) -> Result<(), HookError> {
        problem["status"] = 410.into();
        Ok(())
    }
}

#[tokio::test]
async fn settings_and_hooks_customize_a_resource() {
    for engine in Engine::each() {
        let app = TestApp::library_with_builder(engine, SETTINGS, |builder| {
            builder.hooks("tag", ApiHooks)
        })
        .await;
        assert_eq!(
            app.open("/-/api/book/111").await.json(),
            json!({ "isbn": "111", "title": "Tides" })
        );
        app.get("/-/api/book/1").await.expect(404);
        app.get("/-/api/book/.n").await.expect(404);
        app.get("/-/api/book?title=Tides").await.expect(400);
        let created = app
            .send_json(
                "POST",
                "/-/api/book",
                json!({ "title": "A", "author_id": 1, "isbn": "9/9", "price": 1, "_trace": 1 }),
            )
            .await;
        assert_eq!(created.expect(201).header("location"), "/-/api/book/9~2F9");
        assert_eq!(app.db.row("SELECT price FROM book WHERE id = 4").await, "NULL");
        app.send_json("POST", "/-/api/book", json!({})).await.expect(400);

        app.send("DELETE", "/-/api/book/111", String::new()).await.expect(204);
        assert_eq!(
            app.send_json("PUT", "/-/api/book/111", json!({ "title": "Ebb" }))
                .await
                .expect(200)
                .json()["title"],
            "Ebb"
        );
        assert!(
            app.send_json("PUT", "/-/api/book/111", json!({ "pages": 1 })).await.expect(400).json()
                ["errors"]["pages"]
                .is_string()
        );
        assert_eq!(
            app.db.row("SELECT title, notes FROM book WHERE id = 1 AND NOT in_print").await,
            "Ebb|Renamed"
        );

        assert_eq!(
            app.open("/-/api/book/222/nested/tag").await.json()["records"],
            json!([{ "tag": "food" }])
        );
        app.get("/-/api/tag/9").await.expect(410);
    }
}

#[tokio::test]
async fn a_host_mounts_one_resource_at_its_own_path() {
    let app = TestApp::library(Engine::Sqlite).await;
    let client = Client::new(
        Router::new().nest_service("/v1/labels", app.putlog.api_router("tag").unwrap()),
    );
    let created =
        client.send_json("POST", "/v1/labels", json!({ "name": "new" })).await.expect(201);
    assert_eq!(
        client.open(created.header("location")).await.json(),
        json!({ "id": 3, "name": "new" })
    );
    assert_eq!(
        client.open("/v1/labels?per_page=2").await.json()["next"],
        "/v1/labels?per_page=2&cursor=2.2"
    );
    assert!(app.putlog.api_router::<()>("tags").unwrap_err().to_string().contains("tag"));
}

#[tokio::test]
async fn invalid_api_settings_are_reported_at_startup() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    for (line, cause) in [
        ("api.lookup = 'title'", "unique index"),
        ("api.columns = ['review']", "no one value"),
        ("api.invalid_status = 200", "400 to 599"),
        ("api.replace.delete = 'archiv'", "archiv"),
        ("api.replace.put = 'edit'", "must have `set`"),
        ("api.public = true\nactions = []", "lacks `api`"),
        ("access.anonymous.can = ['read', 'delete']", "can only read"),
    ] {
        let errors = setting_errors(&db, &format!("[scaffolds.book]\n{line}")).await;
        assert!(errors.len() == 1 && errors[0].contains(cause), "{errors:?}");
    }
}
