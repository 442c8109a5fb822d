//! The names and values of a query string or a posted form, in order.

use percent_encoding::percent_decode;

use super::failure::Failure;
use crate::view::Message;

#[derive(Debug, Default)]
pub struct Pairs(pub Vec<(String, String)>);

impl Pairs {
    /// Refuses bytes that are not UTF-8. The usual parsers swap them for U+FFFD, to be saved so.
    pub fn parse(encoded: &[u8]) -> Result<Self, Failure> {
        if percent_decode(encoded).decode_utf8().is_err() {
            return Err(Failure::bad_request(Message::new("error-encoding")));
        }
        Ok(Self(form_urlencoded::parse(encoded).into_owned().collect()))
    }

    /// The last value under a name, or nothing.
    pub fn get(&self, name: &str) -> &str {
        self.0.iter().rfind(|(own, _)| own == name).map_or("", |(_, value)| value)
    }

    /// The pairs named `prefix[…]`, by what is between the outer brackets.
    pub fn under<'a>(&'a self, prefix: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.0.iter().filter_map(move |(name, value)| {
            let inner = name.strip_prefix(prefix)?.strip_prefix('[')?.strip_suffix(']')?;
            Some((inner, value.as_str()))
        })
    }

    /// What may be written into a page, to be posted again.
    pub fn without_passwords(&self) -> Vec<&(String, String)> {
        let is_login = self.0.iter().any(|(name, _)| name == "password");
        self.0.iter().filter(|_| !is_login).collect()
    }
}
