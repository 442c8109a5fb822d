//! What all requests share, and how one request's [`Access`] is made from it.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::AtomicI64;

use axum::http::request::Parts;
use jiff::Timestamp;

use super::hooks::AnyHooks;
use super::{Access, ConditionHook, Extensions, HookCall, HookError, Preferences, Services};
use crate::User;
use crate::config::{Embed, SettingError, Settings, unknown};
use crate::db::{DbError, Schema};
use crate::scaffold::{Catalog, Scaffold, ScaffoldDefinitions, ScaffoldId, Translator};

/// Stands for every role that was granted nothing.
const NO_ROLE: &str = "\0";

/// The scaffolds of one version of the schema, for every role.
pub struct Site {
    pub services: Services,
    /// When the history was last pruned, in seconds since 1970.
    pub pruned_at: AtomicI64,
    pub definitions: ScaffoldDefinitions,
    by_role: HashMap<String, RoleCatalogs>,
    pub(super) hooks: HashMap<ScaffoldId, Vec<Arc<dyn AnyHooks>>>,
}

/// One role's catalog, and that in each language that the settings have translations for.
struct RoleCatalogs {
    plain: Arc<Catalog>,
    translated: HashMap<String, Arc<Catalog>>,
}

impl RoleCatalogs {
    fn new(plain: Catalog, settings: &Settings) -> Self {
        let translated = settings.translations.iter().map(|(language, words)| {
            (language.clone(), Arc::new(plain.map(|own| Translator::new(words).scaffold(own))))
        });
        Self { translated: translated.collect(), plain: Arc::new(plain) }
    }
}

impl Site {
    pub async fn new(
        ground: Services,
        (schema, settings): (Schema, Settings),
        mistakes: &mut Vec<SettingError>,
    ) -> Result<Self, DbError> {
        let columns = ground.extensions.closures.keys().filter(|(.., place)| place.is_none());
        let mut closures: Vec<_> =
            columns.map(|(scaffold, column, _)| (scaffold.clone(), column.clone())).collect();
        closures.sort();
        let blueprint = ScaffoldDefinitions::new(schema, settings, closures, mistakes);
        let connection = &mut ground.database.acquire().await?;
        connection.forget_schema().await?;
        let admin = blueprint.catalog(connection, mistakes).await;
        let hooks = place_extensions(&ground.extensions, (&blueprint, &admin), mistakes);

        let anonymous = admin.scaffolds().any(Scaffold::is_public).then_some(User::ANONYMOUS);
        let roles = blueprint.roles().into_iter().chain([User::ADMIN, NO_ROLE]).chain(anonymous);
        let by_role = roles.map(|role| {
            (
                role.into(),
                RoleCatalogs::new(admin.map(|own| own.for_role(role)), &blueprint.settings),
            )
        });
        let (by_role, pruned_at) = (by_role.collect(), AtomicI64::new(0));
        Ok(Self { services: ground, pruned_at, definitions: blueprint, by_role, hooks })
    }

    pub fn has_hooks(&self, scaffold: &Scaffold) -> bool {
        self.hooks.contains_key(&scaffold.id) && !scaffold.forms.is_aside
    }

    pub fn settings(&self) -> &Settings {
        &self.definitions.settings
    }

    pub fn catalog(&self, role: &str) -> &Arc<Catalog> {
        &self.editions(role).plain
    }

    /// One for each role.
    pub fn catalogs(&self) -> impl Iterator<Item = &Catalog> {
        self.by_role.values().map(|editions| &*editions.plain)
    }

    fn editions(&self, role: &str) -> &RoleCatalogs {
        self.by_role.get(role).unwrap_or_else(|| &self.by_role[NO_ROLE])
    }

    /// Enough to check the settings with, but not to read records.
    pub fn access_before_hooks(
        self: &Arc<Self>,
        user: User,
        request: Parts,
        embed: Option<Embed>,
    ) -> Access {
        let (preferences, editions) =
            (Preferences::new(self.settings(), &request, Some(&user)), self.editions(user.role()));
        Access {
            site: self.clone(),
            catalog: editions
                .translated
                .get(preferences.language)
                .unwrap_or(&editions.plain)
                .clone(),
            preferences,
            user,
            request,
            base_path: String::new(),
            embed,
            now: Timestamp::now(),
            progress: Default::default(),
            hooked_scopes: HashMap::new(),
        }
    }

    /// Runs the `configure` and `scope` hooks of every scaffold, and not just the one asked for:
    /// any of them can be read through an association.
    pub async fn access(
        self: &Arc<Self>,
        user: User,
        request: Parts,
        embed: Option<Embed>,
    ) -> Result<Access, HookError> {
        let mut access = self.access_before_hooks(user, request, embed);
        for &id in self.hooks.keys() {
            if let Some(scaffold) = access.reconfigured(id).await? {
                Arc::make_mut(&mut access.catalog).replace(scaffold);
            }
            let scaffold = &access.catalog[id];
            let scope =
                access.hooked_condition(None, scaffold, scaffold, ConditionHook::Scope).await?;
            access.hooked_scopes.extend(scope.map(|scope| (id, scope)));
        }
        Ok(access)
    }
}

/// Checks what the host's code names, and gives each scaffold its hooks.
fn place_extensions(
    extensions: &Extensions,
    (blueprint, admin): (&ScaffoldDefinitions, &Catalog),
    mistakes: &mut Vec<SettingError>,
) -> HashMap<ScaffoldId, Vec<Arc<dyn AnyHooks>>> {
    for (scaffold, column, place) in extensions.closures.keys() {
        let missing = blueprint.id(scaffold).err();
        mistakes.extend(missing.map(|message| SettingError::new(&["column", scaffold], message)));
        let lacks_it = |own: &&Arc<Scaffold>| place.is_some() && own.find_column(column).is_none();
        if let Some(own) = admin.find(scaffold).filter(lacks_it) {
            let names = own.columns.iter().map(|column| column.name.as_str());
            mistakes
                .push(SettingError::new(&["shown", scaffold], unknown("column", column, names)));
        }
    }
    let mut hooks = HashMap::<_, Vec<_>>::new();
    for (name, own) in &extensions.hooks {
        match blueprint.id(name) {
            Ok(id) => hooks.entry(id).or_default().push(own.clone()),
            Err(message) => mistakes.push(SettingError::new(&["hooks", name], message)),
        }
    }
    hooks
}

impl Access {
    /// The scaffold as its `configure` hooks would have it. None where they change nothing.
    async fn reconfigured(&self, id: ScaffoldId) -> Result<Option<Scaffold>, HookError> {
        let blueprint = &self.site.definitions;
        let mut settings = blueprint.settings_of(id).clone();
        self.hook(None, &self.catalog[id], HookCall::Configure(&mut settings)).await?;
        if settings == *blueprint.settings_of(id) {
            return Ok(None);
        }
        if settings.table != blueprint.settings_of(id).table
            || settings.associations != blueprint.settings_of(id).associations
        {
            return Err(HookError::fail(
                "a `configure` hook cannot change `table` or `associations`",
            ));
        }
        let (connection, mut mistakes) =
            (&mut self.site.services.database.acquire().await?, Vec::new());
        let scaffold = blueprint.resolve(connection, id, &settings, &mut mistakes).await;
        if !mistakes.is_empty() {
            return Err(self.site.settings().error(&mistakes).into());
        }
        let scaffold = scaffold.for_role(self.user.role());
        Ok(Some(match blueprint.settings.translations.get(self.preferences.language) {
            Some(words) => Translator::new(words).scaffold(&scaffold),
            None => scaffold,
        }))
    }
}
