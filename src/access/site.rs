//! What all requests share, and how one request's [`Access`] is made from it.

use std::collections::HashMap;
use std::sync::Arc;

use axum::http::request::Parts;
use jiff::Timestamp;

use super::hooks::AnyHooks;
use super::{Access, Asking, Event, HookError, Hooks, Record};
use crate::User;
use crate::config::{Embed, Mistake, Settings};
use crate::db::{Database, DbError, Schema};
use crate::scaffold::{Blueprint, Catalog, Scaffold, ScaffoldId};
use crate::value::Value;

type Closure = Box<dyn Fn(&Record) -> Result<Value, HookError> + Send + Sync>;

/// The host's Rust code, each piece by its scaffold's name.
#[derive(Default)]
pub struct Extensions {
    hooks: Vec<(String, Box<dyn AnyHooks>)>,
    closures: HashMap<(String, String), Closure>,
}

pub struct Site {
    pub database: Database,
    pub read_only: bool,
    pub blueprint: Blueprint,
    /// By role.
    catalogs: HashMap<String, Arc<Catalog>>,
    /// For a role that was granted nothing.
    empty_catalog: Arc<Catalog>,
    pub(super) hooks: HashMap<ScaffoldId, Vec<Box<dyn AnyHooks>>>,
    closures: HashMap<(String, String), Closure>,
}

impl Extensions {
    pub fn add_hooks(&mut self, scaffold: &str, hooks: impl Hooks) {
        self.hooks.push((scaffold.into(), Box::new(hooks)));
    }

    pub fn add_closure(&mut self, scaffold: &str, column: &str, closure: Closure) {
        self.closures.insert((scaffold.into(), column.into()), closure);
    }
}

impl Site {
    pub async fn new(
        database: Database,
        (schema, settings): (Schema, Settings),
        extensions: Extensions,
        read_only: bool,
        mistakes: &mut Vec<Mistake>,
    ) -> Result<Self, DbError> {
        let mut closures: Vec<_> = extensions.closures.keys().cloned().collect();
        closures.sort();
        let blueprint = Blueprint::new(schema, settings, closures.clone(), mistakes);
        let mut find = |kind, name: &str| {
            blueprint
                .id(name)
                .map_err(|message| mistakes.push(Mistake::new(&[kind, name], message)))
                .ok()
        };
        for (scaffold, _) in &closures {
            find("column", scaffold);
        }
        let mut hooks = HashMap::<_, Vec<_>>::new();
        for (id, own) in extensions
            .hooks
            .into_iter()
            .filter_map(|(name, own)| Some((find("hooks", &name)?, own)))
        {
            hooks.entry(id).or_default().push(own);
        }

        let admin = blueprint.catalog(&mut database.acquire().await?, mistakes).await;
        let roles = blueprint.roles().into_iter().chain([User::ADMIN]);
        let catalogs =
            roles.map(|role| (role.to_owned(), Arc::new(admin.for_role(role)))).collect();
        let empty_catalog = Arc::new(admin.for_role("\0"));
        Ok(Self {
            database,
            read_only,
            blueprint,
            catalogs,
            empty_catalog,
            hooks,
            closures: extensions.closures,
        })
    }

    pub fn settings(&self) -> &Settings {
        &self.blueprint.settings
    }

    pub fn catalog(&self, role: &str) -> &Arc<Catalog> {
        self.catalogs.get(role).unwrap_or(&self.empty_catalog)
    }

    /// Enough to check the settings with, but not to read records.
    pub fn access_before_hooks(
        self: &Arc<Self>,
        user: User,
        request: Parts,
        embed: Option<Embed>,
    ) -> Access {
        let (catalog, hooked_scopes) = (self.catalog(user.role()).clone(), HashMap::new());
        Access {
            site: self.clone(),
            catalog,
            user,
            request,
            embed,
            now: Timestamp::now(),
            hooked_scopes,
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
            let scope = access.hooked_condition(None, scaffold, scaffold, Asking::Scope).await?;
            access.hooked_scopes.extend(scope.map(|scope| (id, scope)));
        }
        Ok(access)
    }
}

impl Access {
    /// The value of a column that a closure makes. The closure sees only what the user may.
    pub fn closure_value(&self, scaffold: &Scaffold, column: &str, values: &[Value]) -> Value {
        let seen = values.iter().zip(&scaffold.columns);
        let seen: Vec<_> = seen
            .map(|(value, column)| if column.hidden { Value::Null } else { value.clone() })
            .collect();
        let closure = self.site.closures.get(&(scaffold.name.clone(), column.into()));
        let value = closure
            .map_or(Ok(Value::Null), |closure| closure(&Record::new(scaffold, Some(&seen), &seen)));
        value.unwrap_or_else(|error| {
            // One cell never fails a page.
            tracing::error!("the column {column} of {} failed: {error}", scaffold.name);
            Value::Null
        })
    }

    async fn reconfigured(&self, id: ScaffoldId) -> Result<Option<Scaffold>, HookError> {
        let blueprint = &self.site.blueprint;
        let mut settings = blueprint.settings_of(id).clone();
        self.hook(None, &self.catalog[id], Event::Configure(&mut settings)).await?;
        if settings == *blueprint.settings_of(id) {
            return Ok(None);
        }
        let mut mistakes = Vec::new();
        if settings.table != blueprint.settings_of(id).table
            || settings.associations != blueprint.settings_of(id).associations
        {
            return Err(HookError::fail(
                "a `configure` hook cannot change `table` or `associations`",
            ));
        }
        let connection = &mut self.site.database.acquire().await?;
        let scaffold = blueprint.resolve(connection, id, &settings, &mut mistakes).await;
        match mistakes.as_slice() {
            [] => Ok(Some(scaffold.for_role(self.user.role()))),
            _ => Err(self.site.settings().error(&mistakes).into()),
        }
    }
}
