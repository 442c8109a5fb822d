//! Typed getters give the same result on every engine, and never lose anything silently.

use std::fmt::Debug;

use putlog::{Answer, Auth, FromValue, HookError, Record, Sql, TypedValue, Value};
use serde_json::{Value as Json, json};

use super::Log;
use crate::support::{Engine, TestApp, TestDatabase};

/// Row 1 has a value in each column, row 2 has NULLs, and row 3 has a large binary value.
async fn samples(engine: Engine) -> TestDatabase {
    let bytes = |hex: &str| match engine {
        Engine::Postgres => format!("decode('{hex}', 'hex')"),
        Engine::Sqlite | Engine::Mysql => format!("X'{hex}'"),
    };
    let sql = format!(
        r#"CREATE TABLE sample (
               id {{id}}, quantity int, huge bigint, price decimal(6, 2), round_price decimal(6, 2),
               ratio double precision, is_paid boolean, code varchar(10), due_on date,
               opens_at time(6), seen_at {{datetime}}, details json, photo {{blob}});
           INSERT INTO sample VALUES (
               1, -300, 9007199254740993, 24.5, 9, 0.1, true, '007', '2024-01-31',
               '09:30:00', '2024-01-31 09:30:00.25', '{{"b": [1, 2.5, null], "a": "x"}}', {small});
           INSERT INTO sample (id) VALUES (2);
           INSERT INTO sample (id, photo) VALUES (3, {large})"#,
        small = bytes("00FF10"),
        large = bytes(&"AB".repeat(2000)),
    );
    TestDatabase::new(engine, &sql).await
}

/// Returns a sample record as a hook gets it.
async fn sample(engine: Engine, id: u8) -> Record {
    let (sender, receiver) = std::sync::mpsc::channel();
    let app = TestApp::build(samples(engine).await, Auth::local_admin(), |builder| {
        builder.before_destroy("sample", async move |_, record| {
            sender.send(record.clone()).unwrap();
            Ok(())
        })
    })
    .await;
    app.post(&format!("/sample/{id}/delete"), &[]).await.expect(303);
    receiver.try_recv().unwrap()
}

/// Returns why a column cannot be read as `T`, having checked that the error names the column.
fn cause<T: FromValue + Debug>(record: &Record, column: &str) -> String {
    let message = record.get_as::<T>(column).unwrap_err().to_string();
    let prefix = format!("cannot read the column `{column}`: ");
    message.strip_prefix(&prefix).unwrap_or_else(|| panic!("{message}")).into()
}

#[tokio::test]
async fn each_type_reads_the_same_on_every_engine() {
    for engine in Engine::each() {
        let record = sample(engine, 1).await;
        assert_eq!(record.get_as::<i16>("quantity").unwrap(), -300);
        assert_eq!(record.get_as::<Option<i64>>("quantity").unwrap(), Some(-300));
        assert_eq!(record.get_as::<u64>("huge").unwrap(), 9_007_199_254_740_993);
        assert_eq!(record.get_as::<u8>("round_price").unwrap(), 9);
        assert_eq!(record.get_as::<f64>("price").unwrap(), 24.5);
        assert_eq!(record.get_as::<f64>("ratio").unwrap(), 0.1);
        assert!(record.get_as::<bool>("is_paid").unwrap());
        assert_eq!(record.get_as::<Vec<u8>>("photo").unwrap(), [0x00, 0xFF, 0x10]);
        assert_eq!(
            record.get_as::<Json>("details").unwrap(),
            json!({"a": "x", "b": [1, 2.5, null]})
        );
        for (column, text) in [
            ("code", "007"),
            ("price", "24.50"),
            ("round_price", "9.00"),
            ("due_on", "2024-01-31"),
            ("opens_at", "09:30:00"),
            ("seen_at", "2024-01-31T09:30:00.25"),
        ] {
            assert_eq!(record.get_as::<String>(column).unwrap(), text);
        }
    }
}

