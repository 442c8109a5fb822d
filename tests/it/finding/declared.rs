//! Filters that are declared in the settings.

use super::{assert_selects, submit_get_form};
use crate::support::{Engine, LIBRARY, TestApp, TestDatabase, setting_errors};

const SETTINGS: &str = r#"
    defaults.access.clerk.can = ["read"]
    [scaffolds.book.filters]
    title = {}
    format = { type = "radio" }
    in_print = {}
    published_on.operator = "between"
    tag = { type = "checkboxes" }
    without = { type = "checkboxes", column = "title", operator = "not_contains", options = ["rye", "tide"] }
    surname = { column = "author_id.last_name", type = "select" }
    letter = { decorative = true, options = ["M", "Q"] }
    author_id.options_where = "substr(last_name, 1, 1) = :filter.letter"
    code = { where = "isbn = :filter.code", options_sql = "SELECT isbn FROM book WHERE title <> :filter.title" }
    least = { decorative = true }
    long = { type = "internal", where = "pages >= :filter.least" }
    [scaffolds.book.filters.size]
    column = "pages"
    roles = ["editor"]
    buttons = [
      { name = "short", operator = "lt", value = 100 },
      { name = "unknown", operator = "null" },
      { name = "dear", where = "price > 10" },
    ]
    [scaffolds.loan.filters]
    member_id = {}
    lent_at = { type = "datetime", operator = "gte" }
    [scaffolds.member]
    filters.city = { default = "Cork", buttons = [{ name = "Cork" }, { name = "Leeds" }] }
    filters.named = { where = "name = :filter.named" }
    access.clerk.hide = ["name"]"#;

#[tokio::test]
async fn each_kind_of_filter_narrows_the_list() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        assert_selects(
            &app,
            "/book",
            &[
                ("filter[title]=RYE&filter[format]=paper&filter[in_print]=1", "2"),
                ("filter[published_on]=&filter[published_on]=2021-01-01", "1"),
                ("filter[tag]=1&filter[tag]=2", "1 2"),
                ("filter[without]=rye&filter[without]=tide", "3"),
                ("filter[surname]=Marsh", "2"),
                ("filter[letter]=M", "1 2 3"),
                ("filter[code]=222", "2"),
                ("filter[least]=100", "1"),
                ("filter[size]=short", "2"),
                ("filter[size]=unknown", "3"),
                ("filter[size]=dear", "1"),
            ],
        )
        .await;
        assert_selects(
            &app,
            "/loan",
            &[("filter[lent_at]=2024-06-01T10:30", "1"), ("filter[lent_at]=2024-06-01T10:31", "")],
        )
        .await;
        for query in [
            "filter[size]=huge",
            "filter[published_on]=soon..",
            "filter[letter]=Z",
            "filter[long]=1",
            "filter[least]=%00",
        ] {
            app.get(&format!("/book?{query}")).await.expect(400);
        }
    }
}

#[tokio::test]
async fn options_come_from_the_column_or_from_other_filters() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, SETTINGS).await;
        let page = app.open("/book?q=s").await;
        assert_eq!(page.texts("[data-filter=format] label"), ["Any", "paper", "audio"]);
        assert_eq!(page.texts("[data-filter=surname] option"), ["Any", "Marsh", "Quill", "Stone"]);
        assert_eq!(page.texts("[data-filter=author_id] option"), ["Any"]);
        assert!(!page.has("[data-filter=long]"));

        let filtered = submit_get_form(
            &app,
            &page,
            ".pl-filters",
            &[("filter[letter]", &["Q"]), ("filter[title]", &["Tides"])],
        )
        .await;
        assert_eq!(filtered.texts("[data-filter=author_id] option"), ["Any", "Zora Quill"]);
        assert_eq!(filtered.texts("[data-filter=code] option"), ["Any", "222"]);
        assert_eq!(filtered.texts("[data-chip]"), ["Letter: Q", "Title contains Tides"]);
        assert_eq!(filtered.href("[data-chip] a"), "/book?q=s&filter%5Btitle%5D=Tides");
        assert_eq!(
            app.open("/loan/-/choices/member_id?of=filter&q=03").await.texts("[role=option]"),
            ["Member 03"]
        );
    }
}

#[tokio::test]
async fn a_default_applies_until_it_is_removed() {
    let app = TestApp::library_with_settings(Engine::Sqlite, SETTINGS).await;
    let page = app.open("/member").await;
    assert_eq!(
        (page.total(), page.text("[data-filter=city] label:has([checked])")),
        (50, "Cork".into())
    );
    let all = app.open(&page.href("[data-chip] a")).await;
    assert_eq!((all.total(), app.open(&all.href("[rel=next]")).await.total()), (100, 100));
}

#[tokio::test]
async fn a_role_has_only_its_own_filters_and_none_on_what_is_hidden() {
    let app = TestApp::library_with_settings(Engine::Sqlite, SETTINGS).await;
    let clerk = app.as_role("clerk");
    for (list_url, name) in [("/book", "size"), ("/member", "named")] {
        assert!(!clerk.open(list_url).await.has(&format!("[data-filter={name}]")));
        clerk.get(&format!("{list_url}?filter[{name}]=short")).await.expect(400);
    }
}

#[tokio::test]
async fn invalid_filter_and_view_settings_are_reported_at_startup() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    for (settings, cause) in [
        ("filters.titel = {}", "did you mean `title`"),
        ("filters.x.column = 'author_id.last_nam'", "did you mean `last_name`"),
        ("filters.title.operator = 'past'", "no operator for this column"),
        ("filters.pages.default = 'many'", "whole number"),
        ("filters.pages.buttons = [{ name = 'few' }]", "whole number"),
        ("filters.x = { where = 'id = :filter.y' }", "no bind `filter.y`"),
        ("filters.x = { type = 'internal' }", "needs `where`"),
        ("filters.x = { decorative = true, where = '1' }", "choose one"),
        ("filters.title = { type = 'text', options = ['a'] }", "options are for"),
        ("filters.title.options_where = '1'", "on an association"),
        ("views.x.columns = ['nothing']", "no column named"),
        ("views.x.query = 'colums=id'", "did you mean `columns`"),
        ("views.x.query = 'view=x'", "deeper"),
    ] {
        let errors = setting_errors(&db, &format!("scaffolds.book.{settings}")).await;
        assert!(
            errors[0].starts_with("settings:1:") && errors[0].contains(cause),
            "{settings}: {errors:?}"
        );
    }
}

#[tokio::test]
async fn a_nested_list_offers_no_filter_or_grouping_on_its_parent() {
    let settings = r#"
        [scaffolds.book.filters]
        author_id = {}
        editor_id.options_where = "mentor_id = :filter.author_id""#;
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, settings).await;
        for (list_url, is_offered) in [("/book", true), ("/author/1/nested/book_author_id", false)]
        {
            assert_eq!(app.open(list_url).await.has("[data-filter=author_id]"), is_offered);
            for tool in ["filter", "group"] {
                let panel = app.open(&format!("{list_url}/-/{tool}")).await;
                assert_eq!(panel.has("option[value=author_id]"), is_offered, "{list_url} {tool}");
            }
        }
        let nested = app.open("/author/1/nested/book_author_id").await;
        assert_eq!(nested.texts("[data-filter=editor_id] option").len(), 3);
    }
}
