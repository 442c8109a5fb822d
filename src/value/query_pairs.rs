//! The names and values of a query string or a posted form, in order.

use percent_encoding::percent_decode;

/// Decoded names and values. A name can occur more than once.
#[derive(Clone, Debug, Default)]
pub struct QueryPairs(pub Vec<(String, String)>);

impl QueryPairs {
    /// Parses URL-encoded text. Returns `None` if it is not valid UTF-8, where the usual parsers
    /// would substitute U+FFFD, which would then be saved.
    pub fn parse(encoded: &[u8]) -> Option<Self> {
        percent_decode(encoded).decode_utf8().ok()?;
        Some(Self(form_urlencoded::parse(encoded).into_owned().collect()))
    }

    /// Returns the last value with this name, or an empty string if there is none.
    pub fn get(&self, name: &str) -> &str {
        self.0.iter().rfind(|(key, _)| key == name).map_or("", |(_, value)| value)
    }

    /// Iterates over every value with this name.
    pub fn get_all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        self.0.iter().filter(move |(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub fn add(&mut self, name: impl Into<String>, value: impl Into<String>) {
        self.0.push((name.into(), value.into()));
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.iter().any(|(key, _)| key == name)
    }

    /// Iterates over the pairs named `prefix[…]`, giving the text between the outer brackets and
    /// the value.
    pub fn with_prefix<'a>(&'a self, prefix: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.0.iter().filter_map(move |(name, value)| {
            let inner = name.strip_prefix(prefix)?.strip_prefix('[')?.strip_suffix(']')?;
            Some((inner, value.as_str()))
        })
    }

    /// Returns the pairs as a query string, with no `?`.
    pub fn encode(&self) -> String {
        form_urlencoded::Serializer::new(String::new()).extend_pairs(&self.0).finish()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn any_fields_survive_a_form(fields in prop::collection::vec((".+", ".*"), 0..4)) {
            let encoded = super::QueryPairs(fields.clone()).encode();
            prop_assert_eq!(super::QueryPairs::parse(encoded.as_bytes()).unwrap().0, fields);
        }
    }
}
