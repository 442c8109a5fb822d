//! Markdown is stored as it was typed, and sanitised wherever it is shown.

use std::fs;

use putlog::Widget;
use putlog::config::Shown;
use tempfile::TempDir;

use super::{app_with, app_with_builder, press_button};
use crate::support::{Engine, Form, Page, TestApp, TestDatabase, setting_errors};

const TABLE: &str = "CREATE TABLE page (id int PRIMARY KEY, body text, stars int);
    INSERT INTO page VALUES (1, 'Some *old* text', 3)";
const SETTINGS: &str = "scaffolds.page.columns.body.form_ui = 'markdown'";
const PREVIEW_BUTTON: &str = "[data-action=preview_field]";

/// Text with something to keep, and then several things to remove.
const UNSAFE_TEXT: &str = r#"**bold** <kbd onclick="a()">key</kbd> [safe](https://example.com/)

[link](javascript:a()) <a href="javascript:a()">raw</a> <img src="/a.png" onerror="a()">

<script>a()</script>

</textarea><iframe src="/"></iframe><input name="record[stars]" value="9">"#;

/// Asserts that the element at `selector` holds `UNSAFE_TEXT`, rendered and sanitised.
#[track_caller]
fn assert_sanitised(page: &Page, selector: &str) {
    assert_eq!(page.text(&format!("{selector} strong")), "bold");
    assert_eq!(page.text(&format!("{selector} kbd")), "key");
    assert_eq!(page.attributes(&format!("{selector} a"), "href"), ["https://example.com/"]);
    for removed in ["script", "iframe", "input", "[onclick]", "[onerror]"] {
        assert!(!page.has(&format!("{selector} {removed}")), "{removed}");
    }
}

async fn save_body(app: &TestApp, text: &str) {
    app.fill_form("/page/1/edit", &[("body", text)]).await.expect(303);
}

#[tokio::test]
async fn the_text_is_stored_as_typed_and_an_untouched_field_writes_nothing() {
    for engine in Engine::each() {
        let app = app_with(engine, TABLE, SETTINGS).await;
        for text in ["\n    indented\n\nA break  \n* 1 < 2 & é\n", UNSAFE_TEXT] {
            save_body(&app, text).await;
            assert_eq!(app.db.row("SELECT body FROM page").await, text);
            app.htmx().fill_form("/page/1/edit", &[]).await.expect_nothing_saved();
            assert_eq!(app.db.row("SELECT body FROM page").await, text);
        }
    }
}

#[tokio::test]
async fn the_show_panel_renders_the_text_without_what_could_run() {
    for engine in Engine::each() {
        let app = app_with(engine, TABLE, SETTINGS).await;
        save_body(&app, UNSAFE_TEXT).await;
        assert_sanitised(&app.open("/page/1").await, "[data-column=body] .pl-prose");
    }
}

#[tokio::test]
async fn a_list_shows_the_start_of_the_text_without_markup() {
    for engine in Engine::each() {
        let app = app_with(engine, TABLE, SETTINGS).await;
        // The list loads this value only up to the middle of its code block.
        save_body(&app, &format!("# Title\n\n```\n<b>{}\n```", "x".repeat(3000))).await;
        let list = app.open("/page").await;
        assert_eq!(list.value("body"), format!("Title <b>{}…", "x".repeat(41)));
        assert!(!list.has("[data-record] h1, [data-record] pre, [data-record] b"));
    }
}

#[tokio::test]
async fn a_preview_works_without_javascript_and_saves_nothing() {
    for engine in Engine::each() {
        let app = app_with(engine, TABLE, SETTINGS).await;
        for url in ["/page/1/edit", "/page/new"] {
            let page = app.open(url).await;
            assert!(!page.has("[data-field-preview]"));
            let form = page.form().set("body", UNSAFE_TEXT).set("stars", "4");
            let previewed = press_button(&app, &page, form, PREVIEW_BUTTON).await;
            assert_sanitised(&previewed, "[data-field-preview]");
            assert_eq!(previewed.form().value("body"), UNSAFE_TEXT.replace('\n', "\r\n"));
            assert_eq!(previewed.form().value("stars"), "4");
        }
        assert_eq!(app.db.row("SELECT body, stars FROM page").await, "Some *old* text|3");
    }
}

