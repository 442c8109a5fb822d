use std::fs;

use crate::support::{Engine, LIBRARY, Scratch};
use crate::support::{putlog, run};

#[tokio::test]
async fn export_and_import_work_from_the_command_line() {
    for engine in Engine::each() {
        let db = Scratch::new(engine, LIBRARY).await;
        let folder = db.folder.path();
        let command = |name, rest: &[&str]| {
            run(&mut putlog(folder, &[&[name, db.url.as_str(), "tag"], rest].concat()), "")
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
        let report = command("import", &["new.csv", "--match-by", "name", "--dry-run"]).unwrap();
        assert_eq!(report, "Not saved: 1 to create, 0 to change, 1 unchanged, 0 rejected.\n");
        assert_eq!(db.row("SELECT count(*) FROM tag").await, "2");
        assert!(
            command("import", &["missing.csv"]).unwrap_err().contains("no file at missing.csv")
        );
    }
}

#[test]
fn a_token_is_printed_alone_listed_and_revoked() {
    let folder = tempfile::TempDir::new().unwrap();
    let command = |line: &str, input| {
        run(&mut putlog(folder.path(), &Vec::from_iter(line.split(' '))), input)
    };
    assert!(command("token add ada", "").unwrap_err().contains("no user named ada"));
    command("user add ada --role admin --password-stdin", "correct horse").unwrap();
    let token = command("token add ada --label nightly", "").unwrap();
    let [_, id, secret] = Vec::from_iter(token.trim_end().split('_'))[..] else {
        panic!("{token}")
    };
    let listed = command("token list", "").unwrap();
    assert!(
        listed.starts_with(&format!("{id}\tada\t20"))
            && listed.ends_with("\tnightly\n")
            && !listed.contains(secret)
    );
    command(&format!("token revoke {id}"), "").unwrap();
    assert_eq!(command("token list", "").unwrap(), "");
}
