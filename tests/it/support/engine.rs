//! Which engines answer, and a throwaway database on each.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{env, fs, thread};

use putlog::Database;
use sqlx::{AssertSqlSafe, Connection, MySqlConnection, PgConnection, Row, SqliteConnection};
use tempfile::TempDir;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Engine {
    Sqlite,
    Postgres,
    /// MySQL or MariaDB, whichever the tests are pointed at.
    Mysql,
}

/// An engine that the tests run on.
struct Available {
    engine: Engine,
    version: String,
}

static AVAILABLE: LazyLock<Vec<Available>> = LazyLock::new(|| {
    let mut available = Vec::new();
    for engine in [Engine::Sqlite, Engine::Postgres, Engine::Mysql] {
        let named = env::var("PUTLOG_TEST_ENGINES").ok();
        let name = engine.pick(["sqlite", "postgres", "mysql"]);
        if named.as_ref().is_some_and(|named| !named.contains(name)) {
            continue;
        }
        match outside_runtime(engine.ask_version()) {
            Ok(version) => available.push(Available { engine, version }),
            Err(error) if named.is_some() || env::var_os("PUTLOG_TEST_ALL_ENGINES").is_some() => {
                panic!("{engine:?} is required, and does not answer: {error}");
            }
            Err(_) => {}
        }
    }
    let names = available.iter().map(|each| format!("{:?} {}", each.engine, each.version));
    // Not `eprintln!`, which the test runner would swallow.
    let _ = writeln!(std::io::stderr(), "\nEngines under test: {:?}", Vec::from_iter(names));
    available
});

impl Engine {
    /// Each engine that answers. A failing test's output ends with the one that it failed on.
    pub fn each() -> impl Iterator<Item = Self> {
        AVAILABLE.iter().map(|each| each.engine).inspect(|engine| println!("on {engine:?}"))
    }

    pub fn is_mariadb(self) -> bool {
        self.version().contains("MariaDB")
    }

    /// Whether this is Oracle's MySQL, and not MariaDB.
    pub fn is_real_mysql(self) -> bool {
        self == Self::Mysql && !self.is_mariadb()
    }

    pub fn major_version(self) -> u32 {
        self.version().split('.').next().unwrap().parse().unwrap()
    }

    fn version(self) -> &'static str {
        let available = AVAILABLE.iter().find(|available| available.engine == self);
        available.map_or("", |available| &available.version)
    }

    async fn ask_version(self) -> sqlx::Result<String> {
        let sql = self.pick(["SELECT sqlite_version()", "SHOW server_version", "SELECT version()"]);
        let url = if self == Self::Sqlite { "sqlite::memory:".into() } else { self.server_url() };
        Ok(run(self, &url, sql).await?.concat())
    }

    /// PostgreSQL and MySQL, where they answer. The test fails if neither does.
    pub fn servers() -> impl Iterator<Item = Self> {
        at_least_one(Self::each().filter(|&engine| engine != Self::Sqlite))
    }

    /// This engine, for a test that is about it alone. The test fails if it does not answer.
    pub fn required(self) -> Self {
        let answers = AVAILABLE.iter().any(|available| available.engine == self);
        assert!(answers || self == Self::Sqlite, "this test needs {self:?}, which does not answer");
        self
    }

    pub fn pick<T>(self, [sqlite, postgres, mysql]: [T; 3]) -> T {
        match self {
            Self::Sqlite => sqlite,
            Self::Postgres => postgres,
            Self::Mysql => mysql,
        }
    }

    pub fn server_url(self) -> String {
        let user = env::var("USER").unwrap_or_else(|_| "root".into());
        match self {
            Self::Postgres => env::var("PUTLOG_TEST_POSTGRES")
                .unwrap_or_else(|_| format!("postgres://{user}@127.0.0.1/postgres")),
            _ => env::var("PUTLOG_TEST_MYSQL").unwrap_or_else(|_| "mysql://root@127.0.0.1".into()),
        }
    }

    fn spell(self, sql: &str) -> String {
        let id =
            ["INTEGER PRIMARY KEY", "bigserial PRIMARY KEY", "bigint AUTO_INCREMENT PRIMARY KEY"];
        sql.replace("{id}", self.pick(id))
            .replace("{blob}", self.pick(["blob", "bytea", "longblob"]))
            .replace("{datetime}", self.pick(["datetime", "timestamp", "datetime(6)"]))
    }
}

/// Fails a test that would otherwise loop over no engine, and so pass without running.
pub(super) fn at_least_one(engines: impl Iterator<Item = Engine>) -> impl Iterator<Item = Engine> {
    let mut engines = engines.peekable();
    assert!(engines.peek().is_some(), "this test needs PostgreSQL or MySQL");
    engines
}

/// A database that is dropped with this value.
pub struct Scratch {
    pub engine: Engine,
    pub url: String,
    pub folder: TempDir,
    name: String,
    /// False on a test's own server, which takes it along.
    needs_dropping: bool,
}

