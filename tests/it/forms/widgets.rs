//! Each control carries its value there and back on every engine.

use argon2::password_hash::phc::PasswordHash;
use argon2::{Argon2, PasswordVerifier};
use putlog::Widget;
use putlog::config::Choice;

use super::{app, extended};
use crate::support::{Engine, TestApp, TestDatabase, setting_errors};

/// A column's type and settings, its control, what is typed, what is then stored, and what is refused.
type Case = (
    &'static str,
    &'static str,
    &'static str,
    &'static [&'static str],
    &'static str,
    Option<&'static str>,
);

const TEXT: &str = "varchar(200)";

#[rustfmt::skip]
const CASES: &[Case] = &[
    ("text", "form_ui = 'text'", "input[type=text]", &[" a<b "], " a<b ", None),
    (TEXT, "form_ui = 'textarea'", "textarea", &["a\r\nb"], "a\nb", None),
    ("bigint", "form_ui = 'number'", "input[type=number]", &["9007199254740993"], "9007199254740993", Some("1.5")),
    ("int", "form_ui = 'range', attributes.max = '10'", "[type=range][max='10']", &["7"], "7", Some("11")),
    (TEXT, "form_ui = 'email'", "input[type=email]", &[" a@example.com "], "a@example.com", Some("a@")),
    (TEXT, "form_ui = 'url'", "input[type=url]", &["https://example.com/?a=1"], "https://example.com/?a=1", Some("javascript:alert(1)")),
    (TEXT, "form_ui = 'telephone'", "input[type=tel]", &["+44 20 7946"], "+44 20 7946", None),
    (TEXT, "form_ui = 'color'", "input[type=color]", &["#1A7F4B"], "#1A7F4B", Some("green")),
    (TEXT, "form_ui = 'hidden'", "input[type=hidden][id]", &["x"], "x", None),
    ("int", "form_ui = 'checkbox'", "input[type=checkbox]", &["", "1"], "1", None),
    ("int", "form_ui = 'boolean'", "option[value='']", &["0"], "0", None),
    (TEXT, "form_ui = 'date'", "input[type=date]", &["2024-02-29"], "2024-02-29", Some("2023-02-29")),
    (TEXT, "form_ui = 'time'", "input[type=time]", &["14:30"], "14:30:00", Some("25:00")),
    (TEXT, "form_ui = 'datetime'", "input[type=datetime-local]", &["2024-02-29T14:30"], "2024-02-29 14:30:00", Some("soon")),
    ("date", "form_ui = 'month'", "input[type=month]", &["2024-02"], "2024-02-01", Some("2024-13")),
    ("date", "form_ui = 'week'", "input[type=week]", &["2025-W01"], "2024-12-30", Some("2025-W53")),
    (TEXT, "form_ui = 'month'", "input[type=month]", &["2024-02"], "2024-02", Some("Feb")),
    ("int", "options = [{ value = 1, label = 'One', group = 'Odd' }, 2]", "optgroup[label=Odd] option", &["2"], "2", Some("3")),
    (TEXT, "form_ui = 'radio', options = { a = 'Aye', n = 'Nay' }", "input[type=radio]", &["n"], "n", Some("Nay")),
    (TEXT, "options_sql = \"SELECT 'k', 'Kay'\"", "option[value=k]", &["k"], "k", Some("Kay")),
    (TEXT, "form_ui = 'country'", "option[value=NZ]", &["NZ"], "NZ", Some("XX")),
    (TEXT, "form_ui = 'select_multiple', options = ['a', 'b'], delimiter = '; '", "select[multiple]", &["", "b", "a"], "b; a", Some("c")),
    (TEXT, "form_ui = 'checkboxes', options = [1, 2], delimiter = 'json'", "input[type=checkbox]", &["", "1", "2"], "[1,2]", Some("3")),
    (TEXT, "form_ui = 'tags'", "[data-chips]", &["", "a b", "c, d", "c"], "a b,c,d", None),
    (TEXT, "form_ui = 'json'", "textarea", &["{\"b\": 1.10,  \"a\": []}"], "{\"b\": 1.10,  \"a\": []}", Some("{a}")),
    (TEXT, "form_ui = 'code', language = 'sql'", "[data-editor=code][data-language=sql]", &["  a < b\r\n"], "  a < b\n", None),
    (TEXT, "form_ui = 'rich_text'", "[data-editor=html]", &["<b onclick=x>a</b><script>x</script>"], "<b>a</b>", None),
];

