//! Loads certificates and keys, as PEM.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use rustls::RootCertStore;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};

use super::Parameter;
use crate::Error;

/// The authorities that the operating system trusts, or those in `SSL_CERT_FILE` and `SSL_CERT_DIR`.
pub fn of_system() -> Vec<u8> {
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

pub fn read_certificates(parameter: &Parameter) -> Result<Vec<u8>, Error> {
    let pem = read(parameter)?;
    match CertificateDer::from_pem_slice(&pem) {
        Ok(_) => Ok(pem),
        Err(_) => Err(parameter.refuse("it holds no certificate; give a file in PEM format")),
    }
}

pub fn read_key(parameter: &Parameter) -> Result<Vec<u8>, Error> {
    let pem = read(parameter)?;
    match PrivateKeyDer::from_pem_slice(&pem) {
        Ok(_) => Ok(pem),
        Err(_) => Err(parameter.refuse("it holds no key; give an unencrypted file in PEM format")),
    }
}

/// The value is a file's path, or the PEM text itself.
fn read(parameter: &Parameter) -> Result<Vec<u8>, Error> {
    if parameter.value.trim_start().starts_with("-----BEGIN") {
        return Ok(parameter.value.clone().into_bytes());
    }
    std::fs::read(&parameter.value).map_err(|error| {
        parameter.refuse(&format!(
            "the certificate or key that it names cannot be read ({error}); check the path"
        ))
    })
}
