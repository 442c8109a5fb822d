//! Configures a pool of connections to a server, and cancels statements on that server.

use sqlx::pool::PoolOptions;
use sqlx::{AssertSqlSafe, Connection, Executor, Pool};

use crate::db::pool::{ACQUIRE_TIMEOUT, Canceller};

/// Returns the options for a pool that runs `setup_sql`, if given, on each new connection.
pub fn pool_options<DB: sqlx::Database>(setup_sql: Option<String>) -> PoolOptions<DB>
where
    for<'c> &'c mut DB::Connection: Executor<'c>,
{
    let options = PoolOptions::<DB>::new().acquire_timeout(ACQUIRE_TIMEOUT);
    let Some(setup_sql) = setup_sql else {
        return options;
    };
    options.after_connect(move |connection, _| {
        let setup_sql = AssertSqlSafe(setup_sql.clone());
        Box::pin(async move { connection.execute(setup_sql).await.map(drop) })
    })
}

/// Returns a canceller that runs `cancel_sql`. It opens a new connection for that, because the pool
/// may have none to spare.
pub fn canceller<DB: sqlx::Database>(pool: &Pool<DB>, cancel_sql: String) -> Canceller
where
    for<'c> &'c mut DB::Connection: Executor<'c>,
{
    let options = pool.connect_options();
    Box::new(move || {
        let options = options.clone();
        let cancel_sql = AssertSqlSafe(cancel_sql.clone());
        Box::pin(async move {
            let attempt = async {
                let mut connection = DB::Connection::connect_with(&options).await?;
                connection.execute(cancel_sql).await?;
                connection.close().await
            };
            let outcome = tokio::time::timeout(ACQUIRE_TIMEOUT, attempt).await;
            if let Err(error) = outcome.unwrap_or(Err(sqlx::Error::PoolTimedOut)) {
                tracing::warn!("a statement could not be cancelled: {error}");
            }
        })
    })
}
