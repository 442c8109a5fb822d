//! How one scaffold's records lead to another's.

use super::{ScaffoldId, Sort, SqlFragment};
use crate::common::{AssociationId, HasId};
use crate::db::{Assignment, OnDelete};
use crate::value::Value;

#[derive(Clone, Debug)]
pub struct Association {
    /// The targets of a polymorphic association are each one of these, under the same name.
    pub name: String,
    pub label: String,
    pub kind: AssociationKind,
    pub target: ScaffoldId,
    /// Columns of this table, and the target's columns that they lead to.
    pub owner_columns: Vec<usize>,
    pub target_columns: Vec<usize>,
    /// The tables between the two.
    pub via: Vec<JoinStep>,
    /// The type column, and the value for which a polymorphic association has this target.
    pub owner_type: Option<Assignment>,
    /// The same, in the target's table, for the association that leads back.
    pub target_type: Option<Assignment>,
    /// Narrows the target's records. It may read the owner's columns.
    pub scope: Option<SqlFragment>,
    pub order: Vec<Sort>,
    /// For `through`, each association after the first, with the scaffold that has it.
    pub steps: Vec<(ScaffoldId, String)>,
    /// The settings made it, and the database knows nothing of it.
    pub is_declared: bool,
    pub shallow_delete: bool,
    pub allows_cycles: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AssociationKind {
    BelongsTo,
    /// With what the database does on a delete, if it has a foreign key.
    HasOne(Option<OnDelete>),
    HasMany(Option<OnDelete>),
    ManyToMany,
    Through,
    /// Only a scope ties its records to their owner.
    Scoped,
}

/// A table on the way to an association's target.
#[derive(Clone, Debug)]
pub struct JoinStep {
    pub scaffold: ScaffoldId,
    /// Its columns that match the table before it, and those that match the one after.
    pub near: Vec<usize>,
    pub far: Vec<usize>,
    /// A join table says only which records go together, so it needs no grant of its own.
    pub is_join: bool,
    pub typed: Option<Assignment>,
    pub scope: Option<SqlFragment>,
}

impl HasId for Association {
    type Id = AssociationId;
}

impl Association {
    pub(super) fn new(
        name: String,
        label: String,
        kind: AssociationKind,
        (own, target, far): (Vec<usize>, ScaffoldId, Vec<usize>),
    ) -> Self {
        Self {
            name,
            label,
            kind,
            target,
            owner_columns: own,
            target_columns: far,
            via: Vec::new(),
            owner_type: None,
            target_type: None,
            scope: None,
            order: Vec::new(),
            steps: Vec::new(),
            is_declared: false,
            shallow_delete: true,
            allows_cycles: false,
        }
    }

    pub fn is_singular(&self) -> bool {
        matches!(self.kind, AssociationKind::BelongsTo | AssociationKind::HasOne(_))
    }

    /// Whether it is the one that a record with these values has, where there are several targets.
    pub fn applies_to(&self, values: &[Value]) -> bool {
        self.owner_type.as_ref().is_none_or(|(column, value)| values[*column] == *value)
    }

    /// The columns that a foreign key is stored in: any type column first.
    pub fn stored(&self) -> Vec<usize> {
        self.owner_type
            .iter()
            .map(|(column, _)| *column)
            .chain(self.owner_columns.iter().copied())
            .collect()
    }
}

impl JoinStep {
    pub(super) fn join(scaffold: ScaffoldId, near: Vec<usize>, far: Vec<usize>) -> Self {
        Self { scaffold, near, far, is_join: true, typed: None, scope: None }
    }
}
