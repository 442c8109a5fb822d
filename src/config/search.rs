//! The settings for a list's search box.

use serde::{Deserialize, Serialize};

settings! {
    /// A scaffold's search.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// settings.scaffold("invoices").search.add.push("customer_id.name".into());
    /// ```
    pub struct SearchSettings {
        /// Replaces the columns that it looks in. Each may be a path, such as `customer_id.name`.
        pub columns: Option<Vec<String>>,
        /// Columns to look in as well.
        pub add: Vec<String>,
        /// Columns to leave out.
        pub exclude: Vec<String>,
        /// Where in a value a search term must match. Anywhere unless set.
        pub matching: Option<Matching>,
        /// False waits for Enter, and does not search as the user types.
        pub live: Option<bool>,
        /// False hides the search box until the user clicks a link.
        pub always_shown: Option<bool>,
    }
}

/// Where in a value a search term must match.
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// settings.scaffold("invoices").search.matching = Some(Matching::Starts);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Matching {
    /// Anywhere.
    #[default]
    Contains,
    /// At the start of the value.
    Starts,
    /// At the end of the value.
    Ends,
    /// The whole value.
    Exact,
    /// At the start of a word, as the table's full-text index finds it.
    Words,
}
