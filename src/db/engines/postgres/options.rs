//! Turns a PostgreSQL URL into sqlx's options. It also honours the environment variables of libpq,
//! PostgreSQL's own client library.

use std::env;

use sqlx::ConnectOptions;
use sqlx::postgres::{PgConnectOptions, PgSslMode};

use crate::Error;
use crate::db::engines::server::{ServerTarget, ServerUrl, TlsConfig, TlsMode, UrlParameter};

/// libpq's variables that protect a connection. The URL parameter that overrides each one has the
/// same name in lower case, without the `PG`.
const SECURITY_VARIABLES: [&str; 15] = [
    "PGSSLMODE",
    "PGREQUIRESSL",
    "PGCHANNELBINDING",
    "PGSSLROOTCERT",
    "PGSSLCERT",
    "PGSSLKEY",
    "PGSSLCERTMODE",
    "PGSSLCRL",
    "PGSSLCRLDIR",
    "PGSSLNEGOTIATION",
    "PGSSLMINPROTOCOLVERSION",
    "PGGSSENCMODE",
    "PGREQUIREAUTH",
    "PGREQUIREPEER",
    "PGSERVICE",
];

/// Works out where and how to connect.
pub fn parse_url(mut url: ServerUrl) -> Result<ServerTarget<PgConnectOptions>, Error> {
    let defaults = defaults_from_environment(&url.parameters);
    url.parameters.splice(0..0, defaults);
    let tls = TlsConfig::take_from(&mut url)?;

    // sqlx would log the value of a parameter that it does not know, so it is given only the ones
    // that it knows.
    let mut address = url.address;
    let mut unused_parameters = Vec::new();
    for parameter in url.parameters {
        if parameter.key == "service" && !parameter.is_from_environment {
            return Err(parameter.error(
                "Putlog does not read service files; put that service's settings in the URL",
            ));
        }
        if let Some(name) = name_in_sqlx(&parameter) {
            address.query_pairs_mut().append_pair(name, &parameter.value);
        } else {
            unused_parameters.push(parameter);
        }
    }
    let options = PgConnectOptions::from_url(&address).map_err(|_| ServerUrl::malformed_error())?;
    // PgBouncer refuses `extra_float_digits` as part of a login, so it is set after connecting.
    let options = with_tls(options.extra_float_digits(None), &tls);
    Ok(ServerTarget {
        description: describe_server(&options),
        tls_fallback: (tls.mode == TlsMode::Allowed)
            .then(|| options.clone().ssl_mode(PgSslMode::Prefer)),
        options,
        unused_parameters,
        replaces_channel_binding: tls.replaces_channel_binding,
    })
}

/// Returns the parameters that the environment supplies and the URL does not.
fn defaults_from_environment(url_parameters: &[UrlParameter]) -> Vec<UrlParameter> {
    let is_in_url = |key: &str| url_parameters.iter().any(|parameter| parameter.key == key);
    let mut defaults = Vec::from_iter(default_root_certificate());
    for variable in SECURITY_VARIABLES {
        let value = env::var(variable).unwrap_or_default();
        if !value.is_empty() {
            let key = variable["PG".len()..].to_ascii_lowercase();
            defaults.retain(|earlier| earlier.key != key);
            defaults.push(environment_parameter(variable, &key, value));
        }
    }
    // `PGREQUIRESSL` is an old way to give a mode, so the URL's `sslmode` overrides it too.
    defaults.retain(|default| !(default.key == "requiressl" && is_in_url("sslmode")));
    defaults.retain(|default| !is_in_url(&default.key));
    defaults
}

/// Returns the file that libpq verifies the server against when no other is named, if it exists.
fn default_root_certificate() -> Option<UrlParameter> {
    let path = env::home_dir()?.join(".postgresql/root.crt");
    let name = "HOME, for ~/.postgresql/root.crt";
    path.is_file().then(|| environment_parameter(name, "sslrootcert", path.display().to_string()))
}

fn environment_parameter(name: &str, key: &str, value: String) -> UrlParameter {
    UrlParameter { name: name.into(), key: key.into(), value, is_from_environment: true }
}

/// Returns sqlx's name for a parameter, or `None` if sqlx does not know it.
fn name_in_sqlx(parameter: &UrlParameter) -> Option<&str> {
    match parameter.key.as_str() {
        key @ ("host" | "hostaddr" | "port" | "dbname" | "user" | "password" | "options") => {
            Some(key)
        }
        "socket" => Some("host"),
        "applicationname" => Some("application_name"),
        "statementcachecapacity" => Some("statement-cache-capacity"),
        _ if parameter.name.starts_with("options[") => Some(&parameter.name),
        _ => None,
    }
}

fn with_tls(options: PgConnectOptions, tls: &TlsConfig) -> PgConnectOptions {
    let mode = match tls.mode {
        TlsMode::Disabled | TlsMode::Allowed => PgSslMode::Disable,
        TlsMode::Preferred => PgSslMode::Prefer,
        TlsMode::Required => PgSslMode::Require,
        TlsMode::VerifyCa => PgSslMode::VerifyCa,
        TlsMode::VerifyFull => PgSslMode::VerifyFull,
    };
    let options = options.ssl_mode(mode).ssl_root_cert_from_pem(tls.ca_certificates.clone());
    match &tls.client {
        Some(client) => options
            .ssl_client_cert_from_pem(&client.certificate)
            .ssl_client_key_from_pem(&client.key),
        None => options,
    }
}

fn describe_server(options: &PgConnectOptions) -> String {
    let socket = options.get_socket().map(|folder| folder.display().to_string());
    let host = socket.as_deref().unwrap_or(options.get_host());
    format!("PostgreSQL at {host}:{}", options.get_port())
}
