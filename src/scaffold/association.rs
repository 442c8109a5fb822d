//! Associations between scaffolds, in the Rails sense: belongs-to, has-many and so on.
//!
//! The scaffold that has an association is its owner, and the one that it leads to is its target.

use super::{ScaffoldId, Sort, SqlFragment};
use crate::common::{AssociationId, ColumnId, indexed_by};
use crate::db::{Assignment, OnDelete};
use crate::value::Value;

/// How an owner's record leads to records of the target. It is inferred from a foreign key, or
/// declared in the settings.
#[derive(Clone, Debug)]
pub struct Association {
    /// A polymorphic association has one `Association` for each target. They share this name, and
    /// are adjacent in the scaffold's list.
    pub name: String,
    pub label: String,
    pub kind: AssociationKind,
    pub target: ScaffoldId,
    /// The owner's columns that the join starts from.
    pub owner_columns: Vec<ColumnId>,
    /// The target's columns that the join ends at. If no tables lie between, they pair up with
    /// `owner_columns`.
    pub target_columns: Vec<ColumnId>,
    /// The tables between the owner and the target, starting from the owner.
    pub join_steps: Vec<JoinStep>,
    /// For a polymorphic belongs-to: the owner's type column, and the value that selects this
    /// target.
    pub owner_type: Option<Assignment>,
    /// For the reverse of a polymorphic belongs-to: the target's type column, and the value that
    /// stands for the owner.
    pub target_type: Option<Assignment>,
    /// A condition on the target's records. It may read the owner's columns as `:record.name`.
    pub scope: Option<SqlFragment>,
    /// The order of the target's records. Empty if the settings give none.
    pub order: Vec<Sort>,
    /// For a `Through` association: each association after the first.
    pub through_associations: Vec<AssociationName>,
    /// Whether Putlog cannot count on a foreign key constraint behind it, as when only the settings
    /// declare it.
    pub is_declared: bool,
    /// Whether Delete in a many-to-many list removes only the link, and keeps the record.
    pub shallow_delete: bool,
    /// For a belongs-to within one table: whether a record may be its own ancestor.
    pub allows_cycles: bool,
}

/// Identifies an association by its name and the scaffold that owns it.
#[derive(Clone, Debug)]
pub struct AssociationName {
    pub owner: ScaffoldId,
    pub name: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AssociationKind {
    /// The owner holds the foreign key.
    BelongsTo,
    /// The target holds a unique foreign key. The value is its `ON DELETE` action, or `None` if the
    /// database does not enforce the key.
    HasOne(Option<OnDelete>),
    /// Like `HasOne`, with a foreign key that is not unique.
    HasMany(Option<OnDelete>),
    /// A join table holds a foreign key to each side.
    ManyToMany,
    /// Several associations, followed one after another.
    Through,
    /// No columns are joined. Only the association's scope relates the records to their owner.
    Scoped,
}

/// A table between an association's owner and its target.
#[derive(Clone, Debug)]
pub struct JoinStep {
    pub scaffold: ScaffoldId,
    /// Its columns that match the table before it, on the owner's side.
    pub owner_side_columns: Vec<ColumnId>,
    /// Its columns that match the table after it, on the target's side.
    pub target_side_columns: Vec<ColumnId>,
    /// Whether it is a many-to-many join table. Such a table says only which records go together,
    /// so a role needs no grant on it.
    pub is_join_table: bool,
    /// If the table is reached by the reverse of a polymorphic association: its type column, and
    /// the value that the column must have.
    pub type_condition: Option<Assignment>,
    /// A condition on its rows: the `where` of the association that leads to it.
    pub scope: Option<SqlFragment>,
}

/// The two sides of an association that is being built. The fields are those of [`Association`].
pub(super) struct AssociationEnds {
    pub owner_columns: Vec<ColumnId>,
    pub target: ScaffoldId,
    pub target_columns: Vec<ColumnId>,
}

indexed_by!(Association, AssociationId);

impl Association {
    /// Creates an association that joins its two ends directly, with the default options.
    pub(super) fn new(
        name: String,
        label: String,
        kind: AssociationKind,
        ends: AssociationEnds,
    ) -> Self {
        Self {
            name,
            label,
            kind,
            target: ends.target,
            owner_columns: ends.owner_columns,
            target_columns: ends.target_columns,
            join_steps: Vec::new(),
            owner_type: None,
            target_type: None,
            scope: None,
            order: Vec::new(),
            through_associations: Vec::new(),
            is_declared: false,
            shallow_delete: true,
            allows_cycles: false,
        }
    }

    /// Returns whether it leads to one record at most.
    pub fn is_singular(&self) -> bool {
        matches!(self.kind, AssociationKind::BelongsTo | AssociationKind::HasOne(_))
    }

    /// Returns whether the type column in the owner's `values` selects this target. Always true if
    /// the association is not polymorphic.
    pub fn applies_to(&self, values: &[Value]) -> bool {
        self.owner_type
            .as_ref()
            .is_none_or(|assignment| values[assignment.column_id] == assignment.value)
    }

    /// Returns the owner's columns that it depends on: any type column, then `owner_columns`.
    pub fn source_columns(&self) -> Vec<ColumnId> {
        let type_column = self.owner_type.iter().map(|assignment| assignment.column_id);
        type_column.chain(self.owner_columns.iter().copied()).collect()
    }
}

impl JoinStep {
    /// Creates the step for a many-to-many join table.
    pub(super) fn join_table(
        scaffold: ScaffoldId,
        owner_side: Vec<ColumnId>,
        target_side: Vec<ColumnId>,
    ) -> Self {
        Self {
            scaffold,
            owner_side_columns: owner_side,
            target_side_columns: target_side,
            is_join_table: true,
            type_condition: None,
            scope: None,
        }
    }
}
