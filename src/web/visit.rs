//! One request: where Putlog is mounted, who is asking, and what they sent.

use std::net::{IpAddr, SocketAddr};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Instant;

use axum::body::Body;
use axum::extract::{ConnectInfo, OriginalUri, Request, State};
use axum::http::request::Parts;
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::Response;
use axum_htmx::{HX_HISTORY_RESTORE_REQUEST, HX_REQUEST};
use futures_util::FutureExt;
use tokio::sync::OwnedSemaphorePermit;

use super::body::{self, Upload};
use super::failure::HttpError;
use super::route::{Endpoint, Route, Start};
use super::{App, Authenticator, LiveApp, api, guard, login, progress};
use crate::User;
use crate::access::{Access, Preferences};
use crate::config::Embed;
use crate::value::QueryPairs;
use crate::view::{Locale, TemplateSet};

/// The request headers that decide between a fragment and a page.
const VARY: &str = "HX-Request, HX-Request-Type, HX-History-Restore-Request";

pub struct RequestContext {
    pub app: Arc<App>,
    /// Its path is below `base`.
    pub parts: Parts,
    /// Where Putlog is mounted, with no slash at the end.
    pub base: String,
    /// None for someone who is not logged in.
    pub access: Option<Access>,
    /// The user's login is Putlog's own, so they have a password to change and a session to end.
    pub has_session: bool,
    /// Only for someone with no `access`, which has its own.
    strangers_preferences: OnceLock<Preferences>,
    /// None where the path is not a scaffold's.
    pub route: Option<Route>,
    pub templates: Arc<TemplateSet>,
    pub query: QueryPairs,
    pub form: QueryPairs,
    pub uploads: Vec<Upload>,
    /// A body that is left for its handler to read, once that has authorised the request.
    unread: Mutex<Body>,
    /// Its place among the requests in flight.
    admission: Option<OwnedSemaphorePermit>,
}

/// Makes the visit for the handler, and words any failure that comes back.
pub async fn layer(State(live): State<Arc<LiveApp>>, request: Request, next: Next) -> Response {
    let (app, (head, body)) = (live.current().await, request.into_parts());
    let again = head.method.is_safe().then(|| (head.clone(), next.clone()));
    let response = serve(app.clone(), (head, body), next).await;
    if response.status() != StatusCode::INTERNAL_SERVER_ERROR {
        return response;
    }
    // A column may have just been dropped. A write is not repeated, but its form can be sent again.
    match live.newer_than(&app).await.zip(again) {
        Some((app, (head, next))) => serve(app, (head, Body::empty()), next).await,
        None => response,
    }
}

async fn serve(app: Arc<App>, (request, body): (Parts, Body), next: Next) -> Response {
    let started = Instant::now();
    let mut visit = RequestContext::new(app, request);
    let prepared = visit.prepare(body).await;
    let visit = Arc::new(visit);
    let mut answer = respond(visit.clone(), prepared, next, started).boxed();
    if visit.form.has("once") {
        // A second click ends the first one's connection, and then waits for its outcome.
        let task = tokio::spawn(answer);
        answer = task
            .map(|ended| ended.unwrap_or_else(|error| HttpError::internal(error).into()))
            .boxed();
    }
    if visit.header("putlog-progress") == "true" {
        progress::report(visit, answer).await
    } else {
        answer.await
    }
}

async fn respond(
    visit: Arc<RequestContext>,
    prepared: Result<(), HttpError>,
    next: Next,
    started: Instant,
) -> Response {
    let mut response = match prepared {
        Ok(()) => {
            let mut request = Request::from_parts(visit.parts.clone(), Body::empty());
            request.extensions_mut().insert(visit.clone());
            next.run(request).await
        }
        Err(failure) => failure.into(),
    };
    if let Some(failure) = response.extensions_mut().remove::<HttpError>() {
        let allow = response.headers_mut().remove(header::ALLOW);
        response = failure.render(&visit);
        response.headers_mut().extend(allow.map(|methods| (header::ALLOW, methods)));
    }
    response.headers_mut().append(header::VARY, HeaderValue::from_static(VARY));
    if response.status() == StatusCode::SERVICE_UNAVAILABLE {
        response.headers_mut().insert(header::RETRY_AFTER, HeaderValue::from_static("1"));
    }
    visit.app.traffic.record(&visit, response.status(), started.elapsed());
    response
}

impl RequestContext {
    pub(super) fn new(app: Arc<App>, request: Parts) -> Self {
        let path = request.uri.path();
        let whole = request.extensions.get::<OriginalUri>().map_or(path, |uri| uri.path());
        let base = whole.strip_suffix(path).unwrap_or(whole).trim_end_matches('/').into();
        Self {
            templates: app.templates.current(),
            app,
            base,
            parts: request,
            access: None,
            has_session: false,
            strangers_preferences: OnceLock::new(),
            route: None,
            query: QueryPairs::default(),
            form: QueryPairs::default(),
            uploads: Vec::new(),
            unread: Mutex::default(),
            admission: None,
        }
    }

