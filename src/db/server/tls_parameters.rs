//! What each client's TLS parameters mean.

use super::url::normalize;
use super::{Parameter, TlsMode};
use crate::Error;

use TlsMode::{Allowed, Disabled, Preferred, Required, VerifyCa, VerifyFull};

const MODES: &str = "disable, prefer, require, verify-ca or verify-full";

/// An unknown parameter with one of these in its name may ask for protection, so it is refused.
const TLS_WORDS: [&str; 6] = ["ssl", "tls", "cert", "encrypt", "keystore", "truststore"];

/// What one parameter asks for.
#[derive(Clone, Copy, PartialEq)]
pub enum Request {
    /// This mode, or a stricter one if another parameter asks for that.
    Mode(TlsMode),
    /// TLS, in this mode unless another parameter says how much to verify.
    TurnOn(TlsMode),
    /// Not to verify the certificate.
    SkipVerification,
    /// As [`Request::SkipVerification`], and TLS unless another parameter gives a mode.
    AcceptAnyCertificate,
    /// Not to verify the name in the certificate.
    SkipName,
    /// Proof that the server is the real one, which sqlx can give only by its certificate.
    ChannelBinding,
    /// The value is the CA's certificate.
    Authority,
    ClientCertificate,
    ClientKey,
    /// Something that Putlog cannot do. It has the remedy.
    Unsupported(&'static str),
    /// What Putlog does anyway.
    Nothing,
}

/// Returns `None` for a parameter that is not about TLS.
pub fn read(parameter: &Parameter, scheme: &str) -> Result<Option<Request>, Error> {
    use Request::{Mode, Nothing, SkipName, SkipVerification, TurnOn};

    let value = normalize(&parameter.value);
    let either = |if_true, if_false| match as_boolean(&value) {
        Some(flag) => Ok(if flag { if_true } else { if_false }),
        None => Err(parameter.refuse("set it to true or false")),
    };
    let request = match parameter.key.as_str() {
        "sslmode" => match as_mode(&value) {
            Some(mode) => Mode(mode),
            None => return Err(parameter.refuse(&format!("set it to {MODES}"))),
        },
        "ssl" | "tls" => read_switch(parameter, &value)?,
        // MariaDB's Connector/J verifies the server, and MySQL's does not.
        "usessl" if scheme == "mariadb" => either(TurnOn(VerifyFull), Mode(Allowed))?,
        "usessl" => either(TurnOn(Required), Mode(Allowed))?,
        "requiressl" => either(Mode(Required), Nothing)?,
        "ssldisabled" => either(Mode(Allowed), Nothing)?,
        "verifyservercertificate" | "sslverifycert" => either(Mode(VerifyCa), SkipVerification)?,
        "sslverify" | "sslverifyservercert" | "sslrejectunauthorized" => {
            either(Mode(VerifyFull), SkipVerification)?
        }
        "sslverifyidentity" | "sslcheckhostname" => either(Mode(VerifyFull), SkipName)?,
        "trustservercertificate" => either(SkipVerification, Nothing)?,
        "disablesslhostnameverification" => either(SkipName, Nothing)?,
        "sslaccept" => match value.as_str() {
            "strict" => Mode(VerifyFull),
            "acceptinvalidcerts" => Request::AcceptAnyCertificate,
            _ => return Err(parameter.refuse("set it to strict or accept_invalid_certs")),
        },
        "channelbinding" => match value.as_str() {
            "require" => Request::ChannelBinding,
            "prefer" | "disable" => Nothing,
            _ => return Err(parameter.refuse("set it to require, prefer or disable")),
        },
        key => return Ok(read_detail(key, &parameter.value)),
    };
    Ok(Some(request))
}

/// `ssl` and `tls` take a boolean or a mode. With no value, pgJDBC reads `ssl` as true.
fn read_switch(parameter: &Parameter, value: &str) -> Result<Request, Error> {
    if value.is_empty() || as_boolean(value) == Some(true) {
        return Ok(Request::TurnOn(VerifyFull));
    }
    let mode = if as_boolean(value) == Some(false) { Some(Allowed) } else { as_mode(value) };
    mode.map(Request::Mode).ok_or_else(|| {
        parameter.refuse(
            "set it to true or false, or replace it with sslmode=verify-full and sslrootcert=FILE",
        )
    })
}

/// Reads the parameters that name certificates or tune the protocol.
fn read_detail(key: &str, written_value: &str) -> Option<Request> {
    use Request::{Mode, Nothing, SkipVerification, Unsupported};

    let value = normalize(written_value);
    let is_about_tls = TLS_WORDS.iter().any(|word| key.contains(word));
    Some(match (key, value.as_str()) {
        _ if is_about_tls && written_value.is_empty() => Nothing,
        ("sslrootcert", _) if written_value == "system" => Mode(VerifyFull),
        ("sslrootcert" | "sslca" | "serversslcert", _) => Request::Authority,
        ("sslcert", _) => Request::ClientCertificate,
        ("sslkey", _) => Request::ClientKey,
        ("sslfactory", "orgpostgresqlsslnonvalidatingfactory") => SkipVerification,
        ("sslfactory", "orgpostgresqlssldefaultjavasslfactory") => Mode(VerifyFull),
        ("sslfactory", "orgpostgresqlssllibpqfactory")
        | ("sslsni", "1")
        | ("sslcompression", "0")
        | ("sslcertmode", "allow")
        | ("sslnegotiation", "postgres")
        | ("gssencmode", "disable" | "prefer" | "allow") => Nothing,
        // rustls speaks only TLS 1.2 and 1.3.
        ("sslminprotocolversion" | "sslminversion", "tlsv1" | "tlsv11" | "tlsv12") => Nothing,
        ("enabledtlsprotocols" | "enabledsslprotocolsuites" | "tlsversions" | "tlsversion", _)
            if value.contains("tlsv12") =>
        {
            Nothing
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

/// Turns Node's `ssl={"rejectUnauthorized":true}` into `ssl=true` and `ssl.rejectUnauthorized=true`.
pub fn expand_json(parameter: Parameter) -> Result<Vec<Parameter>, Error> {
    if parameter.key != "ssl" || !parameter.value.trim_start().starts_with('{') {
        return Ok(vec![parameter]);
    }
    let object: serde_json::Map<_, _> = serde_json::from_str(&parameter.value).map_err(|_| {
        parameter.refuse("it is not valid JSON; put the URL in single quotes, or write ssl=true")
    })?;
    let members = object.iter().map(|(name, value)| {
        let text = value.as_str().map_or_else(|| value.to_string(), String::from);
        Parameter::new(&format!("ssl.{name}"), &text)
    });
    Ok(members.chain([Parameter::new("ssl", "true")]).collect())
}

/// Whether a wrong separator has left a TLS parameter inside this one's value.
pub fn hides_tls_parameter(parameter: &Parameter) -> bool {
    let pieces = parameter.value.split(['?', ';']).skip(1);
    let mut names = pieces.filter_map(|piece| Some(normalize(piece.split_once('=')?.0)));
    parameter.key != "password"
        && names.any(|name| TLS_WORDS.iter().any(|word| name.contains(word)))
}

fn as_boolean(value: &str) -> Option<bool> {
    match value {
        "true" | "1" | "yes" | "on" => Some(true),
        "false" | "0" | "no" | "off" => Some(false),
        _ => None,
    }
}

fn as_mode(value: &str) -> Option<TlsMode> {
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
