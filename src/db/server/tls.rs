//! Combines a URL's TLS parameters into one mode and its certificates.

use super::tls_parameters::{self, Request};
use super::{Parameter, ServerUrl, certificates};
use crate::Error;

/// From the weakest to the strictest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TlsMode {
    Disabled,
    /// Plain text, unless the server refuses that.
    Allowed,
    /// TLS if the server offers it, with any certificate.
    Preferred,
    /// TLS with any certificate.
    Required,
    /// TLS with a certificate from a trusted authority.
    VerifyCa,
    /// As [`TlsMode::VerifyCa`], and the certificate must be for the host's name.
    VerifyFull,
}

/// How to protect a connection. The certificates and the key are in PEM.
pub struct Tls {
    pub mode: TlsMode,
    /// Trusted as well as the public authorities that sqlx bundles.
    pub authorities: Vec<u8>,
    pub client: Option<ClientIdentity>,
    /// The mode is [`TlsMode::VerifyFull`] in place of channel binding.
    pub replaces_channel_binding: bool,
}

pub struct ClientIdentity {
    pub certificate: Vec<u8>,
    pub key: Vec<u8>,
}

/// A parameter, and what it asks for.
struct Setting {
    parameter: Parameter,
    request: Request,
}

struct Settings(Vec<Setting>);

impl Tls {
    /// Takes the TLS parameters out of `url`, and leaves the others.
    pub fn take_from(url: &mut ServerUrl) -> Result<Self, Error> {
        let mut settings = Settings::take_from(url)?;
        settings.read_lone_certificate_as_authority();
        settings.check_for_contradiction()?;
        let mode = settings.mode(&url.scheme);
        settings.check_supported(mode)?;
        Ok(Self {
            mode,
            authorities: settings.authorities(mode)?,
            client: settings.client_identity(mode)?,
            replaces_channel_binding: settings.has(Request::ChannelBinding),
        })
    }
}

impl Setting {
    /// The mode that it names, or stands for.
    fn mode(&self) -> Option<TlsMode> {
        match self.request {
            Request::Mode(mode) | Request::TurnOn(mode) => Some(mode),
            Request::ChannelBinding => Some(TlsMode::VerifyFull),
            _ => None,
        }
    }
}

impl Settings {
    fn take_from(url: &mut ServerUrl) -> Result<Self, Error> {
        let mut settings = Vec::new();
        for written in std::mem::take(&mut url.parameters) {
            if tls_parameters::hides_tls_parameter(&written) {
                return Err(
                    written.refuse("a TLS parameter follows in its value; put & before that")
                );
            }
            for parameter in tls_parameters::expand_json(written)? {
                match tls_parameters::read(&parameter, &url.scheme)? {
                    Some(request) => settings.push(Setting { parameter, request }),
                    None => url.parameters.push(parameter),
                }
            }
        }
        Ok(Self(settings))
    }

    /// In Prisma's URLs, `sslcert` is the server's authority. A client's certificate has a key.
    fn read_lone_certificate_as_authority(&mut self) {
        if self.has(Request::ClientKey) || self.is_in_url(Request::Authority) {
            return;
        }
        for setting in &mut self.0 {
            if setting.request == Request::ClientCertificate
                && !setting.parameter.is_from_environment
            {
                setting.request = Request::Authority;
            }
        }
    }

    fn check_for_contradiction(&self) -> Result<(), Error> {
        let find = |is_match: fn(TlsMode) -> bool| {
            self.0.iter().find(|setting| setting.mode().is_some_and(is_match))
        };
        let off = find(|mode| mode <= TlsMode::Allowed);
        let on = find(|mode| mode >= TlsMode::Required);
        let (Some(off), Some(on)) = (off, on) else {
            return Ok(());
        };
        Err(Error::new(format!(
            "{} asks for TLS, but {} turns it off: remove one of them",
            on.parameter.describe(),
            off.parameter.describe()
        )))
    }

    fn mode(&self, scheme: &str) -> TlsMode {
        let Some(mode) = self.0.iter().filter_map(|setting| self.effective_mode(setting)).max()
        else {
            return self.implied_mode(scheme);
        };
        // As in libpq, an authority is there to be checked.
        let verifies = self.has(Request::Authority) && !self.skips_verification();
        if mode == TlsMode::Required && verifies { TlsMode::VerifyCa } else { mode }
    }

