//! Each form widget stores its value and shows it again, on every engine.

use argon2::password_hash::phc::PasswordHash;
use argon2::{Argon2, PasswordVerifier};
use putlog::Widget;
use putlog::config::Choice;

use super::{app_with, app_with_builder};
use crate::support::{Engine, TestApp, TestDatabase, setting_errors};

/// One widget on one type of column.
struct Case {
    column_type: &'static str,
    /// The column's settings, as the inside of a TOML inline table.
    settings: &'static str,
    /// A CSS selector for the control that the form must have.
    control: &'static str,
    /// The values that are posted for the field.
    typed: &'static [&'static str],
    /// What the database must then hold.
    stored: &'static str,
    /// A value that must be refused, if there is one.
    refused: Option<&'static str>,
}

const TEXT: &str = "varchar(200)";

const CASES: &[Case] = &[
    Case {
        column_type: "text",
        settings: "form_ui = 'text'",
        control: "input[type=text]",
        typed: &[" a<b "],
        stored: " a<b ",
        refused: None,
    },
    Case {
        column_type: TEXT,
        settings: "form_ui = 'textarea'",
        control: "textarea",
        typed: &["a\r\nb"],
        stored: "a\nb",
        refused: None,
    },
    Case {
        column_type: "bigint",
        settings: "form_ui = 'number'",
        control: "input[type=number]",
        typed: &["9007199254740993"],
        stored: "9007199254740993",
        refused: Some("1.5"),
    },
    Case {
        column_type: "int",
        settings: "form_ui = 'range', attributes.max = '10'",
        control: "[type=range][max='10']",
        typed: &["7"],
        stored: "7",
        refused: Some("11"),
    },
    Case {
        column_type: TEXT,
        settings: "form_ui = 'email'",
        control: "input[type=email]",
        typed: &[" a@example.com "],
        stored: "a@example.com",
        refused: Some("a@"),
    },
    Case {
        column_type: TEXT,
        settings: "form_ui = 'url'",
        control: "input[type=url]",
        typed: &["https://example.com/?a=1"],
        stored: "https://example.com/?a=1",
        refused: Some("javascript:alert(1)"),
    },
    Case {
        column_type: TEXT,
        settings: "form_ui = 'telephone'",
        control: "input[type=tel]",
        typed: &["+44 20 7946"],
        stored: "+44 20 7946",
        refused: None,
    },
    Case {
        column_type: TEXT,
        settings: "form_ui = 'color'",
        control: "input[type=color]",
        typed: &["#1A7F4B"],
        stored: "#1A7F4B",
        refused: Some("green"),
    },
    Case {
        column_type: TEXT,
        settings: "form_ui = 'hidden'",
        control: "input[type=hidden][id]",
        typed: &["x"],
        stored: "x",
        refused: None,
    },
    Case {
        column_type: "int",
        settings: "form_ui = 'checkbox'",
        control: "input[type=checkbox]",
        typed: &["", "1"],
        stored: "1",
        refused: None,
    },
    Case {
        column_type: "int",
        settings: "form_ui = 'boolean'",
        control: "option[value='']",
        typed: &["0"],
        stored: "0",
        refused: None,
    },
    Case {
        column_type: TEXT,
        settings: "form_ui = 'date'",
        control: "input[type=date]",
        typed: &["2024-02-29"],
        stored: "2024-02-29",
        refused: Some("2023-02-29"),
    },
    Case {
        column_type: TEXT,
        settings: "form_ui = 'time'",
        control: "input[type=time]",
        typed: &["14:30"],
        stored: "14:30:00",
        refused: Some("25:00"),
    },
    Case {
        column_type: TEXT,
        settings: "form_ui = 'datetime'",
        control: "input[type=datetime-local]",
        typed: &["2024-02-29T14:30"],
        stored: "2024-02-29 14:30:00",
        refused: Some("soon"),
    },
    Case {
        column_type: "date",
        settings: "form_ui = 'month'",
        control: "input[type=month]",
        typed: &["2024-02"],
        stored: "2024-02-01",
        refused: Some("2024-13"),
    },
    Case {
        column_type: "date",
        settings: "form_ui = 'week'",
        control: "input[type=week]",
        typed: &["2025-W01"],
        stored: "2024-12-30",
        refused: Some("2025-W53"),
    },
    Case {
        column_type: TEXT,
        settings: "form_ui = 'month'",
        control: "input[type=month]",
        typed: &["2024-02"],
        stored: "2024-02",
        refused: Some("Feb"),
    },
    Case {
        column_type: "int",
        settings: "options = [{ value = 1, label = 'One', group = 'Odd' }, 2]",
        control: "optgroup[label=Odd] option",
        typed: &["2"],
        stored: "2",
        refused: Some("3"),
    },
    Case {
        column_type: TEXT,
        settings: "form_ui = 'radio', options = { a = 'Aye', n = 'Nay' }",
        control: "input[type=radio]",
        typed: &["n"],
        stored: "n",
        refused: Some("Nay"),
    },
    Case {
        column_type: TEXT,
        settings: "options_sql = \"SELECT 'k', 'Kay'\"",
        control: "option[value=k]",
        typed: &["k"],
        stored: "k",
        refused: Some("Kay"),
    },
    Case {
        column_type: TEXT,
        settings: "form_ui = 'country'",
        control: "option[value=NZ]",
        typed: &["NZ"],
        stored: "NZ",
        refused: Some("XX"),
    },
    Case {
        column_type: TEXT,
        settings: "form_ui = 'select_multiple', options = ['a', 'b'], delimiter = '; '",
        control: "select[multiple]",
        typed: &["", "b", "a"],
        stored: "b; a",
        refused: Some("c"),
    },
    Case {
        column_type: TEXT,
        settings: "form_ui = 'checkboxes', options = [1, 2], delimiter = 'json'",
        control: "input[type=checkbox]",
        typed: &["", "1", "2"],
        stored: "[1,2]",
        refused: Some("3"),
    },
    Case {
        column_type: TEXT,
        settings: "form_ui = 'tags'",
        control: "[data-chips]",
        typed: &["", "a b", "c, d", "c"],
        stored: "a b,c,d",
        refused: None,
    },
    Case {
        column_type: TEXT,
        settings: "form_ui = 'json'",
        control: "textarea",
        typed: &["{\"b\": 1.10,  \"a\": []}"],
        stored: "{\"b\": 1.10,  \"a\": []}",
        refused: Some("{a}"),
    },
    Case {
        column_type: TEXT,
        settings: "form_ui = 'code', language = 'sql'",
        control: "[data-editor=code][data-language=sql]",
        typed: &["  a < b\r\n"],
        stored: "  a < b\n",
        refused: None,
    },
    Case {
        column_type: TEXT,
        settings: "form_ui = 'rich_text'",
        control: "[data-editor=html]",
        typed: &["<b onclick=x>a</b><script>x</script>"],
        stored: "<b>a</b>",
        refused: None,
    },
];