    /// The body comes first, so that it can be offered again if the user cannot be looked up.
    async fn prepare(&mut self, body: Body) -> Result<(), HttpError> {
        self.route = Route::parse(&self.parts.method, self.parts.uri.path());
        let is_import = self.route.as_ref().is_some_and(|route| route.action == Endpoint::Import);
        let may_have_files = body::is_multipart(self.header("content-type"));
        let (mut uploader, mut form) = (None, Ok(()));
        if self.is_api() || (is_import && may_have_files) {
            self.unread = Mutex::new(body);
        } else {
            if may_have_files {
                uploader = Some(self.find_uploader().await);
            }
            let keeps_files = matches!(uploader, Some(Ok(Some(_))));
            let read = body::read(self, body, keeps_files).await;
            form = read.map(|read| (self.form, self.uploads) = read);
        }
        // Not before, or clients that send slowly could take every place.
        self.admission = Some(self.app.traffic.admit()?);
        let user = match uploader.transpose()? {
            // Their files have been passed over, so nothing may be saved.
            Some(None) => None,
            // An uploader is asked for again, since a slow body can outlast a logout.
            _ => self.find_user().await?,
        };
        self.log_in(user).await?;
        self.query = body::pairs(self.parts.uri.query().unwrap_or_default().as_bytes())?;
        form
    }

    /// Files are held in memory, so who sends them is asked before they come.
    async fn find_uploader(&mut self) -> Result<Option<User>, HttpError> {
        let _place = self.app.traffic.admit()?;
        self.find_user().await
    }

    pub(super) async fn find_user(&mut self) -> Result<Option<User>, HttpError> {
        let proxied = self.proxied_user().await?;
        self.has_session =
            proxied.is_none() && matches!(self.app.authenticator, Authenticator::Login(_));
        if proxied.is_some() { Ok(proxied) } else { self.identify().await }
    }

    /// The route's embed is read now, since the hooks that run next can ask for it.
    pub(super) async fn log_in(&mut self, user: Option<User>) -> Result<(), HttpError> {
        if self.templates.may_embed {
            self.app.signer.key().await.map_err(HttpError::unavailable)?;
        }
        let embed = match self.route.as_ref().map(|route| &route.start) {
            Some(Start::Embed(token)) if user.is_some() => {
                self.app.signer.key().await.map_err(HttpError::unavailable)?.verify(token)
            }
            _ => None,
        };
        if let Some(user) = user {
            self.access = Some(self.access_for(user, embed).await?);
        }
        Ok(())
    }

    pub fn take_body(&self) -> Body {
        self.unread.lock().map(|mut body| std::mem::take(&mut *body)).unwrap_or_default()
    }

    pub fn access(&self) -> Result<&Access, HttpError> {
        self.access.as_ref().ok_or_else(HttpError::logged_out)
    }

    pub fn preferences(&self) -> &Preferences {
        match &self.access {
            Some(access) => &access.preferences,
            None => self
                .strangers_preferences
                .get_or_init(|| Preferences::new(self.app.site.settings(), &self.parts, None)),
        }
    }

    pub fn locale(&self) -> &'static Locale {
        Locale::of(self.preferences().language)
    }

    /// Works out what `user` may do in this request, which runs the host's `scope` hooks.
    pub async fn access_for(&self, user: User, embed: Option<Embed>) -> Result<Access, HttpError> {
        let mut access = self.app.site.access(user, self.parts.clone(), embed).await?;
        access.base_path.clone_from(&self.base);
        Ok(access)
    }

    pub fn is_fragment(&self) -> bool {
        self.header(HX_REQUEST.as_str()) == "true"
            && self.header(HX_HISTORY_RESTORE_REQUEST.as_str()) != "true"
            && self.header("hx-request-type") != "full"
    }

    /// Empty where the header is missing.
    pub fn header(&self, name: &str) -> &str {
        self.parts.headers.get(name).and_then(|value| value.to_str().ok()).unwrap_or_default()
    }

    /// Known where the server was started with `ConnectInfo`.
    pub fn peer(&self) -> Option<IpAddr> {
        self.parts.extensions.get::<ConnectInfo<SocketAddr>>().map(|peer| peer.ip().to_canonical())
    }

    pub fn home(&self) -> &str {
        if self.base.is_empty() { "/" } else { &self.base }
    }

    /// This request's path and query, as the browser knows them.
    pub fn url(&self) -> String {
        let url = match self.parts.uri.path_and_query().map(|url| url.as_str()) {
            Some("/") | None => String::new(),
            Some(url) => format!("{}{url}", self.base),
        };
        self.within_app(&url).into()
    }

    /// `url`, or the home page if `url` leads out of Putlog.
    pub fn within_app<'a>(&'a self, url: &'a str) -> &'a str {
        if guard::is_within(&self.base, url) { url } else { self.home() }
    }

    async fn identify(&self) -> Result<Option<User>, HttpError> {
        match &self.app.authenticator {
            Authenticator::Login(state)
                if self.is_api() && !self.header("authorization").is_empty() =>
            {
                api::caller(self, state).await.map(Some)
            }
            Authenticator::Login(state) => login::session::user(self, state).await,
            Authenticator::Host(host) => Ok(host.user(&self.parts).await),
            Authenticator::LocalAdmin => {
                let host = self.parts.uri.authority().map_or(self.header("host"), |a| a.as_str());
                if !guard::is_loopback_host(host)
                    || self.peer().is_some_and(|peer| !peer.is_loopback())
                {
                    return Err(HttpError::forbidden("error-not-loopback"));
                }
                Ok(Some(User::new(User::ADMIN, User::ADMIN)))
            }
        }
    }
}
