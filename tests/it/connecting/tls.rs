//! A URL that asks for TLS connects with the verification that it asks for, or not at all.

use std::fs;

use putlog::{Database, State};

use super::tls_server::TlsServer;
use crate::support::{DedicatedServer, Engine, putlog_command, run_command, wait_until};

/// Parameters that ask for encryption without checking the certificate.
const ENCRYPT_ONLY: &[&str] = &[
    "sslmode=require",
    "sslMode=REQUIRED",
    "ssl-mode=required",
    "ssl=require",
    "useSSL=true",
    "useSSL=true&verifyServerCertificate=false&enabledTLSProtocols=TLSv1.2",
    "useUnicode=true&amp;requireSSL=true",
    "tls=skip-verify",
    "sslmode=no-verify",
    "sslaccept=accept_invalid_certs",
    "ssl=true&sslmode=require",
    "ssl=true&sslfactory=org.postgresql.ssl.NonValidatingFactory",
    r#"ssl={"rejectUnauthorized":false}"#,
    "ssl[rejectUnauthorized]=false",
    "sslmode=require&sslmode=prefer",
];

/// Parameters that also check who signed the certificate.
const VERIFY_AUTHORITY: &[&str] = &[
    "sslmode=verify-ca",
    "sslMode=VERIFY_CA",
    "useSSL=true&verifyServerCertificate=true",
    "ssl_verify_cert=true",
    "ssl=true&ssl_check_hostname=false",
];

/// Parameters that also check the certificate's host name.
const VERIFY_NAME: &[&str] = &[
    "sslmode=verify-full",
    "ssl_mode=VERIFY_IDENTITY",
    "sslaccept=strict",
    "sslmode=prefer&sslaccept=strict",
    "ssl=true",
    "ssl",
    "tls=true",
    "sslverify=true",
    "ssl_verify_identity=true",
    r#"ssl={"rejectUnauthorized":true}"#,
    "sslrootcert=system",
    "sslmode=require&channel_binding=require",
];

/// Parameters that are completed by the path of a certificate authority's file.
const CA_FILE_PREFIXES: &[&str] =
    &["sslmode=require&sslrootcert=", "sslrootcert=", "ssl_ca=", "sslca=", "ssl-ca=", "sslcert="];

const UNTRUSTED: &str = "is not from a trusted authority";
const SYSTEM_TRUSTS_CA: &[(&str, &str)] = &[("SSL_CERT_FILE", "ca.pem")];

#[tokio::test]
#[ignore = "needs server"]
async fn a_url_that_asks_for_tls_does_not_connect_to_a_server_without_it() {
    for engine in DedicatedServer::servers() {
        let server = TlsServer::start_without_tls(engine).await;
        for query in [ENCRYPT_ONLY, VERIFY_AUTHORITY, VERIFY_NAME].concat() {
            server.assert_refused(&server.url(query), &[], "cannot use TLS");
        }
        for query in
            ["", "sslmode=prefer", "useSSL=false", "tls=preferred", "channel_binding=prefer"]
        {
            server.assert_session(&server.url(query), &[], "plain");
        }

        let url = server.url("ssl=true");
        assert!(State::connect(&url).await.unwrap_err().to_string().contains("cannot use TLS"));
        let mut serve =
            putlog_command(server.db.folder.path(), &["serve", &server.db.url, "--no-auth"]);
        serve.args(["--listen", "127.0.0.1:0", "--replica", &url]);
        assert!(run_command(&mut serve, "").unwrap_err().contains("cannot use TLS"));

        if engine == Engine::Postgres {
            for variable in
                [("PGSSLMODE", "require"), ("PGREQUIRESSL", "1"), ("PGCHANNELBINDING", "require")]
            {
                server.assert_refused(&server.url(""), &[variable], "cannot use TLS");
                assert!(!server.psql_connects(&server.db.url, &[variable]));
            }
        }
    }
}

#[tokio::test]
#[ignore = "needs server"]
async fn each_parameter_verifies_as_much_as_it_asks_for() {
    for engine in DedicatedServer::servers() {
        let server = TlsServer::start(engine).await;
        for query in ENCRYPT_ONLY.iter().chain(&[""]) {
            server.assert_session(&server.url_by_address(query), &[], "encrypted");
        }
        for query in ["sslmode=disable", "useSSL=false", "ssl=false", "sslmode=disable&sslca=gone"]
        {
            server.assert_session(&server.url(query), &[], "plain");
        }
        for query in VERIFY_AUTHORITY {
            server.assert_refused(&server.url(query), &[], UNTRUSTED);
            server.assert_session(&server.url_by_address(query), SYSTEM_TRUSTS_CA, "encrypted");
        }
        for query in VERIFY_NAME {
            server.assert_refused(&server.url(query), &[], UNTRUSTED);
            server.assert_refused(&server.url_by_address(query), SYSTEM_TRUSTS_CA, "another name");
            server.assert_session(&server.url(query), SYSTEM_TRUSTS_CA, "encrypted");
        }
        for prefix in CA_FILE_PREFIXES {
            let url_with_ca = |file| server.url_by_address(&format!("{prefix}{file}"));
            server.assert_session(&url_with_ca("ca.pem"), &[], "encrypted");
            server.assert_refused(&url_with_ca("other-ca.pem"), SYSTEM_TRUSTS_CA, UNTRUSTED);
            server.assert_refused(&url_with_ca("gone.pem"), &[], "cannot be read");
            server.assert_refused(&url_with_ca("ca.key"), &[], "holds no certificate");
        }
        let log = server.connect(&server.url("channel_binding=require"), SYSTEM_TRUSTS_CA).log;
        assert!(log.contains("cannot do channel_binding=require, so it verifies"), "{log}");

        if engine == Engine::Mysql {
            let url_with_scheme =
                |scheme, query| server.url_by_address(query).replacen("mysql", scheme, 1);
            server.assert_refused(
                &url_with_scheme("mysql+pymysql", "ssl_ca=ca.pem"),
                &[],
                "another name",
            );
            server.assert_refused(&url_with_scheme("jdbc:mariadb", "useSsl=true"), &[], UNTRUSTED);
            let trusting =
                url_with_scheme("jdbc:mariadb", "useSsl=true&trustServerCertificate=true");
            server.assert_session(&trusting, &[], "encrypted");
        }
    }
}

