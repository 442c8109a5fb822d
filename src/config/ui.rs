//! The ways to edit and to show a column.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Literal;

/// The control that edits a column.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "docs/forms.md has them in a table")]
pub enum FormUi {
    Text,
    Textarea,
    Number,
    Range,
    Email,
    Url,
    Telephone,
    #[serde(alias = "colour")]
    Color,
    Hidden,
    Checkbox,
    Boolean,
    Date,
    Time,
    Datetime,
    Month,
    Week,
    Select,
    SelectMultiple,
    Radio,
    Checkboxes,
    Picker,
    Country,
    Json,
    Password,
    RichText,
    Code,
    Tags,
    File,
    Files,
    Subform,
    /// A [`Widget`](crate::Widget) of your own, by its name.
    #[serde(untagged)]
    Custom(String),
}

/// How a list or a show panel presents a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "docs/cells.md has them in a table")]
pub enum CellUi {
    Text,
    FullText,
    Boolean,
    Checkbox,
    Label,
    Badge,
    #[serde(alias = "slider")]
    Percentage,
    Month,
    Week,
    Telephone,
    Email,
    Url,
    Image,
    File,
    Html,
}

/// One of the places where a column's value is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shown {
    /// A list's cell.
    InList,
    /// The show panel.
    InShow,
    /// A form's field.
    InForm,
}

/// The choices that a field offers.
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
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged, deny_unknown_fields)]
#[non_exhaustive]
pub enum OptionEntry {
    /// A value that is its own label.
    Plain(Literal),
    /// A value with more said about it.
    Described {
        /// What is stored.
        value: Literal,
        /// What people read.
        label: Option<String>,
        /// The heading that it stands under.
        group: Option<String>,
    },
}

/// What a changed field sends, to have the fields that depend on it drawn again.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Sends {
    /// The whole form.
    #[default]
    Form,
    /// Its own value alone.
    Value,
    /// Its own value, and these fields of the same record.
    #[serde(untagged)]
    Fields(Vec<String>),
}

/// A choice that a field offers.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Choice {
    /// What is stored, as text.
    pub value: String,
    /// What people read.
    pub label: String,
    /// The heading that it stands under.
    pub group: Option<String>,
}

/// One field of one record's form, as a hook can change it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FieldUi {
    /// None for the control that suits the column's type.
    pub form_ui: Option<FormUi>,
    /// The only values that it takes, if it has a list of them.
    pub options: Option<Vec<Choice>>,
    /// HTML attributes for its control.
    pub attributes: BTreeMap<String, String>,
    /// It is not on show, and what is posted for it is ignored.
    pub hidden: bool,
    /// It is on show, but what is posted for it is ignored.
    pub disabled: bool,
    /// The record cannot be saved while it is blank.
    pub required: bool,
}

impl Choice {
    /// A choice in no group.
    pub fn new(value: impl Into<String>, label: impl Into<String>) -> Self {
        Self { value: value.into(), label: label.into(), group: None }
    }

    pub(crate) fn plain(names: &[String]) -> Vec<Self> {
        names.iter().map(|name| Self::new(name, name)).collect()
    }
}

impl FormUi {
    pub(crate) const NAMES: [&str; 30] = [
        "text",
        "textarea",
        "number",
        "range",
        "email",
        "url",
        "telephone",
        "color",
        "hidden",
        "checkbox",
        "boolean",
        "date",
        "time",
        "datetime",
        "month",
        "week",
        "select",
        "select_multiple",
        "radio",
        "checkboxes",
        "picker",
        "country",
        "json",
        "password",
        "rich_text",
        "code",
        "tags",
        "file",
        "files",
        "subform",
    ];

    pub(crate) fn name(&self) -> String {
        crate::variant::name(self)
    }
}
