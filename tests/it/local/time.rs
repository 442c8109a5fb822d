//! Instants are shown in the user's time zone. Dates and times without a zone never shift.

use crate::support::{Client, Engine, TestApp, TestDatabase};

/// Serves a table of events. `at` has the engine's own type for an instant, `kept` is an instant
/// because its setting gives it a zone, and `plain` has no zone.
async fn events_app(engine: Engine) -> TestApp {
    let instant = engine.sqlite_postgres_mysql(["datetime", "timestamptz", "timestamp(6) NULL"]);
    let sql = format!(
        "CREATE TABLE event (id {{id}}, name varchar(9), at {instant}, kept {{datetime}}, plain {{datetime}}, day date);
         {} INSERT INTO event (at, kept, plain, day) VALUES ('2024-06-30 22:30:00', '2024-06-30 22:30:00', '2024-06-30 22:30:00', '2024-06-30'),
            ('2024-10-27 01:30:00.25', '9999-12-31 23:59:59', NULL, NULL)",
        engine.sqlite_postgres_mysql(["", "", "SET time_zone = '+00:00';"])
    );
    let declared = engine.sqlite_postgres_mysql(["columns.at.time_zone = 'UTC'", "", ""]);
    let settings = format!("[scaffolds.event]\ncolumns.kept.time_zone = 'UTC'\n{declared}");
    TestApp::with_settings(TestDatabase::new(engine, &sql).await, &settings).await
}

async fn client_in_zone(app: &TestApp, zone: &str) -> Client {
    let client = app.new_session();
    client.post("/-/preferences", &[("time_zone", zone)]).await.expect(303);
    client
}

#[tokio::test]
async fn instants_show_and_are_typed_in_the_users_zone() {
    for engine in Engine::each() {
        let app = events_app(engine).await;
        let berlin = client_in_zone(&app, "Europe/Berlin").await;
        let shown = berlin.open("/event/1").await;
        assert_eq!(["at", "kept"].map(|name| shown.value(name)), ["2024-07-01 00:30:00 CEST"; 2]);
        assert!(
            shown.value("plain").starts_with("2024-06-30 22:30:00")
                && shown.value("day") == "2024-06-30"
        );

        let edit = berlin.open("/event/1/edit").await;
        assert_eq!(edit.attributes("[name='record[at]']", "value"), ["2024-07-01T00:30:00"]);
        // The form is submitted from a third zone, and the new local time of `at` is the same text
        // as its old time in UTC.
        let form = edit
            .form()
            .set("at", "2024-06-30T22:30")
            .set("kept", "2024-01-15T12:00")
            .set("plain", "2024-01-15T12:00");
        client_in_zone(&app, "Asia/Tokyo").await.submit(&form).await.expect(303);
        let stored = app.open("/event/1").await;
        assert_eq!(
            ["at", "kept"].map(|name| stored.value(name)),
            ["2024-06-30 20:30:00 UTC", "2024-01-15 11:00:00 UTC"]
        );
        let row = app
            .db
            .row("SELECT CAST(kept AS char(19)), CAST(plain AS char(19)) FROM event WHERE id = 1")
            .await;
        assert_eq!(row, "2024-01-15 11:00:00|2024-01-15 12:00:00");
        assert!(berlin.open("/event/1/history").await.body.contains("2024-01-15 12:00:00 CET"));
    }
}

#[tokio::test]
async fn a_time_that_is_skipped_or_repeated_gets_a_clear_answer() {
    for engine in Engine::each() {
        let app = events_app(engine).await;
        let berlin = client_in_zone(&app, "Europe/Berlin").await;
        let skipped =
            berlin.fill_form("/event/1/edit", &[("at", "2024-03-31T02:30")]).await.expect(422);
        assert!(skipped.error("at").starts_with("There is no such time in Europe/Berlin"));
        let repeated =
            berlin.fill_form("/event/1/edit", &[("at", "2024-10-27T02:30")]).await.expect(422);
        assert!(repeated.error("at").contains("+02:00 for the first, or +01:00 for the second"));
        assert_eq!(
            repeated.attributes("[name='record[at]'][type=text]", "value"),
            ["2024-10-27 02:30"]
        );
        berlin.submit(&repeated.form().set("at", "2024-10-27 02:30+02:00")).await.expect(303);
        assert_eq!(app.open("/event/1").await.value("at"), "2024-10-27 00:30:00 UTC");

        let edit = berlin.open("/event/2/edit").await;
        let before = app.db.fingerprint().await;
        assert_eq!(
            edit.attributes("[name='record[at]']", "value"),
            ["2024-10-27 02:30:00.25+01:00"]
        );
        berlin.submit(&edit.form()).await.expect(303);
        assert_eq!(app.db.fingerprint().await, before);
    }
}

#[tokio::test]
async fn filters_and_groups_use_the_users_local_day() {
    for engine in Engine::each() {
        let app = events_app(engine).await;
        for (zone, day, month) in
            [("UTC", "2024-06-30", "June 2024"), ("Europe/Berlin", "2024-07-01", "July 2024")]
        {
            let client = client_in_zone(&app, zone).await;
            for column in ["at", "kept"] {
                assert_eq!(
                    client.open(&format!("/event?f[{column}][on]={day}")).await.record_keys(),
                    ["1"],
                    "{zone} {column}"
                );
                let groups = client.open(&format!("/event?f[id][eq]=1&group={column}:month")).await;
                assert_eq!(groups.text("[data-grouped] a"), month, "{zone} {column}");
                assert_eq!(
                    client.open(&groups.href("[data-grouped] a")).await.record_keys(),
                    ["1"]
                );
            }
            assert_eq!(client.open("/event?f[plain][on]=2024-06-30").await.record_keys(), ["1"]);
        }
        let berlin = client_in_zone(&app, "Europe/Berlin").await;
        assert_eq!(berlin.open("/event?f[at][eq]=2024-07-01T00:30").await.record_keys(), ["1"]);
        berlin.get("/event?f[at][gt]=2024-03-31T02:30").await.expect(400);
    }
}

#[tokio::test]
async fn the_current_time_is_stored_in_the_columns_own_zone() {
    let sql = "CREATE TABLE note (id {id}, body text, updated_at {datetime})";
    for engine in Engine::each() {
        let settings = "scaffolds.note.columns.updated_at.time_zone = 'Asia/Tokyo'";
        let app = TestApp::with_settings(TestDatabase::new(engine, sql).await, settings).await;
        app.post_record("/note", &[("body", "a")]).await.expect(303);
        let stored = app.db.row("SELECT CAST(updated_at AS char(19)) FROM note").await;
        let instant: jiff::Timestamp = format!("{stored}+09:00").parse().unwrap();
        assert_eq!(jiff::Timestamp::now().duration_since(instant).as_hours(), 0, "{stored}");
    }
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn a_range_of_instants_holds_in_any_zone() {
    let sql = "CREATE TABLE event (id {id}, at timestamptz)";
    let settings = "scaffolds.event.columns.at.range.max = '2024-01-15 12:00'";
    let engine = Engine::Postgres.required();
    let app = TestApp::with_settings(TestDatabase::new(engine, sql).await, settings).await;
    for (zone, typed, status) in
        [("Asia/Tokyo", "2024-01-15T20:00", 303), ("America/New_York", "2024-01-15T08:00", 422)]
    {
        let client = client_in_zone(&app, zone).await;
        let form = client.open("/event/new").await.form().set("at", typed);
        client.submit(&form).await.expect(status);
    }
}
