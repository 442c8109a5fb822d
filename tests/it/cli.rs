//! The commands of the `putlog` binary.

use std::fs;
use std::net::TcpListener;
use std::path::Path;

use tempfile::TempDir;

use crate::support::{Engine, LIBRARY, PutlogServer, TestDatabase, putlog_command, run_command};

/// Asserts that a command fails with one line that contains `advice` and leaks no password.
#[track_caller]
fn assert_refused(folder: &Path, arguments: &[&str], advice: &str) {
    let error = run_command(&mut putlog_command(folder, arguments), "").unwrap_err();
    assert!(error.lines().count() == 1 && error.contains(advice), "{arguments:?}: {error}");
    assert!(!error.contains("s3cret"), "{error}");
}

#[tokio::test]
async fn serve_prints_a_setup_link_while_there_is_no_user() {
    for engine in Engine::each() {
        let db = TestDatabase::new(engine, LIBRARY).await;
        let server = PutlogServer::start(
            &mut putlog_command(db.folder.path(), &["serve", &db.url, "--base-path", "admin/"]),
            "token",
        );
        assert!(server.get(server.printed_path(), "").contains("Create the first admin"));
        assert!(
            server.get("/admin/book", "").contains("location: /admin/-/login?next=%2Fadmin%2Fbook")
        );
        assert!(server.get("/admin/", "").contains("location: /admin/-/login"));
        assert!(server.get("/", "").contains("location: /admin\r"));

        let state = fs::metadata(db.folder.path().join("putlog-state.db")).unwrap();
        assert_eq!(std::os::unix::fs::MetadataExt::mode(&state) & 0o777, 0o600);
    }
}

#[tokio::test]
async fn flags_can_come_from_the_environment() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    let mut command = putlog_command(db.folder.path(), &["serve"]);
    command.envs([
        ("DATABASE_URL", "served.sqlite"),
        ("PUTLOG_NO_AUTH", "1"),
        ("PUTLOG_READ_ONLY", "true"),
    ]);
    let page =
        PutlogServer::start(command.env("PUTLOG_BASE_PATH", "/a/b"), "").get("/a/b/book", "");
    assert!(page.contains("Tides") && page.contains("read-only mode"));
}

#[tokio::test]
async fn a_broken_view_is_left_out_with_one_warning() {
    let db =
        TestDatabase::new(Engine::Sqlite, include_str!("../fixtures/awkward/sqlite.sql")).await;
    let server = PutlogServer::serve(&db);
    assert!(!server.get("/", "").contains("broken_view"));
    let log = server.stop_and_read_log();
    assert!(
        log.lines().count() == 1 && log.contains("leaving out broken_view: no such table"),
        "{log}"
    );
}

#[test]
fn the_demo_prints_a_link_that_logs_in() {
    let folder = TempDir::new().unwrap();
    for _first_and_second_start in 0..2 {
        let server = PutlogServer::start(&mut putlog_command(folder.path(), &["demo"]), "token");
        let response = server.get(server.printed_path(), "");
        let cookie = response.split("set-cookie: ").nth(1).unwrap().split(';').next().unwrap();
        assert!(
            server.get("/issues", &format!("Cookie: {cookie}\r\n")).contains("data-total=\"220\"")
        );
    }
}

#[test]
fn a_bad_database_location_gives_a_one_line_error_and_creates_nothing() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("notes.txt"), "Not a database, but long enough to have a header.")
        .unwrap();
    for (location, advice) in [
        ("missing.db", "there is no SQLite file at missing.db"),
        ("sqlite:missing.db?mode=rwc", "there is no SQLite file at missing.db"),
        (".", "there is no SQLite file at ."),
        ("notes.txt", "file is not a database"),
        ("oracle://me:s3cret@localhost/db", "give a sqlite:, postgres: or mysql: URL"),
        ("host=localhost password=s3cret", "give a postgres:// or mysql:// URL"),
        ("postgres://me:s3cret/x@127.0.0.1:1/db", "percent-encoded"),
        ("postgres://me:1#s3cret@127.0.0.1:1/db", "percent-encoded"),
    ] {
        assert_refused(folder.path(), &["serve", location], advice);
    }
    assert_refused(folder.path(), &["serve"], "set DATABASE_URL");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
