//! A dedicated database server with certificates that are generated for the test.

use std::process::Command;

use super::{ExportOutcome, run_export};
use crate::support::{DedicatedServer, Engine, TestDatabase};

pub struct TlsServer {
    pub db: TestDatabase,
    pub server: DedicatedServer,
}

impl TlsServer {
    /// Starts a server whose certificate is for `localhost` and signed by `ca.pem`. The folder also
    /// has `other-ca.pem`, which has signed nothing, and a client certificate.
    pub async fn start(engine: Engine) -> Self {
        let mut server = DedicatedServer::new(engine).await;
        let authority = "-addext basicConstraints=critical,CA:TRUE";
        let signed = "-CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE";
        make_certificate(&server, "ca", authority);
        make_certificate(&server, "other-ca", authority);
        make_certificate(
            &server,
            "server",
            &format!("{signed} -addext subjectAltName=DNS:localhost"),
        );
        make_certificate(&server, "client", signed);

        let folder = server.daemon.path("");
        let options = match engine {
            Engine::Postgres => format!(
                "-c ssl=on -c ssl_ca_file={folder}ca.pem -c ssl_cert_file={folder}server.pem \
                 -c ssl_key_file={folder}server.key"
            ),
            _ => format!(
                "--ssl-ca={folder}ca.pem --ssl-cert={folder}server.pem --ssl-key={folder}server.key"
            ),
        };
        server.daemon.stop();
        server.start_with(&options).await;
        Self { db: server.database(session_view(engine)).await, server }
    }

    pub async fn start_without_tls(engine: Engine) -> Self {
        let mut server = DedicatedServer::new(engine).await;
        if engine.is_oracle_mysql() {
            // MySQL generates its own certificate unless every TLS version is disabled.
            server.daemon.stop();
            server.start_with("--tls-version=").await;
        }
        Self { db: server.database(session_view(engine)).await, server }
    }

    /// Returns a URL whose host name matches the certificate.
    pub fn url(&self, query: &str) -> String {
        format!("{}?{query}", self.db.url.replace("127.0.0.1", "localhost"))
    }

    /// Returns a URL with an IP address, which does not match the certificate.
    pub fn url_by_address(&self, query: &str) -> String {
        format!("{}?{query}", self.db.url)
    }

    /// Connects from the certificates' folder. The outcome's last row is `encrypted` or `plain`.
    pub fn connect(&self, url: &str, environment: &[(&str, &str)]) -> ExportOutcome {
        run_export(self.server.daemon.folder.path(), url, "session_state", environment)
    }

    #[track_caller]
    pub fn assert_session(&self, url: &str, environment: &[(&str, &str)], expected: &str) {
        let outcome = self.connect(url, environment);
        assert_eq!(outcome.last_row, expected, "{url} {environment:?}: {}", outcome.log);
    }

    #[track_caller]
    pub fn assert_refused(&self, url: &str, environment: &[(&str, &str)], advice: &str) {
        let outcome = self.connect(url, environment);
        let is_explained = outcome.log.contains(advice) && !outcome.log.contains("host and port");
        assert!(!outcome.succeeded && is_explained, "{url} {environment:?}: {outcome:?}");
    }

    pub fn psql_connects(&self, url: &str, environment: &[(&str, &str)]) -> bool {
        let folder = self.server.daemon.folder.path();
        let mut psql = Command::new("psql");
        psql.args([url, "--no-password", "--command", "SELECT 1"]).current_dir(folder);
        psql.env("HOME", folder).envs(environment.iter().copied());
        psql.output().expect("psql is installed with PostgreSQL").status.success()
    }
}

fn make_certificate(server: &DedicatedServer, name: &str, options: &str) {
    server.daemon.run(&format!(
        "openssl req -x509 -config /dev/null -newkey rsa:2048 -nodes -days 2 -subj /CN={name} \
         -keyout {name}.key -out {name}.pem {options}"
    ));
}

/// Returns the SQL for a view that says whether the session reading it is encrypted.
fn session_view(engine: Engine) -> &'static str {
    match engine {
        Engine::Postgres => {
            "CREATE VIEW session_state AS SELECT CASE WHEN ssl THEN 'encrypted' ELSE 'plain' END AS state
             FROM pg_stat_ssl WHERE pid = pg_backend_pid()"
        }
        _ if engine.is_mariadb() => {
            "CREATE VIEW session_state AS SELECT IF(variable_value = '', 'plain', 'encrypted') AS state
             FROM information_schema.session_status WHERE variable_name = 'Ssl_cipher'"
        }
        _ => {
            "CREATE VIEW session_state AS SELECT IF(variable_value = '', 'plain', 'encrypted') AS state
             FROM performance_schema.session_status WHERE variable_name = 'Ssl_cipher'"
        }
    }
}
