//! Reading through the API: lists, cursors and response formats.

use serde_json::{Value, json};

use crate::awkward::awkward_app;
use crate::support::{Client, Engine, TestApp};

/// Follows a list's `next` links to the end, and returns all its records.
pub async fn fetch_all_records(client: &Client, url: &str) -> Vec<Value> {
    let mut records = Vec::new();
    let mut next = Some(url.to_owned());
    while let Some(url) = next {
        let page = client.open(&url).await.json();
        records.extend(page["records"].as_array().unwrap().clone());
        next = page["next"].as_str().map(String::from);
    }
    records
}

#[tokio::test]
async fn an_api_list_takes_the_same_parameters_and_nested_paths_as_the_screen() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let list = app
            .open("/-/api/member?q=member+1&f[city][eq]=Cork&sort=-name&per_page=2&columns=name")
            .await
            .json();
        assert_eq!(
            (&list["total"], &list["records"]),
            (&json!(5), &json!([{ "name": "Member 19" }, { "name": "Member 18" }]))
        );
        let nested = app.open("/-/api/book/2/nested/tag").await.json();
        assert_eq!(
            nested,
            json!({ "records": [{ "id": 2, "name": "food" }], "total": 1, "next": null, "next_cursor": null })
        );
        assert_eq!(
            app.open("/-/api/member/1").await.json(),
            json!({ "id": 1, "name": "Member 00", "city": "Leeds", "photo": null })
        );
        for (url, status) in [
            ("book/2/nested/tag/1", 404),
            ("book/x", 404),
            ("nothing", 404),
            ("book/1/edit", 404),
            ("book?sort=x", 400),
            ("book?cursor=a1,2", 400),
            ("member?columns=password_hash", 400),
        ] {
            let page = app.get(&format!("/-/api/{url}")).await.expect(status);
            assert_eq!(
                (page.header("content-type"), &page.json()["status"]),
                ("application/problem+json", &json!(status))
            );
        }
    }
}

#[tokio::test]
async fn cursors_give_each_record_once_in_every_order() {
    for engine in Engine::each() {
        let app = awkward_app(engine).await;
        let mut orders = 0;
        let description = app.open("/-/api/openapi.json").await.json();
        let paths = description["paths"].as_object().unwrap().keys();
        for path in paths.filter(|path| !path.contains('{')) {
            let links = app.open(path).await.attributes("th[data-column] a", "href");
            let columns = links.iter().filter_map(|url| Some(url.split_once("sort=")?.1));
            for (column, sign) in columns.flat_map(|column| [(column, ""), (column, "-")]) {
                let url = format!("/-/api{path}?sort={sign}{}", column.trim_start_matches('-'));
                let whole = fetch_all_records(&app, &format!("{url}&per_page=500")).await;
                let size = whole.len() / 6 + 1;
                let paged = fetch_all_records(&app, &format!("{url}&per_page={size}")).await;
                assert_eq!(paged, whole, "{url}");
                orders += 1;
            }
        }
        assert!(orders > 20, "only {orders} orders were tried");
    }
}

#[tokio::test]
async fn a_cursor_stays_valid_when_earlier_rows_are_deleted() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let first = app.open("/-/api/member?sort=-city&per_page=3").await.json();
        app.db.execute("DELETE FROM member WHERE id < 4").await;
        assert_eq!(app.open(first["next"].as_str().unwrap()).await.json()["records"][0]["id"], 4);
    }
}

#[tokio::test]
async fn reads_answer_in_the_accepted_format() {
    let lines = |json: &Value| Ok(format!("{}\n", json["name"]).into());
    let app = TestApp::library_with_builder(Engine::Sqlite, "", |builder| {
        builder.api_format("text/x-name", lines)
    })
    .await;
    app.db.execute("UPDATE tag SET name = 'no' WHERE id = 1; UPDATE tag SET name = '<a>' || char(13) WHERE id = 2").await;
    let read = async |accept, url| app.with_header("accept", accept).get(url).await;
    let xml = "<list><next null=\"true\"></next><next_cursor null=\"true\"></next_cursor><records>\
        <record><id>1</id><name>no</name></record><record><id>2</id><name>&lt;a&gt;&#13;</name></record></records><total>2</total></list>";
    assert!(read("application/xml", "/-/api/tag").await.body.ends_with(xml));
    assert_eq!(
        read("application/json;q=0.5, application/yaml", "/-/api/tag/1").await.body,
        "id: 1\nname: \"no\"\n"
    );
    assert_eq!(read("text/x-name", "/-/api/tag/1").await.body, "\"no\"\n");
    assert_eq!(
        read("text/html,application/xml;q=0.9,*/*;q=0.8", "/-/api/tag/1")
            .await
            .header("content-type"),
        "application/json"
    );
    read("image/png", "/-/api/tag/1").await.expect(406);
    let head = app.send("HEAD", "/-/api/tag/1", String::new()).await.expect(200);
    assert!(head.body.is_empty() && !head.header("etag").is_empty());
}

#[tokio::test]
async fn a_parameter_that_only_starts_like_a_known_one_is_refused() {
    let app = TestApp::library(Engine::Sqlite).await;
    for name in ["q[name]", "sort[]", "scope.active", "f", "filter", "filter.city", "param"] {
        let page = app.get(&format!("/-/api/member?{name}=x")).await.expect(400);
        assert!(page.body.contains("There is no parameter"), "{name}");
    }
}
