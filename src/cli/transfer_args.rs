//! The arguments and checks that `putlog export` and `putlog import` share.

use std::env;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use clap::Args;
use putlog::{Auth, Putlog, User};

use super::Result;
use super::database_args::{ConfigFlag, StateFlag, connect};

/// One scaffold, for a command that acts as an admin.
#[derive(Args)]
pub struct TransferArgs {
    /// A sqlite:, postgres: or mysql: URL, or the path of a SQLite file
    database: String,
    /// The scaffold, which is named after its table
    pub scaffold: String,
    #[command(flatten)]
    config: ConfigFlag,
    #[command(flatten)]
    state: StateFlag,
}

impl TransferArgs {
    /// Builds Putlog, and returns it with an admin who is named after the operating system's user.
    pub async fn open(&self, read_only: bool) -> Result<(Putlog, User)> {
        let mut settings = self.config.read()?;
        self.state.apply(&mut settings);
        let builder =
            Putlog::builder(connect(&self.database, read_only).await?).auth(Auth::local_admin());
        let name = env::var("USER").unwrap_or_else(|_| User::ADMIN.into());
        Ok((builder.settings(settings).build().await?, User::new(name, User::ADMIN)))
    }
}

pub fn parse_separator(text: &str) -> std::result::Result<char, &'static str> {
    if text == "tab" { Ok('\t') } else { text.parse().map_err(|_| "give one character, or `tab`") }
}

/// Fails if `path` is a SQLite database, which a slip in tab completion could otherwise overwrite.
pub fn refuse_database_as_output(path: &Path) -> Result {
    let mut start = [0; 16];
    let is_read =
        path.is_file() && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok();
    if is_read && start.starts_with(b"SQLite format 3") {
        return Err(format!("{} is a database, and will not be overwritten", path.display()).into());
    }
    Ok(())
}
