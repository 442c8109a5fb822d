//! Splits a server's URL into its address and its parameters.

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use url::Url;

use crate::db::location::DatabaseLocation;
use crate::{Error, ErrorKind};

/// Stands in for an empty host, which the URL parser does not accept after a user's name.
const PLACEHOLDER_HOST: &str = "no-host.invalid";

/// A parsed URL of a database server.
pub struct ServerUrl {
    /// The scheme as it was given, in lower case. It tells which client the URL was written for.
    pub scheme: String,
    /// The user, password, host, port and database, with no query string.
    pub address: Url,
    pub parameters: Vec<UrlParameter>,
}

/// A parameter of a URL, or an environment variable that stands for one.
///
/// It has no `Debug`, because the value may be a password.
pub struct UrlParameter {
    /// The name as it was written.
    pub name: String,
    /// The name in lower case with no punctuation, so that `sslMode` and `ssl_mode` are the same.
    pub key: String,
    pub value: String,
    pub is_from_environment: bool,
}

impl ServerUrl {
    pub fn parse(location: &DatabaseLocation) -> Result<Self, Error> {
        let (address, query) = location.rest.split_once('?').unwrap_or((location.rest, ""));
        let mut address = parse_address(address).ok_or_else(Self::malformed_error)?;
        let pairs = form_urlencoded::parse(query.as_bytes());
        let mut parameters = Vec::from_iter(pairs.map(|(name, value)| {
            // A URL that was copied from an XML file has `&amp;` between its parameters.
            UrlParameter::new(name.strip_prefix("amp;").unwrap_or(&name), &value)
        }));
        // An unescaped `/`, `?` or `#` in a password makes the rest of it parse as another part.
        let first_parameter_name = query.split('=').next().unwrap_or_default();
        if location.rest.contains('#')
            || address.path().contains('@')
            || (address.username().is_empty() && first_parameter_name.contains('@'))
        {
            return Err(Self::malformed_error());
        }
        if address.host_str() == Some(PLACEHOLDER_HOST) {
            parameters.splice(0..0, login_parameters(&address));
            address = Url::parse(&format!("db://{}", address.path()))
                .map_err(|_| Self::malformed_error())?;
        }
        Ok(Self { scheme: location.scheme.clone().unwrap_or_default(), address, parameters })
    }

    /// Returns the error for a malformed URL. It leaves out the parser's own message, which may
    /// quote a piece of the password.
    pub fn malformed_error() -> Error {
        Error::new(
            ErrorKind::Settings,
            "the database URL is not valid: write it as scheme://user:password@host:port/name, \
             with one host, and with / ? # @ in a password percent-encoded",
        )
    }
}

impl UrlParameter {
    pub fn new(name: &str, value: &str) -> Self {
        Self {
            name: name.into(),
            key: normalize(name),
            value: value.into(),
            is_from_environment: false,
        }
    }

    /// Returns the error for a parameter that Putlog cannot honour. It never contains the value.
    pub fn error(&self, reason: &str) -> Error {
        Error::new(ErrorKind::Settings, format!("cannot use {}: {reason}", self.describe()))
    }

    /// Describes the parameter for a message. A name that looks like a stray piece of a password is
    /// left out.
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

/// Whether this is one of the names that clients have for UTF-8, such as `utf8mb4` or `UTF-8`.
pub fn is_utf8(character_set: &str) -> bool {
    let name = normalize(character_set);
    name.starts_with("utf8") || name == "unicode"
}

/// Parses the part of a URL between the scheme's colon and the query string. The result has the
/// made-up scheme `db`.
fn parse_address(address: &str) -> Option<Url> {
    let address = unwrap_go_host(address);
    let Some(after_slashes) = address.strip_prefix("//") else {
        return Url::parse(&format!("db:{address}")).ok();
    };
    let (authority, path) = after_slashes.split_once('/').unwrap_or((after_slashes, ""));
    let host_start = authority.rfind('@').map_or(0, |index| index + 1);
    let (login, host_and_port) = authority.split_at(host_start);
    let has_host = !host_and_port.is_empty() && !host_and_port.starts_with(':');
    let placeholder = if has_host { "" } else { PLACEHOLDER_HOST };
    Url::parse(&format!("db://{login}{placeholder}{host_and_port}/{path}")).ok()
}

/// Turns a host in the form of Go's MySQL driver, `tcp(host:port)` or `unix(/path)`, into a plain
/// one.
fn unwrap_go_host(address: &str) -> String {
    let unwrap_protocol = |protocol: &str| {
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
    unwrap_protocol("tcp(").or_else(|| unwrap_protocol("unix(")).unwrap_or_else(|| address.into())
}

/// Returns the address's user, password and port as parameters, which is the only form in which a
/// URL with no host can hold them.
fn login_parameters(address: &Url) -> Vec<UrlParameter> {
    let port = address.port().map(|port| port.to_string()).unwrap_or_default();
    let password = address.password().unwrap_or_default();
    let parts = [("user", address.username()), ("password", password), ("port", &port)];
    let given = parts.into_iter().filter(|(_, value)| !value.is_empty());
    let decode = |value| percent_encoding::percent_decode_str(value).decode_utf8_lossy();
    given.map(|(name, value)| UrlParameter::new(name, &decode(value))).collect()
}
