//! Splits a server's URL into its address and its parameters.

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use url::Url;

use crate::Error;
use crate::db::scheme::Scheme;

/// Stands in for an empty host, which the URL parser does not accept after a user's name.
const NO_HOST: &str = "no-host.invalid";

pub struct ServerUrl {
    /// The scheme as it was given, in lower case. It tells which client the URL was written for.
    pub scheme: String,
    /// The user, password, host, port and database, with no query string.
    pub address: Url,
    pub parameters: Vec<Parameter>,
}

/// A parameter of a URL, or an environment variable that stands for one.
///
/// It has no `Debug`, because the value may be a password.
pub struct Parameter {
    /// As it was written.
    pub name: String,
    /// The name in lower case with no punctuation, so that `sslMode` and `ssl_mode` are the same.
    pub key: String,
    pub value: String,
    pub is_from_environment: bool,
}

impl ServerUrl {
    pub fn parse(scheme: &Scheme) -> Result<Self, Error> {
        let (address, query) = scheme.rest.split_once('?').unwrap_or((scheme.rest, ""));
        let mut address = parse_address(address).ok_or_else(Self::invalid)?;
        let pairs = form_urlencoded::parse(query.as_bytes());
        let mut parameters = Vec::from_iter(pairs.map(|(name, value)| {
            // A URL that was copied from an XML file has `&amp;` between its parameters.
            Parameter::new(name.strip_prefix("amp;").unwrap_or(&name), &value)
        }));
        // An unescaped `/`, `?` or `#` in a password makes the rest of it parse as another part.
        let first_name = query.split('=').next().unwrap_or_default();
        if scheme.rest.contains('#')
            || address.path().contains('@')
            || (address.username().is_empty() && first_name.contains('@'))
        {
            return Err(Self::invalid());
        }
        if address.host_str() == Some(NO_HOST) {
            parameters.splice(0..0, login_parameters(&address));
            address =
                Url::parse(&format!("db://{}", address.path())).map_err(|_| Self::invalid())?;
        }
        Ok(Self { scheme: scheme.name.clone().unwrap_or_default(), address, parameters })
    }

    /// The parser's own message is dropped, as it may quote a piece of the password.
    pub fn invalid() -> Error {
        Error::new(
            "the database URL is not valid: write it as scheme://user:password@host:port/name, \
             with one host, and with / ? # @ in a password percent-encoded",
        )
    }
}

impl Parameter {
    pub fn new(name: &str, value: &str) -> Self {
        Self {
            name: name.into(),
            key: normalize(name),
            value: value.into(),
            is_from_environment: false,
        }
    }

    /// The error for a parameter that Putlog cannot honour. It never holds the value.
    pub fn refuse(&self, reason: &str) -> Error {
        Error::new(format!("cannot use {}: {reason}", self.describe()))
    }

    /// Names the parameter in a message, unless its name looks like a stray piece of a password.
    pub fn describe(&self) -> String {
        let is_name_character = |c: char| c.is_ascii_alphanumeric() || "_-.[]".contains(c);
        if self.is_from_environment {
            format!("the environment variable {}", self.name)
        } else if self.name.chars().all(is_name_character) {
            format!("the URL's parameter `{}`", self.name)
        } else {
            "one of the URL's parameters".into()
        }
    }
}

/// Keeps only the letters and digits, in lower case.
pub fn normalize(text: &str) -> String {
    text.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_ascii_lowercase()
}

fn parse_address(address: &str) -> Option<Url> {
    let address = without_go_protocol(address);
    let Some(after_slashes) = address.strip_prefix("//") else {
        return Url::parse(&format!("db:{address}")).ok();
    };
    let (authority, path) = after_slashes.split_once('/').unwrap_or((after_slashes, ""));
    let host_start = authority.rfind('@').map_or(0, |index| index + 1);
    let (login, host_and_port) = authority.split_at(host_start);
    let has_host = !host_and_port.is_empty() && !host_and_port.starts_with(':');
    let filler = if has_host { "" } else { NO_HOST };
    Url::parse(&format!("db://{login}{filler}{host_and_port}/{path}")).ok()
}

/// Go's MySQL driver writes the host as `tcp(host:port)` or `unix(/path)`.
fn without_go_protocol(address: &str) -> String {
    let unwrap = |protocol: &str| {
        let (login, rest) = address.rsplit_once(protocol)?;
        let (host, path) = rest.split_once(')')?;
        if !(login == "//" || login.ends_with('@')) || path.contains('@') {
            return None;
        }
        if host.starts_with('/') {
            return Some(format!("{login}{}{path}", utf8_percent_encode(host, NON_ALPHANUMERIC)));
        }
        Some(format!("{login}{host}{path}"))
    };
    unwrap("tcp(").or_else(|| unwrap("unix(")).unwrap_or_else(|| address.into())
}

/// The parts of an address that a URL with no host can hold only as parameters.
fn login_parameters(address: &Url) -> Vec<Parameter> {
    let port = address.port().map(|port| port.to_string()).unwrap_or_default();
    let password = address.password().unwrap_or_default();
    let parts = [("user", address.username()), ("password", password), ("port", &port)];
    let given = parts.into_iter().filter(|(_, value)| !value.is_empty());
    let decode = |value| percent_encoding::percent_decode_str(value).decode_utf8_lossy();
    given.map(|(name, value)| Parameter::new(name, &decode(value))).collect()
}
