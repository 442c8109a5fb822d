//! The database and the settings that a command works on.

use std::env;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use clap::Args;
use putlog::config::Settings;
use putlog::{Auth, Database, Putlog, User};

use super::Result;
use super::user::StateFlag;

const DEFAULT_CONFIG: &str = "putlog.toml";

#[derive(Args)]
pub struct Source {
    /// A sqlite:, postgres: or mysql: URL, or the path of a SQLite file [default: from the settings,
    /// then DATABASE_URL]
    database: Option<String>,

    #[command(flatten)]
    pub config: ConfigFlag,

    /// The folder of template overrides
    #[arg(long, env = "PUTLOG_TEMPLATES", value_name = "DIR")]
    templates: Option<PathBuf>,
}

#[derive(Args)]
pub struct ConfigFlag {
    /// The settings file [default: putlog.toml, if there is one]
    #[arg(long, global = true, env = "PUTLOG_CONFIG", value_name = "FILE")]
    config: Option<PathBuf>,
}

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
        settings.state = self.state.location().or(settings.state);
        let builder =
            Putlog::builder(connect(&self.database, read_only).await?).auth(Auth::local_admin());
        let name = env::var("USER").unwrap_or_else(|_| User::ADMIN.into());
        Ok((builder.settings(settings).build().await?, User::new(name, User::ADMIN)))
    }
}

impl Source {
    pub async fn open(&self, read_only: bool) -> Result<(Database, Settings)> {
        let mut settings = self.config.read()?;
        settings.templates = self.templates.clone().or(settings.templates);
        let location =
            self.database.clone().or(settings.database.clone()).or(env::var("DATABASE_URL").ok());
        let location = location
            .ok_or("no database is named: give one, name it in putlog.toml, or set DATABASE_URL")?;
        Ok((connect(&location, read_only).await?, settings))
    }
}

impl ConfigFlag {
    pub fn read(&self) -> Result<Settings> {
        let default = Some(Path::new(DEFAULT_CONFIG)).filter(|path| path.exists());
        Ok(self
            .config
            .as_deref()
            .or(default)
            .map(Settings::from_file)
            .transpose()?
            .unwrap_or_default())
    }
}

async fn connect(location: &str, read_only: bool) -> Result<Database> {
    Ok(if read_only {
        Database::connect_read_only(location).await?
    } else {
        Database::connect(location).await?
    })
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
