//! A server to connect to, and the first connection to it.

use sqlx::ConnectOptions;

use super::{Parameter, failure, is_utf8};
use crate::Error;
use crate::db::connect::ACQUIRE_TIMEOUT;

pub struct Target<Options> {
    /// For messages, such as "MySQL at localhost:3306".
    pub name: String,
    pub options: Options,
    /// The same with TLS, for a URL that would rather do without, if the server insists on it.
    pub tls_fallback: Option<Options>,
    pub unused_parameters: Vec<Parameter>,
    pub replaces_channel_binding: bool,
}

/// A first connection, and the options that made it.
pub struct Probe<Options: ConnectOptions<Connection: Sized>> {
    pub connection: Options::Connection,
    pub options: Options,
}

impl<Options: ConnectOptions<Connection: Sized>> Target<Options> {
    /// Tries one connection first: a pool would retry quietly and report only a time-out.
    pub async fn probe(&self) -> Result<Probe<Options>, Error> {
        if self.replaces_channel_binding {
            tracing::warn!(
                "Putlog cannot do channel_binding=require, so it verifies the certificate and name \
                 of {} in full instead",
                self.name
            );
        }
        let mut options = &self.options;
        let mut outcome = self.attempt(options).await?;
        if let (Err(sqlx::Error::Database(_)), Some(fallback)) = (&outcome, &self.tls_fallback) {
            options = fallback;
            outcome = self.attempt(options).await?;
        }
        let connection = outcome.map_err(|error| failure::explain(&self.name, &error))?;
        // Before the login has worked, a parameter's name could be a stray piece of the password.
        self.warn_of_unused_parameters();
        Ok(Probe { connection, options: options.clone() })
    }

    #[cfg(feature = "postgres")]
    pub async fn connect_with(&self, options: &Options) -> Result<Options::Connection, Error> {
        self.attempt(options).await?.map_err(|error| failure::explain(&self.name, &error))
    }

    /// The outer error is a time-out.
    async fn attempt(&self, options: &Options) -> Result<sqlx::Result<Options::Connection>, Error> {
        let attempt = tokio::time::timeout(ACQUIRE_TIMEOUT * 2, options.connect());
        attempt.await.map_err(|_| failure::unreachable(&self.name, "no answer"))
    }

    fn warn_of_unused_parameters(&self) {
        for parameter in &self.unused_parameters {
            let reason = match parameter.key.as_str() {
                "charset" | "encoding" | "characterencoding" | "clientencoding"
                    if is_utf8(&parameter.value) =>
                {
                    continue;
                }
                "charset"
                | "encoding"
                | "characterencoding"
                | "clientencoding"
                | "collation"
                | "connectioncollation" => ", because the connection is always UTF-8",
                _ => "",
            };
            tracing::warn!(
                "Putlog does not use {} for {}{reason}",
                parameter.describe(),
                self.name
            );
        }
    }
}
