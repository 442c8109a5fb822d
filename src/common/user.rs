//! The user who makes a request.

use std::collections::BTreeMap;

/// Someone who is logged in.
///
/// ```
/// let user = putlog::User::new("ada", "admin").with("team", "billing");
/// assert_eq!(user.attribute("team"), Some("billing"));
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct User {
    name: String,
    role: String,
    pub(crate) attributes: BTreeMap<String, String>,
}

impl User {
    /// The role that may do everything.
    pub const ADMIN: &str = "admin";

    /// The role of someone who reads a public part of the API with no login.
    pub const ANONYMOUS: &str = "anonymous";

    /// Makes a user with a role. Any role but [`User::ADMIN`] may do only what it is granted.
    pub fn new(name: impl Into<String>, role: impl Into<String>) -> Self {
        Self { name: name.into(), role: role.into(), attributes: BTreeMap::new() }
    }

    /// Adds an attribute, such as the user's `id`, which the settings read as `user.{key}`.
    #[must_use]
    pub fn with(mut self, key: impl Into<String>, value: impl ToString) -> Self {
        self.attributes.insert(key.into(), value.to_string());
        self
    }

    /// The name shown on screen.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The role that decides what the user may do.
    pub fn role(&self) -> &str {
        &self.role
    }

    /// Returns one attribute that was added by [`User::with`].
    pub fn attribute(&self, key: &str) -> Option<&str> {
        self.attributes.get(key).map(String::as_str)
    }

    /// Returns all attributes that were added by [`User::with`], in the order of their keys.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.attributes.iter().map(|(key, value)| (key.as_str(), value.as_str()))
    }

    /// Returns the value of `user.{name}` in the settings: the name, the role or an attribute.
    pub(crate) fn property(&self, name: &str) -> Option<&str> {
        match name {
            "name" => Some(&self.name),
            "role" => Some(&self.role),
            _ => self.attribute(name),
        }
    }

    pub(crate) fn is_admin(&self) -> bool {
        self.role == Self::ADMIN
    }
}
