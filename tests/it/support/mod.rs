//! Shared test helpers: real databases, an app on top of them, and a client that reads pages as a
//! browser would.

mod client;
mod competing_transaction;
mod crawl;
mod daemon;
mod database;
mod dedicated_server;
mod engine;
mod form;
mod mock_s3;
mod page;
mod process;
mod queries;
mod remote;

use std::ops::Deref;

use putlog::transfer::{Export, Import, Report};
use putlog::{Auth, Builder, HostAuth, Putlog, State, User};

pub use client::Client;
pub use competing_transaction::CompetingTransaction;
pub use crawl::crawl;
pub use daemon::Daemon;
pub use database::TestDatabase;
pub use dedicated_server::DedicatedServer;
pub use engine::Engine;
pub use form::Form;
pub use mock_s3::MockS3;
pub use page::Page;
pub use process::{PutlogServer, putlog_command, run_command};
pub use queries::statements_during;

/// The schema and rows that most tests use: authors, books, tags, reviews, members and loans.
pub const LIBRARY: &str = include_str!("../../fixtures/library.sql");
pub const PASSWORD: &str = "correct horse";

/// Putlog serving a throwaway database. It derefs to a `Client`, which acts as an admin unless the
/// app has a login.
pub struct TestApp {
    client: Client,
    pub db: TestDatabase,
    pub putlog: Putlog,
}

impl TestApp {
    /// Serves a new database that `sql` sets up, with no settings.
    pub async fn new(engine: Engine, sql: &str) -> Self {
        Self::from_database(TestDatabase::new(engine, sql).await).await
    }

    /// Serves the `LIBRARY` fixture with no settings.
    pub async fn library(engine: Engine) -> Self {
        Self::new(engine, LIBRARY).await
    }

    /// Serves an existing test database with no settings.
    pub async fn from_database(db: TestDatabase) -> Self {
        Self::build(db, Auth::local_admin(), |builder| builder).await
    }

    /// Serves the `LIBRARY` fixture with these settings. Requests are an admin's unless `as_role`
    /// says otherwise.
    pub async fn library_with_settings(engine: Engine, settings: &str) -> Self {
        Self::library_with_builder(engine, settings, |builder| builder).await
    }

    /// Does the same as `library_with_settings`, and lets `extend` add hooks or other Rust code.
    pub async fn library_with_builder(
        engine: Engine,
        settings: &str,
        extend: impl FnOnce(Builder) -> Builder,
    ) -> Self {
        let db = TestDatabase::new(engine, LIBRARY).await;
        Self::build(db, header_auth(), |builder| {
            extend(builder.settings(settings.parse().unwrap()))
        })
        .await
    }

    /// Serves an existing test database with these settings and `header_auth`.
    pub async fn with_settings(db: TestDatabase, settings: &str) -> Self {
        Self::build(db, header_auth(), |builder| builder.settings(settings.parse().unwrap())).await
    }

    /// Imports a file as an admin. An error is returned as its message.
    pub async fn import(
        &self,
        scaffold: &str,
        bytes: impl AsRef<[u8]>,
        options: Import,
    ) -> Result<Report, String> {
        let path = self.db.folder.path().join("import");
        std::fs::write(&path, bytes).unwrap();
        self.putlog
            .import(&User::new("ada", "admin"), scaffold, &path, &options)
            .await
            .map_err(|error| error.to_string())
    }

    /// Exports a scaffold as an admin, and returns the file's bytes.
    pub async fn export(&self, scaffold: &str, options: Export) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.putlog
            .export(&User::new("ada", "admin"), scaffold, &options, &mut bytes)
            .await
            .unwrap();
        bytes
    }

    /// Returns a client for a user with this role, whose `author` attribute is 2. An empty role
    /// means an anonymous visitor. The app must use `header_auth`.
    pub fn as_role(&self, role: &str) -> Client {
        self.with_header("x-role", role)
    }

    /// Serves the `LIBRARY` fixture behind Putlog's own login, with no users yet. The state is kept
    /// in the served database, so that it too is tested on every engine.
    pub async fn with_login(engine: Engine, settings: &str) -> (Self, State) {
        let db = TestDatabase::new(engine, LIBRARY).await;
        let state = State::connect(&db.url).await.unwrap();
        (
            Self::build(db, Auth::login(), |builder| {
                builder.state(state.clone()).settings(settings.parse().unwrap())
            })
            .await,
            state,
        )
    }

    pub async fn build(
        db: TestDatabase,
        auth: impl Into<Auth>,
        configure: impl FnOnce(Builder) -> Builder,
    ) -> Self {
        queries::install_subscriber();
        let builder = Putlog::builder(db.connect().await).auth(auth).state(memory_state().await);
        let putlog = configure(builder).build().await.unwrap();
        Self { client: Client::new(putlog.router()), db, putlog }
    }
}

/// Serves the `LIBRARY` fixture behind Putlog's own login, with the admin Ada logged in.
pub async fn logged_in_as_admin(engine: Engine, settings: &str) -> (TestApp, State) {
    let (app, state) = TestApp::with_login(engine, settings).await;
    state.add_user(&User::new("ada", "admin"), PASSWORD).await.unwrap();
    app.log_in("ada", PASSWORD).await.expect(303);
    (app, state)
}

/// Returns an in-memory state database. Without one, Putlog would create a state file in the
/// checkout, and all tests would share it.
pub async fn memory_state() -> State {
    State::connect("sqlite::memory:").await.unwrap()
}

/// Returns an authenticator that trusts the `x-role` and `x-name` headers. They default to `admin`
/// and `ada`.
pub fn header_auth() -> HostAuth {
    HostAuth::new(async |request| {
        let role = request.headers.get("x-role").map_or("admin", |role| role.to_str().unwrap());
        let name = request.headers.get("x-name").map_or("ada", |name| name.to_str().unwrap());
        (!role.is_empty()).then(|| User::new(name, role).with("author", 2))
    })
}

/// Builds Putlog with settings that must be rejected, and returns the lines of the error.
pub async fn setting_errors(db: &TestDatabase, settings: &str) -> Vec<String> {
    let built = async {
        Putlog::builder(db.connect().await)
            .auth(Auth::local_admin())
            .settings(settings.parse()?)
            .build()
            .await
    };
    built.await.unwrap_err().to_string().lines().map(String::from).collect()
}

impl Deref for TestApp {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.client
    }
}

/// Polls until `condition` is true, and panics after about 30 seconds.
pub async fn wait_until(condition: impl AsyncFn() -> bool) {
    for _ in 0..1200 {
        if condition().await {
            return;
        }
        tokio::time::sleep(std::time::Duration::from_millis(25)).await;
    }
    panic!("timed out waiting for a condition");
}
