//! How much protection a connection to a server must have.

/// The modes of libpq's `sslmode`, ordered from the weakest to the strictest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TlsMode {
    /// Plain text only.
    Disabled,
    /// Plain text, unless the server refuses that.
    Allowed,
    /// TLS if the server offers it, with any certificate.
    Preferred,
    /// TLS with any certificate.
    Required,
    /// TLS with a certificate from a trusted certificate authority (CA).
    VerifyCa,
    /// Like [`TlsMode::VerifyCa`], and the certificate must be for the server's host name.
    VerifyFull,
}
