//! The settings for the filters above a list, and for its named views.

use serde::{Deserialize, Serialize};

use super::{Literal, Options};

settings! {
    /// A filter above the list. With nothing set, it filters the column that has the same name.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// let city = settings.scaffold("invoices").filters.entry("city".into()).or_default();
    /// city.column = Some("customer_id.city".into());
    /// ```
    pub struct FilterSettings {
        /// The filter's label.
        pub label: Option<String>,
        /// Its place among the filters, lowest first. Ties go by name.
        pub order: Option<i32>,
        /// The filter's control. It follows the column's type unless set.
        pub r#type: Option<FilterType>,
        /// The column that it tests, which may be a path such as `customer_id.city`.
        pub column: Option<String>,
        /// The operator that compares the column with the value, such as `eq`.
        pub operator: Option<String>,
        /// A SQL condition to use instead of a column. It can read any filter's value as
        /// `:filter.name`.
        pub r#where: Option<String>,
        /// True makes it an input that adds no condition of its own. Other filters' SQL can read
        /// its value as `:filter.name`.
        pub decorative: Option<bool>,
        /// The choices that it offers.
        pub options: Option<Options>,
        /// A query for its choices. It selects a value, and optionally a label.
        pub options_sql: Option<String>,
        /// A SQL condition on the records that an association's filter offers.
        pub options_where: Option<String>,
        /// Makes it a quick filter: a row of these buttons, each of which applies one condition.
        pub buttons: Option<Vec<FilterButton>>,
        /// The value, or the name of the button, that the list opens with.
        pub default: Option<Literals>,
        /// The roles that get this filter, in addition to `admin`. All roles unless set.
        pub roles: Option<Vec<String>>,
    }
}

settings! {
    /// One button of a quick filter.
    ///
    /// ```
    /// # use putlog::config::*;
    /// let mut late = FilterButton::default();
    /// late.name = "late".into();
    /// late.r#where = Some("due_on < :today".into());
    /// ```
    pub struct FilterButton {
        /// The button's name in URLs.
        pub name: String,
        /// The button's text.
        pub label: Option<String>,
        /// An operator to use instead of the filter's.
        pub operator: Option<String>,
        /// The value that the column is compared with. The button's name unless set.
        pub value: Option<Literals>,
        /// A SQL condition to use instead of the column.
        pub r#where: Option<String>,
    }
}

settings! {
    /// A view: a named preset of a list's columns, sort order and filters.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// let large = settings.scaffold("invoices").views.entry("large".into()).or_default();
    /// large.query = Some("f[total][gte]=1000".into());
    /// large.sort = Some("-total".into());
    /// ```
    pub struct ViewSettings {
        /// The view's label.
        pub label: Option<String>,
        /// Its place among the views, lowest first. Ties go by name.
        pub order: Option<i32>,
        /// Its columns, in order.
        pub columns: Option<Vec<String>>,
        /// Its sort order, such as `-issued_on`.
        pub sort: Option<String>,
        /// Its search and filters, as in a URL: `f[status][eq]=open`.
        pub query: Option<String>,
        /// The roles that get this view, in addition to `admin`. All roles unless set.
        pub roles: Option<Vec<String>>,
    }
}

/// A filter's control.
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// let status = settings.scaffold("invoices").filters.entry("status".into()).or_default();
/// status.r#type = Some(FilterType::Checkboxes);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FilterType {
    /// A text box.
    Text,
    /// One of the options, in a select.
    Select,
    /// One of the options, as radio buttons.
    Radio,
    /// Any of the options, as checkboxes.
    Checkboxes,
    /// A date.
    Date,
    /// A date and a time.
    Datetime,
    /// A time of day.
    Time,
    /// Yes or no.
    Boolean,
    /// A row of buttons, from the filter's `buttons`.
    Quick,
    /// No control. Its `where` applies whenever every filter that it reads has a value.
    Internal,
}

/// How a list offers its views.
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// settings.defaults.list.view_selector = Some(ViewSelector::Select);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ViewSelector {
    /// A row of links.
    #[default]
    Links,
    /// Radio buttons.
    Radios,
    /// A select.
    Select,
}

/// Where a user's choice of columns applies.
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// settings.defaults.list.remember = Some(Remember::Scaffold);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Remember {
    /// Each list of the scaffold has its own choice: its main page, each embedded list, and the
    /// nested list of each association.
    #[default]
    Place,
    /// One choice applies wherever the scaffold is shown.
    Scaffold,
}

/// One value, or a list of them.
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// let status = settings.scaffold("invoices").filters.entry("status".into()).or_default();
/// status.default = Some(Literals::One("sent".into()));
/// ```
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged, expecting = "expected a value or a list of values (put a date in quotes)")]
#[non_exhaustive]
pub enum Literals {
    /// Just one.
    One(Literal),
    /// Several, in order.
    Several(Vec<Literal>),
}

impl Literals {
    /// Returns each value as text.
    pub(crate) fn texts(&self) -> Vec<String> {
        let all = match self {
            Self::One(one) => std::slice::from_ref(one),
            Self::Several(several) => several,
        };
        all.iter().map(|literal| literal.value().text().into()).collect()
    }
}
