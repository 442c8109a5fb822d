//! The settings for one column.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize, Serializer};

use super::{Calculations, CellUi, FormUi, Opens, Options, Refresh, Sends, SubformSettings};
use crate::value::Value;

settings! {
    /// A table's column, an association, or with `sql` or `value` a virtual column.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// let total = settings.scaffold("invoices").column("total");
    /// total.format = Some("currency".into());
    /// total.inplace_edit = Some(true);
    /// ```
    pub struct ColumnSettings {
        /// What it is called.
        pub label: Option<String>,
        /// A line of help under its field.
        pub description: Option<String>,
        /// What its field shows while it is empty.
        pub placeholder: Option<String>,
        /// A new record's value: a literal, `"now"`, or a Jinja template such as `{{ user.id }}`.
        pub default: Option<Literal>,
        /// Whether it is masked, whatever its name suggests.
        pub secret: Option<bool>,
        /// False keeps its values out of the history, so no undo restores them.
        pub history: Option<bool>,
        /// Makes a virtual column from a SQL expression, which can be sorted and searched.
        pub sql: Option<String>,
        /// Makes a virtual column from a Jinja expression.
        pub value: Option<String>,
        /// What a singular association's cell opens: the first of these that is permitted. Empty
        /// makes any association's cell plain text.
        pub opens: Option<Vec<Opens>>,
        /// How many of a collection's labels its cell shows. 3 unless set, and 0 for the count alone.
        pub associated_limit: Option<u8>,
        /// False leaves the count out of a collection's cell.
        pub associated_number: Option<bool>,
        /// What goes between those labels.
        pub associated_join: Option<String>,
        /// Whether it must be filled in. False lets `NOT NULL` text be empty.
        pub required: Option<bool>,
        /// How many characters it may have.
        pub length: Option<Length>,
        /// How low and high a number or date may be.
        pub range: Option<Range>,
        /// A regular expression that the whole value must match.
        pub pattern: Option<String>,
        /// The only values that it may have. They are offered in a select.
        pub one_of: Option<Vec<Literal>>,
        /// No two records may have the same value.
        pub unique: Option<bool>,
        /// No two records that agree in these columns may have the same value.
        pub unique_within: Option<Vec<String>>,
        /// What to say, instead of the usual words, when one of these rules is broken.
        pub message: Option<String>,
        /// The control that edits it.
        pub form_ui: Option<FormUi>,
        /// HTML attributes for that control.
        pub attributes: BTreeMap<String, String>,
        /// It can be typed only into a new record.
        pub readonly: Option<bool>,
        /// It is in the form, but cannot be typed into.
        pub disabled: Option<bool>,
        /// The choices that it offers.
        pub options: Option<Options>,
        /// A query for its choices: a value, and perhaps a label and a group.
        pub options_sql: Option<String>,
        /// A SQL condition on an association's choices. It can read `:record.column`.
        pub options_where: Option<String>,
        /// One of the target's scopes, which its choices must be in.
        pub options_scope: Option<String>,
        /// A Jinja template for each choice's label.
        pub options_label: Option<String>,
        /// The order of the choices, such as `-due_on`.
        pub options_order: Option<String>,
        /// The target's column that its choices are grouped by.
        pub options_group: Option<String>,
        /// Lets an association's field create a record too.
        pub add_new: Option<bool>,
        /// What goes between several values in text. A comma unless set, and `json` for an array.
        pub delimiter: Option<String>,
        /// What the code editor highlights.
        pub language: Option<String>,
        /// Text that an editor can insert, by its label.
        pub snippets: BTreeMap<String, String>,
        /// Gives rich text a library of uploaded images.
        pub images: Option<bool>,
        /// Refines its subform.
        pub subform: Option<SubformSettings>,
        /// The fields to draw again when it changes. `lines.tax` is a field in each row of a subform.
        pub update_columns: Option<Vec<String>>,
        /// What is sent for that: `form`, `value` or a list of fields.
        pub sends: Option<Sends>,
        /// A Jinja expression for its value, worked out when a field that it reads changes.
        pub refresh_value: Option<String>,
        /// A Jinja condition for its field to be there.
        pub show_if: Option<String>,
        /// A Jinja condition under which it must be filled in.
        pub required_if: Option<String>,
        /// A Jinja condition under which it cannot be typed into.
        pub disabled_if: Option<String>,
        /// Other controls, each with the Jinja condition under which it is used.
        pub form_ui_if: BTreeMap<FormUi, String>,
        /// How a list shows it. It follows `form_ui` unless set.
        pub list_ui: Option<CellUi>,
        /// How the show panel shows it. It follows `list_ui` unless set.
        pub show_ui: Option<CellUi>,
        /// `plain`, `grouped`, `currency`, `percentage`, `size`, or a `strftime` pattern.
        pub format: Option<String>,
        /// What the list's footer works out from it.
        pub calculate: Option<Calculations>,
        /// Lets it be edited in its cell.
        pub inplace_edit: Option<bool>,
        /// What is drawn again after that. Its `row` unless set.
        pub inplace_refresh: Option<Refresh>,
        /// The sign before an amount. `$` unless set.
        pub currency: Option<String>,
        /// The zone that a column with none of its own is kept in, such as `UTC`. Its values are then instants.
        pub time_zone: Option<String>,
        /// HTML attributes for its cell, each a Jinja template.
        pub cell_attributes: BTreeMap<String, String>,
        /// A Jinja expression for what a list shows in its place.
        pub list_value: Option<String>,
        /// The same, for the show panel.
        pub show_value: Option<String>,
        /// The same, for a form. It is not saved unless the user changes it.
        pub form_value: Option<String>,
    }
}

