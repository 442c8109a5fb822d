//! Puts the rooms together into a router.

use std::fmt;
use std::sync::Arc;

use axum::Router;

use crate::access::{Extensions, Site};
use crate::config::{Mistake, ScaffoldSettings, Settings};
use crate::view::{Locale, Templates};
use crate::web::{self, App, Assets, Identity, Method, TrustedProxy};
use crate::{Auth, Database, Error, HookError, Hooks, Record, State, User, Value, check};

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
#[must_use]
pub struct Builder {
    database: Database,
    auth: Auth,
    state: Option<State>,
    read_only: bool,
    settings: Settings,
    extensions: Extensions,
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

    /// A short, commented `putlog.toml` to start from. It will name `database`, so give no password.
    pub fn starter_settings(&self, database: &str) -> String {
        self.app.site.catalog(User::ADMIN).starter(database)
    }
}

impl NeedsAuth {
    /// Chooses how users are identified.
    pub fn auth(self, auth: impl Into<Auth>) -> Builder {
        Builder {
            database: self.database,
            auth: auth.into(),
            state: None,
            read_only: false,
            settings: Settings::default(),
            extensions: Extensions::default(),
        }
    }
}

impl Builder {
    /// Replaces all the settings, so call it before [`Builder::scaffold`].
    pub fn settings(self, settings: Settings) -> Self {
        Self { settings, ..self }
    }

    /// Changes one scaffold's settings.
    ///
    /// ```
    /// # fn refine(builder: putlog::Builder) -> putlog::Builder {
    /// builder.scaffold("invoices", |invoices| {
    ///     invoices.label = Some("Sales".into());
    ///     invoices.list.exclude.push("notes".into());
    ///     invoices.scopes.insert("large".into(), "total >= 1000".into());
    ///     invoices.column("number").required = Some(true);
    /// })
    /// # }
    /// ```
    pub fn scaffold(mut self, name: &str, change: impl FnOnce(&mut ScaffoldSettings)) -> Self {
        change(self.settings.scaffold(name));
        self
    }

    /// Adds hooks to a scaffold. Several run in the order that they were added.
    pub fn hooks(mut self, scaffold: &str, hooks: impl Hooks) -> Self {
        self.extensions.add_hooks(scaffold, hooks);
        self
    }

    /// Adds a virtual column whose value a closure works out.
    ///
    /// A column that is hidden from the user reads as NULL in the record.
    pub fn column(
        mut self,
        scaffold: &str,
        name: &str,
        value: impl Fn(&Record) -> Result<Value, HookError> + Send + Sync + 'static,
    ) -> Self {
        self.extensions.add_closure(scaffold, name, Box::new(value));
        self
    }

    /// Keeps Putlog's own tables here, and not where the settings or [`State::DEFAULT_LOCATION`] say.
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
    /// When a database cannot be read, or the settings or templates do not fit the schema. The
    /// message then has a line for each mistake.
    pub async fn build(self) -> Result<Putlog, Error> {
        let schema = self.database.introspect().await?;
        for (name, reason) in &schema.unreadable {
            tracing::warn!("leaving out {name}: {reason}");
        }
        let (locale, mut mistakes) = (Arc::new(Locale::english()), Vec::new());
        let site = Site::new(
            self.database,
            (schema, self.settings),
            self.extensions,
            self.read_only,
            &mut mistakes,
        )
        .await?;
        let settings = site.settings();
        check::settings(&site, &locale, &mut mistakes);
        let assets = Assets::new(settings, &mut mistakes);
        let proxy = settings
            .proxy
            .as_ref()
            .map(|proxy| TrustedProxy::new(proxy, &mut mistakes))
            .unwrap_or_default();
        if matches!(self.auth.0, Method::Host(_)) && settings.proxy.is_some() {
            mistakes.push(Mistake::new(
                &["proxy"],
                "this is for Putlog's own login, and the host app has its own",
            ));
        }

        let reload = settings.reload_templates != Some(false);
        let templates = Templates::new(
            locale.clone(),
            settings.templates.clone(),
            reload,
            site.catalog(User::ADMIN),
        );
        let templates = match (templates, mistakes.is_empty()) {
            (Ok(templates), true) => templates,
            (Ok(_), false) => return Err(settings.error(&mistakes)),
            (Err(lines), _) => {
                return Err(Error::new(format!("{}\n{lines}", settings.error(&mistakes)).trim()));
            }
        };

        let state_location = settings.state.as_deref().unwrap_or(State::DEFAULT_LOCATION);
        let identity = match (self.auth.0, self.state) {
            (Method::Login, Some(state)) => Identity::Login(state),
            (Method::Login, None) => Identity::Login(State::connect(state_location).await?),
            (Method::LocalAdmin, _) => Identity::LocalAdmin,
            (Method::Host(host), _) => Identity::Host(host),
        };
        Ok(Putlog {
            app: Arc::new(App { site: Arc::new(site), identity, proxy, locale, templates, assets }),
        })
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Builder").field("database", &self.database).finish_non_exhaustive()
    }
}

impl fmt::Debug for Putlog {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Putlog")
            .field("database", &self.app.site.database)
            .finish_non_exhaustive()
    }
}
