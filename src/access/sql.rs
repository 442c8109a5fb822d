//! SQL that a hook writes.

use std::collections::BTreeMap;

use super::HookError;
use crate::config::Scope;
use crate::db::Dialect;
use crate::scaffold::{Bind, BindNames, SqlFragment};
use crate::value::Value;

/// A condition or a statement, with named binds. Those of the settings, such as `:user.id`, work too.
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
    /// Keep users' input out of `text`: give it to [`Sql::bind`].
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), binds: BTreeMap::new() }
    }

    /// Gives `:name` its value.
    #[must_use]
    pub fn bind(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.binds.insert(name.into(), Bind::Fixed(value.into()));
        self
    }

    pub(super) fn is_select(&self) -> bool {
        self.text.trim_start().get(..6).is_some_and(|word| word.eq_ignore_ascii_case("select"))
    }

    pub(super) fn parse(
        &self,
        dialect: &dyn Dialect,
        scopes: &BTreeMap<String, Scope>,
    ) -> Result<SqlFragment, HookError> {
        let vocabulary = BindNames { syntax: dialect.syntax(), scopes, binds: &self.binds };
        SqlFragment::parse(&self.text, vocabulary).map_err(HookError::fail)
    }
}

impl From<&str> for Sql {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}
