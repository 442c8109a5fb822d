//! The settings for a list's own filters, and for its named views.

use serde::{Deserialize, Serialize};

use super::{Literal, Options};

settings! {
    /// A filter above the list. With nothing set, it is for the column of its own name.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// let city = settings.scaffold("invoices").filters.entry("city".into()).or_default();
    /// city.column = Some("customer_id.city".into());
    /// ```
    pub struct FilterSettings {
        /// What it is called.
        pub label: Option<String>,
        /// Its place among the filters, lowest first. Ties go by name.
        pub order: Option<i32>,
        /// Its control. It follows the column unless set.
        pub r#type: Option<FilterType>,
        /// The column that it tests, which may be a path such as `customer_id.city`.
        pub column: Option<String>,
        /// How the column is tested.
        pub operator: Option<String>,
        /// A SQL condition in place of a column. It reads each filter as `:filter.name`.
        pub r#where: Option<String>,
        /// True tests nothing. The value is there for other filters to read.
        pub decorative: Option<bool>,
        /// The choices that it offers.
        pub options: Option<Options>,
        /// A query for its choices: a value, and perhaps a label.
        pub options_sql: Option<String>,
        /// A SQL condition on the records that an association's filter offers.
        pub options_where: Option<String>,
        /// Makes it a quick filter, with these buttons.
        pub buttons: Option<Vec<FilterButton>>,
        /// The value, or the name of the button, that the list opens with.
        pub default: Option<Literals>,
        /// The roles that have it, beside `admin`. All of them unless set.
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
        /// What a URL calls it.
        pub name: String,
        /// Its words.
        pub label: Option<String>,
        /// In place of the filter's operator.
        pub operator: Option<String>,
        /// What the column is tested against. The button's name unless set.
        pub value: Option<Literals>,
        /// A SQL condition in place of the column.
        pub r#where: Option<String>,
    }
}

settings! {
    /// Columns, a sort and filters under one name.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// let large = settings.scaffold("invoices").views.entry("large".into()).or_default();
    /// large.query = Some("f[total][gte]=1000".into());
    /// large.sort = Some("-total".into());
    /// ```
    pub struct ViewSettings {
        /// What it is called.
        pub label: Option<String>,
        /// Its place among the views, lowest first. Ties go by name.
        pub order: Option<i32>,
        /// Its columns, in order.
        pub columns: Option<Vec<String>>,
        /// Its order, such as `-issued_on`.
        pub sort: Option<String>,
        /// What it selects, as in a URL: `f[status][eq]=open`.
        pub query: Option<String>,
        /// The roles that have it, beside `admin`. All of them unless set.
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
    /// A box to type into.
    Text,
    /// One of the options, in a select.
    Select,
    /// One of the options, as radio buttons.
    Radio,
    /// Any of the options, as boxes.
    Checkboxes,
    /// A day.
    Date,
    /// A day and a time.
    Datetime,
    /// A time of day.
    Time,
    /// Yes or no.
    Boolean,
    /// Its `buttons`.
    Quick,
    /// None. Its `where` applies whenever each filter that it reads has a value.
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

/// What a user's choice of columns is remembered for.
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
    /// Each association that the scaffold is nested by, each embed, and its own page.
    #[default]
    Place,
    /// The scaffold, wherever it stands.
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
    pub(crate) fn texts(&self) -> Vec<String> {
        let all = match self {
            Self::One(one) => std::slice::from_ref(one),
            Self::Several(several) => several,
        };
        all.iter().map(|literal| literal.value().text().into()).collect()
    }
}
