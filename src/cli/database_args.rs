//! The arguments that name the database, the settings file and the state database, which holds
//! Putlog's own tables.

use std::env;
use std::path::{Path, PathBuf};

use clap::Args;
use putlog::config::Settings;
use putlog::{Database, State};

use super::Result;

const DEFAULT_CONFIG: &str = "putlog.toml";

#[derive(Args)]
pub struct DatabaseArgs {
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

impl DatabaseArgs {
    /// Reads the settings, and connects to the database that the argument, the settings or
    /// `DATABASE_URL` names, in that order.
    pub async fn open(&self, read_only: bool) -> Result<(Database, Settings)> {
        let mut settings = self.config.read()?;
        settings.templates = self.templates.clone().or(settings.templates);
        let location = match &self.database {
            Some(location) => Some(location.clone()),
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
    /// Reads the settings file, or returns the default settings if there is none.
    pub fn read(&self) -> Result<Settings> {
        let default = Some(Path::new(DEFAULT_CONFIG)).filter(|path| path.exists());
        match self.config.as_deref().or(default) {
            Some(path) => Ok(Settings::from_file(path)?),
            None => Ok(Settings::default()),
        }
    }
}

impl StateFlag {
    /// Overrides the settings' state database with `--state`, if that was given.
    pub fn apply(&self, settings: &mut Settings) {
        settings.state = self.state.clone().or(settings.state.take());
    }

    /// Connects to the state database, and creates it if it is a SQLite file that does not exist.
    pub async fn open(&self, settings: &Settings) -> Result<State> {
        Ok(State::connect(self.location(settings)).await?)
    }

    /// Connects to the state database, but does not create it. A missing file usually means that
    /// the command was run in the wrong folder, and creating an empty one would hide that mistake.
    pub async fn open_existing(&self, settings: &Settings) -> Result<State> {
        match self.missing_sqlite_file(settings) {
            Some(path) => {
                let path = path.display();
                Err(format!("there is no state database at {path}: name yours with --state").into())
            }
            None => self.open(settings).await,
        }
    }

    /// Returns the state database's path, if it is a SQLite file that does not exist.
    pub fn missing_sqlite_file(&self, settings: &Settings) -> Option<PathBuf> {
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
