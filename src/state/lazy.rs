//! The state database, opened when it is first needed.

use std::path::Path;

use tokio::sync::OnceCell;

use super::State;
use crate::Error;
use crate::config::Settings;
use crate::db::Database;

/// An app with a login of its own has no state until something is to be kept.
pub struct LazyState {
    state: OnceCell<State>,
    location: Option<String>,
    is_served: OnceCell<bool>,
}

impl LazyState {
    pub fn new(settings: &Settings, state: Option<State>) -> Self {
        Self {
            state: OnceCell::new_with(state),
            location: settings.state.clone(),
            is_served: OnceCell::new(),
        }
    }

    pub async fn open(&self) -> Result<&State, Error> {
        let location = self.location.as_deref().unwrap_or(State::DEFAULT_LOCATION);
        self.state.get_or_try_init(|| State::connect(location)).await
    }

    /// Whether it is the served database. The first call must come outside any transaction there.
    pub async fn is_in(&self, served: &Database) -> Result<bool, Error> {
        let found = self
            .is_served
            .get_or_try_init(|| async { Ok(self.open().await?.is_in(served).await?) });
        found.await.copied()
    }

    /// For reading, which is no reason to create a file.
    pub async fn existing(&self) -> Result<Option<&State>, Error> {
        let exists = self.state.initialized()
            || self.location.is_some()
            || Path::new(State::DEFAULT_LOCATION).exists();
        if exists { self.open().await.map(Some) } else { Ok(None) }
    }
}
