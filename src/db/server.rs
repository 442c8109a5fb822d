//! What connecting to PostgreSQL and to MySQL have in common.

use std::str::FromStr;

use sqlx::pool::PoolOptions;
use sqlx::{AssertSqlSafe, Connection, Database, Executor};

use super::connect::ACQUIRE_TIMEOUT;
use super::watch::Canceller;
use crate::Error;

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
pub fn pool<DB: Database>(setup: Option<String>) -> PoolOptions<DB>
where
    for<'c> &'c mut DB::Connection: Executor<'c>,
{
    let pool = PoolOptions::<DB>::new().acquire_timeout(ACQUIRE_TIMEOUT);
    let Some(setup) = setup else {
        return pool;
    };
    pool.after_connect(move |connection, _| {
        let script = AssertSqlSafe(setup.clone());
        Box::pin(async move { connection.execute(script).await.map(drop) })
    })
}

/// `statement` goes on a connection of its own, since the pool may have none to spare.
pub fn canceller<DB: Database>(database: &super::Database, statement: String) -> Canceller
where
    for<'c> &'c mut DB::Connection: Executor<'c>,
{
    let options = database.raw::<DB>().expect("the engine is its own").connect_options();
    Box::new(move || {
        let (options, statement) = (options.clone(), AssertSqlSafe(statement.clone()));
        Box::pin(async move {
            let attempt = async {
                let mut connection = DB::Connection::connect_with(&options).await?;
                connection.execute(statement).await?;
                connection.close().await
            };
            let outcome = tokio::time::timeout(ACQUIRE_TIMEOUT, attempt).await;
            if let Err(error) = outcome.unwrap_or(Err(sqlx::Error::PoolTimedOut)) {
                tracing::warn!("a statement could not be cancelled: {error}");
            }
        })
    })
}

/// Tries one connection first: a pool would retry quietly and report only a time-out.
pub async fn probe<Options: sqlx::ConnectOptions<Connection: Sized>>(
    options: &Options,
    server: &str,
) -> Result<Options::Connection, Error> {
    let attempt = tokio::time::timeout(ACQUIRE_TIMEOUT * 2, options.connect()).await;
    let unreachable = |cause: &dyn std::fmt::Display| {
        format!("cannot reach {server} ({cause}): check the host and port, and that it is running")
    };
    Err(Error::new(match attempt {
        Ok(Ok(connection)) => return Ok(connection),
        Ok(Err(sqlx::Error::Database(refusal))) => format!(
            "{server} refused the connection ({}): check the user, password and database name",
            refusal.message()
        ),
        Ok(Err(sqlx::Error::Io(cause))) => unreachable(&cause),
        Ok(Err(cause)) => unreachable(&cause),
        Err(_) => unreachable(&"no answer"),
    }))
}
