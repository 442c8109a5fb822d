//! Works out what deleting a record would do to other rows, by following foreign keys.

use std::collections::{HashSet, VecDeque};

use sea_query::Expr;

use super::fetch::SummaryRow;
use super::query::may_read_condition;
use super::{Query, RecordData, RecordSummary};
use crate::access::Access;
use crate::common::ColumnId;
use crate::db::{Connection, DbError, OnDelete};
use crate::scaffold::{Association, AssociationKind, Scaffold, Sort};
use crate::value::Value;

/// The most rows that are followed in one table. Beyond it, a count is a lower bound.
const MAX_ROWS_PER_GROUP: usize = 10_000;

/// How many owner rows have their children looked up in one statement.
pub(super) const OWNERS_PER_STATEMENT: usize = 200;

/// What happens to a row when the record that it refers to is deleted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum DeleteEffect {
    /// The row prevents the delete.
    Blocks,
    /// The row is deleted too.
    Deleted,
    /// The row stays, and the database resets its foreign key.
    Detached,
    /// The row is left pointing at nothing, because the association exists only in the settings.
    Orphaned,
}

/// Every row that a delete would affect, grouped by table and effect.
pub struct DeleteImpact<'a> {
    pub groups: Vec<Dependents<'a>>,
}

/// The rows of one table that a delete would affect in the same way.
pub struct Dependents<'a> {
    pub scaffold: &'a Scaffold,
    pub effect: DeleteEffect,
    rows: Vec<DependentRow>,
    /// Whether there are more than [`MAX_ROWS_PER_GROUP`] rows, so that some are missing.
    pub is_truncated: bool,
    /// The encoded keys of the rows found so far, so that no row is added twice.
    keys: HashSet<String>,
}

struct DependentRow {
    summary: RecordSummary,
    /// Whether the user may see the row. If not, it must be neither named nor counted on screen.
    is_visible: bool,
}

/// Rows that would be deleted, and whose dependents have not been looked up yet.
struct DeletedRows<'a> {
    scaffold: &'a Scaffold,
    /// The values of each row's [`referenced_columns`].
    rows: Vec<Vec<Value>>,
}

impl<'a> DeleteImpact<'a> {
    /// Drops the join row that links the record to the parent of a nested many-to-many list, if it
    /// is the only one. A delete from such a list removes that row first, so it cannot block.
    pub fn without_parent_join_row(mut self, scaffold: &Scaffold) -> Self {
        let join_scaffold = scaffold
            .many_to_many_parent()
            .map(|parent| parent.association().join_steps[0].scaffold);
        self.groups
            .retain(|group| Some(group.scaffold.id) != join_scaffold || group.rows.len() > 1);
        self
    }

    /// Finds the rows that deleting `record` would affect, including rows that the user cannot see.
    pub async fn find(
        connection: &mut Connection,
        access: &'a Access,
        scaffold: &'a Scaffold,
        record: &RecordData,
    ) -> Result<Self, DbError> {
        // The record's own key is added as already found, so that a cycle of references ends at it.
        let mut impact = Self { groups: Vec::new() };
        impact
            .group_mut(scaffold, DeleteEffect::Deleted)
            .keys
            .insert(scaffold.encode_key(&record.key(scaffold)));

        let rows = vec![record.values_of(&referenced_columns(scaffold))];
        let mut queue = VecDeque::from([DeletedRows { scaffold, rows }]);
        while let Some(deleted) = queue.pop_front() {
            for ChildAssociation { association, effect } in child_associations(deleted.scaffold) {
                let child = &access.catalog[association.target];
                let rows = impact
                    .group_mut(child, effect)
                    .add_children(connection, access, &deleted, association)
                    .await?;
                if effect == DeleteEffect::Deleted && !rows.is_empty() {
                    queue.push_back(DeletedRows { scaffold: child, rows });
                }
            }
        }
        Ok(impact.resolve_overlaps())
    }

    /// Returns whether some rows are certain to prevent the delete.
    pub fn is_blocked(&self) -> bool {
        // If some deleted rows are missing, a row that seems to block may be one of them.
        let found_all_deleted = !self
            .groups
            .iter()
            .any(|group| group.effect == DeleteEffect::Deleted && group.is_truncated);
        found_all_deleted && self.groups.iter().any(|group| group.effect == DeleteEffect::Blocks)
    }

    /// Returns the group for this table and effect, adding it if necessary.
    fn group_mut(&mut self, scaffold: &'a Scaffold, effect: DeleteEffect) -> &mut Dependents<'a> {
        let existing = self
            .groups
            .iter()
            .position(|group| group.scaffold.id == scaffold.id && group.effect == effect);
        let index = existing.unwrap_or_else(|| {
            self.groups.push(Dependents {
                scaffold,
                effect,
                rows: Vec::new(),
                is_truncated: false,
                keys: HashSet::new(),
            });
            self.groups.len() - 1
        });
        &mut self.groups[index]
    }

    /// Removes deleted rows from the other groups, drops empty groups, and sorts the rest by
    /// effect.
    ///
    /// A row may be reached through two foreign keys. If one of them deletes it, the other's effect
    /// no longer matters.
    fn resolve_overlaps(self) -> Self {
        let (mut deleted, mut others): (Vec<_>, Vec<_>) =
            self.groups.into_iter().partition(|group| group.effect == DeleteEffect::Deleted);
        for group in &mut others {
            let scaffold = group.scaffold;
            for deleted_group in deleted
                .iter()
                .filter(|deleted_group| deleted_group.scaffold.table.name == scaffold.table.name)
            {
                group.rows.retain(|row| {
                    !deleted_group.keys.contains(&scaffold.encode_key(&row.summary.key))
                });
            }
        }
        others.append(&mut deleted);
        others.retain(|group| !group.rows.is_empty());
        others.sort_by_key(|group| group.effect);
        Self { groups: others }
    }
}

impl Dependents<'_> {
    /// Iterates over the rows that the user may see.
    pub fn visible_rows(&self) -> impl Iterator<Item = &RecordSummary> {
        self.rows.iter().filter(|row| row.is_visible).map(|row| &row.summary)
    }

