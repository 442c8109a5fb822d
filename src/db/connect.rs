//! Opens a database by URL or path, and says what to do when that fails.

use std::time::Duration;

use super::Database;
use super::scheme::{EngineKind, Scheme};
#[cfg(any(feature = "postgres", feature = "mysql"))]
use super::server::ServerUrl;
#[cfg(feature = "sqlite")]
use super::sqlite;
use crate::Error;

/// How long a request waits for a free connection before it answers 503.
pub(super) const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(5);

/// What a database is opened for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OpenPurpose {
    Serve,
    ServeReadOnly,
    /// Putlog's own tables. Only for these is a missing SQLite file created.
    State,
}

impl Database {
    /// Opens a `sqlite:`, `postgres:` or `mysql:` URL, or the path of a SQLite file.
    ///
    /// It also takes the URLs of other clients, such as `jdbc:postgresql:` and `mysql2:`, with their
    /// TLS parameters. A URL that asks for TLS never connects without it.
    ///
    /// # Errors
    ///
    /// When the database is missing, unreachable or refuses the login. Nothing is created, and the
    /// message never holds the password.
    pub async fn connect(location: &str) -> Result<Self, Error> {
        Self::open(location, OpenPurpose::Serve).await
    }

    /// As [`Database::connect`], but the database itself refuses to write on these connections.
    ///
    /// # Errors
    ///
    /// As [`Database::connect`].
    pub async fn connect_read_only(location: &str) -> Result<Self, Error> {
        Self::open(location, OpenPurpose::ServeReadOnly).await
    }

    /// The file that a SQLite URL or path names, whether or not it exists.
    ///
    /// It is `None` for a server's URL and for a database in memory.
    ///
    /// ```
    /// use putlog::Database;
    ///
    /// assert_eq!(Database::sqlite_file("file:shop.db?mode=ro"), Some("shop.db".into()));
    /// assert_eq!(Database::sqlite_file("postgres://app@localhost/shop"), None);
    /// ```
    #[cfg(feature = "sqlite")]
    pub fn sqlite_file(location: &str) -> Option<std::path::PathBuf> {
        let scheme = Scheme::of(location);
        if scheme.engine() != Some(EngineKind::Sqlite) {
            return None;
        }
        let location = sqlite::Location::parse(&scheme).ok()?;
        (!location.is_in_memory).then(|| location.options.get_filename().to_owned())
    }

    pub(crate) async fn open(location: &str, purpose: OpenPurpose) -> Result<Self, Error> {
        let scheme = Scheme::of(location);
        let mut database = match scheme.engine() {
            #[cfg(feature = "sqlite")]
            Some(EngineKind::Sqlite) => {
                sqlite::connect(&sqlite::Location::parse(&scheme)?, purpose).await?
            }
            #[cfg(feature = "postgres")]
            Some(EngineKind::Postgres) => {
                super::postgres::connect(ServerUrl::parse(&scheme)?, purpose).await?
            }
            #[cfg(feature = "mysql")]
            Some(EngineKind::Mysql) => {
                super::mysql::connect(ServerUrl::parse(&scheme)?, purpose).await?
            }
            _ => return Err(unsupported(&scheme)),
        };
        database.cancels = purpose != OpenPurpose::State;
        Ok(database)
    }
}

fn unsupported(scheme: &Scheme) -> Error {
    if scheme.engine().is_none() && scheme.rest.contains('@') && !scheme.rest.contains("//") {
        return Error::new("the database URL has no scheme: start it with postgres:// or mysql://");
    }
    Error::new(format!(
        "this build cannot open a `{}:` database: give a sqlite:, postgres: or mysql: URL \
         or the path of a SQLite file, with that engine's cargo feature on",
        scheme.name.as_deref().unwrap_or("sqlite")
    ))
}
