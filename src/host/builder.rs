//! The [`Builder`], which collects the host's settings and code and assembles the app from them.

use std::fmt;
use std::sync::Arc;

use futures_util::future::BoxFuture;

use crate::access::{Extensions, OptionsHook, Services, ServicesConfig};
use crate::check::{self, RenameDetector, SiteLoader};
use crate::config::{Choice, ScaffoldSettings, SettingError, Settings, Shown};
use crate::scaffold::ColumnName;
use crate::state::EmbedSigner;
use crate::ui::widgets::{HostWidgets, Widget};
use crate::view::{HelperState, TemplateStore};
use crate::web::{
    ApiFormats, App, Assets, AuthMethod, Authenticator, LiveApp, Traffic, TrustedProxy,
};
use crate::write::action::{Handler, HandlerKey, Handlers};
use crate::{
    Advice, Auth, Context, Database, Error, ErrorKind, HookError, Hooks, Operator, Putlog, Record,
    State, User, Value,
};

/// The first step of a [`Builder`]. Call [`NeedsAuth::auth`] to choose a login and continue.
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
///         Ok(person.get_as::<String>("name")?.chars().next().map(String::from).into())
///     })
///     .build()
///     .await
/// # }
/// ```
#[must_use]
pub struct Builder {
    pub(super) config: ServicesConfig,
    auth: Auth,
    settings: Settings,
    widgets: HostWidgets,
    handlers: Handlers,
    formats: ApiFormats,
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
            config: ServicesConfig {
                database: self.database,
                state: None,
                extensions: Extensions::default(),
                read_only: false,
            },
            auth: auth.into(),
            settings: Settings::default(),
            widgets: HostWidgets::new(),
            handlers: Handlers::new(),
            formats: ApiFormats::default(),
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

    /// Adds hooks to a scaffold. If it has several sets, they run in the order that they were added.
    ///
    /// To add a single hook as a closure, see [`Builder::before_create`].
    pub fn hooks(mut self, scaffold: &str, hooks: impl Hooks) -> Self {
        self.config.extensions.add_hooks(scaffold, hooks);
        self
    }

    /// Adds a virtual column whose value a closure computes from the record.
    ///
    /// A column that is hidden from the user reads as NULL in the record.
    pub fn column(
        mut self,
        scaffold: &str,
        name: &str,
        value: impl Fn(&Record) -> Result<Value, HookError> + Send + Sync + 'static,
    ) -> Self {
        self.config.extensions.add_closure(scaffold, name, None, Box::new(value));
        self
    }

    /// Shows a closure's result instead of a column's value, in the list, show panel or form.
    pub fn shown(
        mut self,
        scaffold: &str,
        column: &str,
        place: Shown,
        value: impl Fn(&Record) -> Result<Value, HookError> + Send + Sync + 'static,
    ) -> Self {
        self.config.extensions.add_closure(scaffold, column, Some(place), Box::new(value));
        self
    }

