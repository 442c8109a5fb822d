//! A database server that one test has to itself, so that it can overload, stop or replicate it.

use std::env;

use super::daemon::{Daemon, find_program};
use super::engine::{at_least_one, run_sql};
use super::{Engine, TestDatabase, wait_until};

const ORACLE_MYSQL_OPTIONS: &str = "--mysqlx=OFF --secure-file-priv=NULL --sync-binlog=0 \
    --gtid-mode=ON --enforce-gtid-consistency=ON";

/// A running database server, which is stopped and deleted when this value is dropped.
pub struct DedicatedServer {
    pub engine: Engine,
    pub daemon: Daemon,
}

impl DedicatedServer {
    /// Returns the engines whose server programs are installed, and SQLite.
    pub fn engines() -> impl Iterator<Item = Engine> {
        Engine::each().filter(|&engine| {
            env::var_os("PUTLOG_TEST_ALL_ENGINES").is_some()
                || engine == Engine::Sqlite
                || find_program(server_program(engine)).is_some()
        })
    }

    /// Returns `engines` without SQLite. The test fails if that leaves none.
    pub fn servers() -> impl Iterator<Item = Engine> {
        at_least_one(Self::engines().filter(|&engine| engine != Engine::Sqlite))
    }

    /// Initializes and starts a server. For SQLite there is nothing to start.
    pub async fn new(engine: Engine) -> Self {
        let mut server = Self { engine, daemon: Daemon::new() };
        match engine {
            Engine::Sqlite => return server,
            Engine::Postgres => {
                server.daemon.run("initdb -D data -U root -A trust -E UTF8 --no-sync")
            }
            Engine::Mysql if engine.is_oracle_mysql() => server
                .daemon
                .run(&format!("mysqld {} --initialize-insecure", server.mysql_options())),
            Engine::Mysql => server.daemon.run(&format!(
                "mariadb-install-db {} --auth-root-authentication-method=normal --skip-test-db",
                server.mysql_options()
            )),
        }
        server.start().await;
        server
    }

    pub async fn start(&mut self) {
        self.start_with("").await;
    }

    /// Starts the server with `options` added to its command line.
    pub async fn start_with(&mut self, options: &str) {
        let port = self.daemon.port;
        let base_options = match self.engine {
            Engine::Postgres => {
                format!("-D data -F -h 127.0.0.1 -p {port} -k {}", self.daemon.path(""))
            }
            _ => format!(
                "{} --bind-address=127.0.0.1 --port={port} --socket={} --log-bin=changes --server-id={port} {}",
                self.mysql_options(),
                self.daemon.path("socket"),
                if self.engine.is_mariadb() { "" } else { ORACLE_MYSQL_OPTIONS }
            ),
        };
        let line = format!("{} {base_options} {options}", server_program(self.engine));
        self.daemon.start(&line).await;
        wait_until(async || run_sql(self.engine, &self.url(), "SELECT 1").await.is_ok()).await;
    }

    /// Creates a database on this server, and runs `sql` in it.
    pub async fn database(&self, sql: &str) -> TestDatabase {
        TestDatabase::on_server(self.engine, Some(self.url()), sql).await
    }

    pub async fn rows(&self, sql: &str) -> Vec<String> {
        run_sql(self.engine, &self.url(), sql).await.unwrap()
    }

    /// Starts a second server that replicates this one.
    pub async fn replica(&self) -> Self {
        let port = self.daemon.port;
        if self.engine == Engine::Mysql {
            let replica = Self::new(self.engine).await;
            let set_source = match self.engine.is_mariadb() {
                true => format!(
                    "CHANGE MASTER TO MASTER_HOST = '127.0.0.1', MASTER_PORT = {port},
                     MASTER_USER = 'root', MASTER_USE_GTID = slave_pos"
                ),
                false => format!(
                    "CHANGE REPLICATION SOURCE TO SOURCE_HOST = '127.0.0.1', SOURCE_PORT = {port},
                     SOURCE_USER = 'root', SOURCE_AUTO_POSITION = 1"
                ),
            };
            replica.rows(&format!("{set_source}; START REPLICA")).await;
            return replica;
        }
        // Not every build of PostgreSQL has `pg_basebackup`. An idle server's files can be copied.
        let mut replica = Self { engine: self.engine, daemon: Daemon::new() };
        self.rows("CHECKPOINT").await;
        replica.daemon.run(&format!("cp -r {} data", self.daemon.path("data")));
        replica.daemon.run("rm data/postmaster.pid");
        replica.daemon.run("touch data/standby.signal");
        let primary = format!("postgres://root@127.0.0.1:{port}");
        replica.start_with(&format!("-c primary_conninfo={primary}")).await;
        replica
    }

    /// Starts PgBouncer in transaction mode. `extra_settings` is appended to its configuration.
    pub async fn pooler(&self, extra_settings: &str) -> Daemon {
        let mut pooler = Daemon::new();
        let settings = format!(
            "[databases]\n* = host=127.0.0.1 port={}\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {}\n\
             unix_socket_dir =\nauth_type = trust\nauth_file = users\npool_mode = transaction\n{extra_settings}",
            self.daemon.port, pooler.port
        );
        std::fs::write(pooler.path("users"), r#""root" """#).unwrap();
        std::fs::write(pooler.path("pgbouncer.ini"), settings).unwrap();
        pooler.start("pgbouncer pgbouncer.ini").await;
        pooler
    }

    fn url(&self) -> String {
        let port = self.daemon.port;
        match self.engine {
            Engine::Postgres => format!("postgres://root@127.0.0.1:{port}/postgres"),
            _ => format!("mysql://root@127.0.0.1:{port}"),
        }
    }

    fn mysql_options(&self) -> String {
        let data = self.daemon.path("data");
        let temporary = self.daemon.path("");
        let log_size = match self.engine.is_mariadb() {
            true => "--innodb-log-file-size=8M",
            false => "--innodb-redo-log-capacity=8M",
        };
        format!(
            "--no-defaults --datadir={data} --tmpdir={temporary} {log_size} --innodb-flush-log-at-trx-commit=2"
        )
    }
}

fn server_program(engine: Engine) -> &'static str {
    match engine {
        Engine::Postgres => "postgres",
        _ if engine.is_mariadb() => "mariadbd",
        _ => "mysqld",
    }
}
