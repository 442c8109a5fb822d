//! The settings for a link that acts on a record or on a list.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Check, ColumnSettings, Literal, Permission, Refresh};

settings! {
    /// An action link. Give it the name of a built-in link, such as `edit`, to change that link.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// let pay = settings.scaffold("invoices").action_link("pay");
    /// pay.confirm = Some("Mark {{ record_label }} as paid?".into());
    /// pay.set = Some([("paid_on".into(), "now".into())].into());
    /// ```
    pub struct LinkSettings {
        /// Whether it acts on one record (`member`) or on the list (`collection`). One record
        /// unless set.
        pub r#type: Option<LinkType>,
        /// The link's text, as a Jinja template.
        pub label: Option<String>,
        /// One of Putlog's icons, or an image in `static_files`. Empty for none.
        pub icon: Option<String>,
        /// Its place among the links, lowest first. It is 0 unless set, and the built-in links have
        /// 10 to 50.
        pub order: Option<i32>,
        /// The label of a menu to put it in.
        pub menu: Option<String>,
        /// The name of a column. Clicking its cell then follows this link.
        pub column: Option<String>,
        /// Whether it opens inline, as a page or in a new window.
        pub mode: Option<Mode>,
        /// Where its panel appears, when it opens inline.
        pub position: Option<Position>,
        /// Whether its panel can be open at the same time as the row's other panels.
        pub keep_open: Option<bool>,
        /// Whether closing its panel reloads the row or the list.
        pub refresh_on_close: Option<bool>,
        /// Parameters by name, as Jinja templates. They become a URL's query, or an action's
        /// `:param.name`.
        pub params: BTreeMap<String, Literal>,
        /// A question to ask first, as a Jinja template. `record_label` names the record.
        pub confirm: Option<String>,
        /// The label of a single field to ask for first. The field's name is `value`.
        pub prompt: Option<String>,
        /// The fields of a form to show first, in order. Each is a column's name, or a name from
        /// `fields`.
        pub form: Option<Vec<String>>,
        /// The settings of the form's fields. A name that is not a column adds a field.
        pub fields: BTreeMap<String, ColumnSettings>,
        /// Jinja conditions that the form's values must meet.
        pub validate: Vec<Check>,
        /// A Jinja condition under which it shows as pressed. On a `list` link, `true` makes each
        /// click add or remove its parameters.
        pub toggle: Option<Literal>,
        /// The permission that the user needs. Unless set, it is `update` for a link that runs an
        /// action, and otherwise `read`.
        pub permission: Option<Permission>,
        /// The roles that get this link, in addition to `admin`. All roles unless set.
        pub roles: Option<Vec<String>>,
        /// True removes the link.
        pub hidden: Option<bool>,
        /// A Jinja condition under which it is hidden.
        pub hide_if: Option<String>,
        /// A Jinja condition under which it is disabled.
        pub disable_if: Option<Check>,
        /// Makes the link open a list with this query string, which is a Jinja template.
        pub list: Option<String>,
        /// The scaffold to open, for a link that has `list`. This scaffold unless set.
        pub scaffold: Option<String>,
        /// Opens this URL, as a Jinja template.
        pub url: Option<String>,
        /// Sets columns, each to a literal, `"now"` or a Jinja template.
        pub set: Option<BTreeMap<String, Literal>>,
        /// Runs a SQL statement, which can read `:record.column`, `:form.field` and `:param.name`.
        pub sql: Option<String>,
        /// The records that a collection link acts on.
        pub records: Option<Records>,
        /// Whether a link for one record is also offered as a bulk action, which runs it on each
        /// marked record.
        pub bulk: Option<bool>,
        /// The message to show when it is done, as a Jinja template.
        pub message: Option<String>,
        /// What is reloaded after a member link has run. The `row` unless set.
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

/// Where a link's inline panel appears.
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
    /// Instead of its row, or of the table.
    Replace,
    /// Above its row.
    Before,
    /// Below its row.
    After,
    /// Above the table.
    Top,
    /// In a dialog over the page.
    Dialog,
    /// Nowhere: the link opens no panel. If it must ask something first, it uses a dialog.
    None,
}

/// The records that a collection link acts on.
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
    /// The records that the user has marked.
    Marked,
    /// The records on the current page.
    Page,
    /// All records that match the list's search and filters.
    Search,
}
