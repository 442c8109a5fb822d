//! An exported file can be imported again without changing anything.

use putlog::transfer::{Export, Format, Import};

use super::counts;
use crate::awkward::awkward_app;
use crate::samples::{chinook_app, chinook_name, sample_path};
use crate::support::{Engine, TestApp, TestDatabase};

const FORMATS: [Format; 3] = [Format::Csv, Format::Xlsx, Format::Json];

/// Exports and imports each table in each format. Returns the number of rows that were imported.
async fn assert_round_trip_changes_nothing(app: &TestApp, formats: &[Format]) -> u64 {
    let before = app.db.fingerprint().await;
    let mut rows = 0;
    let home = app.open("/").await;
    for (name, url) in home
        .attributes("a[data-scaffold]", "data-scaffold")
        .iter()
        .zip(home.attributes("a[data-scaffold]", "href"))
    {
        let list = app.open(&url).await;
        for &format in
            formats.iter().filter(|_| list.has("[data-action=import]") && list.total() > 0)
        {
            let mut file = Vec::new();
            let options = Export::new().format(format);
            if let Err(error) =
                app.putlog.export(&putlog::User::new("a", "admin"), name, &options, &mut file).await
            {
                assert!(
                    error.to_string().contains("characters that a cell holds"),
                    "{name}: {error}"
                );
                continue;
            }
            let report = app
                .import(name, &file, Import::new())
                .await
                .unwrap_or_else(|error| panic!("{name} {format:?}: {error}"));
            assert_eq!(counts(&report), [0, 0, list.total(), 0], "{name} {format:?}: {report:?}");
            rows += list.total();
        }
    }
    assert!(app.db.fingerprint().await == before);
    rows
}

#[tokio::test]
async fn importing_an_export_changes_nothing() {
    for engine in Engine::each() {
        assert!(assert_round_trip_changes_nothing(&awkward_app(engine).await, &FORMATS).await > 30);
    }
}

#[tokio::test]
#[ignore = "needs samples"]
async fn importing_an_export_of_the_awkward_samples_changes_nothing() {
    for engine in Engine::each() {
        let name = format!(
            "awkward/{}.sql",
            engine.sqlite_postgres_mysql(["sqlite", "postgres", "mysql"])
        );
        let path = sample_path(&name);
        let app = TestApp::new(engine, &std::fs::read_to_string(path).unwrap()).await;
        assert!(assert_round_trip_changes_nothing(&app, &FORMATS).await > 30);
    }
}

#[tokio::test]
#[ignore = "needs samples"]
async fn importing_an_export_of_the_samples_changes_nothing() {
    let northwind = sample_path("northwind/northwind.sqlite");
    assert!(
        assert_round_trip_changes_nothing(
            &TestApp::from_database(TestDatabase::copy_of(&northwind).await).await,
            &FORMATS
        )
        .await
            > 9_000
    );
    for engine in Engine::each() {
        assert_eq!(
            assert_round_trip_changes_nothing(&chinook_app(engine).await, &[Format::Csv]).await,
            15_607
        );
    }
}

#[tokio::test]
#[ignore = "needs samples"]
async fn chinook_is_copied_through_files() {
    let tables = [
        "Artist",
        "Album",
        "Genre",
        "MediaType",
        "Track",
        "Playlist",
        "PlaylistTrack",
        "Employee",
        "Customer",
        "Invoice",
        "InvoiceLine",
    ];
    for (engine, format) in Engine::each().zip(FORMATS) {
        let app = chinook_app(engine).await;
        let mut exports = Vec::new();
        let engine_name = |name: &str| chinook_name(engine, name);
        let rows =
            async |table: &str| app.db.rows(&format!("SELECT * FROM {table} ORDER BY 1, 2")).await;
        for table in tables.map(engine_name) {
            exports.push((
                app.export(&table, Export::new().format(format)).await,
                rows(&table).await,
                table,
            ));
        }
        app.db
            .execute(&format!(
                "UPDATE {} SET {} = NULL",
                engine_name("Employee"),
                engine_name("ReportsTo")
            ))
            .await;
        for (.., table) in exports.iter().rev() {
            app.db.execute(&format!("DELETE FROM {table}")).await;
        }
        for (file, before, table) in exports {
            let report = app.import(&table, file, Import::new()).await.unwrap();
            assert!(rows(&table).await == before, "{table}: {report:?}");
        }
    }
}

#[tokio::test]
async fn escaped_formulas_and_labels_survive_a_round_trip() {
    let texts = "('=1+1'), ('''=1'), ('-'), (' @x'), ('a\r\nb'), ('_x000D_'), (' pad '), ('007')";
    for (engine, format) in Engine::each().flat_map(|engine| FORMATS.map(|format| (engine, format)))
    {
        let app = TestApp::library(engine).await;
        app.db.execute(&format!("DELETE FROM book_tag; DELETE FROM review; DELETE FROM loan; INSERT INTO tag (name) VALUES {texts}")).await;
        for table in ["tag", "book"] {
            let rows = async || {
                app.db.rows(&format!("SELECT * FROM {table} ORDER BY id")).await.join("\n")
            };
            let before = rows().await;
            let file = app.export(table, Export::new().format(format).labels(true)).await;
            app.db.execute(&format!("DELETE FROM {table}")).await;
            app.import(table, file, Import::new()).await.unwrap();
            // Only JSON tells empty text from NULL.
            let expected =
                if format == Format::Json { before } else { before.replace("|\n", "|NULL\n") };
            assert_eq!(rows().await, expected, "{format:?}");
        }
    }
}
