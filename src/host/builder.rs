//! Collects what the host gives, and puts the parts together.

use std::fmt;
use std::sync::Arc;

use crate::access::{ClosureOptions, Extensions, Services, ServicesConfig};
use crate::check::{self, RenameDetector, SiteLoader};
use crate::config::{Choice, ScaffoldSettings, SettingError, Settings, Shown};
use crate::state::EmbedSigner;
use crate::view::{HelperState, Templates, Widget, Widgets};
use crate::web::{App, Assets, AuthMethod, Authenticator, Formats, LiveApp, Traffic, TrustedProxy};
use crate::write::action::{Handler, Handlers};
use crate::{
    Advice, Auth, Context, Database, Error, HookError, Hooks, Operator, Putlog, Record, State,
    User, Value,
};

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
///
/// ```
/// use putlog::{Auth, Putlog, State, config::Settings};
///
/// # async fn start(pool: putlog::Database) -> Result<Putlog, putlog::Error> {
/// Putlog::builder(pool)
///     .auth(Auth::login())
///     .state(State::connect("/var/lib/shop/state.db").await?)
///     .settings(Settings::from_file("putlog.toml")?)
///     .column("people", "initial", |person| {
///         Ok(person.get("name")?.text().chars().next().map(String::from).into())
///     })
///     .build()
///     .await
/// # }
/// ```
#[must_use]
pub struct Builder {
    materials: ServicesConfig,
    auth: Auth,
    settings: Settings,
    widgets: Widgets,
    handlers: Handlers,
    formats: Formats,
}

impl Putlog {
    /// Starts from a sqlx pool or a [`Database`].
    pub fn builder(database: impl Into<Database>) -> NeedsAuth {
        NeedsAuth { database: database.into() }
    }
}

impl NeedsAuth {
    /// Chooses how users are identified.
    pub fn auth(self, auth: impl Into<Auth>) -> Builder {
        Builder {
            materials: ServicesConfig {
                database: self.database,
                state: None,
                extensions: Extensions::default(),
                read_only: false,
            },
            auth: auth.into(),
            settings: Settings::default(),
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
        self.materials.extensions.add_hooks(scaffold, hooks);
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
        self.materials.extensions.add_closure(scaffold, name, None, Box::new(value));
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
        self.materials.extensions.add_closure(scaffold, column, Some(place), Box::new(value));
        self
    }

    /// Has a closure give a field's options, for the record as it stands in its form.
    pub fn options(
        mut self,
        scaffold: &str,
        column: &str,
        options: impl Fn(&Context<'_>, &Record) -> Result<Vec<Choice>, HookError>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        self.materials.extensions.with_options.push((scaffold.into(), column.into()));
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
        self.materials.extensions.operators.insert(name.into(), operator);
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
    pub fn state(mut self, state: State) -> Self {
        self.materials.state = Some(state);
        self
    }

    /// Refuses every change to the served database.
    pub fn read_only(mut self, read_only: bool) -> Self {
        self.materials.read_only = read_only;
        self
    }

    /// Reads the schema. A table or view that cannot be read is left out, with a `tracing` warning.
    ///
    /// # Errors
    ///
    /// When a database cannot be read, or the settings or templates do not fit the schema. The
    /// message then has a line for each mistake.
    pub async fn build(self) -> Result<Putlog, Error> {
        let live = self.assemble().await?;
        let app = live.latest();
        // Where the key is sure to be needed, a state that cannot be opened should stop the start.
        if !app.site.settings().dashboards.is_empty() || app.templates.current().may_embed {
            app.signer.key().await?;
        }
        Ok(Putlog { live: Arc::new(live) })
    }

    /// Checks all that [`Builder::build`] does, looks for missing indexes, and writes nothing anywhere.
    ///
    /// # Errors
    ///
    /// As [`Builder::build`].
    pub async fn check(self) -> Result<Advice, Error> {
        let auth =
            if matches!(self.auth.0, AuthMethod::Login) { Auth::local_admin() } else { self.auth };
        let app = Self { auth, ..self }.assemble().await?.latest();
        Ok(Advice::new(&check::admin(&app.site)).await?)
    }

    async fn assemble(self) -> Result<LiveApp, Error> {
        let Self { materials, auth, mut settings, widgets, handlers, formats } = self;
        for (scaffold, link) in handlers.keys() {
            settings.scaffold(scaffold).action_link(link);
        }
        let (database, mistakes) = (&materials.database, &mut Vec::new());
        let (mark, schema) = (database.schema_mark().await?, database.introspect().await?);
        let mut recipe = SiteLoader {
            services: Services::new(materials, &settings, mistakes).await,
            settings: settings.clone(),
            widgets: Arc::new(widgets),
            handlers: Arc::new(handlers),
            guarded: RenameDetector::default(),
        };
        let site = recipe.site((schema.clone(), settings.clone()), mistakes).await?;
        recipe.guarded = RenameDetector::new(&schema, &site);
        let (assets, proxy) = (Assets::new(&settings, mistakes), proxy(&settings, &auth, mistakes));
        let state = &recipe.services.state;
        let signer = Arc::new(EmbedSigner::new(&settings, state.clone()));
        let services = HelperState { signer: signer.clone(), widgets: recipe.widgets.clone() };
        let templates = match Templates::new(services, &settings, site.catalog(User::ADMIN)) {
            Ok(templates) if mistakes.is_empty() => templates,
            Ok(_) => return Err(settings.error(mistakes)),
            Err(lines) => {
                return Err(Error::new(format!("{}\n{lines}", settings.error(mistakes)).trim()));
            }
        };
        let app = App {
            site,
            stale_settings: Arc::default(),
            traffic: Arc::new(Traffic::new(settings.limits.requests)),
            authenticator: match auth.0 {
                AuthMethod::Login => Authenticator::Login(state.open().await?.clone()),
                AuthMethod::LocalAdmin => Authenticator::LocalAdmin,
                AuthMethod::Host(host) => Authenticator::Host(host),
            },
            proxy: Arc::new(proxy),
            signer,
            templates: Arc::new(templates),
            widgets: recipe.widgets.clone(),
            handlers: recipe.handlers.clone(),
            formats: Arc::new(formats),
            assets: Arc::new(assets),
        };
        Ok(LiveApp::new(recipe, app, mark))
    }
}

fn proxy(settings: &Settings, auth: &Auth, mistakes: &mut Vec<SettingError>) -> TrustedProxy {
    let Some(proxy) = &settings.proxy else {
        return TrustedProxy::default();
    };
    if matches!(auth.0, AuthMethod::Host(_)) {
        let message = "this is for Putlog's own login, and the host app has its own";
        mistakes.push(SettingError::new(&["proxy"], message));
    }
    TrustedProxy::new(proxy, mistakes)
}

impl fmt::Debug for Builder {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Builder")
            .field("database", &self.materials.database)
            .finish_non_exhaustive()
    }
}
