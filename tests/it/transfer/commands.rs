//! `putlog export` and `putlog import`.

use std::fs;

use crate::support::{Engine, LIBRARY, TestDatabase, putlog_command, run_command};

#[tokio::test]
async fn export_and_import_work_from_the_command_line() {
    for engine in Engine::each() {
        let db = TestDatabase::new(engine, LIBRARY).await;
        let folder = db.folder.path();
        let command = |name, rest: &[&str]| {
            run_command(
                &mut putlog_command(folder, &[&[name, db.url.as_str(), "tag"], rest].concat()),
                "",
            )
        };
        assert_eq!(
            command("export", &["--query", "sort=name"]).unwrap(),
            "id,name\n2,food\n1,sea\n"
        );
        assert!(
            command("export", &["--column", "nme", "--output", "no.csv"])
                .unwrap_err()
                .contains("nme")
        );
        assert!(!folder.join("no.csv").exists());
        fs::write(folder.join("other.db"), "SQLite format 3\0").unwrap();
        assert!(
            command("export", &["--output", "other.db"]).unwrap_err().contains("is a database")
        );
        assert!(command("export", &["--query", "name=sea"]).unwrap_err().contains("f[column][eq]"));
        command("export", &["--output", "tags.xlsx"]).unwrap();
        assert!(fs::read(folder.join("tags.xlsx")).unwrap().starts_with(b"PK"));
        assert_eq!(
            command("import", &["tags.xlsx"]).unwrap(),
            "Imported: 0 created, 0 changed, 2 unchanged, 0 rejected.\n"
        );

        fs::write(folder.join("new.csv"), "name\nsalt\nsea\n").unwrap();
        let error = command("import", &["new.csv", "--errors", "errors.csv"]).unwrap_err();
        assert!(
            error.contains("row 3, name \"sea\": This is already")
                && error.contains("--skip-bad-rows"),
            "{error}"
        );
        assert_eq!(fs::read_to_string(folder.join("errors.csv")).unwrap().lines().count(), 2);
        let report = command("import", &["new.csv", "--match-by", "NAME", "--dry-run"]).unwrap();
        assert_eq!(report, "Not saved: 1 to create, 0 to change, 1 unchanged, 0 rejected.\n");
        assert_eq!(db.row("SELECT count(*) FROM tag").await, "2");
        assert!(
            command("import", &["missing.csv"]).unwrap_err().contains("no file at missing.csv")
        );
    }
}
