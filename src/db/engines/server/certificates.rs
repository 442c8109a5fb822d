//! Loads certificates and keys in PEM format.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use rustls::RootCertStore;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};

use super::url::UrlParameter;
use crate::Error;

/// Returns the CA certificates that the operating system trusts, or those that `SSL_CERT_FILE` and
/// `SSL_CERT_DIR` name.
pub fn system_ca_certificates() -> Vec<u8> {
    let found = rustls_native_certs::load_native_certs();
    for error in found.errors {
        tracing::warn!("some of the system's certificates cannot be read: {error}");
    }
    let mut pem = String::new();
    for certificate in found.certs {
        // One certificate that rustls cannot parse would make sqlx refuse them all.
        if RootCertStore::empty().add(certificate.clone()).is_ok() {
            let body = STANDARD.encode(certificate);
            pem += &format!("-----BEGIN CERTIFICATE-----\n{body}\n-----END CERTIFICATE-----\n");
        }
    }
    pem.into_bytes()
}

/// Reads the PEM that a parameter gives, and checks that it holds a certificate.
pub fn read_certificates(parameter: &UrlParameter) -> Result<Vec<u8>, Error> {
    let pem = read_pem(parameter)?;
    match CertificateDer::from_pem_slice(&pem) {
        Ok(_) => Ok(pem),
        Err(_) => Err(parameter.error("it holds no certificate; give a file in PEM format")),
    }
}

/// Reads the PEM that a parameter gives, and checks that it holds a private key.
pub fn read_key(parameter: &UrlParameter) -> Result<Vec<u8>, Error> {
    let pem = read_pem(parameter)?;
    match PrivateKeyDer::from_pem_slice(&pem) {
        Ok(_) => Ok(pem),
        Err(_) => Err(parameter.error("it holds no key; give an unencrypted file in PEM format")),
    }
}

/// Reads a parameter whose value is either a file's path or the PEM text itself.
fn read_pem(parameter: &UrlParameter) -> Result<Vec<u8>, Error> {
    if parameter.value.trim_start().starts_with("-----BEGIN") {
        return Ok(parameter.value.clone().into_bytes());
    }
    std::fs::read(&parameter.value).map_err(|error| {
        parameter.error(&format!(
            "the certificate or key that it names cannot be read ({error}); check the path"
        ))
    })
}
