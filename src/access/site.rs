//! What all requests share, and how one request's [`Access`] is made from it.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::sync::atomic::AtomicI64;
use std::time::Duration;

use axum::http::request::Parts;
use jiff::Timestamp;

use super::hooks::AnyHooks;
use super::{Access, Asking, Event, HookError, Hooks, Operator, Record};
use crate::User;
use crate::config::{Embed, Mistake, Settings, Shown, unknown};
use crate::db::{Database, DbError, Replica, Schema};
use crate::files::Files;
use crate::scaffold::{Blueprint, Catalog, Column, Scaffold, ScaffoldId, Source, from_jinja};
use crate::state::LazyState;
use crate::value::Value;

type Closure = Box<dyn Fn(&Record) -> Result<Value, HookError> + Send + Sync>;

/// A scaffold and a column. With no place, the closure makes that column.
type ClosureFor = (String, String, Option<Shown>);

/// The host's Rust code, each piece by its scaffold's name.
#[derive(Default)]
pub struct Extensions {
    hooks: Vec<(String, Box<dyn AnyHooks>)>,
    closures: HashMap<ClosureFor, Closure>,
    pub operators: BTreeMap<String, Operator>,
}

pub struct Site {
    pub operators: BTreeMap<String, Operator>,
    pub database: Database,
    pub replica: Option<Replica>,
    pub files: Files,
    pub state: Arc<LazyState>,
    /// When the history was last pruned, in seconds since 1970.
    pub pruned_at: AtomicI64,
    pub read_only: bool,
    pub blueprint: Blueprint,
    /// By role.
    catalogs: HashMap<String, Arc<Catalog>>,
    /// For a role that was granted nothing.
    empty_catalog: Arc<Catalog>,
    pub(super) hooks: HashMap<ScaffoldId, Vec<Box<dyn AnyHooks>>>,
    closures: HashMap<ClosureFor, Closure>,
}

impl Extensions {
    pub fn add_hooks(&mut self, scaffold: &str, hooks: impl Hooks) {
        self.hooks.push((scaffold.into(), Box::new(hooks)));
    }

    pub fn add_closure(
        &mut self,
        scaffold: &str,
        column: &str,
        place: Option<Shown>,
        closure: Closure,
    ) {
        self.closures.insert((scaffold.into(), column.into(), place), closure);
    }
}

impl Site {
    pub async fn new(
        (database, state): (Database, Arc<LazyState>),
        (schema, settings): (Schema, Settings),
        mut extensions: Extensions,
        read_only: bool,
        mistakes: &mut Vec<Mistake>,
    ) -> Result<Self, DbError> {
        let time_limit = Duration::from_secs(settings.limits.statement_seconds.max(1).into());
        let database = database.with_time_limit(time_limit);
        let replica = match &settings.replica {
            Some(location) => Replica::connect(location, &database)
                .await
                .map_err(|message| mistakes.push(Mistake::new(&["replica"], message)))
                .ok(),
            None => None,
        };
        for (name, operator) in &mut extensions.operators {
            let prepared = operator.prepare(database.dialect());
            mistakes
                .extend(prepared.err().map(|message| Mistake::new(&["operator", name], message)));
        }
        let columns = extensions.closures.keys().filter(|(.., place)| place.is_none());
        let mut closures: Vec<_> =
            columns.map(|(scaffold, column, _)| (scaffold.clone(), column.clone())).collect();
        closures.sort();
        let blueprint = Blueprint::new(schema, settings, closures.clone(), mistakes);
        let mut find = |kind, name: &str| {
            blueprint
                .id(name)
                .map_err(|message| mistakes.push(Mistake::new(&[kind, name], message)))
                .ok()
        };
        for (scaffold, ..) in extensions.closures.keys() {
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
        for (scaffold, column, _) in
            extensions.closures.keys().filter(|(.., place)| place.is_some())
        {
            if let Some(own) = admin.find(scaffold).filter(|own| own.position(column).is_none()) {
                let names = own.columns.iter().map(|column| column.name.as_str());
                mistakes.push(Mistake::new(&["shown", scaffold], unknown("column", column, names)));
            }
        }
        let anonymous = admin.scaffolds().any(Scaffold::is_public).then_some(User::ANONYMOUS);
        let roles = blueprint.roles().into_iter().chain([User::ADMIN]).chain(anonymous);
        let catalogs =
            roles.map(|role| (role.to_owned(), Arc::new(admin.for_role(role)))).collect();
        let empty_catalog = Arc::new(admin.for_role("\0"));
        Ok(Self {
            files: Files::new(&blueprint.settings.uploads, mistakes),
            database,
            replica,
            state,
            pruned_at: AtomicI64::new(0),
            read_only,
            blueprint,
            catalogs,
            empty_catalog,
            hooks,
            closures: extensions.closures,
            operators: extensions.operators,
        })
    }

    /// The database for lists and exports.
    pub async fn for_reading(&self) -> Result<&Database, DbError> {
        match &self.replica {
            Some(replica) => replica.for_reading().await,
            None => Ok(&self.database),
        }
    }

    pub fn has_hooks(&self, scaffold: &Scaffold) -> bool {
        self.hooks.contains_key(&scaffold.id) && !scaffold.forms.is_aside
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
            progress: Default::default(),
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
    /// What a closure or an expression shows in place of a column's own value.
    pub fn shown_value(
        &self,
        scaffold: &Scaffold,
        column: &Column,
        place: Shown,
        values: &[Value],
    ) -> Option<Value> {
        let script = match place {
            Shown::InList => &column.display.list_value,
            Shown::InShow => &column.display.show_value,
            Shown::InForm => &column.display.form_value,
        };
        let scripted = || Some(from_jinja(&self.run(script.as_ref()?, scaffold, |at| &values[at])));
        self.closure_value(scaffold, &column.name, Some(place), values).or_else(scripted)
    }

    /// A record's value in any column but a collection.
    pub fn value_of(&self, scaffold: &Scaffold, column: &Column, values: &[Value]) -> Value {
        match &column.source {
            Source::Script(script) => from_jinja(&self.run(script, scaffold, |at| &values[at])),
            Source::Closure => self.closure_value(scaffold, &column.name, None, values).into(),
            _ => values[column.stored[0]].clone(),
        }
    }

    /// None where there is no such closure. It sees only what the user may.
    pub fn closure_value(
        &self,
        scaffold: &Scaffold,
        column: &str,
        place: Option<Shown>,
        values: &[Value],
    ) -> Option<Value> {
        let closures = Some(&self.site.closures).filter(|closures| !closures.is_empty())?;
        let closure = closures.get(&(scaffold.name.clone(), column.into(), place))?;
        let seen = values.iter().zip(&scaffold.columns);
        let seen: Vec<_> = seen
            .map(|(value, column)| if column.hidden { Value::Null } else { value.clone() })
            .collect();
        Some(closure(&Record::new(scaffold, Some(&seen), &seen)).unwrap_or_else(|error| {
            // One cell never fails a page.
            tracing::error!("the column {column} of {} failed: {error}", scaffold.name);
            Value::Null
        }))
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
