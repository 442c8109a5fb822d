//! Reads the client's user name and address from the headers of a trusted reverse proxy.

use std::net::IpAddr;

use axum::http::{HeaderMap, HeaderName};
use ipnet::IpNet;

use super::http_error::HttpError;
use crate::config::{Proxy, SettingError};
use crate::{State, User};

/// The parsed `proxy` settings. The default has no addresses, so it trusts nobody.
#[derive(Default)]
pub struct TrustedProxy {
    /// The addresses that the proxy connects from.
    networks: Vec<IpNet>,
    /// The header in which the proxy names the user.
    user_header: Option<HeaderName>,
    /// The role of a named user who has no account. Without it, such a user is rejected.
    default_role: Option<String>,
}

impl TrustedProxy {
    /// Parses the settings. Invalid ones are added to `errors`.
    pub fn new(settings: &Proxy, errors: &mut Vec<SettingError>) -> Self {
        let mut report = |path: &[&str], message: &str| {
            errors.push(SettingError::new(&[&["proxy"], path].concat(), message))
        };
        if settings.addresses.is_empty() {
            report(&[], "list the `addresses` that the proxy connects from");
        }
        let mut networks = Vec::new();
        for text in &settings.addresses {
            match text.parse().or_else(|_| text.parse::<IpAddr>().map(IpNet::from)) {
                Ok(network) => networks.push(network),
                Err(_) => report(
                    &["addresses", text],
                    "this is no address or network, such as 10.0.0.0/24",
                ),
            }
        }
        let user_header = settings.user_header.as_ref().and_then(|name| {
            name.parse().map_err(|_| report(&["user_header"], "this is not a header's name")).ok()
        });
        if settings.default_role.is_some() && settings.user_header.is_none() {
            report(&["default_role"], "`default_role` needs `user_header`");
        }
        Self { networks, user_header, default_role: settings.default_role.clone() }
    }

    /// Returns the user that the proxy names, or `None` if it names nobody. The header is ignored
    /// unless `peer`, the address that the connection came from, is trusted.
    pub(super) async fn find_user(
        &self,
        state: &State,
        headers: &HeaderMap,
        peer: Option<IpAddr>,
    ) -> Result<Option<User>, HttpError> {
        let Some(user_header) = &self.user_header else {
            return Ok(None);
        };
        if !peer.is_some_and(|peer| self.trusts(peer)) {
            return Ok(None);
        }
        let names =
            headers.get_all(user_header).iter().map(|name| std::str::from_utf8(name.as_bytes()));
        let name = match names.collect::<Vec<_>>().as_slice() {
            [] | [Ok("")] => return Ok(None),
            [Ok(name)] => *name,
            // Several headers mean that the proxy kept the client's own, which may be forged.
            _ => return Err(HttpError::forbidden("error-proxy-user")),
        };
        match (state.account_by_name(name).await?, &self.default_role) {
            (Some(account), _) => Ok(Some(account.into_user())),
            (None, Some(role)) => Ok(Some(User::new(name, role))),
            (None, None) => Err(HttpError::forbidden("error-proxy-user")),
        }
    }

    /// Returns the client's address, or `None` if the `peer` is unknown.
    ///
    /// It walks back from the peer through `X-Forwarded-For`, and stops at the first address that
    /// is not a trusted proxy's. Any earlier entries could be forged.
    pub(super) fn client_address(
        &self,
        headers: &HeaderMap,
        peer: Option<IpAddr>,
    ) -> Option<IpAddr> {
        let lines = headers.get_all("x-forwarded-for").iter().filter_map(|line| line.to_str().ok());
        let mut hops: Vec<_> = lines.flat_map(|line| line.split(',')).collect();
        let mut address = peer?;
        while self.trusts(address)
            && let Some(hop) = hops.pop()
            && let Ok(earlier) = hop.trim().parse()
        {
            address = earlier;
        }
        Some(address)
    }

    fn trusts(&self, address: IpAddr) -> bool {
        self.networks.iter().any(|network| network.contains(&address))
    }
}
