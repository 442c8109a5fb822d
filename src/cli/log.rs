//! Sets up the log, which goes to standard error. `RUST_LOG` overrides what is logged.

use std::io::{IsTerminal, stderr};

use clap::ValueEnum;
use tracing_subscriber::EnvFilter;

#[derive(Clone, Copy, ValueEnum)]
pub enum LogFormat {
    /// Warnings and errors, for people
    Text,
    /// Those and each request, as one JSON object to a line
    Json,
}

impl LogFormat {
    /// Installs the global logger.
    pub fn start(self) {
        let logger = |default: &str| {
            let filter = EnvFilter::try_from_default_env().unwrap_or_else(|_| default.into());
            tracing_subscriber::fmt().with_env_filter(filter).with_writer(stderr)
        };
        match self {
            Self::Text => {
                logger("putlog=warn").with_target(false).with_ansi(stderr().is_terminal()).init();
            }
            Self::Json => logger("putlog=info").json().flatten_event(true).init(),
        }
    }

    /// Prints the error that ended a command.
    pub fn report(self, error: &str) {
        match self {
            Self::Text => error.lines().for_each(|line| eprintln!("error: {line}")),
            Self::Json => tracing::error!("{error}"),
        }
    }
}
