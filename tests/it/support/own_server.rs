//! A database server that one test has to itself, to load, break or replicate.

use std::env;

use super::daemon::{Daemon, program};
use super::engine::run;
use super::{Engine, Scratch, until};

pub struct OwnServer {
    pub engine: Engine,
    pub daemon: Daemon,
}

impl OwnServer {
    /// Those whose programs are installed.
    pub fn engines() -> impl Iterator<Item = Engine> {
        Engine::each().filter(|engine| {
            env::var_os("PUTLOG_TEST_ALL_ENGINES").is_some()
                || engine
                    .pick([None, Some("initdb"), Some("mariadbd")])
                    .is_none_or(|name| program(name).is_some())
        })
    }

    /// For SQLite there is nothing to start.
    pub async fn new(engine: Engine) -> Self {
        let mut server = Self { engine, daemon: Daemon::new() };
        match engine {
            Engine::Sqlite => return server,
            Engine::Postgres => {
                server.daemon.run("initdb -D data -U root -A trust -E UTF8 --no-sync")
            }
            Engine::Mysql => server.daemon.run(&format!(
                "mariadb-install-db {} --auth-root-authentication-method=normal --skip-test-db",
                server.mariadb_options()
            )),
        }
        server.start().await;
        server
    }

    pub async fn start(&mut self) {
        let port = self.daemon.port;
        let line = match self.engine {
            Engine::Postgres => {
                format!("postgres -D data -F -h 127.0.0.1 -p {port} -k {}", self.daemon.path(""))
            }
            _ => format!(
                "mariadbd {} --bind-address=127.0.0.1 --port={port} --socket={} --log-bin=changes --server-id={port}",
                self.mariadb_options(),
                self.daemon.path("socket")
            ),
        };
        self.daemon.start(&line).await;
        until(async || run(self.engine, &self.url(), "SELECT 1").await.is_ok()).await;
    }

    pub async fn database(&self, sql: &str) -> Scratch {
        Scratch::on(self.engine, Some(self.url()), sql).await
    }

    pub async fn rows(&self, sql: &str) -> Vec<String> {
        run(self.engine, &self.url(), sql).await.unwrap()
    }

    /// A second server, which follows all that is done to this one.
    pub async fn replica(&self) -> Self {
        let port = self.daemon.port;
        if self.engine == Engine::Mysql {
            let replica = Self::new(self.engine).await;
            let source =
                format!("MASTER_HOST = '127.0.0.1', MASTER_PORT = {port}, MASTER_USER = 'root'");
            replica
                .rows(&format!(
                    "CHANGE MASTER TO {source}, MASTER_USE_GTID = slave_pos; START SLAVE"
                ))
                .await;
            return replica;
        }
        let mut replica = Self { engine: self.engine, daemon: Daemon::new() };
        replica
            .daemon
            .run(&format!("pg_basebackup -D data -R -N -c fast -h 127.0.0.1 -p {port} -U root"));
        replica.start().await;
        replica
    }

    /// PgBouncer in transaction mode. `more` is further lines of its settings.
    pub async fn pooler(&self, more: &str) -> Daemon {
        let mut pooler = Daemon::new();
        let settings = format!(
            "[databases]\n* = host=127.0.0.1 port={}\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {}\n\
             unix_socket_dir =\nauth_type = trust\nauth_file = users\npool_mode = transaction\n{more}",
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

    fn mariadb_options(&self) -> String {
        let (data, temporary) = (self.daemon.path("data"), self.daemon.path(""));
        format!(
            "--no-defaults --datadir={data} --tmpdir={temporary} --innodb-log-file-size=8M --innodb-flush-log-at-trx-commit=2"
        )
    }
}
