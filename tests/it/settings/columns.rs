//! Column settings: labels, defaults, secrets and virtual columns.

use putlog::Builder;

use crate::support::{Engine, TestApp, TestDatabase};

#[tokio::test]
async fn a_field_has_its_label_description_placeholder_and_default() {
    let settings = r#"
        [scaffolds.book.columns]
        title = { label = "Name", description = "As on the cover.", placeholder = "A <title>" }
        author_id.default = "{{ user.author }}"
        notes.default = "By {{ user.name }}{{ user.nickname }}"
        pages.default = 100
        published_on.default = "now"

        [scaffolds.book.create]
        exclude = ["notes"]"#;
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, settings).await;
        let page = app.open("/book/new").await;
        assert_eq!(page.texts("[data-field=title] > :not(input)"), ["Name", "As on the cover."]);
        assert_eq!(page.attributes("[data-field=title] input", "placeholder"), ["A <title>"]);
        assert_eq!((page.form().value("author_id"), page.form().value("pages")), ("2", "100"));

        app.submit(&page.form().set("title", "Form").set("pages", "")).await.expect(303);
        app.post_record("/book", &[("title", "Script"), ("notes", "not in the form")])
            .await
            .expect(303);
        let stored = "SELECT author_id, pages, notes FROM book WHERE published_on > '2025-01-01' ORDER BY id";
        assert_eq!(app.db.rows(stored).await, ["2|NULL|By ada", "2|100|By ada"]);
    }
}

#[tokio::test]
async fn a_record_label_is_used_wherever_the_record_is_named() {
    for engine in Engine::each() {
        let label = r#"scaffolds.author.record_label = "{{ last_name | upper }}, {{ record['first_name'] }}{{ mentor_id }}""#;
        let app = TestApp::library_with_settings(engine, label).await;
        assert_eq!(
            app.open("/book?sort=author_id").await.column("author_id"),
            ["MARSH, Abel1", "QUILL, Zora", "QUILL, Zora"]
        );
        assert_eq!(app.open("/author/1").await.text("h1"), "QUILL, Zora");
        assert_eq!(
            app.open("/book/-/options/author_id?q=mina").await.texts("[role=option]"),
            ["STONE, Mina1"]
        );
    }
}

#[tokio::test]
async fn virtual_columns_come_from_sql_jinja_and_closures() {
    let settings = r#"
        [scaffolds.book]
        search.add = ["shout"]
        columns.reviews.sql = "(SELECT count(*) FROM review WHERE book_id = book.id)"
        columns.shout.sql = "upper(replace(title, 'e', 'qq')) -- a comment"
        columns.dear.value = "'yes' if price and price > 10 and reviews else 'no'"
        columns.sheets.value = "pages // 2"
        columns.initial.label = "First letter""#;
    let add_column = |builder: Builder| {
        builder.column("book", "initial", |book| Ok(book.get("title")?.text()[..1].into()))
    };
    for engine in Engine::each() {
        let app = TestApp::library_with_builder(engine, settings, add_column).await;
        let list = app.open("/book?sort=-reviews").await;
        assert_eq!(list.column("reviews"), ["2", "1", "0"]);
        assert_eq!(list.column("dear"), ["yes", "no", "no"]);
        assert_eq!(list.column("sheets"), ["160", "-", "45"]);
        assert_eq!(
            (list.column("initial").join(""), list.text("th[data-column=initial]")),
            ("Ts1".into(), "First letter".into())
        );
        assert_eq!(app.open("/book?q=ryqq").await.record_keys(), ["2"]);
        assert_eq!(app.open("/book?f[reviews][gte]=1").await.record_keys(), ["1", "3"]);
        app.get("/book?sort=dear").await.expect(400);

        assert!(!app.open("/book/1/edit").await.has("[data-field=reviews]"));
        let saved = app
            .htmx()
            .post_record("/book/1", &[("title", "Ebbe"), ("shout", "x"), ("dear", "x")])
            .await;
        assert_eq!(saved.value("shout"), "EBBQQ");
    }
}

#[tokio::test]
async fn search_reaches_through_associations() {
    let settings = "scaffolds.book.search.columns = ['author_id.mentor_id.last_name', 'editor_id', 'tag.name', 'review.body']";
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, settings).await;
        for (term, keys) in
            [("quill", "2"), ("abel", "1"), ("food", "1 2"), ("e", "1 3"), ("tides", "")]
        {
            assert_eq!(
                app.open(&format!("/book?q={term}")).await.record_keys().join(" "),
                keys,
                "{term}"
            );
        }
    }
}

#[tokio::test]
async fn secret_can_be_set_or_unset_and_spreads_to_derived_columns() {
    let settings = r#"
        scaffolds.book.columns = { isbn.secret = true, a.sql = "lower(isbn)", b.value = "isbn", c = { value = "isbn is none", secret = false } }
        scaffolds.member.columns.password_hash.secret = false"#;
    let app = TestApp::library_with_settings(Engine::Sqlite, settings).await;
    let book = app.open("/book/1").await;
    assert_eq!(
        ["isbn", "a", "b", "c"].map(|column| book.value(column)),
        ["••••••••", "••••••••", "••••••••", "0"]
    );
    assert_eq!(app.open("/member/1").await.value("password_hash"), "hunter2-hash");
}

#[tokio::test]
async fn created_at_and_updated_at_are_set_automatically() {
    let sql = "CREATE TABLE note (id {id}, body text, created_at {datetime} NOT NULL, updated_at {datetime} NOT NULL);
        INSERT INTO note (body, created_at, updated_at) VALUES ('old', '2001-01-01 00:00:00', '2001-01-01 00:00:00')";
    let recent = "SELECT CASE WHEN created_at > '2025-01-01' THEN 'c' ELSE '' END, CASE WHEN updated_at > '2025-01-01' THEN 'u' ELSE '' END FROM note ORDER BY id";
    for engine in Engine::each() {
        let settings = "scaffolds.manual = { table = 'note', timestamps = false }";
        let app = TestApp::with_settings(TestDatabase::new(engine, sql).await, settings).await;
        assert_eq!(app.open("/note/new").await.field_names(), ["body"]);
        app.fill_form("/note/new", &[("body", "new")]).await.expect(303);
        app.fill_form("/note/1/edit", &[]).await.expect(303);
        app.fill_form("/manual/1/edit", &[("body", "by hand")]).await.expect(303);
        assert_eq!(app.db.rows(recent).await, ["|", "c|u"]);
        app.fill_form("/note/1/edit", &[("body", "changed")]).await.expect(303);
        assert_eq!(app.db.rows(recent).await, ["|u", "c|u"]);
    }
}
