//! How lists and show panels present a value.

use putlog::config::Shown;

use super::{app, extended};
use crate::support::{Engine, LIBRARY};

const TEXT: &str = "varchar(80)";
const LONG: &str = "'A sentence that runs on well past what a list would show.'";

/// A column's type, value and settings, then the list's text and something in its markup.
#[rustfmt::skip]
const CASES: &[(&str, &str, &str, &str, &str)] = &[
    (TEXT, LONG, "list_ui = 'text'", "A sentence that runs on well past what a list woul…", ""),
    (TEXT, LONG, "list_ui = 'full_text'", "A sentence that runs on well past what a list would show.", ""),
    ("int", "1", "form_ui = 'boolean'", "Yes", ".pl-value-yes"),
    ("int", "1", "form_ui = 'checkbox'", "", "input[checked][disabled]"),
    ("int", "2", "options = { 1 = 'Low', 2 = 'High' }", "High", ""),
    (TEXT, "'a,z'", "form_ui = 'checkboxes', options = { a = 'Aye' }", "Aye, z", ""),
    (TEXT, "'new'", "list_ui = 'badge'", "new", ".pl-value-choice"),
    ("int", "7", "form_ui = 'range', attributes.max = '10'", "7", "meter[value='7.0'][max='10.0']"),
    ("date", "'2024-12-30'", "form_ui = 'week'", "Week 1, 2025", ""),
    (TEXT, "'2024-02'", "form_ui = 'month'", "February 2024", ""),
    (TEXT, "'+44 (20) 79-46'", "form_ui = 'telephone'", "+44 (20) 79-46", "[href='tel:+44207946']"),
    (TEXT, "'a@example.com'", "form_ui = 'email'", "a@example.com", "[href='mailto:a@example.com']"),
    (TEXT, "'https://example.com'", "form_ui = 'url'", "https://example.com", "[href='https://example.com']"),
    (TEXT, "'javascript:alert(1)'", "list_ui = 'url'", "javascript:alert(1)", ""),
    (TEXT, "'<p>a &amp; b</p><p>c</p>'", "form_ui = 'rich_text'", "a & b c", ""),
    ("bigint", "9007199254740993", "format = 'grouped'", "9,007,199,254,740,993", ""),
    ("decimal(9, 3)", "-1234.125", "format = 'currency', currency = '€'", "-€1,234.125", ""),
    ("int", "12", "format = 'percentage'", "12%", ""),
    ("int", "1536", "format = 'size'", "1.5 KiB", "[title='1536']"),
    ("date", "'2024-02-29'", "format = '%-d %b %Y'", "29 Feb 2024", "[title='2024-02-29']"),
    (TEXT, "'10:30:00+02:00'", "format = '%H.%M'", "10:30:00+02:00", ""),
    ("int", "3", "list_value = 'id + 41'", "42", ""),
];

#[tokio::test]
async fn each_ui_and_format_shows_its_value() {
    let each = |part: &dyn Fn(usize) -> String, between| {
        Vec::from_iter((0..CASES.len()).map(part)).join(between)
    };
    let sql = format!(
        "CREATE TABLE t (id int PRIMARY KEY, {}); INSERT INTO t VALUES (1, {})",
        each(&|nth| format!("c{nth} {}", CASES[nth].0), ", "),
        each(&|nth| CASES[nth].1.into(), ", "),
    );
    let settings =
        each(&|nth| format!("scaffolds.t.columns.c{nth} = {{ {} }}", CASES[nth].2), "\n");
    for engine in Engine::each() {
        let list = app(engine, &sql, &settings).await.open("/t").await;
        for (nth, &(_, _, settings, text, markup)) in CASES.iter().enumerate() {
            assert_eq!(list.value(&format!("c{nth}")), text, "{settings}");
            let inside =
                format!("td[data-column=c{nth}] {}", if markup.is_empty() { "*" } else { markup });
            assert_eq!(list.has(&inside), !markup.is_empty(), "{settings}");
        }
    }
}

#[tokio::test]
async fn grouping_leaves_keys_and_years_alone() {
    let sql = "CREATE TABLE t (id int PRIMARY KEY, birth_year int, visits int); INSERT INTO t VALUES (1000, 1990, 2000)";
    for engine in Engine::each() {
        let list = app(engine, sql, "defaults.group_numbers = true").await.open("/t").await;
        assert_eq!(
            ["id", "birth_year", "visits"].map(|column| list.value(column)),
            ["1000", "1990", "2,000"]
        );
    }
}

#[tokio::test]
async fn attributes_and_shown_values_come_from_expressions_and_closures() {
    let settings = r#"
        scaffolds.book.access.guest = { can = ["read"], hide = ["isbn"] }
        [scaffolds.book.columns.title]
        cell_attributes = { class = "{{ 'thick' if pages > 100 }}", title = '"{{ isbn }}"' }
        show_value = "title ~ ' ' ~ isbn"
        form_value = "title | upper""#;
    for engine in Engine::each() {
        let app = extended(engine, LIBRARY, settings, |builder| {
            builder.shown("book", "title", Shown::InList, |book| {
                Ok(book.get("title")?.text().to_lowercase().into())
            })
        })
        .await;
        let list = app.open("/book").await;
        assert_eq!(
            (list.texts("td.thick"), list.attributes("td.thick", "title")),
            (vec!["tides".into()], vec!["\"111\"".into()])
        );
        assert_eq!(app.open("/book/1").await.value("title"), "Tides 111");
        assert!(!app.as_role("guest").open("/book/1").await.text("dl").contains("111"));

        let form = app.open("/book/1/edit").await.form();
        assert_eq!(form.value("title"), "TIDES");
        app.submit(&form.set("pages", "1")).await.expect(303);
        assert_eq!(app.db.row("SELECT title FROM book WHERE pages = 1").await, "Tides");
    }
}

#[tokio::test]
async fn the_show_panel_follows_the_list_unless_it_has_a_ui_of_its_own() {
    let settings = "scaffolds.book.columns = { pages.list_ui = 'slider', title.show_ui = 'badge' }";
    for engine in Engine::each() {
        let app = app(engine, LIBRARY, settings).await;
        let list = app.open("/book").await;
        let show = app.open("/book/1").await;
        assert!(list.has("[data-column=pages] meter") && show.has("[data-column=pages] meter"));
        let badge = "[data-column=title] .pl-value-choice";
        assert!(show.has(badge) && !list.has(badge));
    }
}