#[tokio::test]
async fn with_javascript_a_preview_draws_only_its_own_field() {
    let app = app_with(Engine::Sqlite, TABLE, SETTINGS).await;
    let page = app.open("/page/1/edit").await;
    let previewed = press_button(&app.htmx(), &page, page.form(), PREVIEW_BUTTON).await;
    assert_eq!(previewed.field_names(), ["body"]);
    assert_eq!(previewed.text("[data-field-preview] em"), "old");

    let form = page.form().set("body", "");
    let emptied = press_button(&app.htmx(), &page, form, PREVIEW_BUTTON).await;
    assert_eq!(emptied.text("[data-field-preview]"), "There is nothing to preview.");

    let action = "/page/1/fields/stars?do=preview".into();
    app.htmx().submit(&Form { action, ..page.form() }).await.expect(400);
}

#[tokio::test]
async fn the_cell_needs_no_widget_and_renders_what_a_closure_returns() {
    let settings = "scaffolds.page.columns.body.show_ui = 'markdown'";
    let app = app_with_builder(Engine::Sqlite, TABLE, settings, |builder| {
        builder.shown("page", "body", Shown::InShow, |page| {
            Ok(format!("## {}", page.get("body")?.text()).into())
        })
    })
    .await;
    assert_eq!(app.open("/page/1").await.text("[data-column=body] h2 em"), "old");
    assert_eq!(app.open("/page").await.value("body"), "Some *old* text");
}

#[tokio::test]
async fn a_widget_that_the_host_names_markdown_wins() {
    // The built-in widget would refuse `stars`, which is a number.
    let settings = format!("{SETTINGS}\nscaffolds.page.columns.stars.form_ui = 'markdown'");
    let template =
        r#"<input class="host" name="record[{{ field.name }}]" value="{{ field.value }}">"#;
    for engine in Engine::each() {
        let widget = Widget::new(template).read(|values| values.concat());
        let app = app_with_builder(engine, TABLE, &settings, |builder| {
            builder.widget("markdown", widget)
        })
        .await;
        let page = app.open("/page/1/edit").await;
        assert_eq!(page.all("input.host").len(), 2);
        assert!(!page.has(PREVIEW_BUTTON));
        app.submit(&page.form().set_param("record[body]", &["*a", "b*"])).await.expect(303);
        assert_eq!(app.db.row("SELECT body, stars FROM page").await, "*ab*|3");
        assert_eq!(app.open("/page/1").await.value("body"), "*ab*");
    }
}

#[tokio::test]
async fn the_built_in_template_and_the_hosts_are_overridden_separately() {
    for (name, has_host_widget) in [("markdown", false), ("custom-markdown", true)] {
        let folder = TempDir::new().unwrap();
        let widgets = folder.path().join("form/widgets");
        fs::create_dir_all(&widgets).unwrap();
        fs::write(widgets.join(format!("{name}.html")), "<samp>{{ field.value }}</samp>").unwrap();
        let settings = format!("templates = '{}'\n{SETTINGS}", folder.path().display());
        let app = app_with_builder(Engine::Sqlite, TABLE, &settings, |builder| {
            if has_host_widget { builder.widget("markdown", Widget::new("")) } else { builder }
        })
        .await;
        assert_eq!(app.open("/page/1/edit").await.text("samp"), "Some *old* text");
    }
}

#[tokio::test]
async fn a_column_that_is_not_text_is_refused_at_start() {
    for engine in Engine::each() {
        let db = TestDatabase::new(engine, TABLE).await;
        for key in ["form_ui", "list_ui", "show_ui"] {
            let settings = format!("scaffolds.page.columns.stars.{key} = 'markdown'");
            let errors = setting_errors(&db, &settings).await.join("\n");
            assert!(
                errors.contains("`markdown`") && errors.contains("needs a text column"),
                "{errors}"
            );
        }
    }
}

#[tokio::test]
async fn a_misspelled_name_suggests_markdown() {
    let db = TestDatabase::new(Engine::Sqlite, TABLE).await;
    for key in ["form_ui", "list_ui"] {
        let settings = format!("scaffolds.page.columns.body.{key} = 'markdwon'");
        let errors = setting_errors(&db, &settings).await.join("\n");
        assert!(errors.contains("did you mean `markdown`?"), "{errors}");
    }
}
