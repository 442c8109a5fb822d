//! Works out what one TLS parameter of a URL means, in the spelling of any common client.

use super::tls_mode::TlsMode;
use super::url::{UrlParameter, normalize};
use crate::Error;

use TlsMode::{Allowed, Disabled, Preferred, Required, VerifyCa, VerifyFull};

const MODE_NAMES: &str = "disable, prefer, require, verify-ca or verify-full";

/// An unknown parameter with one of these in its name may ask for protection, so it is refused.
const TLS_WORDS: [&str; 6] = ["ssl", "tls", "cert", "encrypt", "keystore", "truststore"];

/// What one parameter asks for.
#[derive(Clone, Copy, PartialEq)]
pub enum TlsDirective {
    /// Use this mode, or a stricter one if another parameter asks for that.
    Mode(TlsMode),
    /// Use TLS, in this mode unless another parameter says how much to verify.
    TurnOn(TlsMode),
    /// Do not verify the server's certificate.
    SkipVerification,
    /// Like [`TlsDirective::SkipVerification`], and use TLS unless another parameter gives a mode.
    AcceptAnyCertificate,
    /// Do not verify the host name in the server's certificate.
    SkipHostName,
    /// Prove that the server is the real one. sqlx can do that only by verifying its certificate.
    ChannelBinding,
    /// The value gives the certificate of the authority to verify the server against.
    CaCertificate,
    /// The value gives the client's own certificate.
    ClientCertificate,
    /// The value gives the client's private key.
    ClientKey,
    /// Putlog cannot do what is asked. This holds the advice for the error message.
    Unsupported(&'static str),
    /// It asks for what Putlog does anyway.
    NoEffect,
}

/// Returns what a parameter asks for, or `None` if it is not about TLS. The URL's `scheme` shows
/// which client it was written for.
pub fn parse(parameter: &UrlParameter, scheme: &str) -> Result<Option<TlsDirective>, Error> {
    use TlsDirective::{Mode, NoEffect, SkipHostName, SkipVerification, TurnOn};

    let value = normalize(&parameter.value);
    // Picks one of two directives for a parameter whose value is true or false.
    let by_boolean = |if_true, if_false| match parse_boolean(&value) {
        Some(flag) => Ok(if flag { if_true } else { if_false }),
        None => Err(parameter.error("set it to true or false")),
    };
    let directive = match parameter.key.as_str() {
        "sslmode" => match parse_mode(&value) {
            Some(mode) => Mode(mode),
            None => return Err(parameter.error(&format!("set it to {MODE_NAMES}"))),
        },
        "ssl" | "tls" => parse_tls_switch(parameter, &value)?,
        // MariaDB's Connector/J verifies the server, and MySQL's does not.
        "usessl" if scheme == "mariadb" => by_boolean(TurnOn(VerifyFull), Mode(Allowed))?,
        "usessl" => by_boolean(TurnOn(Required), Mode(Allowed))?,
        "requiressl" => by_boolean(Mode(Required), NoEffect)?,
        "ssldisabled" => by_boolean(Mode(Allowed), NoEffect)?,
        "verifyservercertificate" | "sslverifycert" => {
            by_boolean(Mode(VerifyCa), SkipVerification)?
        }
        "sslverify" | "sslverifyservercert" | "sslrejectunauthorized" => {
            by_boolean(Mode(VerifyFull), SkipVerification)?
        }
        "sslverifyidentity" | "sslcheckhostname" => by_boolean(Mode(VerifyFull), SkipHostName)?,
        "trustservercertificate" => by_boolean(SkipVerification, NoEffect)?,
        "disablesslhostnameverification" => by_boolean(SkipHostName, NoEffect)?,
        "sslaccept" => match value.as_str() {
            "strict" => Mode(VerifyFull),
            "acceptinvalidcerts" => TlsDirective::AcceptAnyCertificate,
            _ => return Err(parameter.error("set it to strict or accept_invalid_certs")),
        },
        "channelbinding" => match value.as_str() {
            "require" => TlsDirective::ChannelBinding,
            "prefer" | "disable" => NoEffect,
            _ => return Err(parameter.error("set it to require, prefer or disable")),
        },
        key => return Ok(parse_other_parameter(key, &parameter.value)),
    };
    Ok(Some(directive))
}

/// Parses `ssl` or `tls`, which take a boolean or a mode. An empty value means true, as it does to
/// PostgreSQL's JDBC driver.
fn parse_tls_switch(parameter: &UrlParameter, value: &str) -> Result<TlsDirective, Error> {
    if value.is_empty() || parse_boolean(value) == Some(true) {
        return Ok(TlsDirective::TurnOn(VerifyFull));
    }
    let mode = if parse_boolean(value) == Some(false) { Some(Allowed) } else { parse_mode(value) };
    mode.map(TlsDirective::Mode).ok_or_else(|| {
        parameter.error(
            "set it to true or false, or replace it with sslmode=verify-full and sslrootcert=FILE",
        )
    })
}

/// Parses a parameter that names a certificate or tunes the protocol. Returns `None` if it is not
/// about TLS.
fn parse_other_parameter(key: &str, written_value: &str) -> Option<TlsDirective> {
    use TlsDirective::{Mode, NoEffect, SkipVerification, Unsupported};

    let value = normalize(written_value);
    let is_about_tls = TLS_WORDS.iter().any(|word| key.contains(word));
    Some(match (key, value.as_str()) {
        _ if is_about_tls && written_value.is_empty() => NoEffect,
        ("sslrootcert", _) if written_value == "system" => Mode(VerifyFull),
        ("sslrootcert" | "sslca" | "serversslcert", _) => TlsDirective::CaCertificate,
        ("sslcert", _) => TlsDirective::ClientCertificate,
        ("sslkey", _) => TlsDirective::ClientKey,
        ("sslfactory", "orgpostgresqlsslnonvalidatingfactory") => SkipVerification,
        ("sslfactory", "orgpostgresqlssldefaultjavasslfactory") => Mode(VerifyFull),
        ("sslfactory", "orgpostgresqlssllibpqfactory")
        | ("sslsni", "1")
        | ("sslcompression", "0")
        | ("sslcertmode", "allow")
        | ("sslnegotiation", "postgres")
        | ("gssencmode", "disable" | "prefer" | "allow") => NoEffect,
        // rustls speaks only TLS 1.2 and 1.3.
        ("sslminprotocolversion" | "sslminversion", "tlsv1" | "tlsv11" | "tlsv12") => NoEffect,
        ("enabledtlsprotocols" | "enabledsslprotocolsuites" | "tlsversions" | "tlsversion", _)
            if value.contains("tlsv12") =>
        {
            NoEffect
        }
        ("sslidentity" | "sslpassword", _) => Unsupported(
            "remove it, and give the client's certificate and unencrypted key as PEM files, \
             in sslcert and sslkey",
        ),
        ("gssencmode" | "requireauth" | "requirepeer", _) => Unsupported(
            "Putlog cannot enforce it; remove it, and verify the server with sslmode=verify-full",
        ),
        _ if is_about_tls => Unsupported(
            "Putlog does not support this TLS option; remove it, and use sslmode, with PEM files \
             in sslrootcert, sslcert and sslkey",
        ),
        _ => return None,
    })
}

/// Turns Node's `ssl={"rejectUnauthorized":true}` into `ssl=true` and
/// `ssl.rejectUnauthorized=true`.
pub fn expand_json(parameter: UrlParameter) -> Result<Vec<UrlParameter>, Error> {
    if parameter.key != "ssl" || !parameter.value.trim_start().starts_with('{') {
        return Ok(vec![parameter]);
    }
    let object: serde_json::Map<_, _> = serde_json::from_str(&parameter.value).map_err(|_| {
        parameter.error("it is not valid JSON; put the URL in single quotes, or write ssl=true")
    })?;
    let members = object.iter().map(|(name, value)| {
        let text = value.as_str().map_or_else(|| value.to_string(), String::from);
        UrlParameter::new(&format!("ssl.{name}"), &text)
    });
    Ok(members.chain([UrlParameter::new("ssl", "true")]).collect())
}

/// Whether a `?` or `;` in place of `&` has left a TLS parameter inside this one's value.
pub fn has_tls_parameter_in_value(parameter: &UrlParameter) -> bool {
    let pieces = parameter.value.split(['?', ';']).skip(1);
    let mut names = pieces.filter_map(|piece| Some(normalize(piece.split_once('=')?.0)));
    parameter.key != "password"
        && names.any(|name| TLS_WORDS.iter().any(|word| name.contains(word)))
}

fn parse_boolean(value: &str) -> Option<bool> {
    match value {
        "true" | "1" | "yes" | "on" => Some(true),
        "false" | "0" | "no" | "off" => Some(false),
        _ => None,
    }
}

fn parse_mode(value: &str) -> Option<TlsMode> {
    match value {
        "disable" | "disabled" | "none" => Some(Disabled),
        "allow" => Some(Allowed),
        "prefer" | "preferred" => Some(Preferred),
        "require" | "required" | "trust" | "noverify" | "skipverify" => Some(Required),
        "verifyca" => Some(VerifyCa),
        "verifyfull" | "verifyidentity" => Some(VerifyFull),
        _ => None,
    }
}
