//! The HTTP server that `serve` and `demo` share: its flags, its socket and its graceful shutdown.

use std::io::ErrorKind;
use std::net::{Ipv4Addr, SocketAddr};
use std::time::Duration;

use axum::Router;
use axum::response::Redirect;
use axum::routing::get;
use clap::Args;
use clap::builder::BoolishValueParser;
use putlog::{Auth, Putlog};
use tokio::net::TcpListener;
use tokio::sync::watch;

use super::Result;
use super::log::LogFormat;

/// How long a shutdown waits for clients that are slow to send or to read.
const SHUTDOWN_TIMEOUT: Duration = Duration::from_secs(30);

#[derive(Args)]
pub struct ListenArgs {
    /// The address and port to listen on
    #[arg(long, env = "PUTLOG_LISTEN", value_name = "ADDR", default_value = "127.0.0.1:3000")]
    listen: String,

    /// Skip the login and act as an admin (on a loopback address only)
    #[arg(long, env = "PUTLOG_NO_AUTH", value_parser = BoolishValueParser::new())]
    pub no_auth: bool,

    /// How to write the log, on standard error
    #[arg(long, env = "PUTLOG_LOG_FORMAT", value_name = "FORMAT", default_value = "text")]
    pub log_format: LogFormat,
}

/// A server that has its socket, but does not answer requests yet.
pub struct BoundServer {
    listener: TcpListener,
    base_path: String,
    /// The URL of Putlog for a browser on this machine, with no trailing slash.
    pub url: String,
}

impl ListenArgs {
    pub fn auth(&self) -> Auth {
        if self.no_auth { Auth::local_admin() } else { Auth::login() }
    }

    /// Opens the socket. With `--no-auth`, it refuses any address but a loopback one.
    pub async fn bind(&self, base_path: &str) -> Result<BoundServer> {
        let listen = &self.listen;
        let listener = TcpListener::bind(listen).await.map_err(|error| match error.kind() {
            ErrorKind::AddrInUse => {
                format!("{listen} is already in use: stop what is using it, or choose another with --listen")
            }
            _ => format!("cannot listen on {listen} ({error}): give --listen an address such as 127.0.0.1:3000"),
        })?;
        let mut address = listener.local_addr()?;
        if self.no_auth && !address.ip().is_loopback() {
            let fix = "listen on a loopback address such as 127.0.0.1, or drop --no-auth";
            return Err(format!(
                "--no-auth would let anyone who reaches {listen} change your data: {fix}"
            )
            .into());
        }
        if address.ip().is_unspecified() {
            address.set_ip(Ipv4Addr::LOCALHOST.into());
        }
        Ok(BoundServer {
            listener,
            base_path: base_path.into(),
            url: format!("http://{address}{base_path}"),
        })
    }
}

impl BoundServer {
    /// Serves until a stop signal, and then finishes the requests in flight. A second signal stops
    /// it at once.
    pub async fn run(self, putlog: &Putlog) -> Result {
        let router = match self.base_path.as_str() {
            "" => putlog.router(),
            base => {
                let home = Redirect::to(base);
                Router::new().route("/", get(async || home)).nest_service(base, putlog.router())
            }
        };
        let service = router.into_make_service_with_connect_info::<SocketAddr>();
        // Dropping the sender starts the shutdown.
        let (shutdown_sender, shutdown_receiver) = watch::channel(());
        // Makes a future that completes `delay` after the shutdown has started.
        let after_shutdown = |delay| {
            let mut receiver = shutdown_receiver.clone();
            async move {
                let _ = receiver.changed().await;
                tokio::time::sleep(delay).await;
            }
        };
        // The first signal starts the shutdown. This completes only on a second one, or an error.
        let signals = async {
            wait_for_stop_signal().await?;
            tracing::info!("finishing the requests in flight");
            drop(shutdown_sender);
            wait_for_stop_signal().await?;
            Err("stopped by a second signal, with requests in flight".into())
        };
        let serving = async {
            let server = axum::serve(self.listener, service);
            tokio::select! {
                outcome = server.with_graceful_shutdown(after_shutdown(Duration::ZERO)) => outcome?,
                () = after_shutdown(SHUTDOWN_TIMEOUT) => tracing::warn!("no longer waiting for slow clients"),
            }
            putlog.drain().await;
            Ok(())
        };
        tokio::select! {
            biased;
            outcome = signals => outcome,
            outcome = serving => outcome,
        }
    }
}

/// Waits for Ctrl-C, or for the SIGTERM that a service manager sends.
async fn wait_for_stop_signal() -> std::io::Result<()> {
    #[cfg(unix)]
    {
        use tokio::signal::unix::{SignalKind, signal};
        let mut terminate = signal(SignalKind::terminate())?;
        tokio::select! {
            outcome = tokio::signal::ctrl_c() => outcome,
            _ = terminate.recv() => Ok(()),
        }
    }
    #[cfg(not(unix))]
    tokio::signal::ctrl_c().await
}

/// Normalizes `admin`, `/admin/` and the like to `/admin`, and `/` to an empty path.
pub fn parse_base_path(text: &str) -> std::result::Result<String, String> {
    let parts: Vec<_> = text.split('/').filter(|part| !part.is_empty()).collect();
    let is_valid = |part: &&str| {
        !part.starts_with('.')
            && part.chars().all(|c| c.is_ascii_alphanumeric() || "-_.~".contains(c))
    };
    if !parts.iter().all(is_valid) {
        return Err("use letters, digits, - and _ between the slashes, as in /admin".into());
    }
    Ok(parts.iter().flat_map(|part| ["/", part]).collect())
}
