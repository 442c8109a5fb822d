//! The [`Site`] that all requests share, and how each request's [`Access`] is made from it.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::AtomicI64;

use axum::http::request::Parts;
use jiff::Timestamp;

use super::hook_dispatch::DynHooks;
use super::{Access, ConditionHook, Extensions, HookCall, HookError, Preferences, Services};
use crate::User;
use crate::config::{Embed, SettingError, Settings, unknown_name_message};
use crate::db::{DbError, Schema};
use crate::scaffold::{Catalog, Scaffold, ScaffoldDefinitions, ScaffoldId, Translator};

/// Stands for every role that the settings do not mention. Those roles share one catalog.
const UNKNOWN_ROLE: &str = "\0";

type HooksByScaffold = HashMap<ScaffoldId, Vec<Arc<dyn DynHooks>>>;

/// Every role's scaffolds, for one version of the schema. A schema change makes a new site.
pub struct Site {
    pub services: Services,
    /// When the history was last pruned, in seconds since 1970.
    pub pruned_at: AtomicI64,
    pub definitions: ScaffoldDefinitions,
    catalogs_by_role: HashMap<String, RoleCatalogs>,
    pub(super) hooks: HooksByScaffold,
}

/// One role's catalog, with a copy for each language that the settings have translations for.
struct RoleCatalogs {
    untranslated: Arc<Catalog>,
    by_language: HashMap<String, Arc<Catalog>>,
}

impl RoleCatalogs {
    fn new(catalog: Catalog, settings: &Settings) -> Self {
        let mut by_language = HashMap::new();
        for (language, translations) in &settings.translations {
            let translated =
                catalog.map(|scaffold| Translator::new(translations).translate_scaffold(scaffold));
            by_language.insert(language.clone(), Arc::new(translated));
        }
        Self { untranslated: Arc::new(catalog), by_language }
    }

    fn in_language(&self, language: &str) -> &Arc<Catalog> {
        self.by_language.get(language).unwrap_or(&self.untranslated)
    }
}

impl Site {
    /// Resolves the settings against the schema. Settings that do not fit are added to `errors`.
    pub async fn new(
        services: Services,
        schema: Schema,
        settings: Settings,
        errors: &mut Vec<SettingError>,
    ) -> Result<Self, DbError> {
        let virtual_columns = services.extensions.virtual_column_names();
        let widgets = services.extensions.widgets.clone();
        let definitions =
            ScaffoldDefinitions::new(schema, settings, virtual_columns, widgets, errors);
        let connection = &mut services.database.acquire().await?;
        connection.clear_schema_cache().await?;
        let full_catalog = definitions.resolve_catalog(connection, errors).await;
        check_closure_names(&services.extensions, &definitions, &full_catalog, errors);
        let hooks = group_hooks(&services.extensions, &definitions, errors);

        let mut roles = Vec::from_iter(definitions.roles());
        roles.extend([User::ADMIN, UNKNOWN_ROLE]);
        if full_catalog.served_scaffolds().any(Scaffold::is_public) {
            roles.push(User::ANONYMOUS);
        }
        let mut catalogs_by_role = HashMap::new();
        for role in roles {
            let catalog = full_catalog.map(|scaffold| scaffold.for_role(role));
            catalogs_by_role.insert(role.into(), RoleCatalogs::new(catalog, &definitions.settings));
        }
        Ok(Self { services, pruned_at: AtomicI64::new(0), definitions, catalogs_by_role, hooks })
    }

    /// Whether any hooks should run for the scaffold. They never run for a copy of it that only
    /// collects input, such as an action's form.
    pub fn has_hooks(&self, scaffold: &Scaffold) -> bool {
        self.hooks.contains_key(&scaffold.id) && !scaffold.forms.only_collects_values
    }

    pub fn settings(&self) -> &Settings {
        &self.definitions.settings
    }

    /// Returns a role's untranslated catalog.
    pub fn catalog(&self, role: &str) -> &Arc<Catalog> {
        &self.role_catalogs(role).untranslated
    }

    /// Returns the untranslated catalog of every role.
    pub fn catalogs(&self) -> impl Iterator<Item = &Catalog> {
        self.catalogs_by_role.values().map(|catalogs| &*catalogs.untranslated)
    }

    fn role_catalogs(&self, role: &str) -> &RoleCatalogs {
        self.catalogs_by_role.get(role).unwrap_or_else(|| &self.catalogs_by_role[UNKNOWN_ROLE])
    }

