//! Template overrides and themes.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::support::{Engine, LIBRARY, TestApp, TestDatabase, setting_errors};

fn write_file(folder: &Path, name: &str, text: &str) {
    fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
    fs::write(folder.join(name), text).unwrap();
}

/// Creates a folder with these files, and returns it with the settings that point at it.
fn template_folder(files: &[(&str, &str)]) -> (TempDir, String) {
    let folder = TempDir::new().unwrap();
    files.iter().for_each(|(name, text)| write_file(folder.path(), name, text));
    let settings =
        format!("state = 'sqlite::memory:'\ntemplates = '{}'\n", folder.path().display());
    (folder, settings)
}

#[tokio::test]
async fn an_override_is_for_the_app_a_scaffold_or_a_column() {
    let (_folder, settings) = template_folder(&[
        (
            "list/record.html",
            r#"{% extends "builtin/list/record.html" %}{% block class %}app{% endblock %}"#,
        ),
        (
            "scaffolds/book/list/record.html",
            r#"{% extends "app/list/record.html" %}{% block class %}{{ super() }} p{{ record.values.pages }}{% endblock %}"#,
        ),
        (
            "scaffolds/tag/list/record.html",
            r#"{% extends "builtin/list/record.html" %}{% set row_class = "tag" %}"#,
        ),
        ("scaffolds/book/columns/title/cell.html", "<em>{{ cell.text }}</em>"),
        (
            "scaffolds/book/columns/isbn/field.html",
            r#"<input name="record[isbn]" value="{{ field.value }}" class="own">"#,
        ),
    ]);
    let app = TestApp::library_with_settings(Engine::Sqlite, &settings).await;
    let classes = async |url| app.open(url).await.attributes("tr[data-record]", "class");
    assert_eq!(classes("/loan").await, ["app"]);
    assert_eq!(classes("/book").await, ["app p320", "app p90", "app p"]);
    assert_eq!(classes("/tag").await, ["tag", "tag"]);

    let saved = app.htmx().fill_form("/book/1/edit", &[("title", "<b>")]).await;
    assert_eq!(saved.text("td[data-column=title] em"), "<b>");
    assert_eq!(app.open("/book/2").await.text("dd[data-column=title] em"), "100% Rye");

    // The override knows nothing of conflicts, and still must not undo someone else's change.
    let page = app.open("/book/1/edit").await;
    assert!(page.has("[data-field=isbn] .own"));
    app.post_record("/book/1", &[("isbn", "999")]).await.expect(303);
    app.submit(&page.form().set("pages", "1")).await.expect(303);
    assert_eq!(app.db.row("SELECT isbn FROM book WHERE id = 1").await, "999");
}

#[tokio::test]
async fn a_form_changes_by_one_variable_or_block() {
    let (_folder, settings) = template_folder(&[
        (
            "scaffolds/tag/form/base.html",
            r#"{% extends "builtin/form/base.html" %}
            {% set headline = "Name it" %}{% set submit_text = "Go" %}{% set cancel_link = false %}
            {% block footer %}{{ super() }}{% include "small_print.html" %}{% endblock %}"#,
        ),
        ("small_print.html", "<small>{{ user.name }}</small>"),
        (
            "list/calculations.html",
            r#"{% extends "builtin/list/calculations.html" %}{% block rows %}<tr><td>{{ footer.total }}</td></tr>{% endblock %}"#,
        ),
    ]);
    let app = TestApp::library_with_settings(Engine::Sqlite, &settings).await;
    assert_eq!(
        app.open("/tag/new").await.texts("h1, [data-action], small"),
        ["Name it", "Go", "ada"]
    );
    assert_eq!(
        app.open("/book/new").await.texts("h1, [data-action], small"),
        ["New book", "Create", "Cancel"]
    );
    assert_eq!(app.open("/book").await.text("tfoot td"), "3");
}

