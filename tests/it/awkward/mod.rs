//! Unusual schemas and values that tend to break admin tools. The tests in this file run on every
//! engine, and each submodule covers one engine.

mod mysql;
mod postgres;
mod sqlite;

use crate::support::{Engine, TestApp, crawl};

/// Serves this engine's fixture from `tests/fixtures/awkward`.
pub async fn awkward_app(engine: Engine) -> TestApp {
    let scripts = [
        include_str!("../../fixtures/awkward/sqlite.sql"),
        include_str!("../../fixtures/awkward/postgres.sql"),
        include_str!("../../fixtures/awkward/mysql.sql"),
    ];
    TestApp::new(engine, engine.sqlite_postgres_mysql(scripts)).await
}

#[tokio::test]
async fn everything_opens_and_an_untouched_form_changes_nothing() {
    for engine in Engine::each() {
        let crawled = crawl(&awkward_app(engine).await).await;
        assert_eq!(
            (crawled.scaffolds, crawled.forms_saved),
            engine.sqlite_postgres_mysql([(8, 23), (10, 15), (6, 11)])
        );
    }
}

#[tokio::test]
async fn changing_a_name_changes_only_that_column_and_the_generated_one() {
    for engine in Engine::each() {
        let app = awkward_app(engine).await;
        let other_columns = engine.sqlite_postgres_mysql([
            "quote(token), remark, hex(body), quote(big), quote(ratio), approved, quote(seen_at), quantity, quote(loose)",
            "to_jsonb(keeper) - 'name' - 'shout', settings",
            "token, remark, amount, big, seen_at, born, lasted, made, approved, flag + 0, mood, days, settings",
        ]);
        let other_columns = format!("SELECT {other_columns} FROM keeper ORDER BY id");
        let before = app.db.rows(&other_columns).await;
        for key in app.open("/keeper").await.record_keys() {
            app.fill_form(&format!("/keeper/{key}/edit"), &[("name", "renamed")]).await.expect(303);
        }
        assert_eq!(app.db.rows(&other_columns).await, before);
        assert_eq!(app.db.row("SELECT DISTINCT name, shout FROM keeper").await, "renamed|RENAMED");
    }
}

#[tokio::test]
async fn a_three_column_key_touches_one_row() {
    for engine in Engine::each() {
        let app = awkward_app(engine).await;
        let holders = || app.db.rows("SELECT holder FROM seat ORDER BY hall, aisle, place");
        app.fill_form("/seat/1,1,2/edit", &[("holder", "new")]).await.expect(303);
        assert_eq!(holders().await, ["first", "new", "third"]);
        app.db.execute(engine.sqlite_postgres_mysql(["DELETE FROM ticket", "", ""])).await;
        app.post("/seat/1,1,2/delete", &[]).await.expect(303);
        assert_eq!(holders().await, ["first", "third"]);
    }
}

#[tokio::test]
async fn records_with_odd_keys_open_save_and_delete() {
    for engine in Engine::each() {
        let app = awkward_app(engine).await;
        app.db.execute(engine.sqlite_postgres_mysql(["", "DELETE FROM badge", ""])).await;
        let (table, column) = engine.sqlite_postgres_mysql([
            ("device", "name"),
            ("Order", "group"),
            ("device", "group"),
        ]);
        for (table, column) in [("part", "name"), (table, column)] {
            for key in app.open(&format!("/{table}")).await.record_keys() {
                let url = format!("/{table}/{key}");
                app.fill_form(&format!("{url}/edit"), &[(column, "saved")]).await.expect(303);
                assert_eq!(app.open(&url).await.value(column), "saved");
                app.post(&format!("{url}/delete"), &[]).await.expect(303);
            }
            assert_eq!(app.open(&format!("/{table}")).await.total(), 0);
        }
    }
}

#[tokio::test]
async fn a_natural_key_is_required_and_can_change() {
    for engine in Engine::each() {
        let app = awkward_app(engine).await;
        assert_eq!(
            app.fill_form("/part/new", &[]).await.expect(422).error("code"),
            "This is required."
        );
        assert_eq!(
            app.fill_form("/part/new", &[("code", "x/y")]).await.header("location"),
            "/part/x~2Fy"
        );

        let moved =
            app.htmx().fill_form("/part/~6Eew/edit", &[("code", "old one")]).await.expect(200);
        assert_eq!(moved.href("[data-action=edit]"), "/part/old~20one/edit");
        app.get("/part/~6Eew").await.expect(404);
    }
}

