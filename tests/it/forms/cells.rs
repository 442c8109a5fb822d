//! How lists and show panels display a value.

use putlog::config::Shown;

use super::{app_with, app_with_builder};
use crate::support::{Engine, LIBRARY};

const TEXT: &str = "varchar(80)";
const LONG: &str = "'A sentence that runs on well past what a list would show.'";

/// One way to display one type of column.
struct Case {
    column_type: &'static str,
    /// The column's value, as a SQL literal.
    stored: &'static str,
    /// The column's settings, as the inside of a TOML inline table.
    settings: &'static str,
    /// The text that the list's cell must have.
    text: &'static str,
    /// A CSS selector that must match inside the cell. If it is empty, the cell must be plain text.
    markup: &'static str,
}

const CASES: &[Case] = &[
    Case {
        column_type: TEXT,
        stored: LONG,
        settings: "list_ui = 'text'",
        text: "A sentence that runs on well past what a list woul…",
        markup: "",
    },
    Case {
        column_type: TEXT,
        stored: LONG,
        settings: "list_ui = 'full_text'",
        text: "A sentence that runs on well past what a list would show.",
        markup: "",
    },
    Case {
        column_type: "int",
        stored: "1",
        settings: "form_ui = 'boolean'",
        text: "Yes",
        markup: ".pl-value-yes",
    },
    Case {
        column_type: "int",
        stored: "1",
        settings: "form_ui = 'checkbox'",
        text: "",
        markup: "input[checked][disabled]",
    },
    Case {
        column_type: "int",
        stored: "2",
        settings: "options = { 1 = 'Low', 2 = 'High' }",
        text: "High",
        markup: "",
    },
    Case {
        column_type: TEXT,
        stored: "'a,z'",
        settings: "form_ui = 'checkboxes', options = { a = 'Aye' }",
        text: "Aye, z",
        markup: "",
    },
    Case {
        column_type: TEXT,
        stored: "'new'",
        settings: "list_ui = 'badge'",
        text: "new",
        markup: ".pl-value-choice",
    },
    Case {
        column_type: "int",
        stored: "7",
        settings: "form_ui = 'range', attributes.max = '10'",
        text: "7",
        markup: "meter[value='7.0'][max='10.0']",
    },
    Case {
        column_type: "date",
        stored: "'2024-12-30'",
        settings: "form_ui = 'week'",
        text: "Week 1, 2025",
        markup: "",
    },
    Case {
        column_type: TEXT,
        stored: "'2024-02'",
        settings: "form_ui = 'month'",
        text: "February 2024",
        markup: "",
    },
    Case {
        column_type: TEXT,
        stored: "'+44 (20) 79-46'",
        settings: "form_ui = 'telephone'",
        text: "+44 (20) 79-46",
        markup: "[href='tel:+44207946']",
    },
    Case {
        column_type: TEXT,
        stored: "'a@example.com'",
        settings: "form_ui = 'email'",
        text: "a@example.com",
        markup: "[href='mailto:a@example.com']",
    },
    Case {
        column_type: TEXT,
        stored: "'https://example.com'",
        settings: "form_ui = 'url'",
        text: "https://example.com",
        markup: "[href='https://example.com']",
    },
    Case {
        column_type: TEXT,
        stored: "'javascript:alert(1)'",
        settings: "list_ui = 'url'",
        text: "javascript:alert(1)",
        markup: "",
    },
    Case {
        column_type: TEXT,
        stored: "'<p>a &amp; b</p><p>c</p>'",
        settings: "form_ui = 'rich_text'",
        text: "a & b c",
        markup: "",
    },
    Case {
        column_type: "bigint",
        stored: "9007199254740993",
        settings: "format = 'grouped'",
        text: "9,007,199,254,740,993",
        markup: "",
    },
    Case {
        column_type: "decimal(9, 3)",
        stored: "-1234.125",
        settings: "format = 'currency', currency = '€'",
        text: "-€1,234.125",
        markup: "",
    },
    Case {
        column_type: "int",
        stored: "12",
        settings: "format = 'percentage'",
        text: "12%",
        markup: "",
    },
    Case {
        column_type: "int",
        stored: "1536",
        settings: "format = 'size'",
        text: "1.5 KiB",
        markup: "[title='1536']",
    },
    Case {
        column_type: "date",
        stored: "'2024-02-29'",
        settings: "format = '%-d %b %Y'",
        text: "29 Feb 2024",
        markup: "[title='2024-02-29']",
    },
    Case {
        column_type: TEXT,
        stored: "'10:30:00+02:00'",
        settings: "format = '%H.%M'",
        text: "10:30:00+02:00",
        markup: "",
    },
    Case {
        column_type: "int",
        stored: "3",
        settings: "list_value = 'id + 41'",
        text: "42",
        markup: "",
    },
];

#[tokio::test]
async fn each_ui_and_format_shows_its_value() {
    let join_cases = |part: &dyn Fn(usize) -> String, separator| {
        Vec::from_iter((0..CASES.len()).map(part)).join(separator)
    };
    let sql = format!(
        "CREATE TABLE t (id int PRIMARY KEY, {}); INSERT INTO t VALUES (1, {})",
        join_cases(&|index| format!("c{index} {}", CASES[index].column_type), ", "),
        join_cases(&|index| CASES[index].stored.into(), ", "),
    );
    let settings = join_cases(
        &|index| format!("scaffolds.t.columns.c{index} = {{ {} }}", CASES[index].settings),
        "\n",
    );
    for engine in Engine::each() {
        let list = app_with(engine, &sql, &settings).await.open("/t").await;
        for (index, &Case { settings, text, markup, .. }) in CASES.iter().enumerate() {
            assert_eq!(list.value(&format!("c{index}")), text, "{settings}");
            let inside = format!(
                "td[data-column=c{index}] {}",
                if markup.is_empty() { "*" } else { markup }
            );
            assert_eq!(list.has(&inside), !markup.is_empty(), "{settings}");
        }
    }
}

#[tokio::test]
async fn digit_grouping_skips_keys_and_years() {
    let sql = "CREATE TABLE t (id int PRIMARY KEY, birth_year int, visits int); INSERT INTO t VALUES (1000, 1990, 2000)";
    for engine in Engine::each() {
        let list = app_with(engine, sql, "defaults.group_numbers = true").await.open("/t").await;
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
        let app = app_with_builder(engine, LIBRARY, settings, |builder| {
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
        let app = app_with(engine, LIBRARY, settings).await;
        let list = app.open("/book").await;
        let show = app.open("/book/1").await;
        assert!(list.has("[data-column=pages] meter") && show.has("[data-column=pages] meter"));
        let badge = "[data-column=title] .pl-value-choice";
        assert!(show.has(badge) && !list.has(badge));
    }
}
