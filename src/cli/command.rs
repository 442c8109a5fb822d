//! The list of subcommands, and the dispatch to each.

use clap::{CommandFactory, Parser};
use clap_complete::Shell;

use super::log::LogFormat;
use super::{Result, check, demo, export, import, prune, serve, templates, token, user};

/// Lists, forms and search for an existing SQLite, PostgreSQL or MySQL database.
#[derive(Parser)]
#[command(name = "putlog", version)]
pub enum Command {
    /// Serve a database of made-up data, to look around in
    Demo(demo::DemoCommand),
    /// Serve screens for a database
    Serve(serve::ServeCommand),
    /// Check that the settings and templates fit the database
    Check(check::CheckCommand),
    /// Print a putlog.toml to start from
    Init(check::InitCommand),
    /// Print the JSON Schema of putlog.toml, for an editor
    Schema,
    /// List the built-in templates, or start an override of one
    Templates(templates::TemplatesCommand),
    /// Manage who can log in
    User(user::UserCommand),
    /// Manage the tokens that programs use for the API
    Token(token::TokenCommand),
    /// Write a scaffold's records as CSV, XLSX or JSON
    Export(export::ExportCommand),
    /// Create and change records from a CSV, TSV, XLSX or JSON file
    Import(import::ImportCommand),
    /// Forget old history
    Prune(prune::PruneCommand),
    /// Print the script that completes these commands in a shell
    Completions { shell: Shell },
}

impl Command {
    /// Returns the format of the log. Only the commands that run a server have a flag for it.
    pub fn log_format(&self) -> LogFormat {
        match self {
            Self::Demo(demo) => demo.listen.log_format,
            Self::Serve(serve) => serve.listen.log_format,
            Self::Check(_)
            | Self::Init(_)
            | Self::Schema
            | Self::Templates(_)
            | Self::User(_)
            | Self::Token(_)
            | Self::Export(_)
            | Self::Import(_)
            | Self::Prune(_)
            | Self::Completions { .. } => LogFormat::Text,
        }
    }

    pub async fn run(self) -> Result {
        match self {
            Self::Demo(demo) => demo.run().await,
            Self::Serve(serve) => serve.run().await,
            Self::Check(check) => check.run().await,
            Self::Init(init) => init.run().await,
            Self::Schema => print_text(putlog::config::JSON_SCHEMA),
            Self::Templates(templates) => templates.run(),
            Self::User(users) => users.run().await,
            Self::Token(tokens) => tokens.run().await,
            Self::Export(export) => export.run().await,
            Self::Import(import) => import.run().await,
            Self::Prune(prune) => prune.run().await,
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "putlog", &mut script);
                print_text(&String::from_utf8(script)?)
            }
        }
    }
}

/// Prints text with exactly one line break at its end.
fn print_text(text: &str) -> Result {
    print_line!("{}", text.trim_end());
    Ok(())
}