/// Serves a table `t` with one row, and a column `c0`, `c1` and so on for each of the `CASES`.
async fn app_with_every_widget(engine: Engine) -> TestApp {
    let columns =
        CASES.iter().enumerate().map(|(index, case)| format!("c{index} {}", case.column_type));
    let sql = format!(
        "CREATE TABLE t (id {{id}}, {}); INSERT INTO t (c0) VALUES (NULL)",
        Vec::from_iter(columns).join(", ")
    );
    let settings = CASES
        .iter()
        .enumerate()
        .map(|(index, case)| format!("scaffolds.t.columns.c{index} = {{ {} }}\n", case.settings));
    app_with(engine, &sql, &String::from_iter(settings)).await
}

async fn assert_untouched_save_writes_nothing(app: &TestApp) {
    let before = app.db.fingerprint().await;
    app.htmx().fill_form("/t/1/edit", &[]).await.expect_nothing_saved();
    assert!(app.db.fingerprint().await == before);
}

#[tokio::test]
async fn each_control_stores_what_is_typed_and_gives_it_back() {
    for engine in Engine::each() {
        let app = app_with_every_widget(engine).await;
        assert_untouched_save_writes_nothing(&app).await;
        let page = app.open("/t/1/edit").await;
        let form = CASES.iter().enumerate().fold(page.form(), |form, (index, case)| {
            form.set_param(&format!("record[c{index}]"), case.typed)
        });
        app.submit(&form).await.expect(303);

        let page = app.open("/t/1/edit").await;
        for (index, &Case { settings, control, stored, .. }) in CASES.iter().enumerate() {
            assert_eq!(app.db.row(&format!("SELECT c{index} FROM t")).await, stored, "{settings}");
            assert!(page.has(&format!("[data-field=c{index}] {control}")), "{settings}");
        }
        assert_untouched_save_writes_nothing(&app).await;
    }
}

