//! What `putlog export` and `putlog import` share.

use std::env;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use clap::Args;
use putlog::{Auth, Putlog, User};

use super::Result;
use super::source::{ConfigFlag, StateFlag, connect};

/// One scaffold, for a command that acts as an admin.
#[derive(Args)]
pub struct Target {
    /// A sqlite:, postgres: or mysql: URL, or the path of a SQLite file
    database: String,
    /// The scaffold, which is named after its table
    pub scaffold: String,
    #[command(flatten)]
    config: ConfigFlag,
    #[command(flatten)]
    state: StateFlag,
}

impl Target {
    pub async fn open(&self, read_only: bool) -> Result<(Putlog, User)> {
        let mut settings = self.config.read()?;
        self.state.apply(&mut settings);
        let builder =
            Putlog::builder(connect(&self.database, read_only).await?).auth(Auth::local_admin());
        let name = env::var("USER").unwrap_or_else(|_| User::ADMIN.into());
        Ok((builder.settings(settings).build().await?, User::new(name, User::ADMIN)))
    }
}

pub fn separator(text: &str) -> std::result::Result<char, &'static str> {
    if text == "tab" { Ok('\t') } else { text.parse().map_err(|_| "give one character, or `tab`") }
}

/// A slip of the tab key must not put a file where a database was.
pub fn check_output(path: &Path) -> Result {
    let mut start = [0; 16];
    let is_read =
        path.is_file() && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok();
    match is_read && start.starts_with(b"SQLite format 3") {
        true => {
            Err(format!("{} is a database, and will not be overwritten", path.display()).into())
        }
        false => Ok(()),
    }
}
