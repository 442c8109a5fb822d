//! The long-lived parts of the app, which are kept when a schema change makes a new site.

use std::sync::Arc;
use std::time::Duration;

use super::Extensions;
use crate::config::{SettingError, Settings};
use crate::db::{Database, DbError, Replica};
use crate::files::FileStore;
use crate::state::{LazyState, State};

/// What the host gives to the builder, apart from the settings, to make the [`Services`] from.
pub struct ServicesConfig {
    pub database: Database,
    /// The state database. `None` leaves its location to the settings.
    pub state: Option<State>,
    pub extensions: Extensions,
    pub read_only: bool,
}

/// The databases, the store of uploads and the host's code. Clones share all of them.
#[derive(Clone)]
pub struct Services {
    /// The database whose tables are served.
    pub database: Database,
    pub replica: Option<Arc<Replica>>,
    pub files: Arc<FileStore>,
    /// The database of Putlog's own tables, which is opened on first use.
    pub state: Arc<LazyState>,
    pub extensions: Arc<Extensions>,
    /// Whether every write to the served database is refused.
    pub read_only: bool,
}

impl Services {
    /// Connects to the replica, opens the store of uploads, and parses the host's operators.
    /// Whatever fails is added to `errors`.
    pub async fn new(
        config: ServicesConfig,
        settings: &Settings,
        errors: &mut Vec<SettingError>,
    ) -> Self {
        let ServicesConfig { database, state, mut extensions, read_only } = config;
        let time_limit = Duration::from_secs(settings.limits.statement_seconds.max(1).into());
        let database = database.with_time_limit(time_limit);
        let mut replica = None;
        if let Some(url) = &settings.replica {
            match Replica::connect(url, &database).await {
                Ok(connected) => replica = Some(Arc::new(connected)),
                Err(message) => errors.push(SettingError::new(&["replica"], message)),
            }
        }
        for (name, operator) in &mut extensions.operators {
            if let Err(message) = operator.parse_sql(database.dialect()) {
                errors.push(SettingError::new(&["operator", name], message));
            }
        }
        let files = Arc::new(FileStore::new(&settings.uploads, errors));
        let state = Arc::new(LazyState::new(settings, state));
        Self { database, replica, files, state, extensions: Arc::new(extensions), read_only }
    }

    /// Returns the database that lists and exports read from, which is the replica if there is one.
    pub async fn read_database(&self) -> Result<&Database, DbError> {
        match &self.replica {
            Some(replica) => replica.choose_database().await,
            None => Ok(&self.database),
        }
    }
}
