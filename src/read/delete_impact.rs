//! Follows foreign keys to find what deleting a record would do to other rows.

use std::collections::{HashSet, VecDeque};

use sea_query::Expr;

use super::query::scope;
use super::{Query, RecordData, RecordSummary};
use crate::access::Access;
use crate::db::{Connection, DbError, OnDelete};
use crate::scaffold::{Association, AssociationKind, Scaffold, Sort};
use crate::value::Value;

/// The most rows that are followed in one table. Past it, a count is a lower bound.
const MAX_ROWS: usize = 10_000;

/// How many parents one statement asks about.
pub(super) const BATCH: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum DeleteEffect {
    Blocks,
    Deleted,
    Detached,
    /// Only the settings know of the link, so the database leaves it pointing at nothing.
    Orphaned,
}

/// All that a delete would touch.
pub struct DeleteImpact<'a>(pub Vec<Dependents<'a>>);

/// The rows of one table that share a fate.
pub struct Dependents<'a> {
    pub scaffold: &'a Scaffold,
    pub fate: DeleteEffect,
    /// Each with whether the user may see it. One that they may not must be neither named nor counted.
    rows: Vec<(RecordSummary, bool)>,
    pub is_cut_short: bool,
    keys: HashSet<String>,
}

/// Rows that would be deleted, and whose own dependents are yet to be found.
struct Doomed<'a> {
    scaffold: &'a Scaffold,
    /// The values of each row's [`referenced_columns`].
    rows: Vec<Vec<Value>>,
}

impl<'a> DeleteImpact<'a> {
    /// A delete from a many-to-many list takes its own link first, so that alone stands in nobody's way.
    pub fn without_own_link(mut self, scaffold: &Scaffold) -> Self {
        let join = scaffold.join_parent().map(|parent| parent.association().via[0].scaffold);
        self.0.retain(|group| Some(group.scaffold.id) != join || group.rows.len() > 1);
        self
    }

    pub async fn find(
        connection: &mut Connection,
        access: &'a Access,
        scaffold: &'a Scaffold,
        record: &RecordData,
    ) -> Result<Self, DbError> {
        // The record itself is marked first, so that a cycle ends at it.
        let mut fallout = Self(Vec::new());
        fallout
            .group(scaffold, DeleteEffect::Deleted)
            .keys
            .insert(scaffold.encode_key(&record.key(scaffold)));

        let rows = vec![record.pick(&referenced_columns(scaffold))];
        let mut queue = VecDeque::from([Doomed { scaffold, rows }]);
        while let Some(doomed) = queue.pop_front() {
            for (association, fate) in children(doomed.scaffold) {
                let child = &access.catalog[association.target];
                let rows = fallout
                    .group(child, fate)
                    .follow(connection, access, &doomed, association)
                    .await?;
                if fate == DeleteEffect::Deleted && !rows.is_empty() {
                    queue.push_back(Doomed { scaffold: child, rows });
                }
            }
        }
        Ok(fallout.settled())
    }

    /// Whether some rows are sure to keep the record from being deleted.
    pub fn blocks(&self) -> bool {
        // Where the search was cut short, a blocking row may yet be one that goes too.
        let is_whole =
            !self.0.iter().any(|group| group.fate == DeleteEffect::Deleted && group.is_cut_short);
        is_whole && self.0.iter().any(|group| group.fate == DeleteEffect::Blocks)
    }

    fn group(&mut self, scaffold: &'a Scaffold, fate: DeleteEffect) -> &mut Dependents<'a> {
        let at =
            self.0.iter().position(|group| group.scaffold.id == scaffold.id && group.fate == fate);
        let at = at.unwrap_or_else(|| {
            self.0.push(Dependents {
                scaffold,
                fate,
                rows: Vec::new(),
                is_cut_short: false,
                keys: HashSet::new(),
            });
            self.0.len() - 1
        });
        &mut self.0[at]
    }

    /// A row that is deleted along another path neither blocks nor stays behind.
    fn settled(self) -> Self {
        let (mut deleted, mut others): (Vec<_>, Vec<_>) =
            self.0.into_iter().partition(|group| group.fate == DeleteEffect::Deleted);
        for group in &mut others {
            let scaffold = group.scaffold;
            for gone in
                deleted.iter().filter(|gone| gone.scaffold.table.name == scaffold.table.name)
            {
                group.rows.retain(|(row, _)| !gone.keys.contains(&scaffold.encode_key(&row.key)));
            }
        }
        others.append(&mut deleted);
        others.retain(|group| !group.rows.is_empty());
        others.sort_by_key(|group| group.fate);
        Self(others)
    }
}

impl Dependents<'_> {
    pub fn visible(&self) -> impl Iterator<Item = &RecordSummary> {
        self.rows.iter().filter(|(_, is_visible)| *is_visible).map(|(row, _)| row)
    }

