//! The database and the settings that a command works on.

use std::env;
use std::path::{Path, PathBuf};

use clap::Args;
use putlog::Database;
use putlog::config::Settings;

use super::Result;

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

impl Source {
    pub async fn open(&self, read_only: bool) -> Result<(Database, Settings)> {
        let mut settings = self.config.read()?;
        settings.templates = self.templates.clone().or(settings.templates);
        let location =
            self.database.clone().or(settings.database.clone()).or(env::var("DATABASE_URL").ok());
        let location = location
            .ok_or("no database is named: give one, name it in putlog.toml, or set DATABASE_URL")?;
        let database = match read_only {
            true => Database::connect_read_only(&location).await?,
            false => Database::connect(&location).await?,
        };
        Ok((database, settings))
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
