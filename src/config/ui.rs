//! The ways to edit and to show a column.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Literal;

/// The control that edits a column.
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// settings.scaffold("invoices").column("notes").form_ui = Some(FormUi::RichText);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FormUi {
    /// One line of text.
    Text,
    /// Several lines of text.
    Textarea,
    /// A number.
    Number,
    /// A slider. `attributes` give its `min`, `max` and `step`.
    Range,
    /// An email address.
    Email,
    /// An http or https URL.
    Url,
    /// A telephone number.
    Telephone,
    /// A colour.
    #[serde(alias = "colour")]
    Color,
    /// Not on show. The user can still change it, so it is no permission.
    Hidden,
    /// Yes or no.
    Checkbox,
    /// Yes, no or NULL.
    Boolean,
    /// A day.
    Date,
    /// A time of day.
    Time,
    /// A day and a time.
    Datetime,
    /// A month. A date column keeps its first day.
    Month,
    /// A week. A date column keeps its first day.
    Week,
    /// One of the options, in a select.
    Select,
    /// Several of the options, in a select.
    SelectMultiple,
    /// One of the options, as radio buttons.
    Radio,
    /// Several of the options, as boxes.
    Checkboxes,
    /// A search of an association's records.
    Picker,
    /// A country, stored as its two-letter ISO code.
    Country,
    /// JSON text.
    Json,
    /// Stored as an argon2id hash, never sent back, and kept when left blank.
    Password,
    /// An editor of HTML.
    RichText,
    /// An editor that highlights the column's `language`.
    Code,
    /// Several values, completed from the records that the user can read.
    Tags,
    /// One upload.
    File,
    /// Several uploads.
    Files,
    /// An association's records, edited in this form.
    Subform,
    /// A [`Widget`](crate::Widget) of your own, by its name.
    #[serde(untagged)]
    Custom(String),
}

/// How a list or a show panel presents a value.
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// settings.scaffold("invoices").column("status").list_ui = Some(CellUi::Badge);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CellUi {
    /// Text, which a list cuts at 50 characters.
    Text,
    /// Text that is never cut.
    FullText,
    /// Yes or no.
    Boolean,
    /// A box.
    Checkbox,
    /// The value's label from `options`.
    Label,
    /// That label, as a badge.
    Badge,
    /// A bar from 0 to 100, or over the column's `range`.
    #[serde(alias = "slider")]
    Percentage,
    /// The month's name.
    Month,
    /// The week's name.
    Week,
    /// A link that calls the number.
    Telephone,
    /// A link that writes to the address.
    Email,
    /// A link, where the value is an http or https URL.
    Url,
    /// A thumbnail, even of a binary value of over 1 KiB.
    Image,
    /// A download, with a thumbnail for a picture.
    File,
    /// Sanitised markup, or in a list its text.
    Html,
}

/// One of the places where a column's value is shown.
///
/// ```
/// # use putlog::config::*;
/// # fn refine(builder: putlog::Builder) -> putlog::Builder {
/// builder.shown("people", "name", Shown::InList, |person| {
///     Ok(person.get("name")?.text().to_uppercase().into())
/// })
/// # }
/// ```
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
    /// A value with more said about it.
    #[non_exhaustive]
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
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// settings.scaffold("invoices").column("country").sends = Some(Sends::Value);
/// ```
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
    /// What people read.
    pub label: String,
    /// The heading that it stands under.
    pub group: Option<String>,
}

/// One field of one record's form, as a hook can change it.
///
/// ```
/// # use putlog::config::*;
/// # fn shape(fields: &mut putlog::Fields) -> Result<(), putlog::HookError> {
/// let reason: &mut FieldUi = fields.get_mut("reason")?;
/// reason.form_ui = Some(FormUi::Textarea);
/// reason.required = true;
/// # Ok(())
/// # }
/// ```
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

impl From<Choice> for OptionEntry {
    fn from(Choice { value, label, group }: Choice) -> Self {
        Self::Described { value: value.into(), label: Some(label), group }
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
        crate::config::variant::name(self)
    }
}
