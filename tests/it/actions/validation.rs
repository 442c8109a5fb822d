//! Validations that are inferred from the schema. Each error is shown at its field.

use futures_util::future::join_all;

use crate::support::{Engine, TestApp};

#[tokio::test]
async fn each_rule_of_the_schema_has_its_message_at_its_field() {
    let too_long = "é".repeat(81);
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let before = app.db.rows("SELECT * FROM book ORDER BY id").await;
        for (field, typed, message) in [
            ("title", "", "This is required."),
            ("title", "  ", "This is required."),
            ("title", &too_long, "Use at most 80 characters. This has 81."),
            ("title", "snake_case", "This is already taken for the same Author."),
            ("isbn", "222", "This is already taken."),
            ("author_id", "", "This is required."),
            ("author_id", "99", "Choose a record that exists."),
            ("author_id", "1x", "Choose a record that exists."),
            ("format", "stone", "Choose from the options offered."),
            ("format", "audio", "This breaks one of the rules for these records."),
            ("pages", "many", "Enter a whole number."),
            ("pages", "0", "Must be greater than 0."),
            ("pages", "5001", "Must be at most 5000."),
            ("price", "1.005", "Use at most 2 decimal places."),
            ("price", "10000", "Use at most 4 digits before the decimal point."),
            ("published_on", "2023-02-29", "Enter a real date, written as 2025-12-31."),
            ("in_print", "maybe", "Choose yes or no."),
        ] {
            let page = app
                .fill_form("/book/1/edit", &[("notes", "kept"), (field, typed)])
                .await
                .expect(422);
            assert_eq!(page.error(field), message, "{field} = {typed}");
            assert_eq!((page.form().value(field), page.form().value("notes")), (typed, "kept"));
        }
        assert_eq!(app.db.rows("SELECT * FROM book ORDER BY id").await, before);
    }
}

#[tokio::test]
async fn all_validation_errors_are_reported_together() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let page = app
            .htmx()
            .fill_form("/book/new", &[("pages", "-1"), ("notes", "a\0b")])
            .await
            .expect(422);
        let marked = page.attributes("[data-field]:has([data-error])", "data-field");
        assert_eq!(marked, ["title", "author_id", "pages", "notes"]);
    }
}

#[tokio::test]
async fn a_race_for_a_unique_value_has_one_winner() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let fields = [("title", "Race"), ("author_id", "3")];
        let responses = join_all((0..6).map(|_| app.post_record("/book", &fields))).await;
        let losers: Vec<_> = responses.into_iter().filter(|page| page.status != 303).collect();
        assert_eq!(losers.len(), 5);
        for page in losers {
            assert!(
                page.expect(422)
                    .text("[data-field] [data-error]")
                    .starts_with("This is already taken")
            );
        }
        assert_eq!(app.db.row("SELECT count(*) FROM book WHERE title = 'Race'").await, "1");
    }
}

#[tokio::test]
async fn a_key_that_others_point_at_cannot_change() {
    for engine in Engine::each() {
        let sql = "CREATE TABLE land (code varchar(2) PRIMARY KEY); INSERT INTO land VALUES ('ie'), ('fr');
            CREATE TABLE city (id {id}, land varchar(2), FOREIGN KEY (land) REFERENCES land (code));
            INSERT INTO city (land) VALUES ('ie')";
        let app = TestApp::new(engine, sql).await;
        let refused = app.post_record("/land/ie", &[("code", "ir")]).await.expect(422);
        assert_eq!(
            refused.error("code"),
            "Other records refer to this value, so it cannot be changed."
        );
        assert_eq!(
            app.post_record("/land/fr", &[("code", "ie")]).await.error("code"),
            "This is already taken."
        );
    }
}

#[tokio::test]
async fn an_error_that_a_trigger_raises_is_shown() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        for event in ["UPDATE", "DELETE"] {
            let trigger = format!("CREATE TRIGGER on_{event} BEFORE {event} ON tag FOR EACH ROW");
            let sql = engine.sqlite_postgres_mysql([
                format!("{trigger} BEGIN SELECT RAISE(ABORT, 'Tags are frozen.'); END"),
                format!(
                    "CREATE OR REPLACE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql
                     AS $$BEGIN RAISE 'Tags are frozen.' USING errcode = 'AB001'; END$$; {trigger} EXECUTE FUNCTION refuse()"
                ),
                format!("{trigger} SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = 'Tags are frozen.'"),
            ]);
            app.db.execute(&sql).await;
        }
        assert_eq!(
            app.post_record("/tag/1", &[("name", "x")]).await.expect(422).text("[data-error]"),
            "Tags are frozen."
        );
        assert_eq!(
            app.post("/tag/1/delete", &[]).await.expect(409).text("[data-error]"),
            "Tags are frozen."
        );
    }
}

#[tokio::test]
async fn a_unique_expression_or_deferred_constraint_is_reported_at_its_field() {
    for engine in Engine::each().filter(|&engine| engine != Engine::Mysql) {
        let deferred = engine.sqlite_postgres_mysql(["", "DEFERRABLE INITIALLY DEFERRED", ""]);
        let sql = format!(
            "CREATE TABLE account (id {{id}}, email text, seat int UNIQUE {deferred});
             CREATE UNIQUE INDEX one_email ON account (lower(email));
             INSERT INTO account (email, seat) VALUES ('a@example.com', 1)"
        );
        let app = TestApp::new(engine, &sql).await;
        for (field, typed) in [("email", "A@example.com"), ("seat", "1")] {
            assert_eq!(
                app.post_record("/account", &[(field, typed)]).await.error(field),
                "This is already taken."
            );
        }
    }
}

#[tokio::test]
async fn sqlite_does_not_replace_the_row_that_a_new_one_clashes_with() {
    let sql = "CREATE TABLE tag (id {id}, name text UNIQUE ON CONFLICT REPLACE); INSERT INTO tag VALUES (1, 'a'), (2, 'b')";
    let app = TestApp::new(Engine::Sqlite, sql).await;
    for url in ["/tag", "/tag/2"] {
        assert_eq!(
            app.post_record(url, &[("name", "a")]).await.error("name"),
            "This is already taken."
        );
    }
    assert_eq!(app.db.rows("SELECT * FROM tag").await, ["1|a", "2|b"]);
}
