//! Turns a MySQL or MariaDB URL into sqlx's options.

use percent_encoding::percent_decode_str;
use sqlx::ConnectOptions;
use sqlx::mysql::{MySqlConnectOptions, MySqlSslMode};
use url::Url;

use crate::Error;
use crate::db::server::{Parameter, ServerUrl, Target, Tls, TlsMode};

pub fn from_url(mut url: ServerUrl) -> Result<Target<MySqlConnectOptions>, Error> {
    // With no parameters, sqlx's character set is utf8mb4. It sends UTF-8 whatever it is told.
    let mut options = from_address(&url.address)?;
    // This names the host for TLS, and asks for no protection.
    for parameter in url.parameters.extract_if(.., |parameter| parameter.key == "tlssniservername")
    {
        options = options.tls_sni_servername(&parameter.value);
    }
    let tls = Tls::take_from(&mut url)?;
    let mut unused_parameters = Vec::new();
    for parameter in url.parameters {
        match apply(options.clone(), &parameter, &url.address)? {
            Some(changed) => options = changed,
            None => unused_parameters.push(parameter),
        }
    }
    let name = name(&options);
    if options.get_database().is_none() {
        return Err(Error::new(format!("the URL for {name} names no database: end it in /name")));
    }
    let options = with_tls(options, &tls);
    Ok(Target {
        name,
        tls_fallback: (tls.mode == TlsMode::Allowed)
            .then(|| options.clone().ssl_mode(MySqlSslMode::Preferred)),
        options,
        unused_parameters,
        replaces_channel_binding: tls.replaces_channel_binding,
    })
}

fn from_address(address: &Url) -> Result<MySqlConnectOptions, Error> {
    let options = MySqlConnectOptions::from_url(address).map_err(|_| ServerUrl::invalid())?;
    let host = percent_decode_str(address.host_str().unwrap_or_default()).decode_utf8_lossy();
    if host.starts_with('/') {
        // MySQL offers TLS on a socket too, and a path is not a valid name for that.
        return Ok(options.host("localhost").socket(host.as_ref()));
    }
    Ok(options)
}

/// Returns `None` for a parameter that is not used. What the address gives is not overridden.
fn apply(
    options: MySqlConnectOptions,
    parameter: &Parameter,
    address: &Url,
) -> Result<Option<MySqlConnectOptions>, Error> {
    let value = parameter.value.as_str();
    let not_a_number = |_| parameter.refuse("set it to a whole number");
    let is_local = matches!(address.host_str(), None | Some("" | "localhost"));
    Ok(Some(match parameter.key.as_str() {
        "user" | "username" if address.username().is_empty() => options.username(value),
        // sqlx would send the hash of an empty password, which is not the same as none.
        "password" if value.is_empty() => options,
        "password" if address.password().is_none() => options.password(value),
        "database" | "dbname" if options.get_database().is_none() => options.database(value),
        "port" if address.port().is_none() => options.port(value.parse().map_err(not_a_number)?),
        "host" if is_local && value.starts_with('/') => options.socket(value),
        "host" if address.host_str().is_none_or(str::is_empty) => options.host(value),
        // Prisma allows brackets around the path.
        "socket" | "unixsocket" | "socketpath" | "localsocket" => {
            options.socket(value.trim_matches(['(', ')']))
        }
        "collation" | "connectioncollation" if value.to_lowercase().starts_with("utf8mb4_") => {
            options.collation(value)
        }
        "statementcachecapacity" => {
            options.statement_cache_capacity(value.parse().map_err(not_a_number)?)
        }
        _ => return Ok(None),
    }))
}

fn with_tls(options: MySqlConnectOptions, tls: &Tls) -> MySqlConnectOptions {
    let mode = match tls.mode {
        TlsMode::Disabled | TlsMode::Allowed => MySqlSslMode::Disabled,
        TlsMode::Preferred => MySqlSslMode::Preferred,
        TlsMode::Required => MySqlSslMode::Required,
        TlsMode::VerifyCa => MySqlSslMode::VerifyCa,
        TlsMode::VerifyFull => MySqlSslMode::VerifyIdentity,
    };
    let options = options.ssl_mode(mode).ssl_ca_from_pem(tls.authorities.clone());
    match &tls.client {
        Some(client) => options
            .ssl_client_cert_from_pem(&client.certificate)
            .ssl_client_key_from_pem(&client.key),
        None => options,
    }
}

fn name(options: &MySqlConnectOptions) -> String {
    match options.get_socket() {
        Some(socket) => format!("MySQL at {}", socket.display()),
        None => format!("MySQL at {}:{}", options.get_host(), options.get_port()),
    }
}
