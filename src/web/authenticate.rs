//! Finds out which user sent a request, and what they may do.

use super::auth::Authenticator;
use super::http_error::HttpError;
use super::login::session;
use super::request_context::RequestContext;
use super::route::RouteRoot;
use super::{api, security};
use crate::User;

impl RequestContext {
    /// Identifies the user, and sets `uses_own_login`. Returns `None` if nobody is logged in.
    ///
    /// If a trusted proxy names a user, the app's authenticator is not asked.
    pub(super) async fn authenticate(&mut self) -> Result<Option<User>, HttpError> {
        let proxy_user = self.proxy_user().await?;
        self.uses_own_login =
            proxy_user.is_none() && matches!(self.app.authenticator, Authenticator::Login(_));
        if proxy_user.is_some() { Ok(proxy_user) } else { self.authenticator_user().await }
    }

    /// Sets `access` for the user, if there is one.
    ///
    /// An embedded list's URL has a signed token that describes it. The token is verified here,
    /// because the host's `scope` hooks can read that description.
    pub(super) async fn set_user(&mut self, user: Option<User>) -> Result<(), HttpError> {
        if self.templates.may_embed {
            // A template cannot await, so the key that signs its embed URLs is loaded now.
            self.app.embed_signer.key().await.map_err(HttpError::unavailable)?;
        }
        let Some(user) = user else {
            return Ok(());
        };
        let embed = match self.route.as_ref().map(|route| &route.root) {
            Some(RouteRoot::Embed(token)) => {
                self.app.embed_signer.key().await.map_err(HttpError::unavailable)?.verify(token)
            }
            Some(RouteRoot::Scaffold(_)) | None => None,
        };
        self.access = Some(self.access_for(user, embed).await?);
        Ok(())
    }

    /// Returns the user that a trusted proxy names. Proxies work only with Putlog's own login.
    async fn proxy_user(&self) -> Result<Option<User>, HttpError> {
        let Authenticator::Login(state) = &self.app.authenticator else {
            return Ok(None);
        };
        self.app.proxy.find_user(state, &self.parts.headers, self.peer_address()).await
    }

    /// Returns the user according to the app's `Auth`.
    async fn authenticator_user(&self) -> Result<Option<User>, HttpError> {
        match &self.app.authenticator {
            Authenticator::Login(state)
                if self.is_api() && !self.header("authorization").is_empty() =>
            {
                api::user_from_credentials(self, state).await.map(Some)
            }
            Authenticator::Login(state) => session::find_user(self, state).await,
            Authenticator::Host(host) => Ok(host.user(&self.parts).await),
            Authenticator::LocalAdmin => {
                let authority = self.parts.uri.authority();
                let host = authority.map_or(self.header("host"), |authority| authority.as_str());
                let is_remote = self.peer_address().is_some_and(|peer| !peer.is_loopback());
                if !security::is_loopback_host(host) || is_remote {
                    return Err(HttpError::forbidden("error-not-loopback"));
                }
                Ok(Some(User::new(User::ADMIN, User::ADMIN)))
            }
        }
    }
}