impl Scratch {
    pub async fn new(engine: Engine, sql: &str) -> Self {
        Self::on(engine, None, sql).await
    }

    pub(super) async fn on(engine: Engine, own_server: Option<String>, sql: &str) -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name =
            format!("putlog_test_{}_{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let mut scratch = Self {
            engine,
            url: String::new(),
            folder: TempDir::new().unwrap(),
            name,
            needs_dropping: own_server.is_none(),
        };
        if engine == Engine::Sqlite {
            fs::write(scratch.file(), "").unwrap();
            scratch.url = format!("sqlite:{}", scratch.file().display());
        } else {
            let mut url = url::Url::parse(&own_server.unwrap_or(engine.server_url())).unwrap();
            run(engine, url.as_str(), &format!("CREATE DATABASE {}", scratch.name)).await.unwrap();
            url.set_path(&scratch.name);
            scratch.url = url.into();
        }
        scratch.execute(sql).await;
        scratch
    }

    pub async fn copy_of(file: &Path) -> Self {
        let scratch = Self::new(Engine::Sqlite, "").await;
        fs::write(scratch.file(), fs::read(file).unwrap()).unwrap();
        scratch
    }

    /// The same database through a pooler, or on a replica.
    pub fn url_at(&self, port: u16) -> String {
        let mut url = url::Url::parse(&self.url).unwrap();
        url.set_port(Some(port)).unwrap();
        url.into()
    }

    pub fn file(&self) -> PathBuf {
        self.folder.path().join("served.sqlite")
    }

    pub async fn open(&self) -> Database {
        Database::connect(&self.url).await.unwrap()
    }

    pub async fn execute(&self, sql: &str) {
        self.rows(sql).await;
    }

    /// Each row as the engine's own text, joined by `|`, read without any of Putlog's code.
    pub async fn rows(&self, sql: &str) -> Vec<String> {
        if sql.is_empty() {
            return Vec::new();
        }
        run(self.engine, &self.url, &self.engine.spell(sql)).await.unwrap()
    }

    pub async fn row(&self, sql: &str) -> String {
        let [row] = self.rows(sql).await.try_into().unwrap();
        row
    }

    /// Differs after any write, even one that stores the same values on PostgreSQL.
    pub async fn fingerprint(&self) -> Vec<u8> {
        let statements = match self.engine {
            Engine::Sqlite => return fs::read(self.file()).unwrap(),
            Engine::Postgres => {
                "SELECT format('SELECT xmin, t FROM %I.%I t ORDER BY ctid', schemaname, tablename)
                 FROM pg_tables WHERE schemaname NOT IN ('pg_catalog', 'information_schema') ORDER BY 1"
            }
            Engine::Mysql => {
                "SELECT concat('CHECKSUM TABLE `', table_name, '` EXTENDED') FROM information_schema.tables
                 WHERE table_schema = database() AND table_type = 'BASE TABLE' ORDER BY 1"
            }
        };
        self.rows(&self.rows(statements).await.join(";")).await.join("\n").into_bytes()
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        if !self.needs_dropping {
            return;
        }
        let (engine, name) = (self.engine, self.name.clone());
        let server = async move |sql: &str| run(engine, &engine.server_url(), sql).await;
        outside_runtime(async move {
            if engine == Engine::Mysql {
                // A pool's pending rollback cannot run while this blocks the test's runtime.
                let open =
                    format!("SELECT id FROM information_schema.processlist WHERE db = '{name}'");
                for id in server(&open).await.unwrap() {
                    let _ = server(&format!("KILL {id}")).await;
                }
            }
            if engine != Engine::Sqlite {
                let force = engine.pick(["", " WITH (FORCE)", ""]);
                server(&format!("DROP DATABASE {name}{force}")).await.unwrap();
            }
        });
    }
}

pub(super) async fn run(engine: Engine, url: &str, sql: &str) -> sqlx::Result<Vec<String>> {
    macro_rules! on {
        ($connection:ty, $sql:expr) => {{
            let mut connection = <$connection>::connect(url).await?;
            let rows = sqlx::raw_sql(AssertSqlSafe($sql)).fetch_all(&mut connection).await?;
            connection.close().await?;
            let rows = rows.iter().map(|row| {
                let cells = (0..row.len()).map(|at| row.get_unchecked::<Option<String>, _>(at));
                cells
                    .map(|cell| cell.unwrap_or_else(|| "NULL".into()))
                    .collect::<Vec<_>>()
                    .join("|")
            });
            Ok(rows.collect())
        }};
    }
    match engine {
        // Off, as in the sqlite3 shell, so that a fixture can hold a key that points nowhere.
        Engine::Sqlite => on!(SqliteConnection, format!("PRAGMA foreign_keys = OFF; {sql}")),
        Engine::Postgres => on!(PgConnection, sql),
        Engine::Mysql => on!(MySqlConnection, sql),
    }
}

fn outside_runtime<T: Send + 'static>(work: impl Future<Output = T> + Send + 'static) -> T {
    let runtime = || tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    thread::spawn(move || runtime().block_on(work)).join().unwrap()
}