#[tokio::test]
async fn a_conversion_that_would_lose_something_names_the_column_and_the_cause() {
    for engine in Engine::each() {
        let record = sample(engine, 1).await;
        assert_eq!(cause::<i8>(&record, "quantity"), "it is out of range for `i8`");
        assert_eq!(cause::<Option<u64>>(&record, "quantity"), "it is out of range for `u64`");
        assert_eq!(cause::<i64>(&record, "price"), "it is not a whole number");
        assert_eq!(cause::<f64>(&record, "huge"), "an `f64` would round it");
        assert_eq!(cause::<i64>(&record, "code"), "it is not a number");
        assert_eq!(cause::<bool>(&record, "quantity"), "it is not a boolean");
        assert_eq!(cause::<String>(&record, "ratio"), "it is not text");
        assert_eq!(cause::<String>(&record, "photo"), "it is not text");
        assert_eq!(cause::<Vec<u8>>(&record, "code"), "it is not binary data");
        assert_eq!(cause::<Json>(&record, "code"), "it is not JSON");
        assert_eq!(
            record.get_as::<i64>("quantiy").unwrap_err().to_string(),
            "there is no column `quantiy`; did you mean `quantity`?"
        );
    }
}

#[tokio::test]
async fn null_needs_an_option() {
    for engine in Engine::each() {
        let record = sample(engine, 2).await;
        assert_eq!(record.get_as::<Option<i64>>("quantity").unwrap(), None);
        assert_eq!(record.get_as::<Option<Json>>("details").unwrap(), None);
        assert_eq!(record.get_as::<Option<Vec<u8>>>("photo").unwrap(), None);
        assert_eq!(cause::<String>(&record, "code"), "it is NULL, so read it as an `Option`");
        assert_eq!(cause::<bool>(&record, "is_paid"), "it is NULL, so read it as an `Option`");
    }
}

#[tokio::test]
async fn a_binary_value_that_was_not_loaded_is_not_taken_for_null() {
    for engine in Engine::each() {
        let record = sample(engine, 3).await;
        assert!(cause::<Option<Vec<u8>>>(&record, "photo").contains("over 1 KiB"));
    }
}

/// Says how a hook finds the photo, before and after the change.
fn describe_photo(record: &Record) -> String {
    let describe = |photo: Result<Option<Vec<u8>>, HookError>| match photo {
        Ok(Some(_)) => "bytes",
        Ok(None) => "null",
        Err(_) => "error",
    };
    format!("{} {}", describe(record.old_as("photo")), describe(record.get_as("photo")))
}

#[tokio::test]
async fn the_hooks_of_a_write_tell_null_from_a_binary_value_that_was_not_loaded() {
    for engine in Engine::each() {
        let log = Log::default();
        let update_log = log.clone();
        let commit_log = log.clone();
        let app = TestApp::build(samples(engine).await, Auth::local_admin(), |builder| {
            builder
                .before_update("sample", async move |_, record| {
                    update_log.push(describe_photo(record));
                    if record.get_as::<String>("code")? == "clear" {
                        record.set("photo", Value::Null)?;
                    }
                    Ok(())
                })
                .after_commit("sample", async move |_, _, record| {
                    commit_log.push(describe_photo(record));
                    Ok(())
                })
        })
        .await;
        for (url, code, expected) in [
            ("/sample/2", "keep", ["null null", "null null"]),
            ("/sample/3", "keep", ["error error", "error error"]),
            // The history loads a large value before it is replaced, so `after_commit` has it.
            ("/sample/3", "clear", ["error error", "bytes null"]),
        ] {
            app.post_record(url, &[("code", code)]).await.expect(303);
            assert_eq!(log.take(), expected);
        }
    }
}

#[tokio::test]
async fn an_instant_reads_in_utc() {
    for engine in Engine::each() {
        let sql = engine.sqlite_postgres_mysql([
            "CREATE TABLE event (id {id}, name text, starts_at datetime);
             INSERT INTO event VALUES (1, 'a', '2024-01-31 10:30:00+01:00')",
            "CREATE TABLE event (id {id}, name text, starts_at timestamptz);
             INSERT INTO event VALUES (1, 'a', '2024-01-31 10:30:00+01:00')",
            "CREATE TABLE event (id {id}, name text, starts_at timestamp NULL);
             SET time_zone = '+01:00';
             INSERT INTO event VALUES (1, 'a', '2024-01-31 10:30:00')",
        ]);
        let db = TestDatabase::new(engine, sql).await;
        let app = TestApp::build(db, Auth::local_admin(), |builder| {
            builder.before_update("event", async |_, event| {
                event.set("name", event.get_as::<String>("starts_at")?)
            })
        })
        .await;
        app.post_record("/event/1", &[("name", "b")]).await.expect(303);
        assert_eq!(app.db.row("SELECT name FROM event").await, "2024-01-31T09:30:00Z");
    }
}

