//! The settings for associations, and for scaffolds that are nested by them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Action, ColumnSet, ListSettings, ScaffoldSettings, SearchSettings, ShowSettings};

settings! {
    /// Declares an association, by one of the first seven keys, or refines one that was inferred.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// let user = settings.scaffold("posts").associations.entry("user_id".into()).or_default();
    /// user.belongs_to = Some("users".into());
    /// user.reverse = Some("posts".into());
    /// ```
    pub struct AssociationSettings {
        /// The scaffold that this one's `foreign_key` points at.
        pub belongs_to: Option<String>,
        /// The scaffold of which one record points at this one.
        pub has_one: Option<String>,
        /// The scaffold whose records point at this one.
        pub has_many: Option<String>,
        /// The scaffold that `join_table` links this one to.
        pub many_to_many: Option<String>,
        /// Other associations to follow, one after another.
        pub through: Option<Vec<String>>,
        /// The scaffold that each value of the type column stands for.
        pub polymorphic: Option<BTreeMap<String, String>>,
        /// One of this scaffold's scopes, which reads the record as `:record.column`.
        pub scoped: Option<String>,
        /// The columns that point: in this table, the target's or the join table.
        pub foreign_key: Option<Vec<String>>,
        /// The columns that they point at. The key unless set.
        pub references: Option<Vec<String>>,
        /// For `many_to_many`.
        pub join_table: Option<String>,
        /// The join table's columns that point at the target.
        pub target_foreign_key: Option<Vec<String>>,
        /// For `polymorphic`. `NAME_type` unless set, beside the foreign key `NAME_id`.
        pub type_column: Option<String>,
        /// The name of the association that leads back.
        pub reverse: Option<String>,
        /// The order of its records, such as `-position`.
        pub order: Option<String>,
        /// A SQL condition on its records. It can use the target's scopes, and `:record.column`.
        pub r#where: Option<String>,
        /// False makes Delete in a many-to-many list delete the record, and not only unlink it.
        pub shallow_delete: Option<bool>,
        /// True lets a record of a self-referential `belongs_to` be its own ancestor.
        pub allow_cycles: Option<bool>,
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
        /// What it offers beside its list.
        pub actions: Option<Vec<Action>>,
        /// The list. Its `sort` wins over the association's `order`.
        pub list: ListSettings,
        /// The show panel.
        pub show: ShowSettings,
        /// The columns of both forms.
        pub form: ColumnSet,
        /// Refines `form` for a new record.
        pub create: ColumnSet,
        /// Refines `form` for an existing record.
        pub update: ColumnSet,
        /// The search.
        pub search: SearchSettings,
    }
}

settings! {
    /// A link on each row that opens associations beneath it.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// let plan = settings.scaffold("projects").nested_links.entry("plan".into()).or_default();
    /// plan.associations = vec!["versions".into(), "issues".into()];
    /// ```
    pub struct NestedLink {
        /// Its words.
        pub label: Option<String>,
        /// The associations, in order.
        pub associations: Vec<String>,
    }
}

/// What the cell of a singular association can open.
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
    /// The form for a new record, while there is none.
    New,
    /// The record's form.
    Edit,
    /// The record's show panel.
    Show,
    /// A nested list of it.
    List,
}

impl NestedSettings {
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