#[ignore = "needs server"]
fn an_unreachable_or_refusing_server_gives_a_one_line_error_with_no_password() {
    let folder = TempDir::new().unwrap();
    let closed = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    for scheme in ["postgres", "mysql"] {
        let url = format!("{scheme}://me:s3cret@{closed}/shop");
        assert_refused(folder.path(), &["serve", &url], "check the host and port");
    }
    for engine in Engine::servers() {
        let mut url = url::Url::parse(&engine.server_url()).unwrap().join("/shop").unwrap();
        url.set_username("putlog_nobody").and(url.set_password(Some("s3cret"))).unwrap();
        assert_refused(
            folder.path(),
            &["serve", url.as_str()],
            "check the user, password and database name",
        );
    }
}

#[tokio::test]
async fn a_bad_listen_address_or_state_path_gives_a_one_line_error() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    for (flags, advice) in [
        (
            vec!["--listen", &taken.local_addr().unwrap().to_string()],
            "choose another with --listen",
        ),
        (vec!["--listen", "3000"], "such as 127.0.0.1:3000"),
        (vec!["--listen", "0.0.0.0:0", "--no-auth"], "listen on a loopback address"),
        (
            vec!["--listen", "127.0.0.1:0", "--state", "no/such/folder.db"],
            "choose another place with --state",
        ),
    ] {
        assert_refused(
            db.folder.path(),
            &[&["serve", db.url.as_str()], flags.as_slice()].concat(),
            advice,
        );
    }
}

#[tokio::test]
async fn users_are_added_listed_changed_and_removed() {
    for engine in Engine::each() {
        let db = TestDatabase::new(engine, "").await;
        let user = |words: &str, input| {
            let words: Vec<_> = ["user"].into_iter().chain(words.split(' ')).collect();
            run_command(putlog_command(db.folder.path(), &words).args(["--state", &db.url]), input)
        };
        let add = "add zoë --role rep --set employee_id=3 --set motto=a=b --password-stdin";
        assert!(user(add, "short\n").unwrap_err().contains("at least 8 characters"));
        user(add, "correct horse\n").unwrap();
        assert!(user(add, "correct horse\n").unwrap_err().contains("already a user named zoë"));
        assert_eq!(user("list", "").unwrap(), "zoë\trep\temployee_id=3\tmotto=a=b\n");

        let hash = db.row("SELECT password_hash FROM putlog_users").await;
        user("passwd zoë --password-stdin", "another password").unwrap();
        assert_ne!(db.row("SELECT password_hash FROM putlog_users").await, hash);

        user("remove zoë", "").unwrap();
        assert!(user("remove zoë", "").unwrap_err().contains("no user named zoë"));
    }
}

#[test]
fn a_token_is_printed_alone_listed_and_revoked() {
    let folder = TempDir::new().unwrap();
    let command = |line: &str, input| {
        run_command(&mut putlog_command(folder.path(), &Vec::from_iter(line.split(' '))), input)
    };
    command("user add ada --role admin --password-stdin", "correct horse").unwrap();
    assert!(command("token add bo", "").unwrap_err().contains("no user named bo"));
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

#[tokio::test]
async fn init_writes_settings_that_pass_check_even_with_every_suggestion_uncommented() {
    for engine in Engine::each() {
        let db = TestDatabase::new(engine, LIBRARY).await;
        let folder = db.folder.path();
        let starter = run_command(&mut putlog_command(folder, &["init", &db.url]), "").unwrap();
        let uncommented = starter.lines().map(|line| {
            line.strip_prefix("# ").filter(|rest| rest.contains(" = ")).unwrap_or(line)
        });
        for settings in [starter.clone(), uncommented.collect::<Vec<_>>().join("\n")] {
            fs::write(folder.join("putlog.toml"), settings).unwrap();
            run_command(putlog_command(folder, &["check"]).env("DATABASE_URL", &db.url), "")
                .unwrap();
        }
        assert!(!folder.join("putlog-state.db").exists());
    }
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn init_leaves_a_password_out() {
    let engine = Engine::Postgres.required();
    let db = TestDatabase::new(engine, LIBRARY).await;
    let mut url = url::Url::parse(&db.url).unwrap();
    let password = url.password().unwrap_or("s3cret").to_owned();
    url.set_password(Some(&password)).unwrap();
    let starter =
        run_command(&mut putlog_command(db.folder.path(), &["init", url.as_str()]), "").unwrap();
    assert!(starter.contains("database = \"${DATABASE_URL}\"") && !starter.contains(&password));
}

#[tokio::test]
async fn settings_name_the_database_from_their_own_folder_or_the_environment() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    let file = db.folder.path().join("shop.toml");
    let elsewhere = TempDir::new().unwrap();
    fs::write(
        &file,
        "title = 'Shop'\ndatabase = '${NAME}.sqlite'\n[scaffolds.book]\nlabel = 'Stock'",
    )
    .unwrap();
    let config = file.to_str().unwrap();
    assert_refused(
        elsewhere.path(),
        &["check", "--config", config],
        "shop.toml:2: the environment variable NAME is not set",
    );
    run_command(&mut putlog_command(elsewhere.path(), &["check", &db.url, "--config", config]), "")
        .unwrap();
    run_command(
        &mut putlog_command(elsewhere.path(), &["templates", "home.html", "--config", config]),
        "",
    )
    .unwrap();

    let mut serve = putlog_command(elsewhere.path(), &["serve", "--no-auth"]);
    serve.envs([("PUTLOG_CONFIG", config), ("NAME", "served"), ("DATABASE_URL", "not this one")]);
    assert!(
        PutlogServer::start(&mut serve, "")
            .get("/book", "")
            .contains("<title>Stock · Shop</title>")
    );
}

#[tokio::test]
async fn an_error_in_the_settings_stops_check_and_serve() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    let utf16 =
        "\u{FEFF}[scaffolds.book]\r\nlist.sort = 'titel'".encode_utf16().flat_map(u16::to_le_bytes);
    fs::write(db.folder.path().join("putlog.toml"), Vec::from_iter(utf16)).unwrap();
    for command in
        [&["check", &db.url][..], &["serve", &db.url, "--no-auth", "--listen", "127.0.0.1:0"]]
    {
        assert_refused(
            db.folder.path(),
            command,
            "putlog.toml:2: there is no column `titel`; did you mean `title`?",
        );
    }
}