#[tokio::test]
async fn helpers_escape_by_default_and_templates_get_no_hidden_value() {
    let cell = r#"{{ link_to(cell.text, url_for("edit", record, q=cell.text), data_note=cell.text, hidden=false) }}
        {{ tag("b", tag("i", cell.text), title=cell.text) }}
        {{ link_to("Author", url_for("show", record.values.author_id, scaffold="author"), class="author") }}
        {{ link_to("Site", record.values.notes, class="site") }} {{ record }}"#;
    let (_folder, settings) = template_folder(&[("scaffolds/book/columns/title/cell.html", cell)]);
    let hide = "scaffolds.book = { columns.isbn.secret = true, access.rep = { can = ['read'], hide = ['published_on'] } }";
    let app = TestApp::library_with_settings(Engine::Sqlite, &(settings + hide)).await;
    let evil = "\"><script>x</script>";
    app.post_record(
        "/book/1",
        &[("title", evil), ("notes", " java\tscript:alert(1)"), ("isbn", "s3cret")],
    )
    .await
    .expect(303);

    let page = app.as_role("rep").open("/book/1/row").await;
    assert!(!page.has("main script, a[hidden], a.site[href]"));
    assert_eq!(
        [
            page.text("b > i"),
            page.attributes("b", "title").remove(0),
            page.attributes("a", "data-note").remove(0)
        ],
        [evil; 3]
    );
    assert!(page.href("[data-note]").starts_with("/book/1/edit?q=%22%3E"));
    assert_eq!(page.href("a.author"), "/author/1");
    assert!(!page.body.contains("s3cret") && !page.body.contains("2020-05-01"));
}

#[tokio::test]
async fn overrides_reload_and_an_error_names_its_file_and_line() {
    let (folder, settings) = template_folder(&[]);
    let app = TestApp::library_with_settings(Engine::Sqlite, &settings).await;
    let frozen =
        TestApp::library_with_settings(Engine::Sqlite, &(settings + "reload_templates = false"))
            .await;
    let name = "scaffolds/tag/columns/name/cell.html";
    for text in ["one", "second"] {
        write_file(folder.path(), name, text);
        assert_eq!(app.open("/tag").await.value("name"), text);
    }
    for broken in ["\n{{ cell.text | nope }}", "\n{% if %}"] {
        write_file(folder.path(), name, broken);
        assert!(
            app.get("/tag").await.expect(500).text("[data-error]").contains(&format!("{name}:2: "))
        );
    }
    assert_eq!(frozen.open("/tag").await.value("name"), "sea");

    fs::remove_file(folder.path().join(name)).unwrap();
    assert_eq!(app.open("/tag").await.value("name"), "sea");
    write_file(folder.path(), "layout/page.html", "{{ ( }}");
    assert!(app.get("/tag").await.expect(500).body.contains("layout/page.html:1: "));
}

#[tokio::test]
async fn overrides_are_checked_at_start() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    for (name, text, message) in [
        (
            "list/recrod.html",
            "",
            ":1: there is no template `list/recrod.html`; did you mean `list/record.html`?",
        ),
        ("scaffolds/bok/home.html", "", "did you mean `book`?"),
        ("scaffolds/book/columns/titel/cell.html", "", "did you mean `title`?"),
        ("scaffolds/book/columns/title/cel.html", "", "did you mean `cell.html`?"),
        ("home.html", "\n{% if %}", ":2: syntax error"),
        (
            "home.html",
            "\n\n{{ recrod.key }}",
            ":3: there is no variable `recrod`; did you mean `record`?",
        ),
        (
            "home.html",
            "\n{% extends 'builtin/hom.html' %}",
            ":2: there is no template `hom.html`; did you mean `home.html`?",
        ),
        ("home.html", "{% extends 'home.html' %}", "write \"builtin/home.html\""),
    ] {
        let (_folder, settings) = template_folder(&[(name, text)]);
        let errors = setting_errors(&db, &settings).await;
        assert!(
            errors.len() == 1 && errors[0].contains(name) && errors[0].contains(message),
            "{errors:?}"
        );
    }
    assert!(
        setting_errors(&db, "templates = 'no/such'").await[0]
            .contains("cannot read the templates in no/such")
    );
}

