//! Database URLs in the forms that other frameworks and drivers use.

use url::Url;

use super::run_export;
use crate::support::{DedicatedServer, Engine, TestDatabase, putlog_command, run_command};

const NOTES: &str =
    "CREATE TABLE note (id {id}, body text); INSERT INTO note (body) VALUES ('hello')";

#[track_caller]
fn assert_opens(db: &TestDatabase, url: &str) {
    let outcome = run_export(db.folder.path(), url, "note", &[]);
    assert_eq!(outcome.last_row, "1,hello", "{url}: {}", outcome.log);
}

#[tokio::test]
#[ignore = "needs server"]
async fn a_servers_url_can_have_another_clients_scheme() {
    for engine in Engine::servers() {
        let db = TestDatabase::new(engine, NOTES).await;
        let schemes = match engine {
            Engine::Postgres => [
                "postgresql+psycopg",
                "postgis",
                "jdbc:postgresql",
                "PGSQL",
                "postgresql+psycopg_async",
            ],
            _ => ["mysql2", "mysql+pymysql", "jdbc:mysql", "jdbc:mariadb", "trilogy"],
        };
        let (_, rest) = db.url.split_once(':').unwrap();
        for scheme in schemes {
            assert_opens(&db, &format!("{scheme}:{rest}"));
        }
    }
}

#[tokio::test]
#[ignore = "needs server"]
async fn the_login_and_the_socket_can_be_parameters_and_init_prints_no_password() {
    for engine in DedicatedServer::servers() {
        let server = DedicatedServer::new(engine).await;
        let db = server.database(NOTES).await;
        let name = Url::parse(&db.url).unwrap().path().to_owned();
        let port = server.daemon.port;
        let login = "app:s3cret%2F+x";
        let parameters = "user=app&password=s3cret%2F%2Bx";
        let urls = if engine == Engine::Postgres {
            db.execute("CREATE USER app SUPERUSER PASSWORD 's3cret/+x'").await;
            let rules = "local all all md5\nhost all root all trust\nhost all all all md5";
            std::fs::write(server.daemon.path("data/pg_hba.conf"), rules).unwrap();
            db.execute("SELECT pg_reload_conf()").await;
            let socket = server.daemon.path("");
            vec![
                format!("jdbc:postgresql://127.0.0.1:{port}{name}?{parameters}"),
                format!("postgresql://{login}@{name}?host={socket}&port={port}"),
                format!("postgresql+psycopg2://{login}@:{port}{name}?host={socket}"),
            ]
        } else {
            db.execute("CREATE USER app@localhost IDENTIFIED BY 's3cret/+x'; GRANT ALL ON *.* TO app@localhost").await;
            let socket = server.daemon.path("socket");
            vec![
                format!("jdbc:mysql://127.0.0.1:{port}{name}?{parameters}"),
                format!("mysql://{login}@{name}?host={socket}"),
                format!("mysql+pymysql://{login}@{name}?unix_socket={socket}"),
                format!("mysql://{login}@tcp(127.0.0.1:{port}){name}"),
                format!("mysql://{login}@unix({socket}){name}"),
            ]
        };
        for url in urls {
            assert_opens(&db, &url);
            let settings =
                run_command(&mut putlog_command(db.folder.path(), &["init", &url]), "").unwrap();
            assert!(settings.contains("${DATABASE_URL}") && !settings.contains("s3cret"), "{url}");

            let wrong =
                run_export(db.folder.path(), &url.replace("s3cret", "s3cret2"), "note", &[]);
            assert!(wrong.log.contains("refused") && !wrong.log.contains("s3cret"), "{wrong:?}");
        }
    }
}

#[tokio::test]
async fn a_sqlite_file_can_be_named_as_any_client_names_it() {
    let db = TestDatabase::new(Engine::Sqlite, NOTES).await;
    let absolute = db.file().display().to_string();
    for url in [
        "file:served.sqlite".into(),
        "file:./served.sqlite?mode=ro".into(),
        "sqlite3:served.sqlite".into(),
        "sqlite://served.sqlite".into(),
        "sqlite:///served.sqlite".into(),
        "sqlite+aiosqlite:///served.sqlite".into(),
        "jdbc:sqlite:served.sqlite".into(),
        format!("jdbc:sqlite:file:{absolute}"),
        format!("file://{absolute}"),
        format!("file://localhost{absolute}"),
        format!("sqlite://{absolute}"),
        format!("sqlite+pysqlite:///{absolute}"),
    ] {
        assert_opens(&db, &url);
    }
}

#[tokio::test]
async fn a_state_file_named_by_url_is_created_only_by_adding_a_user() {
    let folder = tempfile::TempDir::new().unwrap();
    let user = |arguments: &[&str], state: &str| {
        run_command(
            putlog_command(folder.path(), arguments).args(["--state", state]),
            "correct horse",
        )
    };
    for state in ["file:state.db", "sqlite:state.db", "jdbc:sqlite:state.db"] {
        let error = user(&["user", "list"], state).unwrap_err();
        assert!(error.contains("there is no state database at state.db"), "{error}");
    }
    assert_eq!(user(&["user", "list"], "file::memory:?cache=shared").unwrap(), "");
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);

    user(&["user", "add", "ada", "--role", "admin", "--password-stdin"], "file:state.db").unwrap();
    assert!(user(&["user", "list"], "sqlite3:state.db").unwrap().starts_with("ada"));
}

#[tokio::test]
async fn an_unknown_parameter_is_logged_without_its_value() {
    for engine in Engine::each() {
        let db = TestDatabase::new(engine, NOTES).await;
        let url = format!("{}?api_token=s3cret", db.url);
        let outcome = run_export(db.folder.path(), &url, "note", &[("RUST_LOG", "trace")]);
        assert!(outcome.succeeded && outcome.log.contains("`api_token`"), "{outcome:?}");
        assert!(!outcome.log.contains("s3cret"), "{outcome:?}");
    }
}

#[tokio::test]
async fn a_url_with_no_scheme_is_refused_without_its_password() {
    let error = putlog::Database::connect("app:s3cret@/shop").await.unwrap_err().to_string();
    assert_eq!(error, "the database URL has no scheme: start it with postgres:// or mysql://");
}