    pub fn has_unseen(&self) -> bool {
        self.rows.iter().any(|(_, is_visible)| !is_visible)
    }

    /// Adds the children of `doomed`, and returns the referenced values of those not met before.
    async fn follow(
        &mut self,
        connection: &mut Connection,
        access: &Access,
        doomed: &Doomed<'_>,
        association: &Association,
    ) -> Result<Vec<Vec<Value>>, DbError> {
        let scaffold = self.scaffold;
        let may_name = access.may_follow(association)
            && doomed.scaffold.find_column(&association.name).is_some();
        let mut fresh = Vec::new();
        for owners in doomed.values(&association.owner_columns).chunks(BATCH) {
            if self.is_cut_short {
                break;
            }
            let mut query = Query::unscoped(access, scaffold).typed(&association.target_type);
            if self.fate != DeleteEffect::Orphaned {
                query = query.without_subtables();
            }
            let query = query.among(
                &association.target_columns,
                doomed.scaffold,
                &association.owner_columns,
                owners,
            );
            let mut extra = query.read(&referenced_columns(scaffold));
            extra.push(Expr::case(scope(access, scaffold), Expr::cust("1")).into());
            let query = query.window(MAX_ROWS as u64 + 1, 0);
            let by_key = Vec::from_iter(Sort::ascending(scaffold.key.clone()));
            for (summary, mut values) in query.summaries(connection, extra, &by_key).await? {
                let is_visible =
                    values.pop().is_some_and(|in_scope| !in_scope.is_null()) && may_name;
                self.is_cut_short |= self.rows.len() == MAX_ROWS;
                let is_new =
                    scaffold.key.is_empty() || self.keys.insert(scaffold.encode_key(&summary.key));
                if is_new && !self.is_cut_short {
                    self.rows.push((summary, is_visible));
                    fresh.push(values);
                }
            }
        }
        Ok(fresh)
    }
}

impl Doomed<'_> {
    fn values(&self, columns: &[usize]) -> Vec<Vec<Value>> {
        let referenced = referenced_columns(self.scaffold);
        let places: Vec<_> =
            columns.iter().filter_map(|c| referenced.binary_search(c).ok()).collect();
        self.rows.iter().map(|row| places.iter().map(|&at| row[at].clone()).collect()).collect()
    }
}

pub(super) fn children(scaffold: &Scaffold) -> impl Iterator<Item = (&Association, DeleteEffect)> {
    scaffold.associations.iter().filter_map(|association| {
        let (AssociationKind::HasOne(rule) | AssociationKind::HasMany(rule)) = association.kind
        else {
            return None;
        };
        // The settings can name one foreign key twice, with different scopes.
        let is_twin = |other: &Association| {
            let is_enforced = matches!(
                other.kind,
                AssociationKind::HasOne(Some(_)) | AssociationKind::HasMany(Some(_))
            );
            is_enforced
                && other.target == association.target
                && other.target_columns == association.target_columns
        };
        let fate = match rule {
            Some(OnDelete::Block) => DeleteEffect::Blocks,
            Some(OnDelete::Cascade) => DeleteEffect::Deleted,
            Some(OnDelete::Detach) => DeleteEffect::Detached,
            None if scaffold.associations.iter().any(is_twin) => return None,
            None => DeleteEffect::Orphaned,
        };
        Some((association, fate))
    })
}

/// The columns that other tables point at, in order.
fn referenced_columns(scaffold: &Scaffold) -> Vec<usize> {
    let mut columns: Vec<_> =
        children(scaffold).flat_map(|(a, _)| a.owner_columns.iter().copied()).collect();
    columns.sort_unstable();
    columns.dedup();
    columns
}
