//! A second connection that holds a transaction open, as another program on the database might.

use std::time::Duration;

use sqlx::{AssertSqlSafe, Connection, MySqlConnection, PgConnection, SqliteConnection, raw_sql};

use super::{Engine, TestDatabase};

/// How long a request is given to reach the lock. A test must pass even if the request gets there
/// later.
const HEAD_START: Duration = Duration::from_millis(250);

/// An open transaction on the served database. Dropping it rolls it back.
pub enum CompetingTransaction {
    Sqlite(SqliteConnection),
    Postgres(PgConnection),
    Mysql(MySqlConnection),
}

impl CompetingTransaction {
    /// Begins a transaction and runs `sql` in it. Its locks are held until the transaction ends.
    pub async fn begin(db: &TestDatabase, sql: &str) -> Self {
        let mut transaction = match db.engine {
            Engine::Sqlite => Self::Sqlite(SqliteConnection::connect(&db.url).await.unwrap()),
            Engine::Postgres => Self::Postgres(PgConnection::connect(&db.url).await.unwrap()),
            Engine::Mysql => Self::Mysql(MySqlConnection::connect(&db.url).await.unwrap()),
        };
        transaction.run(&format!("BEGIN; {sql}")).await;
        transaction
    }

    /// Starts `request`, gives it time to block on the locks, then runs `last_sql` and commits.
    /// Returns the request's result.
    pub async fn commit_during<T>(mut self, request: impl Future<Output = T>, last_sql: &str) -> T {
        let commit = async {
            tokio::time::sleep(HEAD_START).await;
            self.run(&format!("{last_sql} COMMIT")).await;
        };
        tokio::join!(request, commit).0
    }

    async fn run(&mut self, sql: &str) {
        let script = raw_sql(AssertSqlSafe(sql));
        match self {
            Self::Sqlite(connection) => drop(script.execute(connection).await.unwrap()),
            Self::Postgres(connection) => drop(script.execute(connection).await.unwrap()),
            Self::Mysql(connection) => drop(script.execute(connection).await.unwrap()),
        }
    }
}
