//! Routes, logins, headers and limits. No SQL.

mod actions;
mod activity;
mod api;
mod assets;
mod auth;
mod body;
mod cookies;
mod embed;
mod failure;
mod guard;
mod live;
mod login;
mod metrics;
mod place;
mod preferences;
mod progress;
mod proxy;
mod render;
mod route;
mod submission;
mod traffic;
mod users;
mod visit;

use std::sync::Arc;
use std::time::Duration;

use axum::extract::State;
use axum::http::StatusCode;
use axum::middleware::{from_fn_with_state, map_response};
use axum::routing::{any, get};
use axum::{Extension, Router};
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::CompressionLayer;
use tower_http::csrf::CsrfLayer;
use tower_http::timeout::RequestBodyTimeoutLayer;

pub use api::Formats;
pub use assets::Assets;
pub use auth::{Auth, AuthMethod, Authenticator, HostAuth};
pub use embed::for_host as embed_for_host;
pub use live::LiveApp;
pub use proxy::TrustedProxy;
pub use traffic::Traffic;

use crate::access::Site;
use crate::check::StaleSetting;
use crate::config::Limits;
use crate::state::EmbedSigner;
use crate::view::{Templates, Widgets};
use crate::write::action::Handlers;
use failure::HttpError;

/// A body that stops coming for this long is given up, or it would hold its place for ever.
const BODY_SILENCE: Duration = Duration::from_secs(60);

/// What every request shares. Only the first two change with the schema.
#[derive(Clone)]
pub struct App {
    pub site: Arc<Site>,
    pub stale_settings: Arc<[StaleSetting]>,
    pub traffic: Arc<Traffic>,
    pub authenticator: Authenticator,
    pub proxy: Arc<TrustedProxy>,
    pub signer: Arc<EmbedSigner>,
    pub templates: Arc<Templates>,
    pub widgets: Arc<Widgets>,
    pub handlers: Arc<Handlers>,
    pub formats: Arc<Formats>,
    pub assets: Arc<Assets>,
}

impl App {
    fn limits(&self) -> &Limits {
        &self.site.settings().limits
    }
}

pub fn router<S: Clone + Send + Sync + 'static>(live: Arc<LiveApp>) -> Router<S> {
    let visited = Router::new()
        .route("/", get(actions::home))
        .route("/-/login", get(login::form).post(login::submit))
        .route("/-/logout", get(login::confirm_logout).post(login::logout))
        .route("/-/setup", get(login::setup_form).post(login::set_up))
        .route("/-/dashboards/{name}", get(embed::dashboard))
        .route("/-/activity", get(activity::index))
        .route("/-/activity/{*set}", get(activity::open).post(activity::open))
        .route(metrics::PATH, get(metrics::show))
        .route("/-/preferences", get(preferences::form).post(preferences::keep))
        .route("/-/password", get(users::password_form).post(users::change_password))
        .route("/-/users", get(users::index).post(users::create))
        .route("/-/users/{*user}", get(users::open).post(users::change))
        .route("/-/api/{*path}", any(api::dispatch))
        // Roots nest to any depth, which a route pattern cannot say.
        .route("/{*path}", any(actions::dispatch))
        .method_not_allowed_fallback(async || HttpError::method_not_allowed());
    let router = with_visits(visited, &live)
        .route("/-/health", get(health))
        .route("/-/static/{*path}", get(assets::serve));
    finished(router, live)
}

/// One scaffold's API, with its list at the router's own root.
pub fn resource_router<S: Clone + Send + Sync + 'static>(
    live: Arc<LiveApp>,
    scaffold: &str,
) -> Router<S> {
    let visited =
        Router::new().route("/", any(api::dispatch)).route("/{*path}", any(api::dispatch));
    finished(with_visits(visited, &live).layer(Extension(api::Resource(scaffold.into()))), live)
}

fn with_visits(router: Router<Arc<LiveApp>>, live: &Arc<LiveApp>) -> Router<Arc<LiveApp>> {
    router
        .layer(CatchPanicLayer::custom(|_| HttpError::internal("a handler panicked").into()))
        .layer(CsrfLayer::new().with_rejection_response(|_| HttpError::cross_origin().into()))
        .layer(from_fn_with_state(live.clone(), visit::layer))
        .layer(RequestBodyTimeoutLayer::new(BODY_SILENCE))
}

fn finished<S: Clone + Send + Sync + 'static>(
    router: Router<Arc<LiveApp>>,
    live: Arc<LiveApp>,
) -> Router<S> {
    router.layer(map_response(guard::add_headers)).layer(CompressionLayer::new()).with_state(live)
}

async fn health(State(live): State<Arc<LiveApp>>) -> (StatusCode, &'static str) {
    match live.latest().site.services.database.ping().await {
        Ok(()) => (StatusCode::OK, "ok"),
        Err(_) => (StatusCode::SERVICE_UNAVAILABLE, "the database is not answering"),
    }
}
