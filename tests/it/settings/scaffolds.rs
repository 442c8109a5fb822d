//! Which scaffolds are served, and how defaults, scaffold settings and action settings combine.

use putlog::config::Settings;

use crate::support::{Engine, TestApp, TestDatabase};

#[tokio::test]
async fn the_menu_has_the_chosen_scaffolds_in_their_groups() {
    let settings = r#"
        menu = [{ label = "Stock", scaffolds = ["tag", "book"] }]
        defaults.hidden = true
        scaffolds.book = { hidden = false, label = "Titles", singular_label = "Title" }
        scaffolds.tag.hidden = false
        scaffolds.loan.hidden = false
        scaffolds.member = { hidden = false, in_menu = false }"#;
    let app = TestApp::library_with_settings(Engine::Sqlite, settings).await;
    assert_eq!(
        app.open("/").await.texts("main h2, main a"),
        ["Stock", "Tags", "Titles", "Tables", "Loans"]
    );
    assert_eq!(app.open("/loan").await.value("member_id"), "Member 77");

    let books = app.open("/book").await;
    assert_eq!(
        (books.text("[data-action=new]"), books.value("author_id")),
        ("New title".into(), "1".into())
    );
    app.get("/author").await.expect(404);
}

#[tokio::test]
async fn a_table_can_have_several_scaffolds() {
    let settings = r#"
        scaffolds.member.hidden = true
        scaffolds.cork = { table = "member", where = "city = 'Cork'", list.columns = ["name"] }
        scaffolds.leeds = { table = "member", where = "city = 'Leeds'" }"#;
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, settings).await;
        let cork = app.open("/cork").await;
        assert_eq!(
            (cork.text("h1"), cork.total(), cork.column_names()),
            ("Cork".into(), 50, vec!["name".into()])
        );
        app.get("/leeds/78").await.expect(404);
        assert_eq!(app.open("/loan/1").await.href("[data-column=member_id] a"), "/cork/78");
    }
}

#[tokio::test]
async fn settings_layer_from_defaults_to_scaffold_to_action() {
    let settings = r#"
        [defaults]
        list = { per_page = 2, exclude = ["notes"], sort = "-published_on" }
        columns.name.label = "Called"
        empty_text = "n/a"

        [scaffolds.book]
        list = { exclude = ["isbn", "format", "pages", "price", "in_print"], add = ["tag"], sort = "title" }
        show.columns = ["title", "review"]
        form.columns = ["title", "author_id", "isbn"]
        create.exclude = ["isbn"]
        update.add = ["notes", "id"]

        [scaffolds.tag.list]
        per_page = 1
        empty_message = "No tags.""#;
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, settings).await;
        let books = app.open("/book").await;
        assert_eq!(
            books.column_names(),
            ["id", "title", "author_id", "editor_id", "published_on", "tag", "loan", "review"]
        );
        assert_eq!(
            (books.record_keys().len(), books.value("title"), books.value("editor_id")),
            (2, "100% Rye".into(), "n/a".into())
        );
        assert_eq!(books.href("th[aria-sort=ascending] a"), "/book?sort=-title");
        assert_eq!(app.open("/book/1").await.attributes("dd", "data-column"), ["title", "review"]);
        assert_eq!(app.open("/book/new").await.field_names(), ["title", "author_id"]);

        let edit = app.open("/book/1/edit").await;
        assert_eq!(edit.field_names(), ["title", "author_id", "isbn", "notes", "id"]);
        assert_eq!(edit.text("[data-field=id] output"), "1");

        let tags = app.open("/tag").await;
        assert_eq!(
            (tags.record_keys().len(), tags.text("th[data-column=name]")),
            (1, "Called".into())
        );
        app.db.execute("DELETE FROM book_tag; DELETE FROM tag").await;
        assert_eq!(app.open("/tag").await.text(".pl-empty"), "No tags.");
    }
}

