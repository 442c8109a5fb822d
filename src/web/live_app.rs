//! Reloads the app when the database's schema changes. A request keeps the app that it started
//! with.

use std::sync::{Arc, PoisonError, RwLock};
use std::time::{Duration, Instant};

use tokio::sync::Mutex;
use tokio::time::timeout;

use super::app::App;
use crate::check::SiteLoader;
use crate::db::DbError;
use crate::view::Locale;

/// The shortest and longest waits between checks for a schema change.
const MIN_INTERVAL: Duration = Duration::from_secs(1);
const MAX_INTERVAL: Duration = Duration::from_secs(30);
/// Within those bounds, the wait is this many times as long as the last check took. That keeps
/// checks to about 2% of the time.
const INTERVAL_FACTOR: u32 = 50;

/// How long a request waits for a check that it started. A slower check goes on in the background,
/// and later requests get its result.
const CHECK_TIMEOUT: Duration = Duration::from_millis(250);
/// How long a request that has failed waits for a check, which may let it be retried.
const CHECK_TIMEOUT_AFTER_FAILURE: Duration = Duration::from_secs(5);

/// Holds the current `App`, and replaces it when the schema changes.
pub struct LiveApp {
    loader: SiteLoader,
    app: RwLock<Arc<App>>,
    /// It is locked during a check, so that only one runs at a time.
    watch: Arc<Mutex<SchemaWatch>>,
}

/// The state that is kept between checks for a schema change.
struct SchemaWatch {
    /// The fingerprint of the schema that the current app was built from.
    fingerprint: String,
    next_check: Instant,
}

impl LiveApp {
    /// Wraps the first app. `fingerprint` is the schema's, and must have been read before `app` was
    /// built so that no change is missed.
    pub fn new(loader: SiteLoader, app: App, fingerprint: String) -> Self {
        let watch = SchemaWatch { fingerprint, next_check: Instant::now() + MIN_INTERVAL };
        Self { loader, app: RwLock::new(Arc::new(app)), watch: Arc::new(Mutex::new(watch)) }
    }

    /// Returns the app as it is, without checking the schema.
    pub fn cached(&self) -> Arc<App> {
        self.app.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Returns the app, after checking for a schema change if a check is due.
    pub async fn up_to_date(self: &Arc<Self>) -> Arc<App> {
        if let Ok(mut watch) = self.watch.clone().try_lock_owned()
            && watch.next_check <= Instant::now()
        {
            let live = self.clone();
            let check = tokio::spawn(async move { live.check_schema(&mut watch).await });
            let _ = timeout(CHECK_TIMEOUT, check).await;
        }
        self.cached()
    }

    /// Checks the schema at once, because a request to `failed_app` has just failed. Returns the
    /// newer app, or `None` if there is none.
    pub(super) async fn reload_after_failure(
        self: &Arc<Self>,
        failed_app: &Arc<App>,
    ) -> Option<Arc<App>> {
        let live = self.clone();
        let check =
            tokio::spawn(async move { live.check_schema(&mut *live.watch.lock().await).await });
        let _ = timeout(CHECK_TIMEOUT_AFTER_FAILURE, check).await;
        Some(self.cached()).filter(|latest| !Arc::ptr_eq(latest, failed_app))
    }

    /// Reloads the app if the schema's fingerprint has changed, and schedules the next check.
    async fn check_schema(&self, watch: &mut SchemaWatch) {
        let started = Instant::now();
        let fingerprint = self.loader.services.database.schema_fingerprint().await;
        let cost = if fingerprint.is_ok() { started.elapsed() } else { Duration::ZERO };
        if let Ok(fingerprint) = fingerprint
            && fingerprint != watch.fingerprint
        {
            match self.reload().await {
                Ok(()) => watch.fingerprint = fingerprint,
                Err(error) => tracing::warn!("the changed schema could not be read: {error}"),
            }
        }
        watch.next_check =
            Instant::now() + (cost * INTERVAL_FACTOR).clamp(MIN_INTERVAL, MAX_INTERVAL);
    }

    /// Reads the schema again and swaps in a new app. The old site stays if no new one can be
    /// built.
    async fn reload(&self) -> Result<(), DbError> {
        let schema = self.loader.services.database.introspect().await?;
        let old_app = self.cached();
        let (site, stale_settings) = self.loader.reload_with_fallbacks(schema).await?;
        tracing::info!("the schema has changed, and has been read again");
        for stale in &stale_settings {
            let separator = if stale.cause.is_empty() { "" } else { ". " };
            tracing::warn!("{}{separator}{}", stale.cause, Locale::english().text(&stale.fallback));
        }
        let site = site.unwrap_or_else(|| old_app.site.clone());
        let app = App { site, stale_settings: stale_settings.into(), ..App::clone(&old_app) };
        *self.app.write().unwrap_or_else(PoisonError::into_inner) = Arc::new(app);
        Ok(())
    }
}
