//! Columns that are hidden from a role, or read-only for it.

use putlog::Builder;

use crate::support::{Engine, TestApp};

const SETTINGS: &str = r#"
    [defaults.access]
    rep.can = ["read", "create", "update", "delete"]

    [scaffolds.author]
    list = { sort = "last_name", default_query = "f[last_name][starts]=M" }
    scopes.quills = "last_name = 'Quill'"
    columns.loud.sql = "upper(last_name)"
    columns.louder.value = "loud ~ '!'"
    access.rep.hide = ["last_name"]

    [scaffolds.book]
    search.add = ["author_id.last_name", "author_id", "editor_id.first_name"]
    form.exclude = ["price"]
    access.rep = { hide = ["editor_id", "tag"], readonly = ["isbn"] }"#;

async fn app_with_rep(engine: Engine) -> TestApp {
    let add_column = |builder: Builder| {
        builder.column("author", "copy", |author| Ok(author.get("last_name")?.clone()))
    };
    TestApp::library_with_builder(engine, SETTINGS, add_column).await
}

#[tokio::test]
async fn a_hidden_column_is_on_no_page_in_any_form() {
    for engine in Engine::each() {
        let app = app_with_rep(engine).await;
        let rep = app.as_role("rep");
        for url in [
            "/author",
            "/author/2",
            "/author/2/edit",
            "/author/2/delete",
            "/book",
            "/book/2",
            "/book/2/edit",
            "/book/-/options/author_id",
        ] {
            assert!(app.open(url).await.body.contains("Marsh"), "{url}");
            let body = rep.open(url).await.body.to_lowercase();
            assert!(
                !body.contains("marsh") && !body.contains("last_name") && !body.contains("quills"),
                "{url}"
            );
        }
        assert_eq!(rep.open("/book/2").await.value("author_id"), "Author 2");
    }
}

#[tokio::test]
async fn a_hidden_column_cannot_be_searched_sorted_or_filtered_by() {
    for engine in Engine::each() {
        let app = app_with_rep(engine).await;
        let rep = app.as_role("rep");
        for query in [
            "sort=last_name",
            "sort=loud",
            "f[last_name][starts]=M",
            "f[loud][starts]=M",
            "scope=quills",
        ] {
            app.open(&format!("/author?{query}")).await;
            rep.get(&format!("/author?{query}")).await.expect(400);
        }
        for url in ["/author?q=marsh", "/book?q=marsh", "/book?q=abel"] {
            assert_eq!(rep.open(url).await.total(), 0, "{url}");
        }
        assert!(!rep.open("/book/-/options/author_id?q=marsh").await.has("[role=option]"));
        assert_eq!(rep.open("/author").await.record_keys(), ["1", "2", "3"]);
        assert_eq!(rep.open("/book?sort=author_id").await.record_keys(), ["1", "3", "2"]);
    }
}

#[tokio::test]
async fn a_hidden_association_cannot_be_reached_from_either_end() {
    for engine in Engine::each() {
        let app = app_with_rep(engine).await;
        let rep = app.as_role("rep");
        assert!(!rep.open("/book/1").await.has("[data-column=editor_id], [data-column=tag]"));
        assert!(!rep.open("/author/2").await.has("[data-column=book_editor_id]"));
        assert!(!rep.open("/author/2/delete").await.body.contains("Tides"));
        rep.get("/book/-/options/editor_id").await.expect(404);
        rep.post("/book/1/fields/editor_id", &[]).await.expect(404);
    }
}

#[tokio::test]
async fn only_the_fields_of_the_form_are_written() {
    for engine in Engine::each() {
        let app = app_with_rep(engine).await;
        let rep = app.as_role("rep");
        let form = rep.open("/book/1/edit").await;
        assert!(
            form.text("[data-field=isbn] output") == "111" && !form.has("[name='record[isbn]']")
        );

        let values = [
            ("title", "Ebb"),
            ("author_id", "3"),
            ("isbn", "9"),
            ("editor_id", "3"),
            ("price", "1"),
            ("review", "7"),
        ];
        rep.post_record("/book/1", &values).await.expect(303);
        rep.post_record(
            "/book",
            &values.map(|(column, value)| (column, if column == "title" { "New" } else { value })),
        )
        .await
        .expect(303);
        let stored = "SELECT id, isbn, editor_id FROM book WHERE author_id = 3 AND (price IS NULL OR price > 1) ORDER BY id";
        assert_eq!(app.db.rows(stored).await, ["1|111|2", "4|NULL|NULL"]);
        assert!(
            !rep.post_record("/author", &[("first_name", "A"), ("last_name", "B")])
                .await
                .expect(422)
                .body
                .contains("Last name")
        );
    }
}

#[tokio::test]
async fn a_filter_in_the_url_cannot_set_a_column_that_is_read_only() {
    let settings = "[scaffolds.member.access.clerk]\ncan = ['read', 'create']\nreadonly = ['city']";
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, settings).await;
        app.as_role("clerk")
            .post_record("/member?f[city][eq]=Cork", &[("name", "New")])
            .await
            .expect(303);
        assert_eq!(app.db.row("SELECT count(city) FROM member WHERE name = 'New'").await, "0");
    }
}
