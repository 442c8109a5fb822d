//! Real databases, an app on top of them, and a client that reads pages as a browser would.

mod client;
mod crawl;
mod engine;
mod form;
mod page;
mod queries;

use std::ops::Deref;

use putlog::{Auth, Builder, Putlog, State};

pub use client::Client;
pub use crawl::crawl;
pub use engine::{Engine, Scratch};
pub use form::Form;
pub use page::Page;
pub use queries::statements_during;

pub const LIBRARY: &str = include_str!("../../fixtures/library.sql");

/// Putlog on a database of its own. It derefs to a client that is an admin unless there is a login.
pub struct TestApp {
    client: Client,
    pub db: Scratch,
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

    /// The state shares the served database, so that it too is tested on every engine.
    pub async fn with_login(engine: Engine) -> (Self, State) {
        let db = Scratch::new(engine, LIBRARY).await;
        let state = State::connect(&db.url).await.unwrap();
        (Self::build(db, Auth::login(), |builder| builder.state(state.clone())).await, state)
    }

    pub async fn build(
        db: Scratch,
        auth: impl Into<Auth>,
        configure: impl FnOnce(Builder) -> Builder,
    ) -> Self {
        queries::listen();
        let builder = Putlog::builder(db.open().await).auth(auth);
        Self { client: Client::new(configure(builder).build().await.unwrap().router()), db }
    }
}

impl Deref for TestApp {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.client
    }
}
