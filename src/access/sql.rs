//! SQL text with named binds, as hooks and action handlers write it.

use std::collections::BTreeMap;

use super::HookError;
use crate::config::Scope;
use crate::db::Dialect;
use crate::scaffold::{Bind, BindNames, SqlFragment};
use crate::value::Value;

/// A SQL condition or statement, with named binds.
///
/// The binds that work in the settings, such as `:user.id`, work here too.
///
/// ```
/// let mine = putlog::Sql::new("team_id = :team").bind("team", 7);
/// ```
#[derive(Clone, Debug)]
pub struct Sql {
    text: String,
    binds: BTreeMap<String, Bind>,
}

impl Sql {
    /// Wraps SQL text. Never put users' input into `text`: pass it to [`Sql::bind`].
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), binds: BTreeMap::new() }
    }

    /// Gives `:name` its value.
    #[must_use]
    pub fn bind(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.binds.insert(name.into(), Bind::Fixed(value.into()));
        self
    }

    /// Whether the text starts with `SELECT`. Any other statement is assumed to write.
    pub(super) fn is_select(&self) -> bool {
        self.text.trim_start().get(..6).is_some_and(|word| word.eq_ignore_ascii_case("select"))
    }

    /// Parses the text into a fragment. `scopes` are the named scopes that it may refer to.
    pub(super) fn parse(
        &self,
        dialect: &dyn Dialect,
        scopes: &BTreeMap<String, Scope>,
    ) -> Result<SqlFragment, HookError> {
        let bind_names = BindNames { syntax: dialect.syntax(), scopes, binds: &self.binds };
        SqlFragment::parse(&self.text, bind_names).map_err(HookError::fail)
    }
}

impl From<&str> for Sql {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}
