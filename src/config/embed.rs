//! The settings for a scaffold that is embedded in another page.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Literal;
use crate::value::QueryPairs;

settings! {
    /// A page of embedded scaffolds.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// let today = settings.dashboards.entry("today".into()).or_default();
    /// today.embeds.push(Embed::new("issues").constrain("priority", "urgent"));
    /// ```
    pub struct Dashboard {
        /// Its title, and its name in the menu.
        pub label: Option<String>,
        /// The page's embeds, in order. A user sees those whose scaffold they may read.
        pub embeds: Vec<Embed>,
    }
}

settings! {
    /// A scaffold's list, placed in a dashboard or in a page of your own.
    ///
    /// These settings are sent to the browser, signed but not encrypted.
    ///
    /// ```
    /// # use putlog::config::*;
    /// let large = Embed::new("invoices").constrain("customer_id", 7).sort("-total");
    /// let large = large.condition("total >= :least").bind("least", 1000);
    /// ```
    pub struct Embed {
        /// The scaffold's name.
        pub scaffold: String,
        /// Replaces the scaffold's label.
        pub label: Option<String>,
        /// The sort order until the user picks one.
        pub sort: Option<String>,
        /// The search that it opens with.
        pub search: Option<String>,
        /// The other list parameters that it opens with, such as `group=status&chart=bar`.
        pub query: Option<String>,
        /// Rows on a page.
        pub per_page: Option<u64>,
        /// Values that its records must have, by column or association. They filter the list, and
        /// are forced on new and changed records.
        pub constraints: BTreeMap<String, Constraint>,
        /// SQL conditions that filter its records. Unlike constraints, they are not applied to new
        /// and changed records.
        pub conditions: Vec<String>,
        /// The value of each `:name` in the conditions.
        pub binds: BTreeMap<String, Literal>,
    }
}

/// The value that an embed requires in a column or association. For an association, give keys.
///
/// ```
/// # use putlog::config::*;
/// let open = Embed::new("invoices").constrain("status", Constraint::from_iter(["sent", "late"]));
/// let post = Constraint::Typed { r#type: "Post".into(), id: 1.into() };
/// let comments = Embed::new("comments").constrain("subject", post);
/// ```
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "expected a value, a list of values, or a `type` and an `id`"
)]
#[non_exhaustive]
pub enum Constraint {
    /// One value.
    One(Literal),
    /// Any of several.
    Any(Vec<Literal>),
    /// The record that a polymorphic association points at.
    Typed {
        /// The value of its type column.
        r#type: String,
        /// The value of its foreign key.
        id: Literal,
    },
}

impl Embed {
    /// Starts an embed of a whole scaffold.
    pub fn new(scaffold: &str) -> Self {
        Self { scaffold: scaffold.into(), ..Self::default() }
    }

    /// Replaces the scaffold's label.
    #[must_use]
    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    /// Sets the initial order, such as `-issued_on`.
    #[must_use]
    pub fn sort(self, sort: impl Into<String>) -> Self {
        Self { sort: Some(sort.into()), ..self }
    }

    /// Sets the search that it opens with.
    #[must_use]
    pub fn search(self, search: impl Into<String>) -> Self {
        Self { search: Some(search.into()), ..self }
    }

    /// Sets the other list parameters that it opens with, as in a URL. The user can change them.
    #[must_use]
    pub fn query(self, query: impl Into<String>) -> Self {
        Self { query: Some(query.into()), ..self }
    }

    /// Returns the query string that the list opens with, from `query` and `search`.
    pub(crate) fn initial_query(&self) -> Option<String> {
        let search =
            self.search.as_ref().map(|text| QueryPairs(vec![("q".into(), text.clone())]).encode());
        match (self.query.clone(), search) {
            (Some(query), Some(search)) => Some(format!("{query}&{search}")),
            (query, search) => query.or(search),
        }
    }

    /// Shows only the records that have this value in a column or association. The column is
    /// hidden, and new and changed records are given the value.
    #[must_use]
    pub fn constrain(mut self, column: &str, to: impl Into<Constraint>) -> Self {
        self.constraints.insert(column.into(), to.into());
        self
    }

    /// Filters by SQL. Never put users' input into it: pass that to [`Embed::bind`].
    #[must_use]
    pub fn condition(mut self, sql: impl Into<String>) -> Self {
        self.conditions.push(sql.into());
        self
    }

    /// Gives `:name` in the conditions its value.
    #[must_use]
    pub fn bind(mut self, name: &str, value: impl Into<Literal>) -> Self {
        self.binds.insert(name.into(), value.into());
        self
    }
}

impl<T: Into<Literal>> From<T> for Constraint {
    fn from(value: T) -> Self {
        Self::One(value.into())
    }
}

impl<T: Into<Literal>> FromIterator<T> for Constraint {
    fn from_iter<Values: IntoIterator<Item = T>>(values: Values) -> Self {
        Self::Any(values.into_iter().map(Into::into).collect())
    }
}
