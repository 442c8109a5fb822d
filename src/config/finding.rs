//! The settings for searching a list, and for adding it up.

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
        /// Where in a value a term must be. Anywhere unless set.
        pub matching: Option<Matching>,
        /// False waits for Enter, and does not search as the user types.
        pub live: Option<bool>,
        /// False keeps the box behind a link until it is wanted.
        pub always_shown: Option<bool>,
    }
}

/// Where in a value a search's term must be.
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
    /// At its start.
    Starts,
    /// At its end.
    Ends,
    /// All of it.
    Exact,
    /// At the start of a word, as the table's full-text index finds it.
    Words,
}

/// What a list's footer can work out from a column.
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// settings.scaffold("invoices").column("total").calculate = Some(Calculations::One(Calculation::Sum));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Calculation {
    /// How many values are not NULL.
    Count,
    /// Their sum.
    Sum,
    /// Their mean.
    Average,
    /// The lowest.
    Minimum,
    /// The highest.
    Maximum,
}

/// One calculation, or a list of them.
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// let extremes = Calculations::Several(vec![Calculation::Minimum, Calculation::Maximum]);
/// settings.scaffold("invoices").column("total").calculate = Some(extremes);
/// ```
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(
    untagged,
    expecting = "expected `count`, `sum`, `average`, `minimum` or `maximum`, or a list of them"
)]
#[non_exhaustive]
pub enum Calculations {
    /// Just one.
    One(Calculation),
    /// Several, in order.
    Several(Vec<Calculation>),
}

impl Matching {
    /// A term between its wildcards.
    pub(crate) fn pattern(self, term: &str) -> [&str; 3] {
        match self {
            Self::Contains | Self::Words => ["%", term, "%"],
            Self::Starts => ["", term, "%"],
            Self::Ends => ["%", term, ""],
            Self::Exact => ["", term, ""],
        }
    }
}

impl Calculation {
    pub(crate) const ALL: [Self; 5] =
        [Self::Count, Self::Sum, Self::Average, Self::Minimum, Self::Maximum];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Count => "count",
            Self::Sum => "sum",
            Self::Average => "average",
            Self::Minimum => "minimum",
            Self::Maximum => "maximum",
        }
    }
}

impl Calculations {
    pub(crate) fn all(&self) -> &[Calculation] {
        match self {
            Self::One(one) => std::slice::from_ref(one),
            Self::Several(several) => several,
        }
    }
}