async fn one_of_each(engine: Engine) -> TestApp {
    let columns = CASES.iter().enumerate().map(|(nth, case)| format!("c{nth} {}", case.0));
    let sql = format!(
        "CREATE TABLE t (id {{id}}, {}); INSERT INTO t (c0) VALUES (NULL)",
        Vec::from_iter(columns).join(", ")
    );
    let settings = CASES
        .iter()
        .enumerate()
        .map(|(nth, case)| format!("scaffolds.t.columns.c{nth} = {{ {} }}\n", case.1));
    app(engine, &sql, &String::from_iter(settings)).await
}

async fn assert_untouched_save_writes_nothing(app: &TestApp) {
    let before = app.db.fingerprint().await;
    app.htmx().fill_form("/t/1/edit", &[]).await.expect_nothing_saved();
    assert!(app.db.fingerprint().await == before);
}

#[tokio::test]
async fn each_control_stores_what_is_typed_and_gives_it_back() {
    for engine in Engine::each() {
        let app = one_of_each(engine).await;
        assert_untouched_save_writes_nothing(&app).await;
        let page = app.open("/t/1/edit").await;
        let form = CASES.iter().enumerate().fold(page.form(), |form, (nth, case)| {
            form.set_param(&format!("record[c{nth}]"), case.3)
        });
        app.submit(&form).await.expect(303);

        let page = app.open("/t/1/edit").await;
        for (nth, &(_, settings, control, _, stored, _)) in CASES.iter().enumerate() {
            assert_eq!(app.db.row(&format!("SELECT c{nth} FROM t")).await, stored, "{settings}");
            assert!(page.has(&format!("[data-field=c{nth}] {control}")), "{settings}");
        }
        assert_untouched_save_writes_nothing(&app).await;
    }
}

#[tokio::test]
async fn each_control_refuses_what_it_does_not_take() {
    for engine in Engine::each() {
        let app = one_of_each(engine).await;
        for (nth, case) in CASES.iter().enumerate() {
            let Some(refused) = case.5 else { continue };
            let page = app.post_record("/t/1", &[(&format!("c{nth}"), refused)]).await.expect(422);
            assert!(page.has(&format!("[data-field=c{nth}] [data-error]")), "{}", case.1);
        }
    }
}

#[tokio::test]
async fn a_stored_value_that_its_control_does_not_take_is_left_alone() {
    for engine in Engine::each() {
        let app = one_of_each(engine).await;
        let odd = CASES.iter().enumerate().map(|(nth, case)| match case.0 {
            "date" => format!("c{nth} = '2024-02-17'"),
            "int" | "bigint" => format!("c{nth} = 99"),
            _ => format!("c{nth} = ' <P onclick=x>é ,, z\n'"),
        });
        app.db.execute(&format!("UPDATE t SET {}", Vec::from_iter(odd).join(", "))).await;
        assert_untouched_save_writes_nothing(&app).await;
        assert!(!app.open("/t/1").await.has("[onclick]"));
    }
}

#[tokio::test]
async fn several_choices_go_into_the_engines_own_kind_of_list() {
    for engine in Engine::each() {
        let (own, stored) = engine.sqlite_postgres_mysql([
            ("text", "a b,c"),
            ("text[]", "{\"a b\",c}"),
            ("set('a b', 'c')", "a b,c"),
        ]);
        let columns = "form_ui = 'select_multiple', options = ['a b', 'c']";
        let sql = format!(
            "CREATE TABLE t (id {{id}}, own {own}, doc json); INSERT INTO t (doc) VALUES (NULL)"
        );
        let app = app(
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
        let app =
            app(engine, sql, "scaffolds.t.columns.word = { form_ui = 'password', length.min = 8 }")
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
async fn a_read_only_or_disabled_field_takes_nothing() {
    let sql = "CREATE TABLE t (id {id}, code varchar(5), mark varchar(5))";
    for engine in Engine::each() {
        let app = app(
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
        let app = app(engine, "CREATE TABLE t (id {id}, n decimal(9, 2))", "").await;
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
        let app =
            extended(engine, sql, "scaffolds.t.columns.ratio.form_ui = 'halves'", |builder| {
                builder.widget("halves", Widget::new(halves).read(|parts| parts.join(":"))).options(
                    "t",
                    "size",
                    |context, record| {
                        Ok(vec![Choice::new(record.get("ratio")?.text(), context.user().name())])
                    },
                )
            })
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
        let found = setting_errors(&db, &format!("[scaffolds.invoice]\n{line}")).await;
        assert!(
            found.len() == 1 && found[0].starts_with("settings:2: ") && found[0].contains(message),
            "{line}: {found:?}"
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