    /// Takes a field's options from a closure, which gets the record with the form's current values.
    pub fn options(
        mut self,
        scaffold: &str,
        column: &str,
        options: impl Fn(&Context<'_>, &Record) -> Result<Vec<Choice>, HookError>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        self.config
            .extensions
            .columns_with_options
            .push(ColumnName { scaffold: scaffold.into(), column: column.into() });
        self.hooks(scaffold, OptionsHook { column: column.into(), options })
    }

    /// Adds a form control. A column uses it when its `form_ui` is `name`.
    ///
    /// The names of the controls that Putlog 0.1 had are reserved. If a later release has a
    /// built-in control with this name, yours is used instead.
    pub fn widget(mut self, name: &str, widget: Widget) -> Self {
        self.widgets.insert(name.into(), widget);
        self
    }

    /// Sets the code that an action link runs. The link is added if the settings lack it.
    ///
    /// To give a closure instead, see [`Builder::action_fn`].
    pub fn action(mut self, scaffold: &str, link: &str, handler: impl Handler) -> Self {
        self.handlers.insert(HandlerKey::new(scaffold, link), Box::new(handler));
        self
    }

    /// Adds a filter operator, for `f[column][name]`, declared filters and the filter builder.
    pub fn operator(mut self, name: &str, operator: Operator) -> Self {
        self.config.extensions.operators.insert(name.into(), operator);
        self
    }

    /// Adds a response format to the API's reads, for callers whose `Accept` names `media_type`.
    ///
    /// `write` gets the JSON that would have been sent, and returns the body to send instead.
    pub fn api_format(
        mut self,
        media_type: &str,
        write: impl Fn(&serde_json::Value) -> Result<Vec<u8>, HookError> + Send + Sync + 'static,
    ) -> Self {
        self.formats.add(media_type, Box::new(write));
        self
    }

    /// Sets the database for Putlog's own tables. It overrides the `state` setting and
    /// [`State::DEFAULT_LOCATION`].
    pub fn state(mut self, state: State) -> Self {
        self.config.state = Some(state);
        self
    }

    /// Refuses every change to the served database.
    pub fn read_only(mut self, read_only: bool) -> Self {
        self.config.read_only = read_only;
        self
    }

    /// Reads the schema and builds the screens.
    ///
    /// A table or view that cannot be read is left out, with a `tracing` warning.
    ///
    /// # Errors
    ///
    /// When a database cannot be read, or the settings or templates do not fit the schema. The
    /// message then has a line for each mistake.
    pub async fn build(self) -> Result<Putlog, Error> {
        let live = self.assemble().await?;
        let app = live.cached();
        // The URL of an embedded list is signed. If the app may have such lists, load the key from
        // the state database now, so that a failure shows at start and not on the first request.
        if !app.site.settings().dashboards.is_empty() || app.templates.current().may_embed {
            app.embed_signer.key().await?;
        }
        Ok(Putlog { live_app: Arc::new(live) })
    }

    /// Runs the checks of [`Builder::build`] and looks for missing indexes, without writing anything.
    ///
    /// # Errors
    ///
    /// The same as for [`Builder::build`].
    pub async fn check(self) -> Result<Advice, Error> {
        // Putlog's own login would open the state database, and so might create it.
        let auth =
            if matches!(self.auth.0, AuthMethod::Login) { Auth::local_admin() } else { self.auth };
        let app = Self { auth, ..self }.assemble().await?.cached();
        Ok(Advice::new(&check::admin_access(&app.site)).await?)
    }

    /// Builds the app. It goes on past an invalid setting, so that one error can list them all.
    fn assemble(self) -> BoxFuture<'static, Result<LiveApp, Error>> {
        Box::pin(async move {
            let Self { mut config, auth, mut settings, widgets, handlers, formats } = self;
            let widgets = Arc::new(widgets);
            config.extensions.widgets = widgets.clone();
            // `action_link` adds the link to the settings if it is not there yet.
            for HandlerKey { scaffold, link } in handlers.keys() {
                settings.scaffold(scaffold).action_link(link);
            }
            let errors = &mut Vec::new();
            // The fingerprint is read before the schema. If the schema changes in between, the
            // fingerprint is then out of date, so the app is reloaded.
            let schema_fingerprint = config.database.schema_fingerprint().await?;
            let schema = config.database.introspect().await?;
            let mut loader = SiteLoader {
                services: Services::new(config, &settings, errors).await,
                settings: settings.clone(),
                handlers: Arc::new(handlers),
                rename_detector: RenameDetector::default(),
            };
            let site = loader.load(schema.clone(), settings.clone(), errors).await?;
            loader.rename_detector = RenameDetector::new(&schema, &site);
            let assets = Assets::new(&settings, errors);
            let proxy = trusted_proxy(&settings, &auth, errors);
            let state = &loader.services.state;
            let signer = Arc::new(EmbedSigner::new(&settings, state.clone()));
            let helpers = HelperState { signer: signer.clone(), widgets };
            let templates = match TemplateStore::new(helpers, &settings, site.catalog(User::ADMIN))
            {
                Ok(templates) if errors.is_empty() => templates,
                Ok(_) => return Err(settings.combine_errors(errors)),
                Err(template_errors) => {
                    let message = format!("{}\n{template_errors}", settings.combine_errors(errors));
                    return Err(Error::new(ErrorKind::Settings, message.trim()));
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
                embed_signer: signer,
                templates: Arc::new(templates),
                link_handlers: loader.handlers.clone(),
                api_formats: Arc::new(formats),
                assets: Arc::new(assets),
            };
            Ok(LiveApp::new(loader, app, schema_fingerprint))
        })
    }
}

/// Reads the `proxy` settings, which work with Putlog's own login and not with the host's.
fn trusted_proxy(settings: &Settings, auth: &Auth, errors: &mut Vec<SettingError>) -> TrustedProxy {
    let Some(proxy) = &settings.proxy else {
        return TrustedProxy::default();
    };
    if matches!(auth.0, AuthMethod::Host(_)) {
        let message = "this is for Putlog's own login, and the host app has its own";
        errors.push(SettingError::new(&["proxy"], message));
    }
    TrustedProxy::new(proxy, errors)
}

impl fmt::Debug for Builder {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Builder")
            .field("database", &self.config.database)
            .finish_non_exhaustive()
    }
}
