//! The context of one request: where Putlog is mounted, who is asking, and what they sent.

use std::net::{IpAddr, SocketAddr};
use std::sync::{Arc, Mutex, OnceLock};

use axum::body::{Body, Bytes};
use axum::extract::{ConnectInfo, OriginalUri};
use axum::http::request::Parts;
use axum_htmx::{HX_HISTORY_RESTORE_REQUEST, HX_REQUEST};
use tokio::sync::OwnedSemaphorePermit;

use super::app::App;
use super::http_error::HttpError;
use super::route::Route;
use super::security;
use crate::User;
use crate::access::{Access, Preferences};
use crate::config::Embed;
use crate::value::QueryPairs;
use crate::view::{Locale, TemplateSet};

/// The path that the API is served under, below the mount path.
pub const API_PATH: &str = "/-/api";
pub const METRICS_PATH: &str = "/-/metrics";

/// Everything that is known about one request. The middleware builds it, and a handler gets it as
/// an axum `Extension`.
pub struct RequestContext {
    pub app: Arc<App>,
    /// The method, URI and headers. The URI's path is relative to `base_path`.
    pub parts: Parts,
    /// The path where Putlog is mounted, with no trailing slash.
    pub base_path: String,
    /// The user and what they may do. It is `None` if nobody is logged in.
    pub access: Option<Access>,
    /// Whether Putlog's own login authenticates this request, and not the host or a proxy. Only
    /// then does a user have a password to change and a session to end.
    pub uses_own_login: bool,
    /// The language and time zone to use when there is no `access` to take them from.
    anonymous_preferences: OnceLock<Preferences>,
    /// The parsed path. It is `None` if the path is not one of a scaffold's endpoints.
    pub route: Option<Route>,
    pub templates: Arc<TemplateSet>,
    pub query: QueryPairs,
    /// The text fields of the posted form.
    pub form: QueryPairs,
    pub uploads: Vec<Upload>,
    /// The body of an API request or an import. Its handler reads it after checking permissions.
    pub(super) unread_body: Mutex<Body>,
    /// Counts this request against the limit on concurrent requests, until it is dropped.
    pub(super) permit: Option<OwnedSemaphorePermit>,
}

/// A file that was posted with a form.
pub struct Upload {
    /// The name of the form's file input.
    pub input_name: String,
    pub file_name: String,
    pub bytes: Bytes,
}

/// The name of the scaffold that a router from `Putlog::api_router` serves. Its paths do not have
/// the name, so it is passed as a request extension.
#[derive(Clone)]
pub struct MountedApiScaffold(pub String);

impl RequestContext {
    /// Creates a context with no user, route or parameters yet.
    pub(super) fn new(app: Arc<App>, parts: Parts) -> Self {
        let path = parts.uri.path();
        // axum strips the mount path from a nested router's URI, and keeps the original here.
        let full_path = parts.extensions.get::<OriginalUri>().map_or(path, |uri| uri.path());
        let base_path =
            full_path.strip_suffix(path).unwrap_or(full_path).trim_end_matches('/').into();
        Self {
            templates: app.templates.current(),
            app,
            base_path,
            parts,
            access: None,
            uses_own_login: false,
            anonymous_preferences: OnceLock::new(),
            route: None,
            query: QueryPairs::default(),
            form: QueryPairs::default(),
            uploads: Vec::new(),
            unread_body: Mutex::default(),
            permit: None,
        }
    }

    /// Takes the body that was left for the handler. A second call returns an empty body.
    pub fn take_body(&self) -> Body {
        self.unread_body.lock().map(|mut body| std::mem::take(&mut *body)).unwrap_or_default()
    }

    /// Returns the user's access, or a 401 error if nobody is logged in.
    pub fn access(&self) -> Result<&Access, HttpError> {
        self.access.as_ref().ok_or_else(HttpError::logged_out)
    }

    pub fn preferences(&self) -> &Preferences {
        match &self.access {
            Some(access) => &access.preferences,
            None => self
                .anonymous_preferences
                .get_or_init(|| Preferences::new(self.app.site.settings(), &self.parts, None)),
        }
    }

    pub fn locale(&self) -> &'static Locale {
        Locale::for_language(self.preferences().language)
    }

    /// Works out what `user` may do in this request, which runs the host's `scope` hooks.
    pub async fn access_for(&self, user: User, embed: Option<Embed>) -> Result<Access, HttpError> {
        let mut access = self.app.site.access(user, self.parts.clone(), embed).await?;
        access.base_path.clone_from(&self.base_path);
        Ok(access)
    }

    /// Returns whether the response should be an HTML fragment for htmx, and not a whole page.
    pub fn wants_fragment(&self) -> bool {
        self.header(HX_REQUEST.as_str()) == "true"
            && self.header(HX_HISTORY_RESTORE_REQUEST.as_str()) != "true"
            && self.header("hx-request-type") != "full"
    }

    /// Returns a header's value, or an empty string if it is missing or is not text.
    pub fn header(&self, name: &str) -> &str {
        self.parts.headers.get(name).and_then(|value| value.to_str().ok()).unwrap_or_default()
    }

    /// Returns the address that the connection came from, if the server was started with
    /// `ConnectInfo`.
    pub fn peer_address(&self) -> Option<IpAddr> {
        self.parts.extensions.get::<ConnectInfo<SocketAddr>>().map(|peer| peer.ip().to_canonical())
    }

    pub fn home_url(&self) -> &str {
        if self.base_path.is_empty() { "/" } else { &self.base_path }
    }

    /// Returns this request's path and query as the browser sees them, with the mount path.
    pub fn url(&self) -> String {
        let url = match self.parts.uri.path_and_query().map(|url| url.as_str()) {
            Some("/") | None => String::new(),
            Some(url) => format!("{}{url}", self.base_path),
        };
        self.safe_redirect_url(&url).into()
    }

    /// Returns `url` if it stays inside Putlog, and otherwise the home page. This prevents open
    /// redirects.
    pub fn safe_redirect_url<'a>(&'a self, url: &'a str) -> &'a str {
        if security::is_local_url(&self.base_path, url) { url } else { self.home_url() }
    }

    /// Returns whether the request is for the API or the metrics. These take an `Authorization`
    /// header, and report errors as JSON.
    pub fn is_api(&self) -> bool {
        let path = self.parts.uri.path();
        let is_api_path = path.strip_prefix(API_PATH).is_some_and(|rest| rest.starts_with('/'));
        is_api_path
            || path == METRICS_PATH
            || self.parts.extensions.get::<MountedApiScaffold>().is_some()
    }
}
