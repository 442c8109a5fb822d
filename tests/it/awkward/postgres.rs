//! Unusual types and values that only PostgreSQL has.

use super::awkward_app;
use crate::support::{Engine, TestApp, crawl};

#[tokio::test]
#[ignore = "needs postgres"]
async fn unusual_values_are_shown_as_stored() {
    let engine = Engine::Postgres.required();
    let list = awkward_app(engine).await.open("/keeper").await;
    for (column, shown) in [
        ("amount", ["987654321098765.43215", "NaN"]),
        ("seen_at", ["2024-03-31 00:30:00.123456 UTC", "infinity"]),
        ("born", ["1599-06-06", "0044-03-15 BC"]),
        ("moods", ["calm, on leave", "{}"]),
        ("nicknames", [r#""a,b", q"r, NULL, """#, "{}"]),
        ("settings", [r#"{"b": 1, "a": 12345678901234567890.1}"#, "[]"]),
        ("extra", ["false", "null"]),
        ("spot", ["(1.5,2)", "-"]),
        ("span", ["1 mon 2 days 03:00:00", "-1 years"]),
        ("host", ["192.0.2.0/24", "2001:db8::1"]),
        ("picture", ["0x00FF", "-"]),
    ] {
        assert_eq!(list.column(column), ["-", shown[0], shown[1]]);
    }
    assert_eq!(
        list.attributes("th[data-column]:not(:has(a))", "data-column"),
        ["settings", "spot", "billing.part"]
    );
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn every_type_can_be_edited() {
    let engine = Engine::Postgres.required();
    let app = awkward_app(engine).await;
    for (column, typed, stored) in [
        ("mood", "on leave", "on leave"),
        ("nicknames", "x, y\r\nNULL\r\n\"NULL\"\r\n", r#"{"x, y",NULL,"NULL"}"#),
        ("nicknames", "{{a},{b}}", "{{a},{b}}"),
        ("settings", r#"{"z":  1e400}"#, r#"{"z":  1e400}"#),
        ("extra", "null", "null"),
        ("spot", "(3,4)", "(3,4)"),
        ("span", "90 minutes", "01:30:00"),
        ("host", "10.0.0.1", "10.0.0.1"),
        ("done", "100", "100"),
        ("picture", "0xCAFE", r"\xcafe"),
        ("born", "0001-01-01 BC", "0001-01-01 BC"),
        ("amount", "NaN", "NaN"),
        ("seen_at", "2024-03-31 02:30:00.000001+02:00", "2024-03-31 00:30:00.000001+00"),
    ] {
        app.fill_form("/keeper/1/edit", &[(column, typed)]).await.expect(303);
        assert_eq!(app.db.row(&format!("SELECT {column} FROM keeper WHERE id = 1")).await, stored);
    }
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn an_array_of_enums_is_checkboxes_that_keep_its_order() {
    let engine = Engine::Postgres.required();
    let app = awkward_app(engine).await;
    app.db.execute(r#"UPDATE keeper SET moods = '{"on leave",calm,calm}' WHERE id = 2"#).await;
    let page = app.open("/keeper/2/edit").await;
    assert_eq!(
        page.texts("[data-field=moods] [role=group] label"),
        ["on leave", "calm", "calm", "busy"]
    );
    app.htmx().submit(&page.form()).await.expect_nothing_saved();

    app.submit(&page.form().set_param("record[moods]", &["", "on leave", "busy"]))
        .await
        .expect(303);
    assert_eq!(app.db.row("SELECT moods FROM keeper WHERE id = 2").await, r#"{"on leave",busy}"#);
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn a_value_that_does_not_fit_is_refused_at_its_field() {
    let engine = Engine::Postgres.required();
    let app = awkward_app(engine).await;
    for (column, typed, message) in [
        ("done", "101", "Must be at most 100."),
        ("spot", "here", "The database does not accept this value for this field."),
        ("host", "300.1.1.1", "The database does not accept this value for this field."),
        ("extra", r#""\u0000""#, "The database does not accept this value for this field."),
        ("settings", "{a}", "This is not valid JSON. See line 1, column 2."),
        ("nicknames", "twenty-one characters", "Use at most 20 characters. This has 21."),
    ] {
        let refused =
            app.fill_form("/keeper/2/edit", &[("name", "kept"), (column, typed)]).await.expect(422);
        assert_eq!(
            (refused.error(column).as_str(), refused.form().value(column)),
            (message, typed)
        );
    }
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn a_partitioned_table_is_one_scaffold() {
    let engine = Engine::Postgres.required();
    let app = awkward_app(engine).await;
    assert!(!app.open("/").await.has("[data-scaffold^=reading_]"));
    let moved =
        app.htmx().fill_form("/reading/1,2024-05-01/edit", &[("taken_on", "2025-02-02")]).await;
    assert_eq!(
        (moved.record_keys(), moved.value("value")),
        (vec!["1,2025-02-02".into()], "0.1".into())
    );
    app.post_record("/reading", &[("taken_on", "2030-01-01")]).await.expect(422);
    app.get("/reading/1,not-a-date").await.expect(404);
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn tables_in_other_schemas_are_served_and_linked() {
    let engine = Engine::Postgres.required();
    let app = awkward_app(engine).await;
    let list = app.open(&app.open("/").await.href("[data-scaffold='billing.part']")).await;
    assert_eq!(
        (list.text("h1"), list.value("keeper_id")),
        ("Parts (billing)".into(), "exact".into())
    );
    assert_eq!(app.open("/badge").await.value("part_code"), "slash");
    assert_eq!(
        app.open("/keeper/2").await.href("[data-column='billing.part'] a"),
        "/billing~2Epart/1"
    );
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn unknown_types_round_trip_as_text() {
    let sql = r#"CREATE TYPE pair AS (a int, b text); CREATE DOMAIN short AS varchar(3) CHECK (VALUE <> 'bad');
        CREATE TABLE rare (id {id}, p pair, r int4range, b bit(3), x xml, c char(4), t timetz, s short, q tsquery, bs box[]);
        INSERT INTO rare VALUES (1, '(,)', '[1,5)', '101', '<a/>', 'ab', '10:00+02', 'ok', 'a & b', '{(1,1),(0,0);(2,2),(1,1)}')"#;
    let engine = Engine::Postgres.required();
    let app = TestApp::new(engine, sql).await;
    assert_eq!(crawl(&app).await.forms_saved, 1);
    assert_eq!(app.open("/rare/1").await.value("p"), "(,)");
    app.fill_form("/rare/1/edit", &[("p", "(1,x)"), ("b", "011"), ("c", "abcd")]).await.expect(303);
    assert_eq!(app.db.row("SELECT p, b, c FROM rare").await, "(1,x)|011|abcd");
    for (column, typed) in
        [("s", "long"), ("s", "bad"), ("b", "1111"), ("x", "<a>"), ("q", "a & &")]
    {
        let refused = app.fill_form("/rare/1/edit", &[(column, typed)]).await.expect(422);
        assert_eq!(refused.attributes("[data-field]:has([data-error])", "data-field"), [column]);
    }
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn types_that_would_cut_or_misread_a_value_refuse_it() {
    let engine = Engine::Postgres.required();
    let sql = r#"CREATE TABLE misc (id {id}, m money, n name, c "char"); INSERT INTO misc VALUES (1, 1234.5, 'n', 'c')"#;
    let app = TestApp::new(engine, sql).await;
    for (column, typed) in [("m", "1,50"), ("m", "1.239"), ("n", &"n".repeat(64)), ("c", "abc")] {
        app.post_record("/misc/1", &[(column, typed)]).await.expect(422).error(column);
    }
    assert_eq!(app.open("/misc/1").await.value("m"), "1234.50");
    app.post_record("/misc/1", &[("m", "-7.05")]).await.expect(303);
    assert_eq!(app.db.row("SELECT m::numeric FROM misc").await, "-7.05");
}
