//! The limits that nesting or embedding puts on a scaffold's records. `restrict.rs` applies them.

use std::sync::Arc;

use super::{Association, AssociationKind, Scaffold, SqlFragment};
use crate::common::{AssociationId, ColumnId, Message};
use crate::db::Assignment;
use crate::value::{Key, Value};

/// The extra limits on a scaffold that is nested under a parent record, or embedded in a page.
#[derive(Clone, Debug, Default)]
pub struct Restrictions {
    /// The record that the scaffold is nested under.
    pub parent: Option<ParentRecord>,
    /// An embed's constraints on columns.
    pub allowed_values: Vec<AllowedValues>,
    /// An embed's constraints on collections.
    pub required_links: Vec<RequiredLink>,
    /// Conditions that limit only what is read. A write may leave a record outside them.
    pub read_conditions: Vec<SqlFragment>,
    /// Values that every new record gets, and that no write can change.
    pub forced_values: Vec<Assignment>,
}

/// Some table columns, and the combinations of values that they may have.
#[derive(Clone, Debug)]
pub struct AllowedValues {
    pub columns: Vec<ColumnId>,
    /// Each row has one value for each of `columns`.
    pub rows: Vec<Vec<Value>>,
}

/// A constraint on a collection: a record must be associated with at least one of the targets that
/// have these keys.
#[derive(Clone, Debug)]
pub struct RequiredLink {
    pub association_id: AssociationId,
    pub keys: Vec<Key>,
}

impl Restrictions {
    /// Returns whether a column has a forced value.
    pub fn forces(&self, column_id: ColumnId) -> bool {
        self.forced_values.iter().any(|assignment| assignment.column_id == column_id)
    }
}

/// The record that a scaffold is nested under, such as the invoice above a list of invoice lines.
#[derive(Clone, Debug)]
pub struct ParentRecord {
    /// The parent's scaffold.
    pub scaffold: Arc<Scaffold>,
    /// The parent's association that leads to the nested scaffold.
    pub association_id: AssociationId,
    pub key: Key,
    pub values: Vec<Value>,
    /// Why the user may not change which records the parent links to. `None` if they may.
    pub link_denial: Option<Message>,
}

impl ParentRecord {
    pub fn association(&self) -> &Association {
        &self.scaffold.associations[self.association_id]
    }

    /// Returns whether the link is stored in the parent or in a join table, and not in the nested
    /// record. Linking a record then counts as a change to the parent.
    pub fn owns_link(&self) -> bool {
        matches!(self.association().kind, AssociationKind::BelongsTo | AssociationKind::ManyToMany)
    }
}
