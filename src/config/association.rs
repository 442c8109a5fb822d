//! The settings for associations, and for the links that open them as nested lists.

use std::collections::BTreeMap;

settings! {
    /// Declares an association, or refines one that was inferred from a foreign key. To declare
    /// one, set one of `belongs_to`, `has_one`, `has_many`, `many_to_many`, `through`,
    /// `polymorphic` and `scoped`.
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
        /// The scaffold that has at most one record whose foreign key points at this record.
        pub has_one: Option<String>,
        /// The scaffold whose records have a foreign key that points at this record.
        pub has_many: Option<String>,
        /// The scaffold that `join_table` links this one to.
        pub many_to_many: Option<String>,
        /// Other associations to follow, one after another.
        pub through: Option<Vec<String>>,
        /// For a polymorphic association, the target scaffold for each value of the type column.
        pub polymorphic: Option<BTreeMap<String, String>>,
        /// The name of one of this scaffold's `scopes`, which selects the associated records from
        /// the same table, such as a record's children in a tree. The scope can read the owning
        /// record as `:record.column`.
        pub scoped: Option<String>,
        /// The foreign key's columns, which are in this table, the target's table or the join
        /// table.
        pub foreign_key: Option<Vec<String>>,
        /// The columns that the foreign key refers to. The referenced table's key unless set.
        pub references: Option<Vec<String>>,
        /// The join table of a `many_to_many` association.
        pub join_table: Option<String>,
        /// The join table's columns that point at the target.
        pub target_foreign_key: Option<Vec<String>>,
        /// The type column of a `polymorphic` association. Unless set, it is `NAME_type` for the
        /// foreign key `NAME_id`.
        pub type_column: Option<String>,
        /// The name of the inverse association, on the target.
        pub reverse: Option<String>,
        /// The order of its records, such as `-position`.
        pub order: Option<String>,
        /// A SQL condition on its records. It can use the target's scopes, and `:record.column`.
        pub r#where: Option<String>,
        /// Delete in a many-to-many list only unlinks the record. Set this to false to delete the
        /// record too.
        pub shallow_delete: Option<bool>,
        /// True lets a record of a self-referential `belongs_to` be its own ancestor.
        pub allow_cycles: Option<bool>,
    }
}

settings! {
    /// A link on each row that opens associated records beneath the row, as nested lists.
    ///
    /// ```
    /// # use putlog::config::*; let mut settings = Settings::default();
    /// let plan = settings.scaffold("projects").nested_links.entry("plan".into()).or_default();
    /// plan.associations = vec!["versions".into(), "issues".into()];
    /// ```
    pub struct NestedLink {
        /// The link's text.
        pub label: Option<String>,
        /// The associations, in order.
        pub associations: Vec<String>,
    }
}
