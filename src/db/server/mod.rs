//! What connecting to PostgreSQL and to MySQL have in common.

mod certificates;
mod failure;
mod target;
mod tls;
mod tls_parameters;
mod url;

use sqlx::pool::PoolOptions;
use sqlx::{AssertSqlSafe, Connection, Database, Executor};

pub use self::url::{Parameter, ServerUrl};
pub use target::{Probe, Target};
pub use tls::{Tls, TlsMode};

use super::connect::ACQUIRE_TIMEOUT;
use super::watch::Canceller;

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

/// Whether this is one of the names that clients have for UTF-8, such as `utf8mb4` or `UTF-8`.
pub fn is_utf8(character_set: &str) -> bool {
    let name = self::url::normalize(character_set);
    name.starts_with("utf8") || name == "unicode"
}
