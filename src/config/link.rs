//! The settings for a link that acts on a record or on a list.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Check, ColumnSettings, Literal, Permission};

settings! {
    /// An action link. Under the name of a built-in one, it changes that.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// let pay = settings.scaffold("invoices").action_link("pay");
    /// pay.confirm = Some("Mark {{ record_label }} as paid?".into());
    /// pay.set = Some([("paid_on".into(), "now".into())].into());
    /// ```
    pub struct LinkSettings {
        /// What it acts on. One record unless set.
        pub r#type: Option<LinkType>,
        /// Its words, as a Jinja template.
        pub label: Option<String>,
        /// One of Putlog's icons, or an image in `static_files`. Empty for none.
        pub icon: Option<String>,
        /// Its place, lowest first. It is 0 unless set, and the built-in links have 10 to 50.
        pub order: Option<i32>,
        /// The label of a menu to put it in.
        pub menu: Option<String>,
        /// Makes this column's cell the link.
        pub column: Option<String>,
        /// Where it opens.
        pub mode: Option<Mode>,
        /// Where its panel stands, when it opens inline.
        pub position: Option<Position>,
        /// Its panel and the row's others can be open together.
        pub keep_open: Option<bool>,
        /// Closing its panel fetches the row, or the list, again.
        pub refresh_on_close: Option<bool>,
        /// Jinja templates by name: a URL's query, or an action's `:param.name`.
        pub params: BTreeMap<String, Literal>,
        /// A question to ask first, as a Jinja template. `record_label` names the record.
        pub confirm: Option<String>,
        /// Asks for one value, which is the field `value`, with these words.
        pub prompt: Option<String>,
        /// The fields of a form to show first, in order: columns, or any of `fields`.
        pub form: Option<Vec<String>>,
        /// Fields that are not columns, and changes to those that are.
        pub fields: BTreeMap<String, ColumnSettings>,
        /// Expressions that the form must meet.
        pub validate: Vec<Check>,
        /// A Jinja condition under which it shows as pressed. On a `list` link, `true`.
        pub toggle: Option<Literal>,
        /// What the user must be granted. `update` for a link that acts, and otherwise `read`.
        pub permission: Option<Permission>,
        /// The roles that have it, beside `admin`. All of them unless set.
        pub roles: Option<Vec<String>>,
        /// Takes it away.
        pub hidden: Option<bool>,
        /// A Jinja condition under which it is not there.
        pub hide_if: Option<String>,
        /// A Jinja condition under which it is disabled.
        pub disable_if: Option<Check>,
        /// Opens a list with these parameters, as a Jinja template.
        pub list: Option<String>,
        /// The scaffold of that list, where it is another.
        pub scaffold: Option<String>,
        /// Opens this URL, as a Jinja template.
        pub url: Option<String>,
        /// Sets columns, each to a literal, `"now"` or a Jinja template.
        pub set: Option<BTreeMap<String, Literal>>,
        /// Runs a statement, which can read `:record.column`, `:form.field` and `:param.name`.
        pub sql: Option<String>,
        /// The records that a collection's link acts on.
        pub records: Option<Records>,
        /// Whether a record's link can be run on the marked records too.
        pub bulk: Option<bool>,
        /// What to say when it is done, as a Jinja template.
        pub message: Option<String>,
        /// What is fetched again after a record's link. Its `row` unless set.
        pub refresh: Option<Refresh>,
    }
}

/// What an action link acts on.
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// settings.scaffold("invoices").action_link("statement").r#type = Some(LinkType::Collection);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum LinkType {
    /// One record.
    Member,
    /// The list.
    Collection,
}

/// Where an action link opens.
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// settings.scaffold("invoices").action_link("edit").mode = Some(Mode::Page);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Mode {
    /// In the list.
    Inline,
    /// As a page.
    Page,
    /// In a new window.
    Window,
}

/// Where an inline panel stands.
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// settings.scaffold("invoices").action_link("show").position = Some(Position::Dialog);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Hash, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Position {
    /// In the place of its row, or of the table.
    Replace,
    /// Above its row.
    Before,
    /// Below its row.
    After,
    /// Above the table.
    Top,
    /// Over the page.
    Dialog,
    /// Nowhere. A question that it must ask is a dialog.
    None,
}

/// The records that a collection's link acts on.
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// settings.scaffold("invoices").action_link("statement").records = Some(Records::Marked);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Records {
    /// Those that the user has marked.
    Marked,
    /// Those on the page.
    Page,
    /// All that the list selects.
    Search,
}

/// What is drawn again after a change.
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
    /// That cell, and those whose columns follow from it.
    Dependents,
    /// The record's row.
    #[default]
    Row,
    /// The whole list.
    Table,
}
