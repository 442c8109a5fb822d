//! The settings for one scaffold and its actions.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{
    ApiSettings, AssociationSettings, Check, ColumnSettings, FilterSettings, Grant, LinkSettings,
    NestedLink, NestedSettings, Next, OnlyIf, Part, Remember, Scope, SearchSettings, ViewSelector,
    ViewSettings,
};

settings! {
    /// The screens for one table or view.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// let invoices = settings.scaffold("invoices");
    /// invoices.label = Some("Sales".into());
    /// invoices.r#where = Some("deleted_at IS NULL".into());
    /// ```
    pub struct ScaffoldSettings {
        /// The table, where it is not the scaffold's own name. A table can have several scaffolds.
        pub table: Option<String>,
        /// Serves nothing of it, not even its labels in other lists.
        pub hidden: Option<bool>,
        /// False keeps it out of the menu, but still serves it.
        pub in_menu: Option<bool>,
        /// What its records are called together.
        pub label: Option<String>,
        /// What one of them is called.
        pub singular_label: Option<String>,
        /// A Jinja template for a record's name, such as `Invoice {{ number }}`.
        pub record_label: Option<String>,
        /// The columns that pick out a record, for a view or a table with no key.
        pub key: Option<Vec<String>>,
        /// What it offers beside its list. All of them unless set.
        pub actions: Option<Vec<Action>>,
        /// The base scope: a SQL condition that nothing can widen.
        pub r#where: Option<String>,
        /// Named conditions, for tabs, URLs and other conditions.
        pub scopes: BTreeMap<String, Scope>,
        /// What an empty cell shows. `-` unless set.
        pub empty_text: Option<String>,
        /// False leaves `created_at` and `updated_at` alone.
        pub timestamps: Option<bool>,
        /// False records none of the writes through it, so none can be undone.
        pub history: Option<bool>,
        /// The list.
        pub list: ListSettings,
        /// The show panel.
        pub show: ShowSettings,
        /// The columns of both forms.
        pub form: ColumnSet,
        /// Refines `form` for a new record.
        pub create: ColumnSet,
        /// Refines `form` for an existing record.
        pub update: ColumnSet,
        /// Where the forms' fields stand. Those that it leaves out come after.
        pub layout: Option<Vec<Part>>,
        /// Adds "Save and continue" and "Save and add another".
        pub persistent: Option<bool>,
        /// What opens once a record has been created.
        pub action_after_create: Option<Next>,
        /// Gives each record a link to a new one that starts as its copy.
        pub duplicate: Option<bool>,
        /// Shows numbers with their thousands grouped, but not keys or years.
        pub group_numbers: Option<bool>,
        /// The search.
        pub search: SearchSettings,
        /// Filters above the list, by their names.
        pub filters: BTreeMap<String, FilterSettings>,
        /// Named views, by their names.
        pub views: BTreeMap<String, ViewSettings>,
        /// Settings for one column, by its name.
        pub columns: BTreeMap<String, ColumnSettings>,
        /// Associations to declare or refine, by their names.
        pub associations: BTreeMap<String, AssociationSettings>,
        /// Links on each row that open associations, by their names.
        pub nested_links: BTreeMap<String, NestedLink>,
        /// Links that act on a record or on the list, by their names.
        pub action_links: BTreeMap<String, LinkSettings>,
        /// Its JSON API.
        pub api: ApiSettings,
        /// What differs while it is nested under a record.
        pub nested: NestedSettings,
        /// Expressions that a record must meet to be saved.
        pub validate: Vec<Check>,
        /// Expressions that a record must meet to be changed, by anyone.
        pub only_if: OnlyIf,
        /// What a role is granted, by its name.
        pub access: BTreeMap<String, Grant>,
    }
}

settings! {
    /// Which columns an action has.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// settings.scaffold("invoices").update.exclude.push("number".into());
    /// ```
    pub struct ColumnSet {
        /// Replaces the columns, and gives their order.
        pub columns: Option<Vec<String>>,
        /// Columns to put after those.
        pub add: Vec<String>,
        /// Columns to leave out.
        pub exclude: Vec<String>,
    }
}

