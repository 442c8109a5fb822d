//! Commands and flags.

mod demo;
mod listen;
mod serve;
mod user;

use std::io::{IsTerminal, stderr};

use clap::Parser;
use tracing_subscriber::EnvFilter;

/// An error here is one line for the person at the terminal.
type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Lists, forms and search for an existing SQLite, PostgreSQL or MySQL database.
#[derive(Parser)]
#[command(name = "putlog", version)]
pub enum Command {
    /// Serve a database of made-up data, to look around in
    Demo(demo::Demo),
    /// Serve screens for a database
    Serve(serve::Serve),
    /// Manage who can log in
    User(user::Users),
}

impl Command {
    pub async fn run(self) -> Result {
        match self {
            Self::Demo(demo) => demo.run().await,
            Self::Serve(serve) => serve.run().await,
            Self::User(users) => users.run().await,
        }
    }
}

/// Putlog's warnings go to standard error, and `RUST_LOG` asks for more.
pub fn start_logging() {
    let filter = EnvFilter::try_from_default_env().unwrap_or_else(|_| "putlog=warn".into());
    let logger = tracing_subscriber::fmt().with_env_filter(filter).with_target(false);
    logger.with_writer(stderr).with_ansi(stderr().is_terminal()).init();
}