#[tokio::test]
async fn a_theme_is_a_logo_stylesheets_and_variables() {
    let (folder, _) = template_folder(&[
        ("public/logo.svg", "<svg/>"),
        ("public/css/own.css", "a{}"),
        ("public/.env", "s3cret"),
        ("key", "s3cret"),
    ]);
    let settings = format!(
        "static_files = '{}'\nlogo = 'logo.svg'\nstylesheets = ['css/own.css']\ntheme.accent = 'teal'\ntitle = 'Shop'",
        folder.path().join("public").display()
    );
    let app = TestApp::library_with_settings(Engine::Sqlite, &settings).await;
    let page = app.open("/").await;
    assert_eq!(page.text(".pl-brand"), "Shop");
    assert_eq!(
        app.open(&page.attributes(".pl-brand img", "src")[0]).await.header("content-type"),
        "image/svg+xml"
    );
    let sheets = page.attributes("link[rel=stylesheet]", "href");
    assert!(app.open(&sheets[0]).await.body.ends_with("--pl-accent: teal;\n}\n"));
    assert_eq!(app.open(&sheets[1]).await.body, "a{}");
    for path in [".env", "%2Eenv", "../key", "%2E%2E/key", "css", "css%2F..%2F..%2Fkey"] {
        app.get(&format!("/-/static/custom/{path}")).await.expect(404);
    }
}

#[tokio::test]
async fn an_override_embeds_a_scaffold_with_one_call() {
    let panel = r#"{% extends "builtin/show/panel.html" %}{% block body %}
        {{ embed("book", label="Hers", constraints={"author_id": record.values.id}) }}{% endblock %}"#;
    let (_folder, settings) = template_folder(&[("scaffolds/author/show/panel.html", panel)]);
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, &settings).await;
        let link = app.open("/author/1").await.href(".pl-lazy a");
        assert_eq!(app.open(&link).await.column("title"), ["Tides", "snake_case"]);
    }
}

#[tokio::test]
async fn an_override_that_could_never_work_is_refused_at_start() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    let wrong_block = r#"{% extends "builtin/list/record.html" %}{% block clas %}{% endblock %}"#;
    for (name, text, message) in [
        ("list/record.html", wrong_block, "did you mean `class`?"),
        ("list/record.html", "{{ title | uper }}", "`uper`"),
        ("scaffolds/book/home.html", "", "scaffolds/book/home.html"),
    ] {
        let (_folder, settings) = template_folder(&[(name, text)]);
        let errors = setting_errors(&db, &settings).await;
        assert!(errors[0].contains(message), "{errors:?}");
    }
}

#[tokio::test]
async fn rows_from_the_cache_are_identical_to_rows_from_the_templates() {
    let settings = r#"
        [scaffolds.book]
        columns.title.inplace_edit = true
        columns.in_print.inplace_edit = true
        columns.pages = { list_ui = "percentage" }
        only_if.delete = "pages"
        action_links.sell = { type = "member", label = "Sell {{ title }}", menu = "More", set = { price = 0 } }"#;
    let awkward = "; UPDATE book SET title = '<b>\"R&D\"</b> /' WHERE id = 2; UPDATE member SET name = '' WHERE id = 2";
    let sql = LIBRARY.trim_end().trim_end_matches(';');
    // The row cache is the fast path for rendering. Any override turns it off, even an unused
    // one.
    let (_folder, overridden) = template_folder(&[("_unused.html", "")]);
    let mut pages = Vec::new();
    for first in [String::new(), overridden] {
        let db = TestDatabase::new(Engine::Sqlite, &format!("{sql}{awkward}")).await;
        let app = TestApp::with_settings(db, &(first + settings)).await;
        let mut rows = Vec::new();
        for url in [
            "/book",
            "/book?sort=-id",
            "/member",
            "/author",
            "/review",
            "/author/1/nested/mentor_id",
        ] {
            for client in [app.new_session(), app.htmx()] {
                let page = client.open(url).await;
                rows.extend(page.all("tr[data-record]").iter().map(|row| row.html()));
            }
        }
        pages.push(rows);
    }
    assert!(pages[0].len() > 60);
    assert_eq!(pages[0], pages[1]);
}

#[tokio::test]
async fn an_overrides_own_names_do_not_disturb_the_display() {
    let (_folder, settings) = template_folder(&[
        (
            "list/index.html",
            r#"{% extends "builtin/list/index.html" %}{% set display = "tight" %}"#,
        ),
        ("list/header.html", r#"{% include "list/table.html" %}"#),
        ("list/table.html", "<p data-own>{{ display }}</p>"),
    ]);
    let app = TestApp::library_with_settings(Engine::Sqlite, &settings).await;
    let list = app.open("/tag").await;
    assert_eq!(list.texts("[data-own]"), ["tight"]);
    assert_eq!(list.attributes("[data-display]", "data-display"), ["table"]);
    assert!(!list.record_keys().is_empty());
}
