//! How imported rows are matched to records, and which rows are rejected.

use std::fmt::Write;

use putlog::transfer::Import;
use putlog::{Context, HookError, Hooks, Record};

use super::{counts, rejections};
use crate::support::{Engine, TestApp, statements_during};

const VALID_AND_INVALID_ROWS: &str = "\
id,title,author_id,pages,isbn
1,Tides,1,321,111
2,100% Rye,2,90,222

9,New,3,,
10,,3,many,
11,Orphan,99,,
12,snake_case,1,,
9,Again,3,,
13,Long,3,1,2,3
";

#[tokio::test]
async fn an_import_is_all_or_nothing_and_a_dry_run_reports_the_same() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let before = app.db.rows("SELECT * FROM book ORDER BY id").await;
        for is_dry_run in [true, false] {
            let report = app
                .import("book", VALID_AND_INVALID_ROWS, Import::new().dry_run(is_dry_run))
                .await
                .unwrap();
            let expected = [
                "6 pages: Enter a whole number.",
                "6 title: This is required.",
                "7 author_id: Choose a record that exists.",
                "8 title: This is already taken for the same Author.",
                "9 id: Row 5 has this already.",
                "10 : The row has more cells than there are headings.",
            ];
            assert_eq!(rejections(&report), expected);
            assert_eq!((counts(&report), report.is_saved()), ([1, 1, 1, 5], false));
            assert_eq!(app.db.rows("SELECT * FROM book ORDER BY id").await, before);
        }
        assert!(
            app.import("book", VALID_AND_INVALID_ROWS, Import::new().skip_bad_rows(true))
                .await
                .unwrap()
                .is_saved()
        );
        assert_eq!(
            app.db.rows("SELECT id, pages FROM book ORDER BY id").await,
            ["1|321", "2|90", "3|NULL", "9|NULL"]
        );
    }
}

#[tokio::test]
async fn a_dry_run_writes_nothing_and_uses_no_id() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let before = app.db.fingerprint().await;
        let report = app
            .import("tag", "id,name\n1,ocean\n,a\n,b\n70,c\n", Import::new().dry_run(true))
            .await
            .unwrap();
        assert_eq!(counts(&report), [3, 1, 0, 0]);
        assert!(app.db.fingerprint().await == before);
        app.post_record("/tag", &[("name", "next")]).await.expect(303);
        assert_eq!(app.db.row("SELECT id FROM tag WHERE name = 'next'").await, "3");
    }
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn generated_keys_come_after_those_in_the_file() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        app.import("tag", "id,name\n,first\n3,three\n40,forty\n", Import::new()).await.unwrap();
        app.post_record("/tag", &[("name", "next")]).await.expect(303);
        let tags = app.db.rows("SELECT id, name FROM tag WHERE id > 2 ORDER BY id").await;
        assert_eq!(tags, ["3|three", "40|forty", "41|first", "42|next"]);
    }
    let engine = Engine::Postgres.required();
    let app = TestApp::new(
        engine,
        r#"CREATE TABLE "T" (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, n int)"#,
    )
    .await;
    app.import("T", "id,n\n7,1\n8,1\n,2\n", Import::new()).await.unwrap();
    assert_eq!(app.db.rows(r#"SELECT * FROM "T" ORDER BY id"#).await, ["7|1", "8|1", "9|2"]);
}

#[tokio::test]
async fn rows_are_matched_by_a_unique_column_and_parents_by_their_labels() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let file = "ISBN,Title,Author,Editor\n222,Rye,mina stone,1\n333,Salt,Abel Marsh,\n";
        assert_eq!(
            counts(&app.import("book", file, Import::new().match_by("isbn")).await.unwrap()),
            [1, 1, 0, 0]
        );
        let books = app
            .db
            .rows("SELECT title, author_id, editor_id FROM book WHERE isbn > '2' ORDER BY id")
            .await;
        assert_eq!(books, ["Rye|3|1", "Salt|2|NULL"]);

        app.db.execute("INSERT INTO author (first_name, last_name) VALUES ('Mina', 'Stone')").await;
        let report = app
            .import("book", "Title,Author\nA,Mina Stone\nB,Nobody\n", Import::new())
            .await
            .unwrap();
        assert_eq!(
            rejections(&report),
            [
                "2 Author: This fits 2 records. Give the key instead.",
                "3 Author: Choose a record that exists."
            ]
        );
        let error = app.import("book", file, Import::new().match_by("title")).await.unwrap_err();
        assert!(error.contains("must be a unique column"), "{error}");
    }
}

