//! The settings that choose a column's form control and how its cell behaves.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Choice;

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
    /// A hidden input. The user can still change its value, so it is not a way to restrict access.
    Hidden,
    /// Yes or no.
    Checkbox,
    /// Yes, no or NULL.
    Boolean,
    /// A date.
    Date,
    /// A time of day.
    Time,
    /// A date and a time.
    Datetime,
    /// A month. A date column stores its first day.
    Month,
    /// A week. A date column stores its first day.
    Week,
    /// One of the options, in a select.
    Select,
    /// Several of the options, in a select.
    SelectMultiple,
    /// One of the options, as radio buttons.
    Radio,
    /// Several of the options, as checkboxes.
    Checkboxes,
    /// A search of an association's records.
    Picker,
    /// A country, stored as its two-letter ISO code.
    Country,
    /// JSON text.
    Json,
    /// A password. It is stored as an argon2id hash and never sent to the browser. Leaving the
    /// field blank keeps the old one.
    Password,
    /// A rich text editor, which stores HTML.
    RichText,
    /// An editor that highlights the column's `language`.
    Code,
    /// Several values, with suggestions from the records that the user can read.
    Tags,
    /// One upload.
    File,
    /// Several uploads.
    Files,
    /// An association's records, edited in this form.
    Subform,
    /// A control by its name: a [`Widget`](crate::Widget) of your own, or else a built-in one that
    /// has no variant here.
    #[serde(untagged)]
    Custom(String),
}

/// One of the places where a column's value is shown.
///
/// ```
/// # use putlog::config::*;
/// # fn refine(builder: putlog::Builder) -> putlog::Builder {
/// builder.shown("people", "name", Shown::InList, |person| {
///     Ok(person.get_as::<String>("name")?.to_uppercase().into())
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

/// What the browser sends when a field changes, in order to reload the fields that depend on it.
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
    /// Only the changed field's value.
    Value,
    /// The changed field's value, and these fields of the same record.
    #[serde(untagged)]
    Fields(Vec<String>),
}

/// What is reloaded after a change.
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// settings.scaffold("invoices").column("total").inplace_refresh = Some(Refresh::Table);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Refresh {
    /// The cell that was edited.
    Cell,
    /// The edited cell, and the cells whose values depend on it.
    Dependents,
    /// The record's row.
    #[default]
    Row,
    /// The whole list.
    Table,
}

/// What a click on the cell of a `belongs_to` or `has_one` association can open.
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// settings.scaffold("invoices").column("customer_id").opens = Some(vec![Opens::Edit, Opens::Show]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Opens {
    /// The form for a new record, if there is no associated record yet.
    New,
    /// The record's form.
    Edit,
    /// The record's show panel.
    Show,
    /// A nested list with the record in it.
    List,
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
    /// The form control. `None` means the one that suits the column's type.
    pub form_ui: Option<FormUi>,
    /// The only values that it takes, if it has a list of them.
    pub options: Option<Vec<Choice>>,
    /// HTML attributes for its control.
    pub attributes: BTreeMap<String, String>,
    /// Whether the field is hidden. Anything that is posted for it is then ignored.
    pub hidden: bool,
    /// Whether the field is disabled. Anything that is posted for it is then ignored.
    pub disabled: bool,
    /// The record cannot be saved while it is blank.
    pub required: bool,
}

impl FormUi {
    /// The names of the controls that Putlog 0.1 had, each of which is a variant of this enum. A
    /// host's widget cannot use one of these names.
    pub(crate) const RESERVED_NAMES: [&str; 30] = [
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

    pub(crate) fn name(&self) -> &str {
        match self {
            Self::Text => "text",
            Self::Textarea => "textarea",
            Self::Number => "number",
            Self::Range => "range",
            Self::Email => "email",
            Self::Url => "url",
            Self::Telephone => "telephone",
            Self::Color => "color",
            Self::Hidden => "hidden",
            Self::Checkbox => "checkbox",
            Self::Boolean => "boolean",
            Self::Date => "date",
            Self::Time => "time",
            Self::Datetime => "datetime",
            Self::Month => "month",
            Self::Week => "week",
            Self::Select => "select",
            Self::SelectMultiple => "select_multiple",
            Self::Radio => "radio",
            Self::Checkboxes => "checkboxes",
            Self::Picker => "picker",
            Self::Country => "country",
            Self::Json => "json",
            Self::Password => "password",
            Self::RichText => "rich_text",
            Self::Code => "code",
            Self::Tags => "tags",
            Self::File => "file",
            Self::Files => "files",
            Self::Subform => "subform",
            Self::Custom(name) => name,
        }
    }
}
