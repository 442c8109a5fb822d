//! Real databases, an app on top of them, and a client that reads pages as a browser would.

mod client;
mod crawl;
mod daemon;
mod engine;
mod form;
mod moto;
mod own_server;
mod page;
mod process;
mod queries;
mod remote;
mod rival;

use std::ops::Deref;

use putlog::transfer::{Export, Import, Report};
use putlog::{Auth, Builder, HostAuth, Putlog, State, User};

pub use client::Client;
pub use crawl::crawl;
pub use daemon::Daemon;
pub use engine::{Engine, Scratch};
pub use form::Form;
pub use moto::Moto;
pub use own_server::OwnServer;
pub use page::Page;
pub use process::{Server, putlog, run};
pub use queries::statements_during;
pub use rival::Rival;

pub const LIBRARY: &str = include_str!("../../fixtures/library.sql");
pub const PASSWORD: &str = "correct horse";

/// Putlog on a database of its own. It derefs to a client that is an admin unless there is a login.
pub struct TestApp {
    client: Client,
    pub db: Scratch,
    pub putlog: Putlog,
}

impl TestApp {
    pub async fn new(engine: Engine, sql: &str) -> Self {
        Self::on(Scratch::new(engine, sql).await).await
    }

    pub async fn library(engine: Engine) -> Self {
        Self::new(engine, LIBRARY).await
    }

    pub async fn on(db: Scratch) -> Self {
        Self::build(db, Auth::local_admin(), |builder| builder).await
    }

    /// The library with these settings. Requests are an admin's unless `as_role` says otherwise.
    pub async fn configured(engine: Engine, settings: &str) -> Self {
        Self::extended(engine, settings, |builder| builder).await
    }

    pub async fn extended(
        engine: Engine,
        settings: &str,
        extend: impl FnOnce(Builder) -> Builder,
    ) -> Self {
        let db = Scratch::new(engine, LIBRARY).await;
        Self::build(db, by_header(), |builder| extend(builder.settings(settings.parse().unwrap())))
            .await
    }

    pub async fn with_settings(db: Scratch, settings: &str) -> Self {
        Self::build(db, by_header(), |builder| builder.settings(settings.parse().unwrap())).await
    }

    /// Imports a file as an admin. An error is given as its message.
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

    pub async fn export(&self, scaffold: &str, options: Export) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.putlog
            .export(&User::new("ada", "admin"), scaffold, &options, &mut bytes)
            .await
            .unwrap();
        bytes
    }

    /// A user whose `author` attribute is 2. The empty role is nobody at all.
    pub fn as_role(&self, role: &str) -> Client {
        self.with("x-role", role)
    }

    /// The state shares the served database, so that it too is tested on every engine.
    pub async fn with_login(engine: Engine, settings: &str) -> (Self, State) {
        let db = Scratch::new(engine, LIBRARY).await;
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
        db: Scratch,
        auth: impl Into<Auth>,
        configure: impl FnOnce(Builder) -> Builder,
    ) -> Self {
        queries::listen();
        let builder = Putlog::builder(db.open().await).auth(auth).state(memory_state().await);
        let putlog = configure(builder).build().await.unwrap();
        Self { client: Client::new(putlog.router()), db, putlog }
    }
}

/// The library behind Putlog's own login, with the admin Ada logged in.
pub async fn as_admin(engine: Engine, settings: &str) -> (TestApp, State) {
    let (app, state) = TestApp::with_login(engine, settings).await;
    state.add_user(&User::new("ada", "admin"), PASSWORD).await.unwrap();
    app.log_in("ada", PASSWORD).await.expect(303);
    (app, state)
}

/// Given no state, Putlog would make a file in the checkout, and all tests would share it.
pub async fn memory_state() -> State {
    State::connect("sqlite::memory:").await.unwrap()
}

/// A login that takes the user's word: `x-role` and `x-name`.
pub fn by_header() -> HostAuth {
    HostAuth::new(async |request| {
        let role = request.headers.get("x-role").map_or("admin", |role| role.to_str().unwrap());
        let name = request.headers.get("x-name").map_or("ada", |name| name.to_str().unwrap());
        (!role.is_empty()).then(|| User::new(name, role).with("author", 2))
    })
}

/// The lines of the error that these settings give.
pub async fn mistakes(db: &Scratch, settings: &str) -> Vec<String> {
    let built = async {
        Putlog::builder(db.open().await)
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

/// Waits for something that another task or process is to bring about.
pub async fn until(is_so: impl AsyncFn() -> bool) {
    for _ in 0..1200 {
        if is_so().await {
            return;
        }
        tokio::time::sleep(std::time::Duration::from_millis(25)).await;
    }
    panic!("it never came about");
}
