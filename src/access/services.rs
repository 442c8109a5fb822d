//! What a site stands on, which stays the same when the schema changes.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::time::Duration;

use super::hooks::AnyHooks;
use super::{HookError, Hooks, Operator, Record};
use crate::config::{SettingError, Settings, Shown};
use crate::db::{Database, DbError, Replica};
use crate::files::FileStore;
use crate::state::{LazyState, State};
use crate::value::Value;

type Closure = Box<dyn Fn(&Record) -> Result<Value, HookError> + Send + Sync>;

/// A scaffold and a column. With no place, the closure makes that column.
type ClosureFor = (String, String, Option<Shown>);

/// The host's Rust code, each piece by its scaffold's name.
#[derive(Default)]
pub struct Extensions {
    pub(super) hooks: Vec<(String, Arc<dyn AnyHooks>)>,
    pub(super) closures: HashMap<ClosureFor, Closure>,
    /// The scaffolds and columns whose options a closure gives.
    pub with_options: Vec<(String, String)>,
    pub operators: BTreeMap<String, Operator>,
}

/// What the host gives for a [`Services`], beside the settings.
pub struct ServicesConfig {
    pub database: Database,
    pub state: Option<State>,
    pub extensions: Extensions,
    pub read_only: bool,
}

#[derive(Clone)]
pub struct Services {
    pub database: Database,
    pub replica: Option<Arc<Replica>>,
    pub files: Arc<FileStore>,
    pub state: Arc<LazyState>,
    pub extensions: Arc<Extensions>,
    pub read_only: bool,
}

impl Extensions {
    pub fn add_hooks(&mut self, scaffold: &str, hooks: impl Hooks) {
        self.hooks.push((scaffold.into(), Arc::new(hooks)));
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

impl Services {
    pub async fn new(
        materials: ServicesConfig,
        settings: &Settings,
        mistakes: &mut Vec<SettingError>,
    ) -> Self {
        let ServicesConfig { database, state, mut extensions, read_only } = materials;
        let time_limit = Duration::from_secs(settings.limits.statement_seconds.max(1).into());
        let (database, mut replica) = (database.with_time_limit(time_limit), None);
        if let Some(location) = &settings.replica {
            match Replica::connect(location, &database).await {
                Ok(found) => replica = Some(Arc::new(found)),
                Err(message) => mistakes.push(SettingError::new(&["replica"], message)),
            }
        }
        for (name, operator) in &mut extensions.operators {
            let prepared = operator.prepare(database.dialect());
            mistakes.extend(
                prepared.err().map(|message| SettingError::new(&["operator", name], message)),
            );
        }
        let files = Arc::new(FileStore::new(&settings.uploads, mistakes));
        let state = Arc::new(LazyState::new(settings, state));
        Self { database, replica, files, state, extensions: Arc::new(extensions), read_only }
    }

    /// The database for lists and exports.
    pub async fn for_reading(&self) -> Result<&Database, DbError> {
        match &self.replica {
            Some(replica) => replica.for_reading().await,
            None => Ok(&self.database),
        }
    }
}
