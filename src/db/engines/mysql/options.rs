//! Turns a MySQL or MariaDB URL into sqlx's options.

use percent_encoding::percent_decode_str;
use sqlx::ConnectOptions;
use sqlx::mysql::{MySqlConnectOptions, MySqlSslMode};
use url::Url;

use crate::db::engines::server::{ServerTarget, ServerUrl, TlsConfig, TlsMode, UrlParameter};
use crate::{Error, ErrorKind};

/// Works out where and how to connect.
pub fn parse_url(mut url: ServerUrl) -> Result<ServerTarget<MySqlConnectOptions>, Error> {
    // sqlx gets only the address, so its character set stays utf8mb4. It sends UTF-8 regardless.
    let mut options = options_from_address(&url.address)?;
    // This parameter only names the host for the handshake, so it must not count as asking for TLS.
    for parameter in url.parameters.extract_if(.., |parameter| parameter.key == "tlssniservername")
    {
        options = options.tls_sni_servername(&parameter.value);
    }
    let tls = TlsConfig::take_from(&mut url)?;
    let mut unused_parameters = Vec::new();
    for parameter in url.parameters {
        match apply_parameter(options.clone(), &parameter, &url.address)? {
            Some(changed) => options = changed,
            None => unused_parameters.push(parameter),
        }
    }
    let description = describe_server(&options);
    if options.get_database().is_none() {
        let message = format!("the URL for {description} names no database: end it in /name");
        return Err(Error::new(ErrorKind::Settings, message));
    }
    let options = with_tls(options, &tls);
    Ok(ServerTarget {
        description,
        tls_fallback: (tls.mode == TlsMode::Allowed)
            .then(|| options.clone().ssl_mode(MySqlSslMode::Preferred)),
        options,
        unused_parameters,
        replaces_channel_binding: tls.replaces_channel_binding,
    })
}

fn options_from_address(address: &Url) -> Result<MySqlConnectOptions, Error> {
    let options =
        MySqlConnectOptions::from_url(address).map_err(|_| ServerUrl::malformed_error())?;
    let host = percent_decode_str(address.host_str().unwrap_or_default()).decode_utf8_lossy();
    if host.starts_with('/') {
        // MySQL offers TLS on a socket too, and a path is not a valid host name for the handshake.
        return Ok(options.host("localhost").socket(host.as_ref()));
    }
    Ok(options)
}

/// Returns the options with one parameter applied, or `None` if Putlog does not use it. A parameter
/// never overrides what the address gives.
fn apply_parameter(
    options: MySqlConnectOptions,
    parameter: &UrlParameter,
    address: &Url,
) -> Result<Option<MySqlConnectOptions>, Error> {
    let value = parameter.value.as_str();
    let not_a_number = |_| parameter.error("set it to a whole number");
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

fn with_tls(options: MySqlConnectOptions, tls: &TlsConfig) -> MySqlConnectOptions {
    let mode = match tls.mode {
        TlsMode::Disabled | TlsMode::Allowed => MySqlSslMode::Disabled,
        TlsMode::Preferred => MySqlSslMode::Preferred,
        TlsMode::Required => MySqlSslMode::Required,
        TlsMode::VerifyCa => MySqlSslMode::VerifyCa,
        TlsMode::VerifyFull => MySqlSslMode::VerifyIdentity,
    };
    let options = options.ssl_mode(mode).ssl_ca_from_pem(tls.ca_certificates.clone());
    match &tls.client {
        Some(client) => options
            .ssl_client_cert_from_pem(&client.certificate)
            .ssl_client_key_from_pem(&client.key),
        None => options,
    }
}

fn describe_server(options: &MySqlConnectOptions) -> String {
    match options.get_socket() {
        Some(socket) => format!("MySQL at {}", socket.display()),
        None => format!("MySQL at {}:{}", options.get_host(), options.get_port()),
    }
}
