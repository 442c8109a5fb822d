//! A server to connect to, and the first connection to it.

use sqlx::ConnectOptions;

use super::connect_error;
use super::url::{UrlParameter, is_utf8};
use crate::Error;
use crate::db::pool::ACQUIRE_TIMEOUT;

/// Where and how to connect, as worked out from a URL. `Options` is sqlx's type for the engine.
pub struct ServerTarget<Options> {
    /// Names the server in messages, such as "MySQL at localhost:3306".
    pub description: String,
    pub options: Options,
    /// The same options with TLS, to try if the server refuses plain text. Only a URL in the mode
    /// `TlsMode::Allowed` has them.
    pub tls_fallback: Option<Options>,
    /// The parameters that are ignored, to warn about.
    pub unused_parameters: Vec<UrlParameter>,
    /// Whether the URL asked for channel binding, and gets full verification instead.
    pub replaces_channel_binding: bool,
}

/// A first connection, and the options that it was made with.
pub struct FirstConnection<Options: ConnectOptions<Connection: Sized>> {
    pub connection: Options::Connection,
    pub options: Options,
}

impl<Options: ConnectOptions<Connection: Sized>> ServerTarget<Options> {
    /// Opens one connection outside any pool, so that a failure can be explained. A pool would
    /// retry quietly, and report only a timeout.
    pub async fn connect_first(&self) -> Result<FirstConnection<Options>, Error> {
        if self.replaces_channel_binding {
            tracing::warn!(
                "Putlog cannot do channel_binding=require, so it verifies the certificate and name \
                 of {} in full instead",
                self.description
            );
        }
        let mut options = &self.options;
        let mut outcome = self.try_connect(options).await?;
        if matches!(outcome, Err(sqlx::Error::Database(_)))
            && let Some(fallback) = &self.tls_fallback
        {
            options = fallback;
            outcome = self.try_connect(options).await?;
        }
        let connection =
            outcome.map_err(|error| connect_error::explain(&self.description, error))?;
        // The warnings wait until the login has worked. If the URL was split in the wrong place, a
        // parameter's name could be a piece of the password, which must not be logged.
        self.warn_of_unused_parameters();
        Ok(FirstConnection { connection, options: options.clone() })
    }

    /// Opens a further connection outside any pool.
    pub async fn connect_with(&self, options: &Options) -> Result<Options::Connection, Error> {
        let outcome = self.try_connect(options).await?;
        outcome.map_err(|error| connect_error::explain(&self.description, error))
    }

    /// Makes one attempt. The outer error is a timeout, and the inner one is sqlx's.
    async fn try_connect(
        &self,
        options: &Options,
    ) -> Result<sqlx::Result<Options::Connection>, Error> {
        let attempt = tokio::time::timeout(ACQUIRE_TIMEOUT * 2, options.connect());
        attempt.await.map_err(|_| connect_error::cannot_reach(&self.description, "no answer"))
    }

    fn warn_of_unused_parameters(&self) {
        for parameter in &self.unused_parameters {
            let key = parameter.key.as_str();
            let is_charset =
                matches!(key, "charset" | "encoding" | "characterencoding" | "clientencoding");
            let is_collation = matches!(key, "collation" | "connectioncollation");
            if is_charset && is_utf8(&parameter.value) {
                // The connection is UTF-8 anyway, so there is nothing to warn about.
                continue;
            }
            let reason = if is_charset || is_collation {
                ", because the connection is always UTF-8"
            } else {
                ""
            };
            tracing::warn!(
                "Putlog does not use {} for {}{reason}",
                parameter.describe(),
                self.description
            );
        }
    }
}
