//! Keeps the app in step with the schema. A request keeps the one that it started with.

use std::sync::{Arc, PoisonError, RwLock};
use std::time::{Duration, Instant};

use tokio::sync::Mutex;
use tokio::time::timeout;

use super::App;
use crate::check::SiteLoader;
use crate::db::DbError;
use crate::view::Locale;

/// A request looks for a change at most this often, and spends at most this share of the time on it.
const INTERVAL: Duration = Duration::from_secs(1);
const SHARE: u32 = 50;

/// How long a request waits for the look that it started. A later one gets the outcome.
const PATIENCE: Duration = Duration::from_millis(250);
const PATIENCE_AFTER_FAILURE: Duration = Duration::from_secs(5);

pub struct LiveApp {
    recipe: SiteLoader,
    app: RwLock<Arc<App>>,
    seen: Arc<Mutex<Seen>>,
}

struct Seen {
    mark: String,
    next_look: Instant,
}

impl LiveApp {
    /// `mark` is that of the schema from before `app` was made.
    pub fn new(recipe: SiteLoader, app: App, mark: String) -> Self {
        let seen = Seen { mark, next_look: Instant::now() + INTERVAL };
        Self { recipe, app: RwLock::new(Arc::new(app)), seen: Arc::new(Mutex::new(seen)) }
    }

    pub fn latest(&self) -> Arc<App> {
        self.app.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// After a look at the schema, if one is due.
    pub async fn current(self: &Arc<Self>) -> Arc<App> {
        let seen = self.seen.clone().try_lock_owned().ok();
        if let Some(mut seen) = seen.filter(|seen| seen.next_look <= Instant::now()) {
            let live = self.clone();
            let _ =
                timeout(PATIENCE, tokio::spawn(async move { live.look(&mut seen).await })).await;
        }
        self.latest()
    }

    /// A newer app than one that has just failed, if the schema has changed under it.
    pub(super) async fn newer_than(self: &Arc<Self>, failed: &Arc<App>) -> Option<Arc<App>> {
        let live = self.clone();
        let look = tokio::spawn(async move { live.look(&mut *live.seen.lock().await).await });
        let _ = timeout(PATIENCE_AFTER_FAILURE, look).await;
        Some(self.latest()).filter(|latest| !Arc::ptr_eq(latest, failed))
    }

    async fn look(&self, seen: &mut Seen) {
        let started = Instant::now();
        let mark = self.recipe.services.database.schema_mark().await;
        let cost = if mark.is_ok() { started.elapsed() } else { Duration::ZERO };
        if let Some(mark) = mark.ok().filter(|mark| *mark != seen.mark) {
            match self.reload().await {
                Ok(()) => seen.mark = mark,
                Err(error) => tracing::warn!("the changed schema could not be read: {error}"),
            }
        }
        seen.next_look = Instant::now() + (cost * SHARE).clamp(INTERVAL, INTERVAL * 30);
    }

    async fn reload(&self) -> Result<(), DbError> {
        let (schema, old) = (self.recipe.services.database.introspect().await?, self.latest());
        let (site, misfits) = self.recipe.refit(schema).await?;
        tracing::info!("the schema has changed, and has been read again");
        for misfit in &misfits {
            let stop = if misfit.cause.is_empty() { "" } else { ". " };
            tracing::warn!("{}{stop}{}", misfit.cause, Locale::english().text(&misfit.remedy));
        }
        let site = site.unwrap_or_else(|| old.site.clone());
        let app = App { site, stale_settings: misfits.into(), ..App::clone(&old) };
        *self.app.write().unwrap_or_else(PoisonError::into_inner) = Arc::new(app);
        Ok(())
    }
}