#[tokio::test]
async fn each_control_refuses_what_it_does_not_take() {
    for engine in Engine::each() {
        let app = app_with_every_widget(engine).await;
        for (index, case) in CASES.iter().enumerate() {
            let Some(refused) = case.refused else { continue };
            let page =
                app.post_record("/t/1", &[(&format!("c{index}"), refused)]).await.expect(422);
            assert!(page.has(&format!("[data-field=c{index}] [data-error]")), "{}", case.settings);
        }
    }
}

#[tokio::test]
async fn a_stored_value_that_its_control_does_not_take_is_left_alone() {
    for engine in Engine::each() {
        let app = app_with_every_widget(engine).await;
        let assignments = CASES.iter().enumerate().map(|(index, case)| match case.column_type {
            "date" => format!("c{index} = '2024-02-17'"),
            "int" | "bigint" => format!("c{index} = 99"),
            _ => format!("c{index} = ' <P onclick=x>é ,, z\n'"),
        });
        app.db.execute(&format!("UPDATE t SET {}", Vec::from_iter(assignments).join(", "))).await;
        assert_untouched_save_writes_nothing(&app).await;
        assert!(!app.open("/t/1").await.has("[onclick]"));
    }
}

#[tokio::test]
async fn multiple_choices_are_stored_in_the_engines_native_list_type() {
    for engine in Engine::each() {
        let (native_type, stored) = engine.sqlite_postgres_mysql([
            ("text", "a b,c"),
            ("text[]", "{\"a b\",c}"),
            ("set('a b', 'c')", "a b,c"),
        ]);
        let columns = "form_ui = 'select_multiple', options = ['a b', 'c']";
        let sql = format!(
            "CREATE TABLE t (id {{id}}, own {native_type}, doc json); INSERT INTO t (doc) VALUES (NULL)"
        );
        let app = app_with(
            engine,
            &sql,
            &format!("scaffolds.t.columns = {{ own = {{ {columns} }}, doc = {{ {columns} }} }}"),
        )
        .await;
        let form = app
            .open("/t/1/edit")
            .await
            .form()
            .set_param("record[own]", &["a b", "c"])
            .set_param("record[doc]", &["c"]);
        app.submit(&form).await.expect(303);
        assert_eq!(app.db.row("SELECT own, doc FROM t").await, format!("{stored}|[\"c\"]"));
        assert_untouched_save_writes_nothing(&app).await;
        app.fill_form("/t/1/edit", &[("own", ""), ("doc", "")]).await.expect(303);
        assert_eq!(app.db.row("SELECT count(own), count(doc) FROM t").await, "0|0");
    }
}

#[tokio::test]
async fn a_password_is_hashed_never_sent_back_and_kept_when_blank() {
    let sql = "CREATE TABLE t (id {id}, name varchar(5), word varchar(100) NOT NULL)";
    for engine in Engine::each() {
        let app = app_with(
            engine,
            sql,
            "scaffolds.t.columns.word = { form_ui = 'password', length.min = 8 }",
        )
        .await;
        assert_eq!(
            app.post_record("/t", &[("word", "short")]).await.error("word"),
            "Use at least 8 characters."
        );
        let refused = app
            .post_record("/t", &[("name", "far too long"), ("word", "open sesame")])
            .await
            .expect(422);
        assert!(!refused.body.contains("sesame") && refused.body.contains("type it again"));

        app.post_record("/t", &[("word", "open sesame")]).await.expect(303);
        app.fill_form("/t/1/edit", &[("name", "Ali")]).await.expect(303);
        let hash = app.db.row("SELECT word FROM t").await;
        Argon2::default()
            .verify_password(b"open sesame", &PasswordHash::new(&hash).unwrap())
            .unwrap();
        for url in ["/t", "/t/1", "/t/1/edit"] {
            assert!(!app.open(url).await.body.contains("argon2"));
        }
    }
}

#[tokio::test]
async fn a_read_only_or_disabled_field_ignores_posted_values() {
    let sql = "CREATE TABLE t (id {id}, code varchar(5), mark varchar(5))";
    for engine in Engine::each() {
        let app = app_with(
            engine,
            sql,
            "scaffolds.t.columns = { code.readonly = true, mark.disabled = true }",
        )
        .await;
        app.post_record("/t", &[("code", "a"), ("mark", "a")]).await.expect(303);
        app.post_record("/t/1", &[("code", "b"), ("mark", "b")]).await.expect(303);
        assert_eq!(app.open("/t/1/edit").await.texts("output"), ["a", "-"]);
    }
}

