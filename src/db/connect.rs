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
        match scheme(location).map(str::to_ascii_lowercase).as_deref() {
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
        }
    }
}

/// One letter is a Windows drive, not a scheme.
fn scheme(location: &str) -> Option<&str> {
    let (scheme, _) = location.split_once(':')?;
    let is_scheme = scheme.chars().all(|c| c.is_ascii_alphanumeric() || c == '+');
    (is_scheme && scheme.len() > 1).then_some(scheme)
}

#[cfg(any(feature = "postgres", feature = "mysql"))]
pub(super) mod server {
    use std::str::FromStr;

    use sqlx::pool::PoolOptions;
    use sqlx::{AssertSqlSafe, Database, Executor};

    use super::{ACQUIRE_TIMEOUT, Error};

    /// The parser's own message is dropped, as it may quote a piece of the password.
    pub fn parse_url<Options: FromStr>(location: &str) -> Result<Options, Error> {
        // An unescaped `/`, `?` or `#` in a password makes the rest of it parse as another part.
        let is_whole = url::Url::parse(location)
            .is_ok_and(|url| url.fragment().is_none() && !url.path().contains('@'))
            && !location.split_once('?').is_some_and(|(before, after)| {
                !before.contains('@') && after.split('=').next().is_some_and(|n| n.contains('@'))
            });
        location.parse().ok().filter(|_| is_whole).ok_or_else(|| {
            Error::new(
                "the database URL is not valid: write it as scheme://user:password@host:port/name, \
                 with / ? # @ in a password percent-encoded",
            )
        })
    }

    /// A pool that runs `setup` on each new connection.
    pub fn pool<DB: Database>(setup: Vec<&'static str>) -> PoolOptions<DB>
    where
        for<'c> &'c mut DB::Connection: Executor<'c>,
    {
        PoolOptions::<DB>::new().acquire_timeout(ACQUIRE_TIMEOUT).after_connect(
            move |connection, _| {
                let script = AssertSqlSafe(setup.join(";"));
                Box::pin(async move { connection.execute(script).await.map(drop) })
            },
        )
    }

    /// Tries one connection first: a pool would retry quietly and report only a time-out.
    pub async fn probe(
        options: &impl sqlx::ConnectOptions<Connection: Sized>,
        server: &str,
    ) -> Result<(), Error> {
        let attempt = tokio::time::timeout(ACQUIRE_TIMEOUT * 2, options.connect()).await;
        let unreachable = |cause: &dyn std::fmt::Display| {
            format!(
                "cannot reach {server} ({cause}): check the host and port, and that it is running"
            )
        };
        Err(Error::new(match attempt {
            Ok(Ok(connection)) => {
                let _ = sqlx::Connection::close(connection).await;
                return Ok(());
            }
            Ok(Err(sqlx::Error::Database(refusal))) => format!(
                "{server} refused the connection ({}): check the user, password and database name",
                refusal.message()
            ),
            Ok(Err(sqlx::Error::Io(cause))) => unreachable(&cause),
            Ok(Err(cause)) => unreachable(&cause),
            Err(_) => unreachable(&"no answer"),
        }))
    }
}
