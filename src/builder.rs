//! Puts the rooms together into a router.

use std::fmt;
use std::sync::Arc;

use axum::Router;

use crate::config::Limits;
use crate::scaffold::Catalog;
use crate::view::{Locale, Templates};
use crate::web::{self, App, Assets, Identity, Method};
use crate::{Auth, Database, Error, State};

/// The screens for one database, ready to be mounted.
#[derive(Clone)]
pub struct Putlog {
    app: Arc<App>,
}

/// The first step of a [`Builder`], which offers nothing but the choice of a login.
///
/// ```compile_fail
/// # async fn start(pool: putlog::Database) {
/// putlog::Putlog::builder(pool).build().await; // No `auth`, so there is no `build`.
/// # }
/// ```
#[derive(Debug)]
#[must_use]
pub struct NeedsAuth {
    database: Database,
}

/// Collects what a [`Putlog`] is built from.
#[derive(Debug)]
#[must_use]
pub struct Builder {
    database: Database,
    auth: Auth,
    state: Option<State>,
    read_only: bool,
}

impl Putlog {
    /// Starts from a sqlx pool or a [`Database`].
    pub fn builder(database: impl Into<Database>) -> NeedsAuth {
        NeedsAuth { database: database.into() }
    }

    /// A router to serve as it is, or to nest at any path. Links follow the path by themselves.
    ///
    /// Serve it with `ConnectInfo<SocketAddr>`, or failed logins are counted by name alone.
    pub fn router<S: Clone + Send + Sync + 'static>(&self) -> Router<S> {
        web::router(self.app.clone())
    }
}

impl NeedsAuth {
    /// Chooses how users are identified.
    pub fn auth(self, auth: impl Into<Auth>) -> Builder {
        Builder { database: self.database, auth: auth.into(), state: None, read_only: false }
    }
}

impl Builder {
    /// Keeps Putlog's own tables here, and not in [`State::DEFAULT_LOCATION`].
    pub fn state(self, state: State) -> Self {
        Self { state: Some(state), ..self }
    }

    /// Refuses every change to the served database.
    pub fn read_only(self, read_only: bool) -> Self {
        Self { read_only, ..self }
    }

    /// Reads the schema. A table or view that cannot be read is left out, with a `tracing` warning.
    ///
    /// # Errors
    ///
    /// When the schema or the state database cannot be read.
    pub async fn build(self) -> Result<Putlog, Error> {
        let schema = self.database.introspect().await?;
        for (name, reason) in &schema.unreadable {
            tracing::warn!("leaving out {name}: {reason}");
        }
        let identity = match (self.auth.0, self.state) {
            (Method::Login, Some(state)) => Identity::Login(state),
            (Method::Login, None) => {
                Identity::Login(State::connect(State::DEFAULT_LOCATION).await?)
            }
            (Method::LocalAdmin, _) => Identity::LocalAdmin,
            (Method::Host(host), _) => Identity::Host(host),
        };
        let locale = Arc::new(Locale::english());
        let app = App {
            catalog: Arc::new(Catalog::new(schema, self.database.dialect(), self.read_only)),
            database: self.database,
            identity,
            limits: Limits::default(),
            templates: Templates::new(locale.clone()),
            locale,
            assets: Assets::new(),
        };
        Ok(Putlog { app: Arc::new(app) })
    }
}

impl fmt::Debug for Putlog {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Putlog")
            .field("database", &self.app.database)
            .finish_non_exhaustive()
    }
}