#[tokio::test]
async fn rust_log_shows_each_request_and_its_sql_but_no_values() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    let mut serve = putlog_command(db.folder.path(), &["serve", &db.url, "--no-auth"]);
    let server = PutlogServer::start(serve.env("RUST_LOG", "putlog=debug"), "");
    server.get("/book?q=needle", "");
    let log = server.stop_and_read_log();
    assert!(
        log.contains(r#"path="/book" status=200"#) && log.contains("SELECT \"book\".\"id\""),
        "{log}"
    );
    assert!(!log.contains("needle"));
}

#[tokio::test]
async fn every_template_can_be_generated_as_an_override_that_changes_nothing() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    let templates = |arguments: &[&str]| {
        run_command(putlog_command(db.folder.path(), &["templates"]).args(arguments), "")
    };
    let listing = templates(&[]).unwrap();
    assert!(listing.contains("list/record.html              One row of a list."));
    for line in listing.lines() {
        templates(&[line.split_once(' ').unwrap().0]).unwrap();
    }
    templates(&["field.html", "--scaffold", "book", "--column", "title"]).unwrap();
    assert!(templates(&["list/record.html"]).unwrap_err().contains("is there already"));
    assert!(
        templates(&["list/recrod.html"]).unwrap_err().contains("did you mean `list/record.html`?")
    );

    let start = |flags: &[&str]| {
        PutlogServer::start(
            putlog_command(db.folder.path(), &["serve", &db.url, "--no-auth"]).args(flags),
            "",
        )
    };
    let plain = start(&[]);
    let overridden = start(&["--templates", "templates"]);
    for url in ["/book", "/book/1", "/book/1/edit", "/book/1/delete"] {
        let markup = |server: &PutlogServer| {
            let page = server.get(url, "").replace("&#x2f;", "/");
            page.split_once("<html").unwrap().1.replace(char::is_whitespace, "")
        };
        assert_eq!(markup(&overridden), markup(&plain), "{url}");
    }
}

#[test]
fn commands_find_the_demos_users_from_its_folder_and_make_no_state_elsewhere() {
    let folder = TempDir::new().unwrap();
    drop(PutlogServer::start(&mut putlog_command(folder.path(), &["demo"]), "token"));
    for command in [&["user", "list"][..], &["token", "add", "admin"]] {
        assert_refused(folder.path(), command, "there is no state database at putlog-state.db");
        run_command(&mut putlog_command(&folder.path().join("putlog-demo"), command), "").unwrap();
    }
    assert!(!folder.path().join("putlog-state.db").exists());
}
