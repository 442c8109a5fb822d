//! Combines a URL's TLS parameters into one mode and its certificates.

use super::certificates;
use super::tls_mode::TlsMode;
use super::tls_parameters::{self, TlsDirective};
use super::url::{ServerUrl, UrlParameter};
use crate::{Error, ErrorKind};

/// How to protect a connection. The certificates and the key are in PEM.
pub struct TlsConfig {
    pub mode: TlsMode,
    /// Certificate authorities to trust, as well as the public ones that sqlx bundles.
    pub ca_certificates: Vec<u8>,
    pub client: Option<ClientIdentity>,
    /// Whether the URL asked for channel binding, which ties the login to the TLS session. sqlx
    /// cannot do that, so the connection uses [`TlsMode::VerifyFull`] instead.
    pub replaces_channel_binding: bool,
}

/// The certificate and private key with which the client proves who it is.
pub struct ClientIdentity {
    pub certificate: Vec<u8>,
    pub key: Vec<u8>,
}

/// A TLS parameter, and what it asks for.
struct TlsOption {
    parameter: UrlParameter,
    directive: TlsDirective,
}

/// All of the TLS parameters: first any from environment variables, and then the URL's.
struct TlsOptions(Vec<TlsOption>);

impl TlsConfig {
    /// Takes the TLS parameters out of `url`, and leaves the others.
    pub fn take_from(url: &mut ServerUrl) -> Result<Self, Error> {
        let mut options = TlsOptions::take_from(url)?;
        options.treat_keyless_certificate_as_ca();
        options.check_for_contradiction()?;
        let mode = options.mode(&url.scheme);
        options.check_supported(mode)?;
        Ok(Self {
            mode,
            ca_certificates: options.ca_certificates(mode)?,
            client: options.client_identity(mode)?,
            replaces_channel_binding: options.has(TlsDirective::ChannelBinding),
        })
    }
}

impl TlsOption {
    /// Returns the mode that this option names or stands for, if any.
    fn mode(&self) -> Option<TlsMode> {
        match self.directive {
            TlsDirective::Mode(mode) | TlsDirective::TurnOn(mode) => Some(mode),
            TlsDirective::ChannelBinding => Some(TlsMode::VerifyFull),
            TlsDirective::SkipVerification
            | TlsDirective::AcceptAnyCertificate
            | TlsDirective::SkipHostName
            | TlsDirective::CaCertificate
            | TlsDirective::ClientCertificate
            | TlsDirective::ClientKey
            | TlsDirective::Unsupported(_)
            | TlsDirective::NoEffect => None,
        }
    }
}

impl TlsOptions {
    fn take_from(url: &mut ServerUrl) -> Result<Self, Error> {
        let mut options = Vec::new();
        for original in std::mem::take(&mut url.parameters) {
            if tls_parameters::has_tls_parameter_in_value(&original) {
                return Err(
                    original.error("a TLS parameter follows in its value; put & before that")
                );
            }
            for parameter in tls_parameters::expand_json(original)? {
                match tls_parameters::parse(&parameter, &url.scheme)? {
                    Some(directive) => options.push(TlsOption { parameter, directive }),
                    None => url.parameters.push(parameter),
                }
            }
        }
        Ok(Self(options))
    }

    /// Treats an `sslcert` that has no `sslkey` as the CA's certificate, which is what it means in
    /// Prisma's URLs. A client's certificate always comes with a key.
    fn treat_keyless_certificate_as_ca(&mut self) {
        if self.has(TlsDirective::ClientKey) || self.is_in_url(TlsDirective::CaCertificate) {
            return;
        }
        for option in &mut self.0 {
            if option.directive == TlsDirective::ClientCertificate
                && !option.parameter.is_from_environment
            {
                option.directive = TlsDirective::CaCertificate;
            }
        }
    }

    /// Fails if one parameter requires TLS and another turns it off.
    fn check_for_contradiction(&self) -> Result<(), Error> {
        let find = |is_match: fn(TlsMode) -> bool| {
            self.0.iter().find(|option| option.mode().is_some_and(is_match))
        };
        let Some(off) = find(|mode| mode <= TlsMode::Allowed) else {
            return Ok(());
        };
        let Some(on) = find(|mode| mode >= TlsMode::Required) else {
            return Ok(());
        };
        let message = format!(
            "{} asks for TLS, but {} turns it off: remove one of them",
            on.parameter.describe(),
            off.parameter.describe()
        );
        Err(Error::new(ErrorKind::Settings, message))
    }

    /// Returns the strictest mode that any parameter asks for.
    fn mode(&self, scheme: &str) -> TlsMode {
        let Some(mode) = self.0.iter().filter_map(|option| self.effective_mode(option)).max()
        else {
            return self.implied_mode(scheme);
        };
        // As in libpq, giving a CA's certificate turns `require` into `verify-ca`.
        let verifies = self.has(TlsDirective::CaCertificate) && !self.skips_verification();
        if mode == TlsMode::Required && verifies { TlsMode::VerifyCa } else { mode }
    }