settings! {
    /// A scaffold's list.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// let list = &mut settings.scaffold("invoices").list;
    /// list.columns = Some(vec!["number".into(), "total".into()]);
    /// list.sort = Some("-total".into());
    /// ```
    pub struct ListSettings {
        /// Replaces the columns, and gives their order.
        pub columns: Option<Vec<String>>,
        /// Columns to put after those.
        pub add: Vec<String>,
        /// Columns to leave out.
        pub exclude: Vec<String>,
        /// The order until the user picks one, such as `-issued_on,number`.
        pub sort: Option<String>,
        /// Rows on a page. 25 unless set.
        pub per_page: Option<u64>,
        /// False pages without counting. The count and the calculations then wait for a click.
        pub count: Option<bool>,
        /// Loads further rows as the user scrolls, in place of the page links.
        pub scroll: Option<bool>,
        /// The scopes offered as tabs, in order. All of them unless set.
        pub tabs: Option<Vec<String>>,
        /// What the list opens with, as in a URL: `scope=open`.
        pub default_query: Option<String>,
        /// What a list with no records says.
        pub empty_message: Option<String>,
        /// Keeps the form for a new record above the list.
        pub always_show_create: Option<bool>,
        /// The further columns that a user may choose. Those of the show panel unless set.
        pub allowed_columns: Option<Vec<String>>,
        /// What a user's choice of columns is remembered for. Each `place` unless set.
        pub remember: Option<Remember>,
        /// How the views are offered. As `links` unless set.
        pub view_selector: Option<ViewSelector>,
    }
}

settings! {
    /// A scaffold's show panel.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// settings.scaffold("invoices").show.nested = Some(vec!["lines".into()]);
    /// ```
    pub struct ShowSettings {
        /// Replaces the columns, and gives their order.
        pub columns: Option<Vec<String>>,
        /// Columns to put after those.
        pub add: Vec<String>,
        /// Columns to leave out.
        pub exclude: Vec<String>,
        /// Associations to show as whole nested lists.
        pub nested: Option<Vec<String>>,
    }
}

/// Something that a scaffold can offer.
///
/// ```
/// # use putlog::config::*; let mut settings = Settings::default();
/// settings.scaffold("invoices").actions = Some(vec![Action::Search, Action::Show, Action::Export]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Action {
    /// The search box.
    Search,
    /// A record's own panel.
    Show,
    /// Adding a record.
    Create,
    /// Editing a record.
    Update,
    /// Deleting a record.
    Delete,
    /// The filter builder.
    Filter,
    /// Choosing the list's columns and order.
    Columns,
    /// Grouping the list.
    Group,
    /// Saving views.
    Views,
    /// Marking records, to change them together.
    Bulk,
    /// Downloading the list as a file.
    Export,
    /// Creating and changing records from a file.
    Import,
    /// The JSON API.
    Api,
    /// Seeing its history, and undoing.
    History,
}

impl Action {
    pub(crate) const ALL: [Self; 14] = [
        Self::Search,
        Self::Show,
        Self::Create,
        Self::Update,
        Self::Delete,
        Self::Filter,
        Self::Columns,
        Self::Group,
        Self::Views,
        Self::Bulk,
        Self::Export,
        Self::Import,
        Self::Api,
        Self::History,
    ];
}

impl ScaffoldSettings {
    /// One column's settings, to be changed.
    pub fn column(&mut self, name: &str) -> &mut ColumnSettings {
        self.columns.entry(name.into()).or_default()
    }

    /// One action link's settings, to be changed.
    pub fn action_link(&mut self, name: &str) -> &mut LinkSettings {
        self.action_links.entry(name.into()).or_default()
    }

    /// One role's grant, to be changed.
    pub fn grant(&mut self, role: &str) -> &mut Grant {
        self.access.entry(role.into()).or_default()
    }
}

/// Their three keys cannot be a flattened [`ColumnSet`], since serde would then let unknown ones by.
macro_rules! with_column_set {
    ($($name:ident),*) => {$(
        impl $name {
            pub(crate) fn column_set(&self) -> ColumnSet {
                let Self { columns, add, exclude, .. } = self.clone();
                ColumnSet { columns, add, exclude }
            }
        }
    )*};
}

with_column_set!(ListSettings, ShowSettings, SearchSettings);