settings! {
    /// Limits on a number of characters.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// settings.scaffold("invoices").column("number").length.get_or_insert_default().max = Some(12);
    /// ```
    pub struct Length {
        /// The fewest.
        pub min: Option<usize>,
        /// The most.
        pub max: Option<usize>,
    }
}

settings! {
    /// Limits on a value. Both ends are allowed.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// settings.scaffold("invoices").column("total").range.get_or_insert_default().min = Some(0.into());
    /// ```
    pub struct Range {
        /// The lowest.
        pub min: Option<Literal>,
        /// The highest.
        pub max: Option<Literal>,
    }
}

/// A value written in the settings. Write dates, and decimals of over 15 digits, as text.
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// settings.scaffold("invoices").column("status").default = Some(Literal::from("draft"));
/// ```
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged, expecting = "expected a string, a number or a boolean (put a date in quotes)")]
#[non_exhaustive]
pub enum Literal {
    /// `true` or `false`.
    Boolean(bool),
    /// A whole number.
    Integer(i64),
    /// A number with a fraction.
    #[serde(serialize_with = "finite_or_text")]
    Float(f64),
    /// Anything else.
    Text(String),
}

impl Literal {
    pub(crate) fn value(&self) -> Value {
        match self {
            Self::Boolean(flag) => (*flag).into(),
            Self::Integer(number) => (*number).into(),
            Self::Float(number) => (*number).into(),
            Self::Text(text) => text.as_str().into(),
        }
    }
}

/// Settings are layered and signed as JSON, which would make null of `inf` and `nan`.
fn finite_or_text<S: Serializer>(number: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    if number.is_finite() {
        serializer.serialize_f64(*number)
    } else {
        serializer.collect_str(number)
    }
}

impl From<bool> for Literal {
    fn from(flag: bool) -> Self {
        Self::Boolean(flag)
    }
}

impl From<i64> for Literal {
    fn from(number: i64) -> Self {
        Self::Integer(number)
    }
}

impl From<f64> for Literal {
    fn from(number: f64) -> Self {
        Self::Float(number)
    }
}

impl From<&str> for Literal {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<i32> for Literal {
    fn from(number: i32) -> Self {
        Self::Integer(number.into())
    }
}

impl From<String> for Literal {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}
