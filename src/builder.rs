//! Puts the rooms together into a router.

use std::fmt;
use std::sync::Arc;

use axum::Router;
use axum::http::request::Parts;

use crate::access::{ClosureOptions, Extensions, Site};
use crate::config::{Choice, Mistake, ScaffoldSettings, Settings, Shown, position_of};
use crate::signer::Signer;
use crate::state::LazyState;
use crate::view::{Locale, Services, Templates, Widget, Widgets};
use crate::web::{self, App, Assets, Formats, Identity, Method, Traffic, TrustedProxy};
use crate::write::act::{Handler, Handlers};
use crate::{
    Advice, Auth, Context, Database, Embed, Error, HookError, Hooks, Operator, Record, State, User,
    Value, check, starter,
};

/// The screens for one database, ready to be mounted.
#[derive(Clone)]
pub struct Putlog {
    pub(crate) app: Arc<App>,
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
    widgets: Widgets,
    handlers: Handlers,
    formats: Formats,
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

    /// One scaffold's JSON API, to nest at a path of your own. Its list is at that path, and a record below it.
    ///
    /// ```
    /// # fn mount(putlog: putlog::Putlog) -> Result<axum::Router, putlog::Error> {
    /// Ok(axum::Router::new().nest_service("/v1/bills", putlog.api_router("invoices")?))
    /// # }
    /// ```
    ///
    /// # Errors
    ///
    /// When there is no such scaffold.
    pub fn api_router<S: Clone + Send + Sync + 'static>(
        &self,
        scaffold: &str,
    ) -> Result<Router<S>, Error> {
        let names = Vec::from_iter(
            self.app.site.catalog(User::ADMIN).scaffolds().map(|own| own.name.as_str()),
        );
        position_of("scaffold", scaffold, names.into_iter()).map_err(Error::new)?;
        Ok(web::resource_router(self.app.clone(), scaffold))
    }

    /// Waits for the requests under way, and answers any later one with 503.
    ///
    /// Call it after axum's graceful shutdown, which does not wait for a write whose client has gone.
    pub async fn drain(&self) {
        self.app.traffic.drain().await;
    }

    /// A short, commented `putlog.toml` to start from. It will name `database`, so give no password.
    ///
    /// # Errors
    ///
    /// When the database does not answer.
    pub async fn starter_settings(&self, database: &str) -> Result<String, Error> {
        let site = &self.app.site;
        Ok(starter::settings(
            &mut site.database.acquire().await?,
            site.catalog(User::ADMIN),
            database,
        )
        .await?)
    }

    /// The HTML of one scaffold as a widget, for a page of your own. It brings its own script and style.
    ///
    /// `mount_path` is where [`Putlog::router`] is nested, and `request` is your page's. The HTML is
    /// empty for a user who may not read the scaffold.
    ///
    /// ```
    /// # async fn page(putlog: putlog::Putlog, request: axum::http::request::Parts) -> Result<String, putlog::Error> {
    /// let embed = putlog::Embed::new("invoices").label("Unpaid").constrain("customer_id", 7).condition("paid_on IS NULL");
    /// putlog.embed("/admin", &request, &embed).await
    /// # }
    /// ```
    ///
    /// # Errors
    ///
    /// When the embed does not fit the schema, or a database does not answer.
    pub async fn embed(
        &self,
        mount_path: &str,
        request: &Parts,
        embed: &Embed,
    ) -> Result<String, Error> {
        web::embed_for_host(self.app.clone(), mount_path, request, embed).await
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
            widgets: Widgets::new(),
            handlers: Handlers::new(),
            formats: Formats::default(),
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
        self.extensions.add_closure(scaffold, name, None, Box::new(value));
        self
    }

    /// Shows what a closure works out in place of a column's own value, in one of its places.
    pub fn shown(
        mut self,
        scaffold: &str,
        column: &str,
        place: Shown,
        value: impl Fn(&Record) -> Result<Value, HookError> + Send + Sync + 'static,
    ) -> Self {
        self.extensions.add_closure(scaffold, column, Some(place), Box::new(value));
        self
    }

    /// Has a closure give a field's options, for the record as it stands in its form.
    pub fn options(
        self,
        scaffold: &str,
        column: &str,
        options: impl Fn(&Context<'_>, &Record) -> Result<Vec<Choice>, HookError>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        self.hooks(scaffold, ClosureOptions { column: column.into(), options })
    }

    /// Adds a control, which a column chooses by giving this name as its `form_ui`.
    pub fn widget(mut self, name: &str, widget: Widget) -> Self {
        self.widgets.insert(name.into(), widget);
        self
    }

    /// Gives an action link its code. The link is made if the settings lack it.
    pub fn action(mut self, scaffold: &str, link: &str, handler: impl Handler) -> Self {
        self.handlers.insert((scaffold.into(), link.into()), Box::new(handler));
        self
    }

    /// Adds a filter operator, for `f[column][name]`, declared filters and the filter builder.
    pub fn operator(mut self, name: &str, operator: Operator) -> Self {
        self.extensions.operators.insert(name.into(), operator);
        self
    }

    /// Lets the API's reads answer in another format, for a caller whose `Accept` names `media_type`.
    ///
    /// `write` gets the JSON that would have been sent.
    pub fn api_format(
        mut self,
        media_type: &str,
        write: impl Fn(&serde_json::Value) -> Result<Vec<u8>, HookError> + Send + Sync + 'static,
    ) -> Self {
        self.formats.add(media_type, Box::new(write));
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
        let app = self.assemble().await?;
        // Where the key is sure to be needed, a state that cannot be opened should stop the start.
        if !app.site.settings().dashboards.is_empty() || app.templates.current().may_embed() {
            app.signer.key().await?;
        }
        Ok(Putlog { app: Arc::new(app) })
    }

    /// Checks all that [`Builder::build`] does, looks for missing indexes, and writes nothing anywhere.
    ///
    /// # Errors
    ///
    /// As [`Builder::build`].
    pub async fn check(self) -> Result<Advice, Error> {
        let auth =
            if matches!(self.auth.0, Method::Login) { Auth::local_admin() } else { self.auth };
        let app = Self { auth, ..self }.assemble().await?;
        Ok(Advice::new(&check::admin(&app.site)).await?)
    }

    async fn assemble(mut self) -> Result<App, Error> {
        for (scaffold, link) in self.handlers.keys() {
            self.settings.scaffold(scaffold).action_link(link);
        }
        let schema = self.database.introspect().await?;
        for (name, reason) in &schema.unreadable {
            tracing::warn!("leaving out {name}: {reason}");
        }
        let (locale, mut mistakes) = (Arc::new(Locale::english()), Vec::new());
        let state = Arc::new(LazyState::new(&self.settings, self.state));
        let site = Site::new(
            (self.database, state.clone()),
            (schema, self.settings),
            self.extensions,
            self.read_only,
            &mut mistakes,
        )
        .await?;
        let site = Arc::new(site);
        let settings = site.settings();
        check::settings(&site, &locale, &mut mistakes).await;
        let widgets = Arc::new(self.widgets);
        check::forms(&site, &widgets, &mut mistakes);
        check::links(&site, &self.handlers, &locale, &mut mistakes);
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

        let signer = Arc::new(Signer::new(settings, state.clone()));
        let services =
            Services { locale: locale.clone(), signer: signer.clone(), widgets: widgets.clone() };
        let templates = match Templates::new(services, settings, site.catalog(User::ADMIN)) {
            Ok(templates) if mistakes.is_empty() => templates,
            Ok(_) => return Err(settings.error(&mistakes)),
            Err(lines) => {
                return Err(Error::new(format!("{}\n{lines}", settings.error(&mistakes)).trim()));
            }
        };
        let identity = match self.auth.0 {
            Method::Login => Identity::Login(state.open().await?.clone()),
            Method::LocalAdmin => Identity::LocalAdmin,
            Method::Host(host) => Identity::Host(host),
        };
        Ok(App {
            traffic: Traffic::new(settings.limits.requests),
            site,
            identity,
            proxy,
            locale,
            signer,
            templates,
            widgets,
            handlers: self.handlers,
            formats: self.formats,
            assets,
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
