//! An `Error` has a kind, and a source where another error caused it.

use std::error::Error as _;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::{fmt, io};

use putlog::config::Settings;
use putlog::transfer::{Export, Import};
use putlog::{Auth, Context, Error, ErrorKind, HookError, Hooks, Putlog, Sql, StateDatabase, User};

use crate::support::{Engine, LIBRARY, TestApp, TestDatabase};

#[test]
fn an_error_has_the_auto_traits_of_the_first_release() {
    fn assert_traits<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    assert_traits::<Error>();
}

#[test]
fn a_missing_settings_file_has_the_io_error_as_its_source() {
    let folder = tempfile::tempdir().unwrap();
    let error = Settings::from_file(folder.path().join("missing.toml")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io);
    let source = error.source().unwrap().downcast_ref::<io::Error>().unwrap();
    assert_eq!(source.kind(), io::ErrorKind::NotFound);
}

#[test]
fn a_syntax_error_does_not_carry_its_line_which_may_hold_a_password() {
    let error = "database = 'postgres://ada:made-up@localhost/shop".parse::<Settings>();
    let error = error.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Settings);
    assert!(error.source().is_none() && !format!("{error:?}").contains("made-up"));
}

#[tokio::test]
async fn settings_and_closures_that_do_not_fit_the_schema_are_settings_errors() {
    let db = TestDatabase::new(Engine::Sqlite, LIBRARY).await;
    let builder = Putlog::builder(db.connect().await).auth(Auth::local_admin());
    let error = builder.on_validate("tags", async |_, _| Ok(())).build().await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Settings);
    assert!(error.to_string().starts_with("hooks.tags: there is no "), "{error}");
}

#[tokio::test]
async fn exports_and_imports_tell_their_failures_apart() {
    for engine in Engine::each() {
        let app = TestApp::library_with_settings(engine, "scaffolds.loan.actions = ['show']").await;
        let admin = User::new("ada", User::ADMIN);
        let export = async |scaffold, output: &mut [u8]| {
            app.putlog.export(&admin, scaffold, &Export::new(), output).await.unwrap_err()
        };
        assert_eq!(export("nowhere", &mut []).await.kind(), ErrorKind::NotFound);
        assert_eq!(export("loan", &mut []).await.kind(), ErrorKind::Forbidden);
        let output_full = export("book", &mut []).await;
        assert_eq!(output_full.kind(), ErrorKind::Io);
        assert!(output_full.source().unwrap().is::<io::Error>());

        let path = app.db.folder.path().join("tags.csv");
        std::fs::write(&path, "name,nonsense\nsky,1\n").unwrap();
        let error = app.putlog.import(&admin, "tag", &path, &Import::new()).await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidInput);
        assert_eq!(app.db.row("SELECT count(*) FROM tag").await, "2");
    }
}

struct FailingScope;

impl Hooks for FailingScope {
    async fn scope(&self, _: &mut Context<'_>) -> Result<Option<Sql>, HookError> {
        Err(fmt::Error.into())
    }
}

#[tokio::test]
async fn a_hooks_own_error_is_the_source() {
    let app = TestApp::library_with_builder(Engine::Sqlite, "", |builder| {
        builder.hooks("tag", FailingScope)
    })
    .await;
    let admin = User::new("ada", User::ADMIN);
    let error = app.putlog.export(&admin, "tag", &Export::new(), Vec::new()).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Hook);
    assert!(error.source().unwrap().is::<fmt::Error>());
}

#[tokio::test]
async fn a_closed_pool_is_a_database_error_with_the_sqlx_error_as_its_source() {
    let pool = sqlx::SqlitePool::connect("sqlite::memory:").await.unwrap();
    pool.close().await;
    let error = Putlog::builder(pool).auth(Auth::local_admin()).build().await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Database);
    assert!(error.source().unwrap().is::<sqlx::Error>());
}

#[tokio::test]
async fn managing_users_tells_its_failures_apart() {
    let state = StateDatabase::connect("sqlite::memory:").await.unwrap();
    let error = state.add_user(&User::new("ada", User::ADMIN), "short").await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidInput);
}
