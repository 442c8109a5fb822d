//! The options that a select, a set of radio buttons or a filter offers.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Literal;

/// The choices that a field offers.
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// let labels = [("net30".into(), "In 30 days".into()), ("cash".into(), "At once".into())];
/// settings.scaffold("invoices").column("terms").options = Some(Options::Labels(labels.into()));
/// ```
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged, expecting = "expected a list of options, or a table of values and their labels")]
#[non_exhaustive]
pub enum Options {
    /// In this order.
    List(Vec<OptionEntry>),
    /// Labels by their values, offered in the order of the labels.
    Labels(BTreeMap<String, String>),
}

/// One of a list of options.
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// let terms = vec![OptionEntry::Plain("cash".into()), Choice::new("net30", "In 30 days").into()];
/// settings.scaffold("invoices").column("terms").options = Some(Options::List(terms));
/// ```
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged, deny_unknown_fields)]
#[non_exhaustive]
pub enum OptionEntry {
    /// A value that is its own label.
    Plain(Literal),
    /// A value with a label or a group.
    #[non_exhaustive]
    Described {
        /// What is stored.
        value: Literal,
        /// The text that is shown.
        label: Option<String>,
        /// The heading that it is listed under.
        group: Option<String>,
    },
}

/// A choice that a field offers.
///
/// ```
/// # use putlog::config::*;
/// # fn refine(builder: putlog::Builder) -> putlog::Builder {
/// builder.options("people", "team", |context, _| {
///     let team = context.user().attribute("team");
///     Ok(Vec::from_iter(team.map(|team| Choice::new(team, "My team"))))
/// })
/// # }
/// ```
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Choice {
    /// What is stored, as text.
    pub value: String,
    /// The text that is shown.
    pub label: String,
    /// The heading that it is listed under.
    pub group: Option<String>,
}

impl Choice {
    /// Makes a choice that is in no group.
    pub fn new(value: impl Into<String>, label: impl Into<String>) -> Self {
        Self { value: value.into(), label: label.into(), group: None }
    }

    /// Makes a choice of each name, with the name as both value and label.
    pub(crate) fn from_names(names: &[String]) -> Vec<Self> {
        names.iter().map(|name| Self::new(name, name)).collect()
    }
}

impl From<Choice> for OptionEntry {
    fn from(Choice { value, label, group }: Choice) -> Self {
        Self::Described { value: value.into(), label: Some(label), group }
    }
}