#[tokio::test]
async fn a_number_may_have_spaces_and_separators_but_is_never_guessed() {
    for engine in Engine::each() {
        let app = app_with(engine, "CREATE TABLE t (id {id}, n decimal(9, 2))", "").await;
        app.post_record("/t", &[("n", " 1,234,567.25 ")]).await.expect(303);
        app.post_record("/t/1", &[("n", "1,5")]).await.expect(422);
        assert_eq!(app.db.row("SELECT n FROM t").await, "1234567.25");
    }
}

#[tokio::test]
async fn a_host_can_add_a_widget_and_give_options_by_a_closure() {
    let sql = "CREATE TABLE t (id {id}, ratio varchar(9), size varchar(9)); INSERT INTO t (ratio) VALUES ('4:3')";
    let halves = r#"{% for half in field.value | split(":") %}<input name="record[{{ field.name }}]" value="{{ half }}">{% endfor %}"#;
    for engine in Engine::each() {
        let app = app_with_builder(
            engine,
            sql,
            "scaffolds.t.columns.ratio.form_ui = 'halves'",
            |builder| {
                builder.widget("halves", Widget::new(halves).read(|parts| parts.join(":"))).options(
                    "t",
                    "size",
                    |context, record| {
                        Ok(vec![Choice::new(record.get("ratio")?.text(), context.user().name())])
                    },
                )
            },
        )
        .await;
        assert_untouched_save_writes_nothing(&app).await;
        let page = app.open("/t/1/edit").await;
        assert_eq!(page.text("option[value='4:3']"), "ada");
        let form = page.form().set_param("record[ratio]", &["16", "9"]);
        app.submit(&form.clone().set("size", "4:3")).await.expect(422);
        app.submit(&form.set("size", "16:9")).await.expect(303);
        assert_eq!(app.db.row("SELECT ratio, size FROM t").await, "16:9|16:9");
    }
}

#[tokio::test]
async fn a_setting_that_would_be_ignored_is_refused() {
    let db = TestDatabase::new(Engine::Sqlite, super::SHOP).await;
    for (line, message) in [
        ("columns.reason.form_ui = 'txet'", "did you mean `text`?"),
        ("columns.total.form_ui = 'email'", "cannot edit this kind of column"),
        ("columns.reason.form_ui = 'password'", "needs 97 characters"),
        ("columns.reason.form_ui = 'radio'", "needs `options`"),
        ("columns.total.options = ['many']", "does not fit"),
        ("columns.reason.language = 'sql'", "means nothing"),
        ("columns.reason.options_where = 'id = 1'", "means nothing"),
        ("columns.reason.attributes.onclick = 'x'", "cannot be set here"),
        (
            "columns.region_id.options_where = 'id = :record.regoin_id'",
            "did you mean `record.region_id`?",
        ),
        ("columns.region_id.update_columns = ['line.tax']", "did you mean `tax_id`?"),
        ("columns.reason.refresh_value = 'region_id.nam'", "did you mean `name`?"),
        (
            "columns.total.refresh_value = \"line | map(attribute='amuont') | sum\"",
            "did you mean `amount`?",
        ),
        ("columns.reason.form_ui_if.file = 'true'", "in another way"),
        ("columns.line.subform.columns = ['prize']", "did you mean `price`?"),
        ("columns.line.subform.unlink = true", "cannot be NULL"),
        ("columns.total.format = 'curency'", "did you mean `currency`?"),
        ("columns.total.format = '%Y'", "does not fit"),
        ("layout = ['number', ['number']]", "twice"),
        ("layout = [{ lable = 'x' }]", "expected a column"),
    ] {
        let errors = setting_errors(&db, &format!("[scaffolds.invoice]\n{line}")).await;
        assert!(
            errors.len() == 1
                && errors[0].starts_with("settings:2: ")
                && errors[0].contains(message),
            "{line}: {errors:?}"
        );
    }
}

#[tokio::test]
async fn a_choice_that_would_show_a_secret_is_refused() {
    let db = TestDatabase::new(Engine::Sqlite, super::SHOP).await;
    for option in ["options_label = '{{ name }}'", "options_group = 'name'"] {
        let settings = format!(
            "scaffolds.region.columns.name.secret = true\nscaffolds.invoice.columns.region_id.{option}"
        );
        assert_eq!(
            setting_errors(&db, &settings).await,
            ["settings:2: a choice cannot show a secret column"]
        );
    }
}