#[tokio::test]
#[ignore = "needs postgres"]
async fn postgres_connects_exactly_when_psql_does() {
    let engine = Engine::Postgres.required();
    let server = TlsServer::start(engine).await;
    let compare = |query: &str, environment: &[(&str, &str)]| {
        for url in [server.url(query), server.url_by_address(query)] {
            let outcome = server.connect(&url, environment);
            let expected = server.psql_connects(&url, environment);
            assert_eq!(outcome.succeeded, expected, "{url} {environment:?}: {}", outcome.log);
        }
    };
    for mode in ["disable", "allow", "prefer", "require", "verify-ca", "verify-full", "requir"] {
        compare(&format!("sslmode={mode}"), &[]);
        for file in ["ca.pem", "other-ca.pem"] {
            compare(&format!("sslmode={mode}&sslrootcert={file}"), &[]);
            compare("", &[("PGSSLMODE", mode), ("PGSSLROOTCERT", file)]);
        }
    }
    compare("sslmode=require", &[("PGSSLMODE", "verify-full")]);
    compare("sslmode=require&sslrootcert=ca.pem", &[("PGSSLROOTCERT", "other-ca.pem")]);
    compare("channel_binding=require", &[]);

    let daemon = &server.server.daemon;
    fs::create_dir(daemon.path(".postgresql")).unwrap();
    for file in ["ca.pem", "other-ca.pem"] {
        fs::copy(daemon.path(file), daemon.path(".postgresql/root.crt")).unwrap();
        compare("sslmode=require", &[]);
        compare("", &[]);
    }
}

#[tokio::test]
#[ignore = "needs server"]
async fn a_server_can_insist_on_tls_and_on_a_clients_certificate() {
    for engine in DedicatedServer::servers() {
        let server = TlsServer::start(engine).await;
        let login = |user, query| server.url(query).replacen("root", user, 1);
        if engine == Engine::Postgres {
            server.db.execute("CREATE USER guarded SUPERUSER; CREATE USER client SUPERUSER").await;
            let rules = "hostssl all client all cert\nhostssl all all all trust";
            fs::write(server.server.daemon.path("data/pg_hba.conf"), rules).unwrap();
            server.db.execute("SELECT pg_reload_conf()").await;
            wait_until(async || Database::connect(&server.url("sslmode=disable")).await.is_err())
                .await;
        } else {
            let sql = "CREATE USER guarded@localhost REQUIRE SSL; CREATE USER client@localhost REQUIRE X509;
                       GRANT ALL ON *.* TO guarded@localhost, client@localhost";
            server.db.execute(sql).await;
        }
        server.assert_refused(&login("guarded", "sslmode=disable"), &[], "refused the connection");
        server.assert_session(&login("guarded", "useSSL=false"), &[], "encrypted");
        server.assert_refused(&login("client", "sslmode=require"), &[], "refused the connection");
        for query in
            ["sslcert=client.pem&sslkey=client.key", "ssl_cert=client.pem&ssl_key=client.key"]
        {
            server.assert_session(&login("client", query), &[], "encrypted");
        }
    }
}

#[tokio::test]
#[ignore = "needs server"]
async fn a_parameter_that_cannot_be_honoured_is_refused_by_name() {
    for engine in Engine::servers() {
        for (query, advice) in [
            ("sslmode=s3cret", "`sslmode`: set it to disable, prefer, require"),
            ("useSSL=s3cret", "`useSSL`: set it to true or false"),
            ("tls=s3cret", "`tls`: set it to true or false"),
            ("ssl={s3cret:true}", "`ssl`: it is not valid JSON"),
            (r#"ssl={"pfx":"s3cret"}"#, "`ssl.pfx`: Putlog does not support"),
            ("sslmode=disable&ssl=true", "`ssl` asks for TLS, but the URL's parameter `sslmode`"),
            ("useSSL=false&requireSSL=true", "`requireSSL` asks for TLS, but"),
            ("sslmode=require&sslmode=disable", "remove one of them"),
            ("sslpassword=s3cret", "`sslpassword`: remove it, and give"),
            ("sslkey=s3cret", "`sslkey`: a client's certificate needs both"),
            ("sslcrl=s3cret", "`sslcrl`: Putlog does not support"),
            ("ssl_min_protocol_version=TLSv1.3", "`ssl_min_protocol_version`"),
            ("trustCertificateKeyStoreUrl=s3cret", "`trustCertificateKeyStoreUrl`"),
            ("gssencmode=require", "`gssencmode`: Putlog cannot enforce it"),
            ("charset=utf8?ssl=true", "`charset`: a TLS parameter follows"),
        ] {
            let url = format!("{}?{query}", engine.server_url());
            let error = Database::connect(&url).await.unwrap_err().to_string();
            assert!(error.contains(advice) && !error.contains("s3cret"), "{query}: {error}");
        }
    }
}
