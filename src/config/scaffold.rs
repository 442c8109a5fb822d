//! The settings for one scaffold and its actions.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{
    ApiSettings, AssociationSettings, Check, ColumnSettings, FilterSettings, Grant, LinkSettings,
    NestedLink, Next, OnlyIf, Part, Remember, Scope, SearchSettings, ViewSelector, ViewSettings,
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
        /// The table's name, if it differs from the scaffold's. A table can have several scaffolds.
        pub table: Option<String>,
        /// True hides the scaffold completely. Other lists do not even show its records' labels.
        pub hidden: Option<bool>,
        /// False keeps it out of the menu, but still serves it.
        pub in_menu: Option<bool>,
        /// The plural name of its records, such as `Invoices`.
        pub label: Option<String>,
        /// The singular name of its records, such as `Invoice`.
        pub singular_label: Option<String>,
        /// A Jinja template for a record's name, such as `Invoice {{ number }}`.
        pub record_label: Option<String>,
        /// The columns that identify a record, for a view or a table with no primary key.
        pub key: Option<Vec<String>>,
        /// The actions that users can take, such as `create` and `export`. All of them unless set.
        /// The list itself is always available.
        pub actions: Option<Vec<Action>>,
        /// The base scope: a SQL condition that applies to every read and write.
        pub r#where: Option<String>,
        /// SQL conditions, by their names. Each is a tab above the list, unless `list.tabs` leaves
        /// it out. A URL applies one with `?scope=NAME`, and other SQL in the settings can include
        /// it as `:scope.NAME`.
        pub scopes: BTreeMap<String, Scope>,
        /// What an empty cell shows. `-` unless set.
        pub empty_text: Option<String>,
        /// False stops Putlog from setting `created_at` and `updated_at`.
        pub timestamps: Option<bool>,
        /// False keeps writes through this scaffold out of the history, so they cannot be undone.
        pub history: Option<bool>,
        /// The list.
        pub list: ListSettings,
        /// The show panel, which displays one record's details.
        pub show: ShowSettings,
        /// The columns of both the create form and the update form.
        pub form: ColumnSet,
        /// Refines `form` for a new record.
        pub create: ColumnSet,
        /// Refines `form` for an existing record.
        pub update: ColumnSet,
        /// The arrangement of the forms' fields. Fields that it leaves out come last.
        pub layout: Option<Vec<Part>>,
        /// Adds the buttons "Save and continue" and "Save and add another" to the forms.
        pub persistent: Option<bool>,
        /// What opens once a record has been created.
        pub action_after_create: Option<Next>,
        /// Gives each record a link that opens the create form, filled in with a copy of its
        /// values.
        pub duplicate: Option<bool>,
        /// Shows numbers with thousands separators, apart from keys and years.
        pub group_numbers: Option<bool>,
        /// The search.
        pub search: SearchSettings,
        /// Filters above the list, by their names.
        pub filters: BTreeMap<String, FilterSettings>,
        /// Presets of the list's columns, sort order and filters, by their names.
        pub views: BTreeMap<String, ViewSettings>,
        /// Settings for one column, by its name.
        pub columns: BTreeMap<String, ColumnSettings>,
        /// Associations to declare or refine, by their names.
        pub associations: BTreeMap<String, AssociationSettings>,
        /// Links on each row that open associated records as nested lists, by their names.
        pub nested_links: BTreeMap<String, NestedLink>,
        /// Links that act on a record or on the list, by their names.
        pub action_links: BTreeMap<String, LinkSettings>,
        /// Its JSON API.
        pub api: ApiSettings,
        /// Overrides for when it is nested under another scaffold's record.
        pub nested: NestedSettings,
        /// Jinja conditions that a record must meet to be saved.
        pub validate: Vec<Check>,
        /// Jinja conditions that a stored record must meet before it can be edited or deleted.
        /// Unlike the `only_if` in `access`, they apply to every role, including `admin`.
        pub only_if: OnlyIf,
        /// What each role may do with this scaffold, by the role's name.
        pub access: BTreeMap<String, Grant>,
    }
}

