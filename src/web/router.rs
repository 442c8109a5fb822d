//! Builds the axum routers: the fixed paths, and the middleware around them.
//!
//! A scaffold's own paths all go to one handler, and are parsed in `route.rs`.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::middleware::{from_fn_with_state, map_response};
use axum::response::Response;
use axum::routing::{any, get};
use axum::{Extension, Router};
use minijinja::context;
use minijinja::value::Serde;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::CompressionLayer;
use tower_http::csrf::CsrfLayer;
use tower_http::timeout::RequestBodyTimeoutLayer;

use super::http_error::{HttpError, HttpResult};
use super::live_app::LiveApp;
use super::render::Screen;
use super::request_context::{METRICS_PATH, MountedApiScaffold, RequestContext};
use super::{
    actions, activity, api, embed, login, metrics, middleware, preferences, security, users,
};
use crate::view::menu;

/// How long a request body may stall before it is abandoned. Without a limit, it would tie up its
/// resources forever.
const BODY_IDLE_TIMEOUT: Duration = Duration::from_secs(60);

/// Builds the router for the whole app.
pub fn router<S: Clone + Send + Sync + 'static>(live: Arc<LiveApp>) -> Router<S> {
    let pages = Router::new()
        .route("/", get(home))
        .route("/-/login", get(login::login_form).post(login::log_in))
        .route("/-/logout", get(login::confirm_logout).post(login::log_out))
        .route("/-/setup", get(login::setup_form).post(login::create_first_admin))
        .route("/-/dashboards/{name}", get(embed::dashboard))
        .route("/-/activity", get(activity::index))
        .route("/-/activity/{*set}", get(activity::show_or_undo).post(activity::show_or_undo))
        .route(METRICS_PATH, get(metrics::show))
        .route("/-/preferences", get(preferences::show_form).post(preferences::save))
        .route("/-/password", get(users::password_form).post(users::change_password))
        .route("/-/users", get(users::index).post(users::create))
        .route("/-/users/{*user}", get(users::show_form).post(users::update_or_delete))
        .route("/-/api/{*path}", any(api::dispatch))
        // Scaffolds nest to any depth, which a route pattern cannot express.
        .route("/{*path}", any(actions::dispatch))
        .method_not_allowed_fallback(async || HttpError::method_not_allowed());
    // The last two routes are added after the request layers, so they need no login and are never
    // throttled.
    let router = add_request_layers(pages, &live)
        .route("/-/health", get(health))
        .route("/-/static/{*path}", get(static_file));
    add_response_layers(router, live)
}

/// Builds a router for one scaffold's API alone, with the scaffold's list at `/`.
pub fn scaffold_api_router<S: Clone + Send + Sync + 'static>(
    live: Arc<LiveApp>,
    scaffold: &str,
) -> Router<S> {
    let routes = Router::new().route("/", any(api::dispatch)).route("/{*path}", any(api::dispatch));
    let router =
        add_request_layers(routes, &live).layer(Extension(MountedApiScaffold(scaffold.into())));
    add_response_layers(router, live)
}

/// Adds the middleware that runs before a handler. The layer that is added last runs first.
fn add_request_layers(router: Router<Arc<LiveApp>>, live: &Arc<LiveApp>) -> Router<Arc<LiveApp>> {
    router
        .layer(CatchPanicLayer::custom(|_| HttpError::internal("a handler panicked").into()))
        .layer(CsrfLayer::new().with_rejection_response(|_| HttpError::cross_origin().into()))
        .layer(from_fn_with_state(live.clone(), middleware::handle_request))
        .layer(RequestBodyTimeoutLayer::new(BODY_IDLE_TIMEOUT))
}

/// Adds security headers and compression to every response, and supplies the router's state.
fn add_response_layers<S: Clone + Send + Sync + 'static>(
    router: Router<Arc<LiveApp>>,
    live: Arc<LiveApp>,
) -> Router<S> {
    router
        .layer(map_response(security::add_headers))
        .layer(CompressionLayer::new())
        .with_state(live)
}

async fn static_file(State(live): State<Arc<LiveApp>>, request: Request) -> Response {
    live.cached().assets.serve(request).await
}

/// Shows the home page, which lists what the user may open.
async fn home(Extension(request): Extension<Arc<RequestContext>>) -> HttpResult {
    let context = context! { menu => Serde(menu::menu(request.access()?)) };
    request.render(Screen::new("home.html", context).title(request.locale().word("home")))
}

/// Responds to a health check with whether the database can be reached.
async fn health(State(live): State<Arc<LiveApp>>) -> (StatusCode, &'static str) {
    match live.cached().site.services.database.ping().await {
        Ok(()) => (StatusCode::OK, "ok"),
        Err(_) => (StatusCode::SERVICE_UNAVAILABLE, "the database is not answering"),
    }
}