    /// Makes an [`Access`] without running the `configure` and `scope` hooks.
    ///
    /// It is for checking the settings. Do not read records with it, as it lacks the hooks' limits.
    pub fn access_without_hooks(
        self: &Arc<Self>,
        user: User,
        request_parts: Parts,
        embed: Option<Embed>,
    ) -> Access {
        let preferences = Preferences::new(self.settings(), &request_parts, Some(&user));
        Access {
            site: self.clone(),
            catalog: self.role_catalogs(user.role()).in_language(preferences.language).clone(),
            preferences,
            user,
            request_parts,
            base_path: String::new(),
            embed,
            now: Timestamp::now(),
            progress: Default::default(),
            hook_scopes: HashMap::new(),
        }
    }

    /// Makes the [`Access`] for one request.
    ///
    /// It runs the `configure` and `scope` hooks of every scaffold, and not only of the requested
    /// one, because any scaffold can be read through an association.
    pub async fn access(
        self: &Arc<Self>,
        user: User,
        request_parts: Parts,
        embed: Option<Embed>,
    ) -> Result<Access, HookError> {
        let mut access = self.access_without_hooks(user, request_parts, embed);
        for &scaffold_id in self.hooks.keys() {
            if let Some(scaffold) = access.run_configure_hooks(scaffold_id).await? {
                Arc::make_mut(&mut access.catalog).replace(scaffold);
            }
            let scaffold = &access.catalog[scaffold_id];
            let scope =
                access.condition_from_hooks(None, scaffold, scaffold, ConditionHook::Scope).await?;
            if let Some(scope) = scope {
                access.hook_scopes.insert(scaffold_id, scope);
            }
        }
        Ok(access)
    }
}

/// Checks that the scaffolds and columns that the host's closures name exist.
fn check_closure_names(
    extensions: &Extensions,
    definitions: &ScaffoldDefinitions,
    catalog: &Catalog,
    errors: &mut Vec<SettingError>,
) {
    for key in extensions.closures.keys() {
        if let Err(message) = definitions.find_scaffold_id(&key.scaffold) {
            errors.push(SettingError::new(&["column", &key.scaffold], message));
        }
        if key.shown.is_some()
            && let Some(scaffold) = catalog.find(&key.scaffold)
            && scaffold.find_column(&key.column).is_none()
        {
            let names = scaffold.columns.iter().map(|column| column.name.as_str());
            let message = unknown_name_message("column", &key.column, names);
            errors.push(SettingError::new(&["shown", &key.scaffold], message));
        }
    }
}

/// Groups the host's hooks by scaffold, and reports those for a scaffold that does not exist.
fn group_hooks(
    extensions: &Extensions,
    definitions: &ScaffoldDefinitions,
    errors: &mut Vec<SettingError>,
) -> HooksByScaffold {
    let mut hooks = HooksByScaffold::new();
    for added in &extensions.hooks {
        match definitions.find_scaffold_id(&added.scaffold) {
            Ok(scaffold_id) => hooks.entry(scaffold_id).or_default().push(added.hooks.clone()),
            Err(message) => errors.push(SettingError::new(&["hooks", &added.scaffold], message)),
        }
    }
    hooks
}

impl Access {
    /// Runs a scaffold's `configure` hooks, and builds the scaffold again from the settings that
    /// they leave. Returns `None` if they changed nothing.
    async fn run_configure_hooks(
        &self,
        scaffold_id: ScaffoldId,
    ) -> Result<Option<Scaffold>, HookError> {
        let definitions = &self.site.definitions;
        let original = definitions.settings_of(scaffold_id);
        let mut settings = original.clone();
        self.run_hooks(None, &self.catalog[scaffold_id], HookCall::Configure(&mut settings))
            .await?;
        if settings == *original {
            return Ok(None);
        }
        if settings.table != original.table || settings.associations != original.associations {
            return Err(HookError::fail(
                "a `configure` hook cannot change `table` or `associations`",
            ));
        }
        let connection = &mut self.site.services.database.acquire().await?;
        let mut errors = Vec::new();
        let scaffold =
            definitions.resolve_scaffold(connection, scaffold_id, &settings, &mut errors).await;
        if !errors.is_empty() {
            return Err(self.site.settings().combine_errors(&errors).into());
        }
        let scaffold = scaffold.for_role(self.user.role());
        Ok(Some(match definitions.settings.translations.get(self.preferences.language) {
            Some(translations) => Translator::new(translations).translate_scaffold(&scaffold),
            None => scaffold,
        }))
    }
}
