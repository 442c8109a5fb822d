//! Commands and flags.

/// As `println!`, which would panic once a reader such as `head` has gone.
macro_rules! say {
    ($($words:tt)*) => {{
        use std::io::{ErrorKind, Write};
        match writeln!(std::io::stdout(), $($words)*) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => return Err(error.into()),
            _ => {}
        }
    }};
}

mod check;
mod demo;
mod export;
mod import;
mod listen;
mod log;
mod prune;
mod serve;
mod source;
mod target;
mod templates;
mod token;
mod user;

use clap::{CommandFactory, Parser};
use clap_complete::Shell;
use log::LogFormat;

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
    /// Check that the settings and templates fit the database
    Check(check::Check),
    /// Print a putlog.toml to start from
    Init(check::Init),
    /// Print the JSON Schema of putlog.toml, for an editor
    Schema,
    /// List the built-in templates, or start an override of one
    Templates(templates::Templates),
    /// Manage who can log in
    User(user::Users),
    /// Manage the tokens that programs use for the API
    Token(token::Tokens),
    /// Write a scaffold's records as CSV, XLSX or JSON
    Export(export::Export),
    /// Create and change records from a CSV, TSV, XLSX or JSON file
    Import(import::Import),
    /// Forget old history
    Prune(prune::Prune),
    /// Print the script that completes these commands in a shell
    Completions { shell: Shell },
}

impl Command {
    pub fn log_format(&self) -> LogFormat {
        match self {
            Self::Demo(demo) => demo.listen.log_format,
            Self::Serve(serve) => serve.listen.log_format,
            _ => LogFormat::Text,
        }
    }

    pub async fn run(self) -> Result {
        match self {
            Self::Demo(demo) => demo.run().await,
            Self::Serve(serve) => serve.run().await,
            Self::Check(check) => check.run().await,
            Self::Init(init) => init.run().await,
            Self::Schema => print(putlog::config::JSON_SCHEMA),
            Self::Templates(templates) => templates.run(),
            Self::User(users) => users.run().await,
            Self::Token(tokens) => tokens.run().await,
            Self::Export(export) => export.run().await,
            Self::Import(import) => import.run().await,
            Self::Prune(prune) => prune.run().await,
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "putlog", &mut script);
                print(&String::from_utf8(script)?)
            }
        }
    }
}

fn print(file: &str) -> Result {
    say!("{}", file.trim_end());
    Ok(())
}
