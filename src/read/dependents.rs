//! Follows foreign keys to find what deleting a record would do to other rows.

use std::collections::{HashSet, VecDeque};

use super::{Query, Record, Summary};
use crate::db::{Connection, DbError, OnDelete};
use crate::scaffold::{Access, Association, AssociationKind, Scaffold};
use crate::value::Value;

/// The most rows that are followed in one table. Past it, a count is a lower bound.
const MAX_ROWS: usize = 10_000;

/// How many parents one statement asks about.
const BATCH: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Fate {
    Blocks,
    Deleted,
    Detached,
}

/// The rows of one table that share a fate.
pub struct Dependents<'a> {
    pub scaffold: &'a Scaffold,
    pub fate: Fate,
    pub rows: Vec<Summary>,
    pub is_cut_short: bool,
    keys: HashSet<String>,
}

/// Rows that would be deleted, and whose own dependents are yet to be found.
struct Doomed<'a> {
    scaffold: &'a Scaffold,
    /// The values of each row's [`referenced_columns`].
    rows: Vec<Vec<Value>>,
}

pub async fn dependents<'a>(
    connection: &mut Connection,
    access: &'a Access,
    scaffold: &'a Scaffold,
    record: &Record,
) -> Result<Vec<Dependents<'a>>, DbError> {
    // The record itself is marked first, so that a cycle ends at it.
    let mut groups = vec![Dependents::new(scaffold, Fate::Deleted)];
    groups[0].keys.insert(scaffold.encode_key(&record.key(scaffold)));

    let rows = vec![record.pick(&referenced_columns(scaffold))];
    let mut queue = VecDeque::from([Doomed { scaffold, rows }]);
    while let Some(doomed) = queue.pop_front() {
        for (association, fate) in children(doomed.scaffold) {
            let child = &access.catalog[association.target];
            let group = group_for(&mut groups, child, fate);
            let rows = group.follow(connection, access, &doomed, association).await?;
            if fate == Fate::Deleted && !rows.is_empty() {
                queue.push_back(Doomed { scaffold: child, rows });
            }
        }
    }
    Ok(settle(groups))
}

impl<'a> Dependents<'a> {
    fn new(scaffold: &'a Scaffold, fate: Fate) -> Self {
        Self { scaffold, fate, rows: Vec::new(), is_cut_short: false, keys: HashSet::new() }
    }

    /// Whether some rows are sure to keep the record from being deleted.
    pub fn block(groups: &[Self]) -> bool {
        // Where the search was cut short, a blocking row may yet be one that goes too.
        let is_whole =
            !groups.iter().any(|group| group.fate == Fate::Deleted && group.is_cut_short);
        is_whole && groups.iter().any(|group| group.fate == Fate::Blocks)
    }

    /// Adds the children of `doomed`, and returns the referenced values of those not met before.
    async fn follow(
        &mut self,
        connection: &mut Connection,
        access: &Access,
        doomed: &Doomed<'_>,
        association: &Association,
    ) -> Result<Vec<Vec<Value>>, DbError> {
        let (scaffold, referenced) = (self.scaffold, referenced_columns(self.scaffold));
        let mut fresh = Vec::new();
        for owners in doomed.values(&association.own).chunks(BATCH) {
            if self.is_cut_short {
                break;
            }
            let query = Query::associated(access, doomed.scaffold, association, owners);
            let query = query.window(MAX_ROWS as u64 + 1, 0);
            for (summary, values) in query.summaries(connection, &referenced, &scaffold.key).await?
            {
                self.is_cut_short |= self.rows.len() == MAX_ROWS;
                let is_new =
                    scaffold.key.is_empty() || self.keys.insert(scaffold.encode_key(&summary.key));
                if is_new && !self.is_cut_short {
                    self.rows.push(summary);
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

fn children(scaffold: &Scaffold) -> impl Iterator<Item = (&Association, Fate)> {
    scaffold.associations.iter().filter_map(|association| {
        let (AssociationKind::HasOne(rule) | AssociationKind::HasMany(rule)) = association.kind
        else {
            return None;
        };
        let fate = match rule {
            OnDelete::Block => Fate::Blocks,
            OnDelete::Cascade => Fate::Deleted,
            OnDelete::Detach => Fate::Detached,
        };
        Some((association, fate))
    })
}

/// The columns that other tables point at, in order.
fn referenced_columns(scaffold: &Scaffold) -> Vec<usize> {
    let mut columns: Vec<_> = children(scaffold).flat_map(|(a, _)| a.own.iter().copied()).collect();
    columns.sort_unstable();
    columns.dedup();
    columns
}

fn group_for<'g, 'a>(
    groups: &'g mut Vec<Dependents<'a>>,
    scaffold: &'a Scaffold,
    fate: Fate,
) -> &'g mut Dependents<'a> {
    let at =
        groups.iter().position(|group| group.scaffold.name == scaffold.name && group.fate == fate);
    let at = at.unwrap_or_else(|| {
        groups.push(Dependents::new(scaffold, fate));
        groups.len() - 1
    });
    &mut groups[at]
}

/// A row that is deleted along another path neither blocks nor stays behind.
fn settle(groups: Vec<Dependents<'_>>) -> Vec<Dependents<'_>> {
    let (mut deleted, mut others): (Vec<_>, Vec<_>) =
        groups.into_iter().partition(|group| group.fate == Fate::Deleted);
    for group in &mut others {
        let scaffold = group.scaffold;
        if let Some(gone) = deleted.iter().find(|gone| gone.scaffold.name == scaffold.name) {
            group.rows.retain(|row| !gone.keys.contains(&scaffold.encode_key(&row.key)));
        }
    }
    others.append(&mut deleted);
    others.retain(|group| !group.rows.is_empty());
    others.sort_by_key(|group| group.fate);
    others
}