    /// Returns an option's mode in the light of the others. A switch such as `ssl=true` verifies
    /// less if a more specific parameter says so.
    fn effective_mode(&self, option: &TlsOption) -> Option<TlsMode> {
        let TlsDirective::TurnOn(default_mode) = option.directive else {
            return option.mode();
        };
        let has_explicit_mode = self.0.iter().any(|other| {
            other.parameter.key == "sslmode"
                && !other.parameter.is_from_environment
                && other.mode() >= Some(TlsMode::Required)
        });
        if has_explicit_mode || self.skips_verification() {
            Some(TlsMode::Required)
        } else if self.has(TlsDirective::SkipHostName) {
            Some(default_mode.min(TlsMode::VerifyCa))
        } else {
            Some(default_mode)
        }
    }

    /// Returns the mode for a URL that gives none. One that names a certificate still requires TLS.
    fn implied_mode(&self, scheme: &str) -> TlsMode {
        if self.is_in_url(TlsDirective::CaCertificate) && !self.skips_verification() {
            // PyMySQL checks the name too, where MySQL's own client checks only the authority.
            let checks_name = scheme.ends_with("+pymysql") && !self.has(TlsDirective::SkipHostName);
            return if checks_name { TlsMode::VerifyFull } else { TlsMode::VerifyCa };
        }
        let implies_tls = [
            TlsDirective::CaCertificate,
            TlsDirective::ClientCertificate,
            TlsDirective::AcceptAnyCertificate,
        ];
        // `ssl[rejectUnauthorized]=false` is one member of Node's `ssl` object, which turns TLS on.
        let has_node_option =
            self.0.iter().any(|option| option.parameter.key == "sslrejectunauthorized");
        if has_node_option || implies_tls.into_iter().any(|directive| self.is_in_url(directive)) {
            TlsMode::Required
        } else {
            TlsMode::Preferred
        }
    }

    /// Fails on an option that Putlog cannot honour. An unsupported TLS option is ignored if TLS is
    /// off, or if TLS is optional and the option comes from the environment. Any other, such as
    /// `gssencmode`, always fails.
    fn check_supported(&self, mode: TlsMode) -> Result<(), Error> {
        for TlsOption { parameter, directive } in &self.0 {
            let TlsDirective::Unsupported(remedy) = directive else {
                continue;
            };
            let is_about_tls = parameter.key.contains("ssl") || parameter.key.contains("tls");
            let is_optional = parameter.is_from_environment && mode == TlsMode::Preferred;
            if !is_about_tls || (mode >= TlsMode::Preferred && !is_optional) {
                return Err(parameter.error(remedy));
            }
        }
        Ok(())
    }

    /// Loads the certificates to verify the server against. A mode that does not verify needs none.
    fn ca_certificates(&self, mode: TlsMode) -> Result<Vec<u8>, Error> {
        if mode < TlsMode::VerifyCa {
            return Ok(Vec::new());
        }
        match self.find(TlsDirective::CaCertificate) {
            Some(parameter) => certificates::read_certificates(parameter),
            None => Ok(certificates::system_ca_certificates()),
        }
    }

    /// Loads the client's certificate and key. Returns `None` if Putlog has none to pass to sqlx.
    fn client_identity(&self, mode: TlsMode) -> Result<Option<ClientIdentity>, Error> {
        if mode < TlsMode::Preferred {
            return Ok(None);
        }
        match (self.find(TlsDirective::ClientCertificate), self.find(TlsDirective::ClientKey)) {
            // If both come from libpq's variables, sqlx loads them itself, and only if TLS is used.
            (Some(certificate), Some(key))
                if !(certificate.is_from_environment && key.is_from_environment) =>
            {
                Ok(Some(ClientIdentity {
                    certificate: certificates::read_certificates(certificate)?,
                    key: certificates::read_key(key)?,
                }))
            }
            (Some(unpaired), None) | (None, Some(unpaired)) if !unpaired.is_from_environment => {
                Err(unpaired.error("a client's certificate needs both sslcert and sslkey"))
            }
            _ => Ok(None),
        }
    }

    fn skips_verification(&self) -> bool {
        self.has(TlsDirective::SkipVerification) || self.has(TlsDirective::AcceptAnyCertificate)
    }

    fn has(&self, directive: TlsDirective) -> bool {
        self.find(directive).is_some()
    }

    fn is_in_url(&self, directive: TlsDirective) -> bool {
        self.find(directive).is_some_and(|parameter| !parameter.is_from_environment)
    }

    /// Returns the last parameter with this directive, as libpq does. So one in the URL overrides
    /// one from the environment.
    fn find(&self, directive: TlsDirective) -> Option<&UrlParameter> {
        let option = self.0.iter().rfind(|option| option.directive == directive)?;
        Some(&option.parameter)
    }
}
