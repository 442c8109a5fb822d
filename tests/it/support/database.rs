//! A throwaway database for one test, on any engine.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use putlog::Database;
use tempfile::TempDir;

use super::engine::{Engine, block_on_new_thread, run_sql};

/// A throwaway database for one test. It is dropped when this value is.
pub struct TestDatabase {
    pub engine: Engine,
    pub url: String,
    pub folder: TempDir,
    name: String,
    /// False on a `DedicatedServer`, whose data is deleted along with its folder.
    needs_dropping: bool,
}

impl TestDatabase {
    /// Creates a database on the shared server, or in a SQLite file, and runs `sql` in it.
    pub async fn new(engine: Engine, sql: &str) -> Self {
        Self::on_server(engine, None, sql).await
    }

    /// Creates a database at the given server's URL, or on the shared server for `None`.
    pub(super) async fn on_server(
        engine: Engine,
        dedicated_server_url: Option<String>,
        sql: &str,
    ) -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name =
            format!("putlog_test_{}_{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let mut db = Self {
            engine,
            url: String::new(),
            folder: TempDir::new().unwrap(),
            name,
            needs_dropping: dedicated_server_url.is_none(),
        };
        if engine == Engine::Sqlite {
            fs::write(db.file(), "").unwrap();
            db.url = format!("sqlite:{}", db.file().display());
        } else {
            let mut url =
                url::Url::parse(&dedicated_server_url.unwrap_or(engine.server_url())).unwrap();
            run_sql(engine, url.as_str(), &format!("CREATE DATABASE {}", db.name)).await.unwrap();
            url.set_path(&db.name);
            db.url = url.into();
        }
        db.execute(sql).await;
        db
    }

    /// Creates a SQLite database that is a copy of `file`.
    pub async fn copy_of(file: &Path) -> Self {
        let db = Self::new(Engine::Sqlite, "").await;
        fs::write(db.file(), fs::read(file).unwrap()).unwrap();
        db
    }

    /// Returns this database's URL at another port, such as that of a pooler or a replica.
    pub fn url_with_port(&self, port: u16) -> String {
        let mut url = url::Url::parse(&self.url).unwrap();
        url.set_port(Some(port)).unwrap();
        url.into()
    }

    /// Returns the path of the SQLite file.
    pub fn file(&self) -> PathBuf {
        self.folder.path().join("served.sqlite")
    }

    pub async fn connect(&self) -> Database {
        Database::connect(&self.url).await.unwrap()
    }

    pub async fn execute(&self, sql: &str) {
        self.rows(sql).await;
    }

    /// Runs SQL without any of Putlog's code. Each row is returned as the engine's own text for its
    /// values, joined by `|`.
    pub async fn rows(&self, sql: &str) -> Vec<String> {
        if sql.is_empty() {
            return Vec::new();
        }
        run_sql(self.engine, &self.url, &self.engine.expand_placeholders(sql)).await.unwrap()
    }

    /// Does the same as `rows`, for SQL that must return exactly one row.
    pub async fn row(&self, sql: &str) -> String {
        let [row] = self.rows(sql).await.try_into().unwrap();
        row
    }

    /// Returns a value that changes with any write. On PostgreSQL it changes even when an update
    /// stores the same values again.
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

impl Drop for TestDatabase {
    fn drop(&mut self) {
        if !self.needs_dropping {
            return;
        }
        let engine = self.engine;
        let name = self.name.clone();
        let run_on_server = async move |sql: &str| run_sql(engine, &engine.server_url(), sql).await;
        block_on_new_thread(async move {
            if engine == Engine::Mysql {
                // A pool's pending rollback cannot run while this blocks the test's runtime.
                let list_connections =
                    format!("SELECT id FROM information_schema.processlist WHERE db = '{name}'");
                for id in run_on_server(&list_connections).await.unwrap() {
                    let _ = run_on_server(&format!("KILL {id}")).await;
                }
            }
            if engine != Engine::Sqlite {
                let force = engine.sqlite_postgres_mysql(["", " WITH (FORCE)", ""]);
                run_on_server(&format!("DROP DATABASE {name}{force}")).await.unwrap();
            }
        });
    }
}
