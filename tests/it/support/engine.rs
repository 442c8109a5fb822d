//! Detects which database engines the tests can reach, and runs plain SQL on them.

use std::io::Write;
use std::sync::LazyLock;
use std::{env, thread};

use sqlx::{AssertSqlSafe, Connection, MySqlConnection, PgConnection, Row, SqliteConnection};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Engine {
    Sqlite,
    Postgres,
    /// MySQL or MariaDB, whichever the tests are pointed at.
    Mysql,
}

/// An engine that the tests run on.
struct AvailableEngine {
    engine: Engine,
    version: String,
}

static AVAILABLE: LazyLock<Vec<AvailableEngine>> = LazyLock::new(|| {
    let mut available = Vec::new();
    for engine in [Engine::Sqlite, Engine::Postgres, Engine::Mysql] {
        let requested = env::var("PUTLOG_TEST_ENGINES").ok();
        let name = engine.sqlite_postgres_mysql(["sqlite", "postgres", "mysql"]);
        if requested.as_ref().is_some_and(|requested| !requested.contains(name)) {
            continue;
        }
        match block_on_new_thread(engine.query_version()) {
            Ok(version) => available.push(AvailableEngine { engine, version }),
            Err(error)
                if requested.is_some() || env::var_os("PUTLOG_TEST_ALL_ENGINES").is_some() =>
            {
                panic!("{engine:?} is required, and does not answer: {error}");
            }
            Err(_) => {}
        }
    }
    let names = available.iter().map(|entry| format!("{:?} {}", entry.engine, entry.version));
    // Not `eprintln!`, which the test runner would swallow.
    let _ = writeln!(std::io::stderr(), "\nEngines under test: {:?}", Vec::from_iter(names));
    available
});

impl Engine {
    /// Returns each engine that can be reached. It prints them as it goes, so a failing test's
    /// output ends with the engine that it failed on.
    pub fn each() -> impl Iterator<Item = Self> {
        AVAILABLE.iter().map(|entry| entry.engine).inspect(|engine| println!("on {engine:?}"))
    }

    pub fn is_mariadb(self) -> bool {
        self.version().contains("MariaDB")
    }

    /// Returns whether this is Oracle's MySQL, and not MariaDB.
    pub fn is_oracle_mysql(self) -> bool {
        self == Self::Mysql && !self.is_mariadb()
    }

    pub fn major_version(self) -> u32 {
        self.version().split('.').next().unwrap().parse().unwrap()
    }

    fn version(self) -> &'static str {
        let available = AVAILABLE.iter().find(|available| available.engine == self);
        available.map_or("", |available| &available.version)
    }

    async fn query_version(self) -> sqlx::Result<String> {
        let sql = self.sqlite_postgres_mysql([
            "SELECT sqlite_version()",
            "SHOW server_version",
            "SELECT version()",
        ]);
        let url = if self == Self::Sqlite { "sqlite::memory:".into() } else { self.server_url() };
        Ok(run_sql(self, &url, sql).await?.concat())
    }

    /// Returns those of PostgreSQL and MySQL that can be reached. The test fails if neither can.
    pub fn servers() -> impl Iterator<Item = Self> {
        at_least_one(Self::each().filter(|&engine| engine != Self::Sqlite))
    }

    /// Returns this engine, for a test that is about it alone. The test fails if it cannot be
    /// reached.
    pub fn required(self) -> Self {
        let is_available = AVAILABLE.iter().any(|available| available.engine == self);
        assert!(
            is_available || self == Self::Sqlite,
            "this test needs {self:?}, which does not answer"
        );
        self
    }

    /// Returns the one of three alternatives that is meant for this engine.
    pub fn sqlite_postgres_mysql<T>(self, [sqlite, postgres, mysql]: [T; 3]) -> T {
        match self {
            Self::Sqlite => sqlite,
            Self::Postgres => postgres,
            Self::Mysql => mysql,
        }
    }

    /// Returns the URL of the server that all tests share. SQLite has none.
    pub fn server_url(self) -> String {
        let user = env::var("USER").unwrap_or_else(|_| "root".into());
        match self {
            Self::Postgres => env::var("PUTLOG_TEST_POSTGRES")
                .unwrap_or_else(|_| format!("postgres://{user}@127.0.0.1/postgres")),
            _ => env::var("PUTLOG_TEST_MYSQL").unwrap_or_else(|_| "mysql://root@127.0.0.1".into()),
        }
    }

    /// Replaces `{id}`, `{blob}` and `{datetime}` in a test's SQL with this engine's column types.
    pub(super) fn expand_placeholders(self, sql: &str) -> String {
        let id =
            ["INTEGER PRIMARY KEY", "bigserial PRIMARY KEY", "bigint AUTO_INCREMENT PRIMARY KEY"];
        sql.replace("{id}", self.sqlite_postgres_mysql(id))
            .replace("{blob}", self.sqlite_postgres_mysql(["blob", "bytea", "longblob"]))
            .replace(
                "{datetime}",
                self.sqlite_postgres_mysql(["datetime", "timestamp", "datetime(6)"]),
            )
    }
}

/// Fails a test that would otherwise loop over no engine, and so pass without running.
pub(super) fn at_least_one(engines: impl Iterator<Item = Engine>) -> impl Iterator<Item = Engine> {
    let mut engines = engines.peekable();
    assert!(engines.peek().is_some(), "this test needs PostgreSQL or MySQL");
    engines
}

/// Runs SQL on a new connection, and returns each row as its values joined by `|`.
pub(super) async fn run_sql(engine: Engine, url: &str, sql: &str) -> sqlx::Result<Vec<String>> {
    macro_rules! run_with {
        ($connection:ty, $sql:expr) => {{
            let mut connection = <$connection>::connect(url).await?;
            let rows = sqlx::raw_sql(AssertSqlSafe($sql)).fetch_all(&mut connection).await?;
            connection.close().await?;
            let rows = rows.iter().map(|row| {
                let cells =
                    (0..row.len()).map(|index| row.get_unchecked::<Option<String>, _>(index));
                cells
                    .map(|cell| cell.unwrap_or_else(|| "NULL".into()))
                    .collect::<Vec<_>>()
                    .join("|")
            });
            Ok(rows.collect())
        }};
    }
    match engine {
        // Foreign keys are off, as in the sqlite3 shell, so that a fixture can hold a dangling one.
        Engine::Sqlite => run_with!(SqliteConnection, format!("PRAGMA foreign_keys = OFF; {sql}")),
        Engine::Postgres => run_with!(PgConnection, sql),
        Engine::Mysql => run_with!(MySqlConnection, sql),
    }
}

/// Runs a future to completion from synchronous code. It needs a thread of its own, because Tokio
/// does not let a runtime block inside another.
pub(super) fn block_on_new_thread<T: Send + 'static>(
    work: impl Future<Output = T> + Send + 'static,
) -> T {
    let runtime = || tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    thread::spawn(move || runtime().block_on(work)).join().unwrap()
}
