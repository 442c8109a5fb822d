//! Explains why a connection failed, and what to do about it.

use rustls::CertificateError;

use crate::{Error, ErrorKind};

/// Ends each message about a server's certificate.
const SKIP_VERIFICATION_HINT: &str =
    "or encrypt without verifying, with sslmode=require as the only TLS parameter";

/// Turns sqlx's error into a message with a remedy. `server` describes the server, as in "MySQL at
/// localhost:3306".
pub fn explain(server: &str, error: sqlx::Error) -> Error {
    let explained = describe_failure(server, &error);
    // An error in the configuration comes from the URL, so it is not passed on for hosts to log.
    let is_about_url = matches!(error, sqlx::Error::Configuration(_));
    if is_about_url { explained } else { explained.caused_by(error) }
}

fn describe_failure(server: &str, error: &sqlx::Error) -> Error {
    if let Some(cause) = rustls_cause(error) {
        return explain_handshake(server, cause);
    }
    let message = match error {
        sqlx::Error::Database(refusal) => {
            let message = refusal.message();
            format!("{server} refused the connection ({message}): {}", remedy_for_refusal(message))
        }
        sqlx::Error::Tls(cause) => format!(
            "cannot use TLS with {server} ({cause}): the URL or the environment asks for it, so \
             turn it on in the server, or connect in plain text with sslmode=disable as the only \
             TLS parameter"
        ),
        sqlx::Error::Configuration(cause) => {
            format!("cannot connect to {server} ({cause}): check the URL's parameters")
        }
        sqlx::Error::Io(cause) => return cannot_reach(server, &cause.to_string()),
        cause => return cannot_reach(server, &cause.to_string()),
    };
    Error::new(ErrorKind::Database, message)
}

/// Returns the error for a server that gives no answer.
pub fn cannot_reach(server: &str, cause: &str) -> Error {
    let message =
        format!("cannot reach {server} ({cause}): check the host and port, and that it is running");
    Error::new(ErrorKind::Database, message)
}

fn remedy_for_refusal(message: &str) -> &'static str {
    if message.contains("certificate") {
        "check the client's certificate and key, in sslcert and sslkey"
    } else if message.contains("insecure transport") {
        "ask for TLS with sslmode=require"
    } else {
        "check the user, password and database name"
    }
}

/// Returns the rustls error behind a failed handshake, which sqlx may wrap in an I/O error.
fn rustls_cause(error: &sqlx::Error) -> Option<&rustls::Error> {
    match error {
        sqlx::Error::Io(cause) => cause.get_ref()?.downcast_ref(),
        sqlx::Error::Tls(cause) => cause.downcast_ref(),
        _ => None,
    }
}

fn explain_handshake(server: &str, cause: &rustls::Error) -> Error {
    let rustls::Error::InvalidCertificate(fault) = cause else {
        let message = format!(
            "the TLS handshake with {server} failed ({cause}): check that it offers TLS 1.2 or \
             later, and that it accepts the client's certificate in sslcert and sslkey"
        );
        return Error::new(ErrorKind::Database, message);
    };
    let explanation = match fault {
        CertificateError::UnknownIssuer | CertificateError::BadSignature => {
            "is not from a trusted authority: name the authority's PEM file with sslrootcert=FILE"
                .into()
        }
        CertificateError::NotValidForName | CertificateError::NotValidForNameContext { .. } => {
            format!(
                "is for another name ({fault}): connect by one of its subject alternative names"
            )
        }
        CertificateError::Expired | CertificateError::ExpiredContext { .. } => {
            "has expired: renew it".into()
        }
        _ => format!(
            "is not valid ({fault}): give the server a current X.509 v3 certificate that is not \
             itself an authority's"
        ),
    };
    Error::new(
        ErrorKind::Database,
        format!("the certificate of {server} {explanation}, {SKIP_VERIFICATION_HINT}"),
    )
}
