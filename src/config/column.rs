//! The settings for one column.

use std::collections::BTreeMap;

use super::{
    Calculations, CellUi, FormUi, Literal, Opens, Options, Refresh, Sends, SubformSettings,
};

settings! {
    /// The settings for a table's column or an association. Setting `sql` or `value` adds a virtual
    /// (computed) column instead.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// let total = settings.scaffold("invoices").column("total");
    /// total.format = Some("currency".into());
    /// total.inplace_edit = Some(true);
    /// ```
    pub struct ColumnSettings {
        /// The column's heading and its field's label.
        pub label: Option<String>,
        /// A line of help under its field.
        pub description: Option<String>,
        /// What its field shows while it is empty.
        pub placeholder: Option<String>,
        /// A new record's value: a literal, `"now"`, or a Jinja template such as `{{ user.id }}`.
        pub default: Option<Literal>,
        /// Whether its value is masked. Unless set, this is guessed from the column's name.
        pub secret: Option<bool>,
        /// False keeps its values out of the history, so no undo restores them.
        pub history: Option<bool>,
        /// Makes a virtual column from a SQL expression, which can be sorted and searched.
        pub sql: Option<String>,
        /// Makes a virtual column from a Jinja expression.
        pub value: Option<String>,
        /// What opens when the user clicks the cell of a `belongs_to` or `has_one` association. It
        /// is the first of these that they have permission for. An empty list makes any
        /// association's cell plain text.
        pub opens: Option<Vec<Opens>>,
        /// How many records are listed by their labels in the cell of a collection, such as a
        /// `has_many`. 3 unless set. 0 shows only the count.
        pub associated_limit: Option<u8>,
        /// False leaves the count out of a collection's cell.
        pub associated_number: Option<bool>,
        /// The separator between the labels in a collection's cell.
        pub associated_join: Option<String>,
        /// Whether it must be filled in. False lets a `NOT NULL` text column be empty.
        pub required: Option<bool>,
        /// How many characters it may have.
        pub length: Option<Length>,
        /// The lowest and highest number or date that is allowed.
        pub range: Option<Range>,
        /// A regular expression that the whole value must match.
        pub pattern: Option<String>,
        /// The only values that it may have. They are offered in a select.
        pub one_of: Option<Vec<Literal>>,
        /// No two records may have the same value.
        pub unique: Option<bool>,
        /// No two records that have the same values in these columns may have the same value in
        /// this one.
        pub unique_within: Option<Vec<String>>,
        /// The error message for a value that breaks one of the column's rules, instead of the
        /// standard one.
        pub message: Option<String>,
        /// The form control that edits it.
        pub form_ui: Option<FormUi>,
        /// HTML attributes for its form control.
        pub attributes: BTreeMap<String, String>,
        /// Whether it can be edited only while the record is new.
        pub readonly: Option<bool>,
        /// Whether its field is shown but cannot be edited.
        pub disabled: Option<bool>,
        /// The choices that it offers.
        pub options: Option<Options>,
        /// A query for its choices. It selects a value, and optionally a label and a group.
        pub options_sql: Option<String>,
        /// A SQL condition on an association's choices. It can read `:record.column`.
        pub options_where: Option<String>,
        /// Limits an association's choices to the records in this scope of its target scaffold.
        pub options_scope: Option<String>,
        /// A Jinja template for each choice's label.
        pub options_label: Option<String>,
        /// The order of the choices, such as `-due_on`.
        pub options_order: Option<String>,
        /// The column of an association's target scaffold by which its choices are grouped.
        pub options_group: Option<String>,
        /// Lets the user create a new associated record from this field, as well as choose an
        /// existing one.
        pub add_new: Option<bool>,
        /// The separator between several values that are stored as one text. A comma unless set.
        /// `json` stores a JSON array.
        pub delimiter: Option<String>,
        /// The language that the code editor highlights.
        pub language: Option<String>,
        /// Snippets of text that the editor offers to insert, by their labels.
        pub snippets: BTreeMap<String, String>,
        /// Gives rich text a library of uploaded images.
        pub images: Option<bool>,
        /// The settings of its subform.
        pub subform: Option<SubformSettings>,
        /// The fields to reload when it changes. `lines.tax` means the field `tax` in each row of
        /// the subform `lines`.
        pub update_columns: Option<Vec<String>>,
        /// What the browser sends to reload `update_columns`: `form`, `value` or a list of fields.
        pub sends: Option<Sends>,
        /// A Jinja expression for its value. It is evaluated again when a field that it reads
        /// changes.
        pub refresh_value: Option<String>,
        /// A Jinja condition under which its field is shown.
        pub show_if: Option<String>,
        /// A Jinja condition under which it must be filled in.
        pub required_if: Option<String>,
        /// A Jinja condition under which it cannot be edited.
        pub disabled_if: Option<String>,
        /// Other form controls, each with the Jinja condition under which it is used.
        pub form_ui_if: BTreeMap<FormUi, String>,
        /// How a list shows it. It follows `form_ui` unless set.
        pub list_ui: Option<CellUi>,
        /// How the show panel shows it. It follows `list_ui` unless set.
        pub show_ui: Option<CellUi>,
        /// `plain`, `grouped`, `currency`, `percentage`, `size`, or a `strftime` pattern.
        pub format: Option<String>,
        /// The aggregates of it that the list's footer shows.
        pub calculate: Option<Calculations>,
        /// Lets it be edited in its cell.
        pub inplace_edit: Option<bool>,
        /// What is reloaded after an edit in its cell. The `row` unless set.
        pub inplace_refresh: Option<Refresh>,
        /// The currency symbol before an amount. `$` unless set.
        pub currency: Option<String>,
        /// The time zone of the stored values, such as `UTC`, for a column whose type has none.
        /// They are then shown in each user's zone.
        pub time_zone: Option<String>,
        /// HTML attributes for its cell, each a Jinja template.
        pub cell_attributes: BTreeMap<String, String>,
        /// A Jinja expression for what a list shows instead of the value.
        pub list_value: Option<String>,
        /// A Jinja expression for what the show panel shows instead of the value.
        pub show_value: Option<String>,
        /// A Jinja expression for what a form shows instead of the value. It is not saved unless
        /// the user changes it.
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
        /// The minimum number of characters.
        pub min: Option<usize>,
        /// The maximum number of characters.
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
        /// The lowest value that is allowed.
        pub min: Option<Literal>,
        /// The highest value that is allowed.
        pub max: Option<Literal>,
    }
}