settings! {
    /// Which columns a form has.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// settings.scaffold("invoices").update.exclude.push("number".into());
    /// ```
    pub struct ColumnSet {
        /// Replaces the columns, and gives their order.
        pub columns: Option<Vec<String>>,
        /// Columns to add at the end.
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
        /// Columns to add at the end.
        pub add: Vec<String>,
        /// Columns to leave out.
        pub exclude: Vec<String>,
        /// The order until the user picks one, such as `-issued_on,number`.
        pub sort: Option<String>,
        /// Rows on a page. 25 unless set.
        pub per_page: Option<u64>,
        /// False shows pages without counting the records. The count and the footer's calculations
        /// are then loaded only when the user asks for them.
        pub count: Option<bool>,
        /// Loads further rows as the user scrolls, in place of the page links.
        pub scroll: Option<bool>,
        /// The scopes offered as tabs, in order. All of them unless set.
        pub tabs: Option<Vec<String>>,
        /// The query string that the list opens with, such as `scope=open`.
        pub default_query: Option<String>,
        /// What a list with no records says.
        pub empty_message: Option<String>,
        /// Keeps the form for a new record above the list.
        pub always_show_create: Option<bool>,
        /// The extra columns that a user may add to the list. The show panel's columns unless set.
        pub allowed_columns: Option<Vec<String>>,
        /// Whether the columns that a user chooses apply only to the list where they chose them
        /// (`place`), or wherever the scaffold is shown (`scaffold`). `place` unless set.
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
        /// Columns to add at the end.
        pub add: Vec<String>,
        /// Columns to leave out.
        pub exclude: Vec<String>,
        /// Associations to show as whole nested lists.
        pub nested: Option<Vec<String>>,
    }
}

settings! {
    /// What differs while a scaffold is nested under a record.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// settings.scaffold("invoices").nested.list.exclude.push("created_at".into());
    /// ```
    pub struct NestedSettings {
        /// The actions that users can take while it is nested, instead of the scaffold's `actions`.
        pub actions: Option<Vec<Action>>,
        /// The list. Its `sort` wins over the association's `order`.
        pub list: ListSettings,
        /// The show panel, which displays one record's details.
        pub show: ShowSettings,
        /// The columns of both the create form and the update form.
        pub form: ColumnSet,
        /// Refines `form` for a new record.
        pub create: ColumnSet,
        /// Refines `form` for an existing record.
        pub update: ColumnSet,
        /// The search.
        pub search: SearchSettings,
    }
}

/// A feature of a scaffold, which `actions` can turn on or off.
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
    /// Viewing a record in its show panel.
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
    /// Returns a column's settings for you to change, adding them if there are none.
    pub fn column(&mut self, name: &str) -> &mut ColumnSettings {
        self.columns.entry(name.into()).or_default()
    }

    /// Returns an action link's settings for you to change, adding them if there are none.
    pub fn action_link(&mut self, name: &str) -> &mut LinkSettings {
        self.action_links.entry(name.into()).or_default()
    }

    /// Returns a role's grant for you to change, adding it if there is none.
    pub fn grant(&mut self, role: &str) -> &mut Grant {
        self.access.entry(role.into()).or_default()
    }
}

impl NestedSettings {
    /// Returns these as scaffold settings, to merge over those of the scaffold.
    pub(crate) fn as_layer(&self) -> ScaffoldSettings {
        let Self { actions, list, show, form, create, update, search } = self.clone();
        ScaffoldSettings {
            actions,
            list,
            show,
            form,
            create,
            update,
            search,
            ..ScaffoldSettings::default()
        }
    }
}

/// Adds a method that returns a struct's `columns`, `add` and `exclude` as a [`ColumnSet`].
///
/// The structs cannot hold a `ColumnSet` with `#[serde(flatten)]`, because serde would then accept
/// unknown keys.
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
