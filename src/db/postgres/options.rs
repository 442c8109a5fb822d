//! Turns a PostgreSQL URL and libpq's environment variables into sqlx's options.

use std::env;

use sqlx::ConnectOptions;
use sqlx::postgres::{PgConnectOptions, PgSslMode};

use crate::Error;
use crate::db::server::{Parameter, ServerUrl, Target, Tls, TlsMode};

/// libpq's variables that protect a connection, each with the key of the parameter that overrides it.
const VARIABLES: [(&str, &str); 15] = [
    ("PGSSLMODE", "sslmode"),
    ("PGREQUIRESSL", "requiressl"),
    ("PGCHANNELBINDING", "channelbinding"),
    ("PGSSLROOTCERT", "sslrootcert"),
    ("PGSSLCERT", "sslcert"),
    ("PGSSLKEY", "sslkey"),
    ("PGSSLCERTMODE", "sslcertmode"),
    ("PGSSLCRL", "sslcrl"),
    ("PGSSLCRLDIR", "sslcrldir"),
    ("PGSSLNEGOTIATION", "sslnegotiation"),
    ("PGSSLMINPROTOCOLVERSION", "sslminprotocolversion"),
    ("PGGSSENCMODE", "gssencmode"),
    ("PGREQUIREAUTH", "requireauth"),
    ("PGREQUIREPEER", "requirepeer"),
    ("PGSERVICE", "service"),
];

pub fn from_url(mut url: ServerUrl) -> Result<Target<PgConnectOptions>, Error> {
    let defaults = defaults_from_environment(&url.parameters);
    url.parameters.splice(0..0, defaults);
    let tls = Tls::take_from(&mut url)?;

    // sqlx would log the value of a parameter that it does not know, so it gets only those it does.
    let mut address = url.address;
    let mut unused_parameters = Vec::new();
    for parameter in url.parameters {
        if parameter.key == "service" && !parameter.is_from_environment {
            return Err(parameter.refuse(
                "Putlog does not read service files; put that service's settings in the URL",
            ));
        }
        match name_in_sqlx(&parameter) {
            Some(name) => drop(address.query_pairs_mut().append_pair(name, &parameter.value)),
            None => unused_parameters.push(parameter),
        }
    }
    let options = PgConnectOptions::from_url(&address).map_err(|_| ServerUrl::invalid())?;
    // PgBouncer refuses this setting as part of a login.
    let options = with_tls(options.extra_float_digits(None), &tls);
    Ok(Target {
        name: name(&options),
        tls_fallback: (tls.mode == TlsMode::Allowed)
            .then(|| options.clone().ssl_mode(PgSslMode::Prefer)),
        options,
        unused_parameters,
        replaces_channel_binding: tls.replaces_channel_binding,
    })
}

/// The parameters that the environment supplies where the URL does not.
fn defaults_from_environment(given: &[Parameter]) -> Vec<Parameter> {
    let is_given = |key: &str| given.iter().any(|parameter| parameter.key == key);
    let mut defaults = Vec::from_iter(default_authority());
    for (variable, key) in VARIABLES {
        let value = env::var(variable).unwrap_or_default();
        if !value.is_empty() {
            defaults.retain(|earlier| earlier.key != key);
            defaults.push(environment_parameter(variable, key, value));
        }
    }
    // `PGREQUIRESSL` is an old way to give a mode.
    defaults.retain(|default| !(default.key == "requiressl" && is_given("sslmode")));
    defaults.retain(|default| !is_given(&default.key));
    defaults
}

/// libpq verifies the server against this file, if it exists and no other is named.
fn default_authority() -> Option<Parameter> {
    let path = env::home_dir()?.join(".postgresql/root.crt");
    let name = "HOME, for ~/.postgresql/root.crt";
    path.is_file().then(|| environment_parameter(name, "sslrootcert", path.display().to_string()))
}

fn environment_parameter(name: &str, key: &str, value: String) -> Parameter {
    Parameter { name: name.into(), key: key.into(), value, is_from_environment: true }
}

fn name_in_sqlx(parameter: &Parameter) -> Option<&str> {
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

fn with_tls(options: PgConnectOptions, tls: &Tls) -> PgConnectOptions {
    let mode = match tls.mode {
        TlsMode::Disabled | TlsMode::Allowed => PgSslMode::Disable,
        TlsMode::Preferred => PgSslMode::Prefer,
        TlsMode::Required => PgSslMode::Require,
        TlsMode::VerifyCa => PgSslMode::VerifyCa,
        TlsMode::VerifyFull => PgSslMode::VerifyFull,
    };
    let options = options.ssl_mode(mode).ssl_root_cert_from_pem(tls.authorities.clone());
    match &tls.client {
        Some(client) => options
            .ssl_client_cert_from_pem(&client.certificate)
            .ssl_client_key_from_pem(&client.key),
        None => options,
    }
}

fn name(options: &PgConnectOptions) -> String {
    let socket = options.get_socket().map(|folder| folder.display().to_string());
    let host = socket.as_deref().unwrap_or(options.get_host());
    format!("PostgreSQL at {host}:{}", options.get_port())
}
