//! The HTTP layer: routes, logins, headers and limits. It contains no SQL.
//!
//! A request enters at `router`. Then `middleware` reads its body, authenticates it and builds its
//! `RequestContext`. A scaffold's screens are served by `actions`, and its JSON by `api`. Handlers
//! respond through `render`, or return an `HttpError`, which `error_page` renders.

mod actions;
mod activity;
mod api;
mod app;
mod assets;
mod auth;
mod authenticate;
mod body;
mod change_set_id;
mod cookies;
mod displays;
mod embed;
mod endpoint;
mod error_page;
mod http_error;
mod live_app;
mod location;
mod login;
mod metrics;
mod middleware;
mod preferences;
mod progress;
mod proxy;
mod render;
mod request_context;
mod route;
mod router;
mod security;
mod submission;
mod traffic;
mod users;

pub use api::ApiFormats;
pub use app::App;
pub use assets::Assets;
pub use auth::{Auth, AuthMethod, Authenticator, HostAuth};
pub use embed::embed_for_host;
pub use live_app::LiveApp;
pub use proxy::TrustedProxy;
pub use router::{router, scaffold_api_router};
pub use traffic::Traffic;
