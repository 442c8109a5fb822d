//! What an export contains, and how it is streamed.

use std::io::Cursor;

use axum::body::Body;
use axum::http::Request;
use calamine::{Data, Reader, Xlsx};
use futures_util::{StreamExt, TryStreamExt};
use serde_json::json;
use tower::ServiceExt;

use super::numbers_table_sql;
use crate::support::{Engine, TestApp};

async fn download(app: &TestApp, url: &str) -> axum::body::BodyDataStream {
    let request = Request::get(url).header("host", "localhost").body(Body::empty()).unwrap();
    app.putlog.router().oneshot(request).await.unwrap().into_body().into_data_stream()
}

#[tokio::test]
async fn an_export_has_the_lists_records_in_the_lists_order() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let file = app.open("/author/-/export.csv?sort=-last_name&f[mentor_id][null]=false").await;
        assert_eq!(
            file.body,
            "id,first_name,last_name,mentor_id\n3,Mina,Stone,1\n2,Abel,Marsh,1\n"
        );
        assert_eq!(file.header("content-disposition"), "attachment; filename*=UTF-8''author%2Ecsv");

        let chosen = "column=title&column=author_id&separator=%3B&associations=labels&bom=1";
        let file = app.open(&format!("/book/-/export.csv?{chosen}&mark=2")).await;
        assert_eq!(file.body, "\u{FEFF}title;Author\n100% Rye;Abel Marsh\n");
        let file = app
            .open("/author/1/nested/book_author_id/-/export.json?column=id&all=1&unmark=3")
            .await;
        assert_eq!(file.json(), json!([{ "id": 1 }]));
        assert_eq!(app.open("/book/-/export.json?q=nothing").await.json(), json!([]));
    }
}

#[tokio::test]
async fn an_export_has_only_what_the_user_may_read() {
    let settings =
        "scaffolds.member.access.clerk = { can = ['read'], where = 'id < 3', hide = ['city'] }";
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, settings).await;
        let clerk = app.as_role("clerk");
        let file = clerk.open("/member/-/export.csv?mark=2&mark=50").await;
        assert_eq!(file.body, "id,name,photo\n2,Member 01,\n");
        for query in ["column=city", "column=password_hash", "separator=x", "associations=both"] {
            clerk.get(&format!("/member/-/export.csv?{query}")).await.expect(400);
        }
    }
}

#[tokio::test]
async fn formulas_stay_text_and_numbers_keep_their_digits() {
    let sql = "CREATE TABLE t (id bigint PRIMARY KEY, note varchar(30), amount decimal(8, 2), day date, is_on boolean);
        INSERT INTO t VALUES (1, '=1+1', -2.25, '2024-02-29', true), (9007199254740993, 'a;@b', NULL, '1850-01-01', false)";
    for engine in Engine::each() {
        let app = TestApp::new(engine, sql).await;
        let lines = "id,note,amount,day,is_on\n1,'=1+1,-2.25,2024-02-29,1\n9007199254740993,\"a;@b\",,1850-01-01,0\n";
        assert_eq!(app.open("/t/-/export.csv").await.body, lines);
        let records = app.open("/t/-/export.json").await.json();
        assert_eq!(
            records[0],
            json!({ "id": 1, "note": "=1+1", "amount": "-2.25", "day": "2024-02-29", "is_on": true })
        );
        assert_eq!(records[1]["id"], "9007199254740993");

        let mut workbook =
            Xlsx::new(Cursor::new(app.open("/t/-/export.xlsx").await.bytes)).unwrap();
        let sheet = workbook.worksheet_range("Sheet1").unwrap();
        let text = |text: &str| Data::String(text.into());
        assert_eq!(sheet[1][..3], [Data::Float(1.0), text("=1+1"), Data::Float(-2.25)]);
        assert!(
            matches!(sheet[1][3..], [Data::DateTime(day), Data::Bool(true)] if day.as_f64() == 45_351.0)
        );
        assert_eq!(
            sheet[2][..4],
            [text("9007199254740993"), text("a;@b"), Data::Empty, text("1850-01-01")]
        );
        assert!(workbook.worksheet_formula("Sheet1").unwrap().is_empty());
    }
}

#[tokio::test]
async fn what_a_sheet_cannot_hold_is_refused_before_the_download() {
    let views = "CREATE VIEW many AS SELECT a.id FROM number a, number b, digit WHERE d < 2;
        CREATE VIEW long AS SELECT hex(zeroblob(20000)) AS body";
    let app = TestApp::new(Engine::Sqlite, &(numbers_table_sql(3) + views)).await;
    assert!(app.get("/many/-/export.xlsx").await.expect(413).body.contains("2,000,000 records"));
    assert!(app.get("/long/-/export.xlsx").await.expect(413).body.contains("32,767 characters"));
}

#[tokio::test]
async fn writes_during_a_download_neither_repeat_nor_lose_a_row() {
    for engine in Engine::each() {
        let journal = engine.sqlite_postgres_mysql(["PRAGMA journal_mode = WAL;", "", ""]);
        let app = TestApp::new(engine, &format!("{journal}{}", numbers_table_sql(4))).await;
        let mut chunks = download(&app, "/number/-/export.csv").await;
        let mut file = chunks.next().await.unwrap().unwrap().to_vec();
        app.db.execute("UPDATE number SET id = id + 20000 WHERE id < 50; DELETE FROM number WHERE id = 9999").await;
        while let Some(chunk) = chunks.try_next().await.unwrap() {
            file.extend(chunk);
        }
        let file = String::from_utf8(file).unwrap();
        assert!(
            file.lines()
                .skip(1)
                .map(|line| line.split(',').next().unwrap().parse::<u32>().unwrap())
                .eq(1..=10_000)
        );
    }
}

#[tokio::test]
async fn a_failure_halfway_aborts_the_download() {
    for engine in Engine::each() {
        let failure = engine.sqlite_postgres_mysql([
            "abs(-9223372036854775807 - id / 9000)",
            "1 / (id - 9000)",
            "exp(id DIV 9000 * 1000)",
        ]);
        let view =
            format!("CREATE VIEW failing AS SELECT id, note, {failure} AS broken FROM number");
        let app = TestApp::new(engine, &(numbers_table_sql(4) + &view)).await;
        if engine == Engine::Sqlite {
            // Putlog first looks for a large row there. With none to stop at, that search would
            // meet the failure, and the export would be refused before it began.
            app.db.execute("UPDATE number SET note = hex(zeroblob(1000000)) WHERE id = 1").await;
        }
        let chunks = download(&app, "/failing/-/export.csv").await.collect::<Vec<_>>().await;
        assert!(chunks[0].as_ref().unwrap().starts_with(b"id,note,broken\n"));
        assert!(chunks.last().unwrap().is_err());
    }
}
