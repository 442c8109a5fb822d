//! When the database rejects a value, the error is shown at that value's field.

use putlog::transfer::Import;

use crate::support::{Engine, TestApp, TestDatabase};

/// Asserts that a form and an import both report `invalid` at the column `value`, although they
/// also set other columns.
async fn assert_refused(app: &TestApp, invalid: &str) {
    let refused = app
        .post_record("/thing", &[("name", "a"), ("value", invalid), ("note", "b")])
        .await
        .expect(422);
    assert!(
        refused.has("[data-field=value] [data-error]"),
        "{invalid}: {:?}",
        refused.texts("[data-error]")
    );
    let file = format!("name,value,note\na,\"{}\",b\nc,,d\n", invalid.replace('"', "\"\""));
    let report = app.import("thing", file, Import::new()).await.unwrap();
    assert_eq!((report.created(), &*report.rejections()[0].column), (1, "value"), "{invalid}");
    assert_eq!(app.db.row("SELECT count(*) FROM thing").await, "0");
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn any_types_own_parser_can_refuse_a_value() {
    let types = [
        ("hstore", "a=>"),
        ("ltree", "a..b"),
        ("regclass", "no_such_table"),
        ("regtype", "no such type"),
        ("regproc", "no_such_function"),
        ("tsquery", "a &"),
        ("jsonpath", "$$"),
        ("aclitem", "nobody_at_all=r/root"),
        ("even", "3"),
    ];
    let engine = Engine::Postgres.required();
    for (name, invalid) in types {
        let sql = format!(
            "CREATE EXTENSION hstore; CREATE EXTENSION ltree;
             CREATE FUNCTION is_even(n int) RETURNS bool LANGUAGE plpgsql AS $$
                 BEGIN IF n % 2 = 1 THEN RAISE 'It is odd.'; END IF; RETURN true; END $$;
             CREATE DOMAIN even AS int CHECK (is_even(VALUE));
             CREATE TABLE thing (id serial PRIMARY KEY, name text, value {name}, note text)"
        );
        let app = TestApp::new(engine, &sql).await;
        assert_refused(&app, invalid).await;
        let preview = app.import(
            "thing",
            format!("name,value\na,{invalid}\nb,\n"),
            Import::new().dry_run(true),
        );
        assert_eq!(preview.await.unwrap().rejected(), 1, "{name}");

        app.post_record("/thing", &[("name", "a")]).await.expect(303);
        let encoded = String::from_iter(form_urlencoded::byte_serialize(invalid.as_bytes()));
        let filtered = app.get(&format!("/thing?f[value][eq]={encoded}")).await;
        assert!([200, 400].contains(&filtered.status), "{name}: {}", filtered.status);
    }
}

#[tokio::test]
async fn a_function_in_a_check_or_a_generated_column_can_refuse_a_value() {
    for engine in Engine::each() {
        let expression = engine.sqlite_postgres_mysql([
            "json_extract('{}', value)",
            "jsonb_path_exists('{}', value::jsonpath)::int",
            // MariaDB lets a bad pattern pass, so it is given a number too large.
            "('a' REGEXP value) + power(10, length(value) * 400)",
        ]);
        let uses = [
            format!("CHECK (({expression}) < 9)"),
            format!("made int GENERATED ALWAYS AS ({expression}) STORED"),
        ];
        for usage in uses {
            let sql = format!(
                "CREATE TABLE thing (id {{id}}, name text, value varchar(20), note text, {usage})"
            );
            assert_refused(&TestApp::new(engine, &sql).await, "(").await;
        }
    }
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn a_value_that_first_meets_the_database_in_a_unique_check_is_refused_at_its_field() {
    let sql = "CREATE TABLE thing (id serial PRIMARY KEY, name text, value inet, note text)";
    let engine = Engine::Postgres.required();
    let db = TestDatabase::new(engine, sql).await;
    assert_refused(
        &TestApp::with_settings(db, "scaffolds.thing.columns.value.unique = true").await,
        "1.2",
    )
    .await;
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn a_type_with_no_less_than_operator_refuses_a_range_filter() {
    let sql = "CREATE EXTENSION hstore; CREATE TABLE thing (id int PRIMARY KEY, value hstore);
        INSERT INTO thing VALUES (1, 'a=>1')";
    let engine = Engine::Postgres.required();
    let app = TestApp::new(engine, sql).await;
    app.get("/thing?f[value][gt]=a%3D%3E1").await.expect(400);
}
