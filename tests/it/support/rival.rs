//! Another program's connection, with a transaction open on the served database.

use std::time::Duration;

use sqlx::{AssertSqlSafe, Connection, MySqlConnection, PgConnection, SqliteConnection, raw_sql};

use super::{Engine, Scratch};

/// Long enough for a request to reach the lock. One that has not yet must give the same result.
const HEAD_START: Duration = Duration::from_millis(250);

pub enum Rival {
    Sqlite(SqliteConnection),
    Postgres(PgConnection),
    Mysql(MySqlConnection),
}

impl Rival {
    /// Runs `sql` and holds its locks.
    pub async fn begin(db: &Scratch, sql: &str) -> Self {
        let mut rival = match db.engine {
            Engine::Sqlite => Self::Sqlite(SqliteConnection::connect(&db.url).await.unwrap()),
            Engine::Postgres => Self::Postgres(PgConnection::connect(&db.url).await.unwrap()),
            Engine::Mysql => Self::Mysql(MySqlConnection::connect(&db.url).await.unwrap()),
        };
        rival.run(&format!("BEGIN; {sql}")).await;
        rival
    }

    /// Lets `request` run into the locks, then runs `last_sql` and commits.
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
