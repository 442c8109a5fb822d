//! A reverse proxy whose word is taken for who and where the client is.

use std::net::IpAddr;

use axum::http::HeaderName;
use ipnet::IpNet;

use super::Authenticator;
use super::failure::HttpError;
use super::visit::RequestContext;
use crate::User;
use crate::config::{Proxy, SettingError};

/// With no settings it has no addresses, and so trusts nobody.
#[derive(Default)]
pub struct TrustedProxy {
    networks: Vec<IpNet>,
    user_header: Option<HeaderName>,
    default_role: Option<String>,
}

impl TrustedProxy {
    pub fn new(settings: &Proxy, mistakes: &mut Vec<SettingError>) -> Self {
        let mut note = |path: &[&str], message: &str| {
            mistakes.push(SettingError::new(&[&["proxy"], path].concat(), message))
        };
        if settings.addresses.is_empty() {
            note(&[], "list the `addresses` that the proxy connects from");
        }
        let networks = settings.addresses.iter().filter_map(|text| {
            let network = text.parse().or_else(|_| text.parse::<IpAddr>().map(IpNet::from));
            network
                .map_err(|_| {
                    note(&["addresses", text], "this is no address or network, such as 10.0.0.0/24")
                })
                .ok()
        });
        let networks = networks.collect();
        let user_header = settings.user_header.as_ref().and_then(|name| {
            name.parse().map_err(|_| note(&["user_header"], "this is not a header's name")).ok()
        });
        if settings.default_role.is_some() && settings.user_header.is_none() {
            note(&["default_role"], "`default_role` needs `user_header`");
        }
        Self { networks, user_header, default_role: settings.default_role.clone() }
    }

    fn is_at(&self, address: IpAddr) -> bool {
        self.networks.iter().any(|network| network.contains(&address))
    }
}

impl RequestContext {
    /// The user that a trusted proxy names. From any other address, the header counts for nothing.
    pub(super) async fn proxied_user(&self) -> Result<Option<User>, HttpError> {
        let proxy = &self.app.proxy;
        let (Authenticator::Login(state), Some(header)) =
            (&self.app.authenticator, &proxy.user_header)
        else {
            return Ok(None);
        };
        let names = self
            .parts
            .headers
            .get_all(header)
            .iter()
            .map(|name| std::str::from_utf8(name.as_bytes()));
        let name = match names.collect::<Vec<_>>().as_slice() {
            _ if !self.peer().is_some_and(|peer| proxy.is_at(peer)) => return Ok(None),
            [] | [Ok("")] => return Ok(None),
            [Ok(name)] => *name,
            // A proxy that adds its header beside the client's own has not replaced it.
            _ => return Err(HttpError::forbidden("error-proxy-user")),
        };
        let known = state.account_named(name).await?.map(|account| account.into_user());
        let user = known.or_else(|| Some(User::new(name, proxy.default_role.as_ref()?)));
        user.map(Some).ok_or_else(|| HttpError::forbidden("error-proxy-user"))
    }

    /// The nearest address that is not a trusted proxy's. Those before it could be made up.
    pub fn client_address(&self) -> Option<IpAddr> {
        let lines = self
            .parts
            .headers
            .get_all("x-forwarded-for")
            .iter()
            .filter_map(|line| line.to_str().ok());
        let mut hops: Vec<_> = lines.flat_map(|line| line.split(',')).collect();
        let mut address = self.peer()?;
        while let Some(Ok(earlier)) =
            hops.pop().filter(|_| self.app.proxy.is_at(address)).map(|hop| hop.trim().parse())
        {
            address = earlier;
        }
        Some(address)
    }
}