#[tokio::test]
async fn old_values_typed_values_and_query_results_convert() {
    for engine in Engine::each() {
        let log = Log::default();
        let hook_log = log.clone();
        let app = TestApp::library_with_builder(engine, "", |builder| {
            builder.on_validate("book", async move |context, book| {
                let old_price: Option<String> = book.old_as("price")?;
                let price: String = book.get_as("price")?;
                let query = Sql::new("SELECT count(*), sum(pages) FROM book WHERE author_id = :id");
                let rows = context.run(query.bind("id", book.get_as::<i64>("author_id")?)).await?;
                let count: usize = rows[0][0].get_as()?;
                let pages: Option<u32> = rows[0][1].get_as()?;
                hook_log.push(format!("{old_price:?} {price} {count} {pages:?}"));
                Ok(())
            })
        })
        .await;
        app.post_record("/book/1", &[("price", "7")]).await.expect(303);
        let new_book = [("title", "Reeds"), ("author_id", "3"), ("price", "1.5")];
        app.post_record("/book", &new_book).await.expect(303);
        assert_eq!(log.take(), [r#"Some("12.50") 7.00 2 Some(320)"#, "None 1.50 0 None"]);
    }
}

#[tokio::test]
async fn an_actions_fields_convert_and_a_failed_conversion_rolls_back() {
    const SETTINGS: &str = r#"
        [scaffolds.book.action_links.extend]
        fields = { extra.form_ui = "number", starts_on.form_ui = "date" }"#;
    for engine in Engine::each() {
        let app = TestApp::library_with_builder(engine, SETTINGS, |builder| {
            builder.action_fn("book", "extend", async |run| {
                let mut book = run.record().await?;
                book.set("published_on", run.field_as::<Option<String>>("starts_on")?)?;
                run.save(&book).await?;
                let extra: u8 = run.field_as("extra")?;
                book.set("pages", book.get_as::<i64>("pages")? + i64::from(extra))?;
                run.save(&book).await?;
                Ok(Answer::done())
            })
        })
        .await;
        let url = "/book/1/actions/extend";
        app.post_record(url, &[("extra", "5"), ("starts_on", "2024-01-31")]).await.expect(303);
        app.post_record(url, &[("extra", "256"), ("starts_on", "2025-01-31")]).await.expect(500);
        let stored = app.db.row("SELECT pages, published_on FROM book WHERE id = 1").await;
        assert_eq!(stored, "325|2024-01-31");
    }
}

#[derive(Debug, PartialEq)]
struct AgentCode(String);

impl FromValue for AgentCode {
    fn from_value(value: TypedValue<'_>) -> Result<Self, HookError> {
        let code = String::from_value(value)?;
        if code.starts_with("00") { Ok(Self(code)) } else { Err(HookError::fail("it is no agent")) }
    }
}

#[tokio::test]
async fn a_host_can_convert_to_a_type_of_its_own() {
    let record = sample(Engine::Sqlite, 1).await;
    assert_eq!(record.get_as::<Option<AgentCode>>("code").unwrap(), Some(AgentCode("007".into())));
    assert_eq!(cause::<AgentCode>(&record, "due_on"), "it is no agent");
}

#[test]
fn numbers_in_text_and_json_are_never_rounded() {
    assert_eq!(Value::from("1e3").get_as::<u16>().unwrap(), 1000);
    assert_eq!(Value::from("-0.00").get_as::<u8>().unwrap(), 0);
    assert_eq!(Value::from("-Infinity").get_as::<f64>().unwrap(), f64::NEG_INFINITY);
    for text in ["1e999", "1e-999", "1e999999999", "0.12345678901234567890", "1_0", ""] {
        assert!(Value::from(text).get_as::<f64>().is_err(), "{text}");
        assert!(Value::from(text).get_as::<i128>().is_err(), "{text}");
    }
    assert_eq!(
        Value::from(r#" [18446744073709551615, 0.30000000000000004, "1e999"] "#)
            .get_as::<Json>()
            .unwrap(),
        json!([u64::MAX, 0.1 + 0.2, "1e999"])
    );
    let too_deep = "[".repeat(1000) + &"]".repeat(1000);
    for text in [r#"{"a": [123456789012345678901234567890]}"#, "{", &too_deep] {
        assert!(Value::from(text).get_as::<Json>().is_err(), "{text}");
    }
}
