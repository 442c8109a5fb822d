//! What ships with the binary: shell completions, licence notices and the example systemd unit.

use std::process::Command;

use crate::support::{
    Engine, LIBRARY, PutlogServer, TestApp, TestDatabase, putlog_command, run_command,
};

#[test]
fn bash_completes_commands_and_flags() {
    let script =
        run_command(&mut putlog_command(".".as_ref(), &["completions", "bash"]), "").unwrap();
    let typed = r#"COMP_WORDS=(putlog serve --re); COMP_CWORD=2; _putlog putlog --re serve; echo "${COMPREPLY[@]}""#;
    let output = Command::new("bash").args(["-c", &format!("{script}\n{typed}")]).output().unwrap();
    assert_eq!(String::from_utf8(output.stdout).unwrap().trim(), "--replica --read-only");
}

#[tokio::test]
async fn each_browser_library_has_its_notice() {
    let app = TestApp::library(Engine::Sqlite).await;
    let package: serde_json::Value =
        serde_json::from_str(include_str!("../../package.json")).unwrap();
    for name in package["dependencies"].as_object().unwrap().keys() {
        let file = format!("{}.txt", name.split(['.', '-']).next().unwrap());
        assert!(include_str!("../../NOTICES.md").contains(&file), "{name}");
        assert!(
            app.open(&format!("/-/static/notices/{file}")).await.body.contains("AS IS"),
            "{name}"
        );
    }
}

#[tokio::test]
async fn the_systemd_units_command_serves_and_stops() {
    let unit = include_str!("../../examples/deployment/putlog.service");
    let line = unit.lines().find_map(|line| line.strip_prefix("ExecStart=")).unwrap();
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    let mut command = putlog_command(db.folder.path(), &Vec::from_iter(line.split(' ').skip(1)));
    let mut server = PutlogServer::start(command.env("DATABASE_URL", &db.url), "");
    server.client().open("/admin/-/health").await;
    server.signal("TERM");
    assert!(server.wait());
}

#[test]
fn a_closed_output_pipe_is_not_an_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert_eq!(
        run_command(putlog_command(".".as_ref(), &["templates"]).stdout(writer), ""),
        Ok(String::new())
    );
}

#[test]
fn a_closed_output_pipe_is_not_an_error_for_schema_or_completions() {
    for arguments in [&["schema"][..], &["completions", "bash"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(
            run_command(putlog_command(".".as_ref(), arguments).stdout(writer), ""),
            Ok(String::new())
        );
    }
}