#[tokio::test]
async fn a_row_can_point_at_a_later_one() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        for file in [
            "id,first_name,last_name,mentor_id\n10,A,a,11\n11,B,b,12\n12,C,c,\n",
            "First name,Last name,Mentor\nD,d,E e\nE,e,F f\nF,f,\n",
        ] {
            for is_dry_run in [true, false] {
                assert_eq!(
                    counts(
                        &app.import("author", file, Import::new().dry_run(is_dry_run))
                            .await
                            .unwrap()
                    ),
                    [3, 0, 0, 0]
                );
            }
        }
        let pairs = "SELECT a.first_name, b.first_name FROM author a JOIN author b ON b.id = a.mentor_id WHERE a.id > 3 ORDER BY 1";
        assert_eq!(app.db.rows(pairs).await, ["A|B", "B|C", "D|E", "E|F"]);
    }
}

/// Upper-cases each new tag's name, and rejects the name `no`.
struct UppercaseNames;

impl Hooks for UppercaseNames {
    async fn before_create(&self, _: &mut Context<'_>, tag: &mut Record) -> Result<(), HookError> {
        match tag.get("name")?.text().to_uppercase() {
            name if name == "NO" => Err(HookError::at("name", "Not that one.")),
            name => tag.set("name", name),
        }
    }
}

#[tokio::test]
async fn validations_and_hooks_run_for_each_row() {
    let settings = "[scaffolds.book]\nform.exclude = ['price']\ncolumns.isbn.pattern = '^[0-9]+$'\nwhere = 'id < 50'";
    for engine in Engine::each() {
        let app = TestApp::library_with_builder(engine, settings, |builder| {
            builder.hooks("tag", UppercaseNames)
        })
        .await;
        let report = app
            .import("tag", "name\nyes\nno\nmaybe\n", Import::new().skip_bad_rows(true))
            .await
            .unwrap();
        assert_eq!(rejections(&report), ["3 name: Not that one."]);
        assert_eq!(
            app.db.rows("SELECT name FROM tag WHERE id > 2 ORDER BY id").await,
            ["YES", "MAYBE"]
        );

        let file = "id,title,author_id,isbn,price\n1,Tides,1,111,12.50\n2,100% Rye,2,222,9\n7,A,1,x,\n60,B,1,,\n";
        let report = app.import("book", file, Import::new()).await.unwrap();
        let places = Vec::from_iter(
            report.rejections().iter().map(|rejection| (rejection.row, rejection.column.as_str())),
        );
        assert_eq!(places, [(3, "price"), (4, "isbn"), (5, "")]);
    }
}

#[tokio::test]
async fn plain_rows_take_a_few_statements_and_one_bad_row_is_still_found() {
    let file = (0..700).fold(String::from("id,title,author_id\n"), |mut file, index| {
        let _ = writeln!(file, "{},Book {index},{}", index + 10, index % 3 + 1);
        file
    });
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        let report =
            app.import("book", format!("{file}999,Tides,1\n"), Import::new()).await.unwrap();
        assert_eq!((counts(&report), report.rejections()[0].row), ([700, 0, 0, 1], 702));
        let statements =
            statements_during(async { app.import("book", &file, Import::new()).await.unwrap() })
                .await;
        assert!(statements.len() < 40, "{}", statements.len());
        assert_eq!(app.db.row("SELECT count(*) FROM book").await, "703");
    }
}

#[tokio::test]
async fn a_key_of_zero_is_kept_and_a_row_can_be_its_own_parent() {
    for engine in Engine::each() {
        let app = TestApp::library(engine).await;
        app.import("author", "id,first_name,last_name,mentor_id\n0,A,a,0\n", Import::new())
            .await
            .unwrap();
        assert_eq!(
            app.db.row("SELECT id, mentor_id FROM author WHERE first_name = 'A'").await,
            "0|0"
        );
    }
}
