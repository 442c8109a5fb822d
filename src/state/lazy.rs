//! Opens the state database when it is first needed.

use std::path::Path;

use tokio::sync::OnceCell;

use super::State;
use crate::Error;
use crate::config::Settings;
use crate::db::Database;

/// A [`State`] that is opened on first use.
///
/// A host that has its own login needs no state database until there is something to store.
pub struct LazyState {
    state: OnceCell<State>,
    /// The URL or file from the settings. `None` means [`State::DEFAULT_LOCATION`].
    location: Option<String>,
    /// Caches the answer of [`LazyState::is_stored_in`].
    is_in_served_database: OnceCell<bool>,
}

impl LazyState {
    /// Uses `state` if the host has already opened one, and otherwise the location in the settings.
    pub fn new(settings: &Settings, state: Option<State>) -> Self {
        Self {
            state: OnceCell::new_with(state),
            location: settings.state.clone(),
            is_in_served_database: OnceCell::new(),
        }
    }

    /// Returns the state, opening it first if necessary. That may create a SQLite file.
    pub async fn open(&self) -> Result<&State, Error> {
        let location = self.location.as_deref().unwrap_or(State::DEFAULT_LOCATION);
        self.state.get_or_try_init(|| State::connect(location)).await
    }

    /// Returns whether Putlog's tables are in the served database, which is the one that its
    /// screens show.
    ///
    /// The first call writes to the state database, so it must not be made during a transaction on
    /// the served one.
    pub async fn is_stored_in(&self, served: &Database) -> Result<bool, Error> {
        let found = self
            .is_in_served_database
            .get_or_try_init(|| async { Ok(self.open().await?.is_stored_in(served).await?) });
        found.await.copied()
    }

    /// Works like [`LazyState::open`], but returns `None` rather than create the default file. Use
    /// it for reading.
    pub async fn open_if_exists(&self) -> Result<Option<&State>, Error> {
        let exists = self.state.initialized()
            || self.location.is_some()
            || Path::new(State::DEFAULT_LOCATION).exists();
        if exists { self.open().await.map(Some) } else { Ok(None) }
    }
}
