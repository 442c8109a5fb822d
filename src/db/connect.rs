//! Opens a database by URL or path, and says what to do when that fails.

use std::time::Duration;

use super::Database;
use crate::Error;

/// How long a request waits for a free connection before it answers 503.
pub(super) const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(5);

/// What a database is opened for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Serve,
    ServeReadOnly,
    /// Putlog's own tables. Only for these is a missing SQLite file created.
    State,
}

impl Database {
    /// Opens a `sqlite:`, `postgres:` or `mysql:` URL, or the path of a SQLite file.
    ///
    /// # Errors
    ///
    /// When the database is missing, unreachable or refuses the login. Nothing is created, and the
    /// message never holds the password.
    pub async fn connect(location: &str) -> Result<Self, Error> {
        Self::open(location, Purpose::Serve).await
    }

    /// As [`Database::connect`], but the database itself refuses to write on these connections.
    ///
    /// # Errors
    ///
    /// As [`Database::connect`].
    pub async fn connect_read_only(location: &str) -> Result<Self, Error> {
        Self::open(location, Purpose::ServeReadOnly).await
    }

    pub(crate) async fn open(location: &str, purpose: Purpose) -> Result<Self, Error> {
        let opened = match scheme(location).map(str::to_ascii_lowercase).as_deref() {
            #[cfg(feature = "sqlite")]
            None | Some("sqlite") => super::sqlite::connect(location, purpose).await,
            #[cfg(feature = "postgres")]
            Some("postgres" | "postgresql") => super::postgres::connect(location, purpose).await,
            #[cfg(feature = "mysql")]
            Some("mysql" | "mariadb") => super::mysql::connect(location, purpose).await,
            other => Err(Error::new(format!(
                "this build cannot open a `{}:` database: give a sqlite:, postgres: or mysql: URL \
                 or the path of a SQLite file, with that engine's cargo feature on",
                other.unwrap_or("sqlite")
            ))),
        };
        let mut database = opened?;
        database.cancels = purpose != Purpose::State;
        Ok(database)
    }
}

/// One letter is a Windows drive, not a scheme.
fn scheme(location: &str) -> Option<&str> {
    let (scheme, _) = location.split_once(':')?;
    let is_scheme = scheme.chars().all(|c| c.is_ascii_alphanumeric() || c == '+');
    (is_scheme && scheme.len() > 1).then_some(scheme)
}