    /// The mode of a switch such as `ssl=true` gives way to more specific parameters.
    fn effective_mode(&self, setting: &Setting) -> Option<TlsMode> {
        let Request::TurnOn(usual) = setting.request else {
            return setting.mode();
        };
        let has_explicit_mode = self.0.iter().any(|other| {
            other.parameter.key == "sslmode"
                && !other.parameter.is_from_environment
                && other.mode() >= Some(TlsMode::Required)
        });
        if has_explicit_mode || self.skips_verification() {
            Some(TlsMode::Required)
        } else if self.has(Request::SkipName) {
            Some(usual.min(TlsMode::VerifyCa))
        } else {
            Some(usual)
        }
    }

    /// With no mode given, a URL that names a certificate still asks for TLS.
    fn implied_mode(&self, scheme: &str) -> TlsMode {
        if self.is_in_url(Request::Authority) && !self.skips_verification() {
            // PyMySQL checks the name too, where MySQL's own client checks only the authority.
            let checks_name = scheme.ends_with("+pymysql") && !self.has(Request::SkipName);
            return if checks_name { TlsMode::VerifyFull } else { TlsMode::VerifyCa };
        }
        let implies_tls =
            [Request::Authority, Request::ClientCertificate, Request::AcceptAnyCertificate];
        // `ssl[rejectUnauthorized]=false` is one member of Node's `ssl` object, which turns TLS on.
        let has_node_option =
            self.0.iter().any(|setting| setting.parameter.key == "sslrejectunauthorized");
        if has_node_option || implies_tls.into_iter().any(|request| self.is_in_url(request)) {
            TlsMode::Required
        } else {
            TlsMode::Preferred
        }
    }

    /// An option is no obstacle if TLS is off, or if only the environment has it and TLS is optional.
    fn check_supported(&self, mode: TlsMode) -> Result<(), Error> {
        for Setting { parameter, request } in &self.0 {
            let Request::Unsupported(remedy) = request else {
                continue;
            };
            let is_about_tls = parameter.key.contains("ssl") || parameter.key.contains("tls");
            let is_optional = parameter.is_from_environment && mode == TlsMode::Preferred;
            if !is_about_tls || (mode >= TlsMode::Preferred && !is_optional) {
                return Err(parameter.refuse(remedy));
            }
        }
        Ok(())
    }

    fn authorities(&self, mode: TlsMode) -> Result<Vec<u8>, Error> {
        if mode < TlsMode::VerifyCa {
            return Ok(Vec::new());
        }
        match self.find(Request::Authority) {
            Some(parameter) => certificates::read_certificates(parameter),
            None => Ok(certificates::of_system()),
        }
    }

    fn client_identity(&self, mode: TlsMode) -> Result<Option<ClientIdentity>, Error> {
        if mode < TlsMode::Preferred {
            return Ok(None);
        }
        match (self.find(Request::ClientCertificate), self.find(Request::ClientKey)) {
            // sqlx reads libpq's variables by itself, and only once TLS is in use.
            (Some(certificate), Some(key))
                if !(certificate.is_from_environment && key.is_from_environment) =>
            {
                Ok(Some(ClientIdentity {
                    certificate: certificates::read_certificates(certificate)?,
                    key: certificates::read_key(key)?,
                }))
            }
            (Some(lone), None) | (None, Some(lone)) if !lone.is_from_environment => {
                Err(lone.refuse("a client's certificate needs both sslcert and sslkey"))
            }
            _ => Ok(None),
        }
    }

    fn skips_verification(&self) -> bool {
        self.has(Request::SkipVerification) || self.has(Request::AcceptAnyCertificate)
    }

    fn has(&self, request: Request) -> bool {
        self.find(request).is_some()
    }

    fn is_in_url(&self, request: Request) -> bool {
        self.find(request).is_some_and(|parameter| !parameter.is_from_environment)
    }

    /// The last one wins, as in libpq. The environment's come before the URL's.
    fn find(&self, request: Request) -> Option<&Parameter> {
        let setting = self.0.iter().rfind(|setting| setting.request == request)?;
        Some(&setting.parameter)
    }
}