#[tokio::test]
async fn the_builder_and_toml_fill_the_same_types() {
    let toml: Settings =
        "[scaffolds.book]\nlabel = 'Stock'\nscopes.long = 'pages > 100'".parse().unwrap();
    let mut by_hand = Settings::default();
    by_hand.scaffold("book").label = Some("Stock".into());
    by_hand.scaffold("book").scopes.insert("long".into(), "pages > 100".into());
    assert_eq!(toml.scaffolds, by_hand.scaffolds);

    let refine =
        |builder: putlog::Builder| builder.scaffold("book", |book| book.list.per_page = Some(1));
    let page =
        TestApp::library_with_builder(Engine::Sqlite, "scaffolds.book.label = 'Stock'", refine)
            .await
            .open("/book")
            .await;
    assert_eq!((page.text("h1"), page.record_keys().len()), ("Stock".into(), 1));
}

#[tokio::test]
async fn a_scaffold_offers_only_its_actions() {
    let app =
        TestApp::library_with_settings(Engine::Sqlite, "scaffolds.author.actions = ['create']")
            .await;
    let list = app.open("/author").await;
    assert_eq!(list.attributes("[data-action]", "data-action"), ["new"]);
    assert!(
        !list.has("[role=search]") && !app.open("/book/1").await.has("[data-column=author_id] a")
    );
    app.get("/author/1").await.expect(403);
    app.get("/author?q=a").await.expect(400);
    assert_eq!(
        app.post_record("/author", &[("first_name", "A"), ("last_name", "B")])
            .await
            .header("location"),
        "/author"
    );
}

#[tokio::test]
async fn a_key_gives_a_view_pages_and_makes_a_keyless_table_editable() {
    let sql = "CREATE TABLE rate (code varchar(3), n int); INSERT INTO rate VALUES ('EUR', 1), ('USD', 2), ('USD', 3);
        CREATE VIEW total AS SELECT code, sum(n) AS n FROM rate GROUP BY code";
    for engine in Engine::each() {
        let settings = "defaults.key = ['code']";
        let app = TestApp::with_settings(TestDatabase::new(engine, sql).await, settings).await;
        assert_eq!(app.open("/total/USD").await.value("n"), "5");
        app.post_record("/rate/EUR", &[("n", "7")]).await.expect(303);
        app.post_record("/rate/USD", &[("n", "7")]).await.expect(409);
        app.post_record("/rate", &[("code", "EUR")]).await.expect(422);
        assert_eq!(app.db.rows("SELECT n FROM rate ORDER BY n").await, ["2", "3", "7"]);
    }
}

#[tokio::test]
async fn limits_can_be_changed() {
    let app = TestApp::library_with_settings(
        Engine::Sqlite,
        "limits = { per_page = 1000, search_terms = 1, body_bytes = 20 }",
    )
    .await;
    app.open("/book?per_page=1000").await;
    app.get("/book?q=a+b").await.expect(400);
    app.post_record("/tag/1", &[("name", "over twenty bytes")]).await.expect(413);
}

#[tokio::test]
async fn an_infinite_number_in_the_settings_does_not_lose_a_scaffolds_defaults() {
    let settings = r#"
        defaults = { hidden = true, where = "id = 1" }
        [scaffolds.book]
        hidden = false
        action_links.look = { url = "https://example.com/", params.most = inf }"#;
    let app = TestApp::library_with_settings(Engine::Sqlite, settings).await;
    assert_eq!(app.open("/book").await.record_keys(), ["1"]);
}

#[test]
fn the_debug_output_of_settings_hides_secrets() {
    let settings = r#"
        database = "postgres://app:hunter2@db/shop"
        signing_key = "hunter2"
        uploads = { bucket = "scans", secret_access_key = "hunter2" }"#;
    let logged = format!("{:?}", settings.parse::<Settings>().unwrap());
    assert!(logged.contains("scans") && !logged.contains("hunter2"), "{logged}");
}
