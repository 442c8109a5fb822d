//! The settings for the totals in a list's footer.

use serde::{Deserialize, Serialize};

/// An aggregate of a column, for a list's footer.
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
    /// The sum of the values.
    Sum,
    /// The mean of the values.
    Average,
    /// The lowest value.
    Minimum,
    /// The highest value.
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