    /// Returns whether any row is hidden from the user.
    pub fn has_hidden_rows(&self) -> bool {
        self.rows.iter().any(|row| !row.is_visible)
    }

    /// Adds the rows that `association` links to the `deleted` rows. Returns the values of
    /// [`referenced_columns`] for each row that was not already in the group.
    async fn add_children(
        &mut self,
        connection: &mut Connection,
        access: &Access,
        deleted: &DeletedRows<'_>,
        association: &Association,
    ) -> Result<Vec<Vec<Value>>, DbError> {
        let scaffold = self.scaffold;
        let is_association_visible = access.may_follow(association)
            && deleted.scaffold.find_column(&association.name).is_some();
        let mut new_rows = Vec::new();
        for owners in deleted.values(&association.owner_columns).chunks(OWNERS_PER_STATEMENT) {
            if self.is_truncated {
                break;
            }
            let mut query =
                Query::unscoped(access, scaffold).of_polymorphic_type(&association.target_type);
            if self.effect != DeleteEffect::Orphaned {
                // A real foreign key does not apply to the rows of inheriting tables.
                query = query.without_subtables();
            }
            let query = query.where_in(
                &association.target_columns,
                deleted.scaffold,
                &association.owner_columns,
                owners,
            );
            let mut extra = query.select_exprs(&referenced_columns(scaffold));
            // The last value is 1 if the user may read the row, and otherwise NULL.
            extra.push(Expr::case(may_read_condition(access, scaffold), Expr::cust("1")).into());
            let query = query.limit_offset(MAX_ROWS_PER_GROUP as u64 + 1, 0);
            let by_key = Vec::from_iter(Sort::ascending(scaffold.key.clone()));
            for SummaryRow { summary, extra_values: mut values } in
                query.summaries(connection, extra, &by_key).await?
            {
                let is_visible = values.pop().is_some_and(|in_scope| !in_scope.is_null())
                    && is_association_visible;
                self.is_truncated |= self.rows.len() == MAX_ROWS_PER_GROUP;
                let is_new =
                    scaffold.key.is_empty() || self.keys.insert(scaffold.encode_key(&summary.key));
                if is_new && !self.is_truncated {
                    self.rows.push(DependentRow { summary, is_visible });
                    new_rows.push(values);
                }
            }
        }
        Ok(new_rows)
    }
}

impl DeletedRows<'_> {
    /// Returns each row's values for `columns`, which must be among the referenced columns.
    fn values(&self, columns: &[ColumnId]) -> Vec<Vec<Value>> {
        let referenced = referenced_columns(self.scaffold);
        let positions: Vec<_> =
            columns.iter().filter_map(|id| referenced.binary_search(id).ok()).collect();
        self.rows
            .iter()
            .map(|row| positions.iter().map(|&index| row[index].clone()).collect())
            .collect()
    }
}

/// An association whose target rows hold a foreign key to the owner.
#[derive(Clone, Copy)]
pub(super) struct ChildAssociation<'a> {
    pub association: &'a Association,
    /// What deleting the owner does to those rows.
    pub effect: DeleteEffect,
}

impl ChildAssociation<'_> {
    /// Returns whether the database deletes or updates the children when their owner is deleted.
    pub fn cascades(&self) -> bool {
        match self.effect {
            DeleteEffect::Deleted | DeleteEffect::Detached => true,
            DeleteEffect::Blocks | DeleteEffect::Orphaned => false,
        }
    }
}

/// Iterates over a scaffold's has-one and has-many associations, with what a delete does to each.
pub(super) fn child_associations(
    scaffold: &Scaffold,
) -> impl Iterator<Item = ChildAssociation<'_>> {
    scaffold.associations.iter().filter_map(|association| {
        let (AssociationKind::HasOne(on_delete) | AssociationKind::HasMany(on_delete)) =
            association.kind
        else {
            return None;
        };
        // The settings can declare a second association on a real foreign key, with another scope.
        // It is skipped, since the association that the database enforces already covers its rows.
        let is_enforced_duplicate = |other: &Association| {
            let is_enforced = matches!(
                other.kind,
                AssociationKind::HasOne(Some(_)) | AssociationKind::HasMany(Some(_))
            );
            is_enforced
                && other.target == association.target
                && other.target_columns == association.target_columns
        };
        let effect = match on_delete {
            Some(OnDelete::Restrict) => DeleteEffect::Blocks,
            Some(OnDelete::Cascade) => DeleteEffect::Deleted,
            Some(OnDelete::SetNullOrDefault) => DeleteEffect::Detached,
            None if scaffold.associations.iter().any(is_enforced_duplicate) => return None,
            None => DeleteEffect::Orphaned,
        };
        Some(ChildAssociation { association, effect })
    })
}

/// Returns the columns that other tables' foreign keys point at, sorted.
fn referenced_columns(scaffold: &Scaffold) -> Vec<ColumnId> {
    let mut columns: Vec<_> = child_associations(scaffold)
        .flat_map(|child| child.association.owner_columns.iter().copied())
        .collect();
    columns.sort_unstable();
    columns.dedup();
    columns
}
