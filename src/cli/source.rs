//! The database, the settings and the state that a command works on.

use std::env;
use std::path::{Path, PathBuf};

use clap::Args;
use putlog::config::Settings;
use putlog::{Database, State};

use super::Result;

const DEFAULT_CONFIG: &str = "putlog.toml";

#[derive(Args)]
pub struct Source {
    /// A sqlite:, postgres: or mysql: URL, or the path of a SQLite file [default: from the settings,
    /// then DATABASE_URL]
    database: Option<String>,

    #[command(flatten)]
    config: ConfigFlag,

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

#[derive(Args)]
pub struct StateFlag {
    /// Where Putlog keeps its own tables: a URL, or the path of a SQLite file [default: putlog-state.db]
    #[arg(long, global = true, env = "PUTLOG_STATE", hide_env_values = true, value_name = "URL")]
    state: Option<String>,
}

impl Source {
    pub async fn open(&self, read_only: bool) -> Result<(Database, Settings)> {
        let mut settings = self.config.read()?;
        settings.templates = self.templates.clone().or(settings.templates);
        let location = match &self.database {
            Some(given) => Some(given.clone()),
            None => {
                settings.database_location()?.map(String::from).or(env::var("DATABASE_URL").ok())
            }
        };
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

impl StateFlag {
    pub fn apply(&self, settings: &mut Settings) {
        settings.state = self.state.clone().or(settings.state.take());
    }

    pub async fn open(&self, settings: &Settings) -> Result<State> {
        Ok(State::connect(self.location(settings)).await?)
    }

    /// For a command that has no use for a new state, which would only hide a wrong folder.
    pub async fn open_existing(&self, settings: &Settings) -> Result<State> {
        match self.missing_file(settings) {
            Some(path) => {
                let path = path.display();
                Err(format!("there is no state database at {path}: name yours with --state").into())
            }
            None => self.open(settings).await,
        }
    }

    pub fn missing_file(&self, settings: &Settings) -> Option<PathBuf> {
        Database::sqlite_file(self.location(settings)).filter(|path| !path.exists())
    }

    fn location<'a>(&'a self, settings: &'a Settings) -> &'a str {
        self.state.as_deref().or(settings.state.as_deref()).unwrap_or(State::DEFAULT_LOCATION)
    }
}

pub async fn connect(location: &str, read_only: bool) -> Result<Database> {
    Ok(if read_only {
        Database::connect_read_only(location).await?
    } else {
        Database::connect(location).await?
    })
}
