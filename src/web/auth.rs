//! The public types with which a host chooses how users are authenticated.

use std::fmt;
use std::sync::Arc;

use axum::http::request::Parts;
use futures_util::FutureExt;
use futures_util::future::BoxFuture;

use crate::{State, User};

/// How Putlog authenticates a request. There is no default.
///
/// Use [`Auth::login`] for Putlog's own login, or a [`HostAuth`] for your app's.
///
/// ```
/// use putlog::{Auth, Putlog};
///
/// # fn start(pool: putlog::Database) {
/// let builder = Putlog::builder(pool).auth(Auth::login());
/// # }
/// ```
#[derive(Debug)]
pub struct Auth(pub(crate) AuthMethod);

/// The choice that an [`Auth`] holds.
#[derive(Debug)]
pub enum AuthMethod {
    Login,
    LocalAdmin,
    Host(HostAuth),
}

/// An [`AuthMethod`] that is ready to use: Putlog's own login has its state database.
#[derive(Clone)]
pub enum Authenticator {
    Login(State),
    LocalAdmin,
    Host(HostAuth),
}

impl Auth {
    /// Uses Putlog's own login page, with users and sessions in the [`State`] database.
    pub fn login() -> Self {
        Self(AuthMethod::Login)
    }

    /// Treats everyone as an admin, with no login. Use it for work on your own machine.
    ///
    /// A request is refused unless its `Host` header is a loopback name. That stops other web
    /// sites, but not other machines, so listen on a loopback address only.
    pub fn local_admin() -> Self {
        Self(AuthMethod::LocalAdmin)
    }
}

/// Leaves the login to the app that Putlog is mounted in.
///
/// ```
/// use putlog::{HostAuth, User};
///
/// // Here an earlier middleware has put the user in the request's extensions.
/// let auth = HostAuth::new(|request| async move { request.extensions.get::<User>().cloned() })
///     .login_url("/login")
///     .logout_url("/logout");
/// ```
#[derive(Clone)]
pub struct HostAuth {
    identify: Arc<dyn Fn(Parts) -> BoxFuture<'static, Option<User>> + Send + Sync>,
    pub(crate) login_url: Option<String>,
    pub(crate) logout_url: Option<String>,
}

impl HostAuth {
    /// Calls `identify` with the head of each request. `None` means that nobody is logged in.
    pub fn new<Answer>(identify: impl Fn(Parts) -> Answer + Send + Sync + 'static) -> Self
    where
        Answer: Future<Output = Option<User>> + Send + 'static,
    {
        Self {
            identify: Arc::new(move |request| identify(request).boxed()),
            login_url: None,
            logout_url: None,
        }
    }

    /// Sets where to send someone who is not logged in. The page that they asked for is added as
    /// the `next` parameter.
    ///
    /// Without it, they get a 401.
    #[must_use]
    pub fn login_url(self, url: impl Into<String>) -> Self {
        Self { login_url: Some(url.into()), ..self }
    }

    /// Sets where the "Log out" button posts to, on the same origin. Without it, there is no
    /// button.
    #[must_use]
    pub fn logout_url(self, url: impl Into<String>) -> Self {
        Self { logout_url: Some(url.into()), ..self }
    }

    /// Asks the host who sent a request. Returns `None` if nobody is logged in.
    pub(crate) async fn user(&self, request: &Parts) -> Option<User> {
        (self.identify)(request.clone()).await
    }
}

impl From<HostAuth> for Auth {
    fn from(host: HostAuth) -> Self {
        Self(AuthMethod::Host(host))
    }
}

impl fmt::Debug for HostAuth {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("HostAuth")
            .field("login_url", &self.login_url)
            .finish_non_exhaustive()
    }
}