#[tokio::test]
async fn every_digit_is_shown_and_stored() {
    for engine in Engine::each() {
        let app = awkward_app(engine).await;
        let cases: &[_] = engine.sqlite_postgres_mysql([
            &[("big", "9007199254740993", "-9007199254740995")],
            &[
                ("big", "9007199254740993", "9223372036854775807"),
                ("amount", "987654321098765.43215", "987654321098765.43216"),
            ],
            &[
                ("big", "18446744073709551615", "18446744073709551614"),
                ("amount", "9876543210987654321098765.43215", "9876543210987654321098765.43216"),
            ],
        ]);
        for (column, shown, typed) in cases {
            assert_eq!(app.open("/keeper").await.column(column)[1], *shown);
            assert_eq!(app.open(&format!("/keeper?f[{column}][eq]={typed}")).await.total(), 0);
            app.fill_form("/keeper/2/edit", &[(column, typed)]).await.expect(303);
            assert_eq!(
                app.db.row(&format!("SELECT {column} FROM keeper WHERE id = 2")).await,
                *typed
            );
        }
    }
}

#[tokio::test]
async fn a_cleared_field_is_null_where_it_can_be_and_otherwise_empty() {
    for engine in Engine::each() {
        let app = awkward_app(engine).await;
        app.fill_form("/keeper/1/edit", &[("token", "t"), ("remark", "r")]).await.expect(303);
        app.fill_form("/keeper/1/edit", &[("token", ""), ("remark", "")]).await.expect(303);
        assert_eq!(app.db.row("SELECT token, remark FROM keeper WHERE id = 1").await, "NULL|");
    }
}

#[tokio::test]
async fn a_nullable_boolean_has_three_states() {
    for engine in Engine::each() {
        let app = awkward_app(engine).await;
        assert_eq!(
            app.open("/keeper/1/edit").await.texts("[data-field=approved] option"),
            ["Not set", "Yes", "No"]
        );
        let as_number = engine.sqlite_postgres_mysql(["approved", "approved::int", "approved"]);
        for (chosen, stored) in [("1", "1"), ("0", "0"), ("", "NULL")] {
            app.fill_form("/keeper/1/edit", &[("approved", chosen)]).await.expect(303);
            assert_eq!(
                app.db.row(&format!("SELECT {as_number} FROM keeper WHERE id = 1")).await,
                stored
            );
        }
    }
}

#[tokio::test]
async fn generated_columns_are_shown_and_never_written() {
    for engine in Engine::each() {
        let app = awkward_app(engine).await;
        let fields = app.open("/keeper/new").await.field_names();
        assert!(!fields.contains(&"id".into()) && !fields.contains(&"shout".into()));
        let created =
            app.fill_form("/keeper/new", &[("name", "solo"), ("shout", "x"), ("id", "77")]).await;
        let page = app.follow_redirect(created).await;
        assert_eq!(
            (page.value("shout"), page.value("id")),
            ("SOLO".into(), engine.sqlite_postgres_mysql(["5", "4", "4"]).into())
        );
    }
}

#[tokio::test]
async fn a_repeated_unique_value_is_refused_at_its_field() {
    for engine in Engine::each() {
        let app = awkward_app(engine).await;
        app.fill_form("/keeper/1/edit", &[("token", "it's 'name'")]).await.expect(303);
        let refused = app
            .fill_form("/keeper/2/edit", &[("token", "it's 'name'"), ("name", "kept")])
            .await
            .expect(422);
        assert_eq!(refused.error("token"), "This is already taken.");
        assert_eq!(refused.form().value("name"), "kept");
    }
}

#[tokio::test]
async fn views_and_keyless_tables_are_read_only_and_say_why() {
    for engine in Engine::each() {
        let app = awkward_app(engine).await;
        let keyless = engine.sqlite_postgres_mysql([None, Some("/shape_log"), Some("/visit_log")]);
        for (url, reason) in
            [("/keeper_names", "is a view")].into_iter().chain(keyless.zip(Some("no primary key")))
        {
            let list = app.open(url).await;
            assert!(list.text(".pl-note").contains(reason));
            assert!(
                !list.has("tr [data-action], [data-action=new]")
                    && list.record_keys().iter().all(String::is_empty)
            );
            assert!(app.post(url, &[]).await.expect(403).text("[data-error]").contains(reason));
            app.get(&format!("{url}/1")).await.expect(404);
        }
    }
}
