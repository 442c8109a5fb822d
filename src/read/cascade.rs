//! Loads the rows that a delete will cascade to, so that the history can restore them on undo.
//!
//! This includes rows that the user may not see.

use std::collections::{HashMap, HashSet, VecDeque};

use futures_util::TryStreamExt;

use super::delete_impact::{ChildAssociation, OWNERS_PER_STATEMENT, child_associations};
use super::{DeleteEffect, Query, RecordData};
use crate::access::Access;
use crate::db::{Connection, DbError};
use crate::scaffold::Scaffold;
use crate::value::Value;

/// The most data that is loaded. The rows stay in memory until the delete is done.
const MAX_BYTES: usize = 64 << 20;

/// The rows that the database will delete or update along with a record, as they are beforehand.
#[derive(Default)]
pub struct CascadedRows<'a> {
    /// The rows that will be deleted. Parents come before their children.
    pub deleted: Vec<CascadedRow<'a>>,
    /// The rows that will stay, with their foreign key reset.
    pub detached: Vec<CascadedRow<'a>>,
    visited: HashSet<VisitedRow<'a>>,
    /// The size of the text and binary values loaded so far.
    bytes: usize,
    /// Whether each row is locked before it is read.
    locks_rows: bool,
}

/// A row that a delete reaches, with the scaffold of its table.
pub struct CascadedRow<'a> {
    pub scaffold: &'a Scaffold,
    pub record: RecordData,
}

/// A row that has been reached. One row can be reached both as deleted and as detached.
#[derive(PartialEq, Eq, Hash)]
struct VisitedRow<'a> {
    table: &'a str,
    is_deleted: bool,
    /// The row's [`row_identity`].
    identity: String,
}

impl<'a> VisitedRow<'a> {
    fn deleted(scaffold: &'a Scaffold, row: &RecordData) -> Self {
        Self {
            table: &scaffold.table.name,
            is_deleted: true,
            identity: row_identity(scaffold, row),
        }
    }
}

impl<'a> CascadedRows<'a> {
    /// Loads the rows that deleting `record` would reach. Returns `None` if there are too many, or
    /// they are too large, to keep in the history.
    pub async fn find(
        connection: &mut Connection,
        access: &'a Access,
        scaffold: &'a Scaffold,
        record: &RecordData,
    ) -> Result<Option<Self>, DbError> {
        Self::default().load_all(connection, access, scaffold, record).await
    }

    /// Works like [`CascadedRows::find`], for a delete that is about to happen. Each row is locked
    /// before it is read, so that nobody can change it before the delete.
    pub async fn lock(
        transaction: &mut Connection,
        access: &'a Access,
        scaffold: &'a Scaffold,
        record: &RecordData,
    ) -> Result<Option<Self>, DbError> {
        let cascade = Self { locks_rows: true, ..Self::default() };
        cascade.load_all(transaction, access, scaffold, record).await
    }

    /// Follows cascading foreign keys breadth first, starting from `record`.
    async fn load_all(
        mut self,
        connection: &mut Connection,
        access: &'a Access,
        scaffold: &'a Scaffold,
        record: &RecordData,
    ) -> Result<Option<Self>, DbError> {
        self.visited.insert(VisitedRow::deleted(scaffold, record));
        let mut queue = VecDeque::from([(scaffold, vec![record.values.clone()])]);
        while let Some((owner, owner_rows)) = queue.pop_front() {
            for child in child_associations(owner).filter(ChildAssociation::cascades) {
                let first_new_index = self.deleted.len();
                for batch in owner_rows.chunks(OWNERS_PER_STATEMENT) {
                    let is_within_limits =
                        self.load_children(connection, access, owner, child, batch).await?;
                    if !is_within_limits {
                        return Ok(None);
                    }
                }
                let newly_deleted = Vec::from_iter(
                    self.deleted[first_new_index..].iter().map(|row| row.record.values.clone()),
                );
                if !newly_deleted.is_empty() {
                    queue.push_back((&access.catalog[child.association.target], newly_deleted));
                }
            }
        }
        // A row that one foreign key detaches and another deletes ends up deleted.
        self.detached
            .retain(|row| !self.visited.contains(&VisitedRow::deleted(row.scaffold, &row.record)));
        Ok(Some(self))
    }

    /// Adds the children of `owner_rows`. Returns `false` if that exceeds the row or size limit.
    async fn load_children(
        &mut self,
        connection: &mut Connection,
        access: &'a Access,
        owner: &Scaffold,
        child: ChildAssociation<'_>,
        owner_rows: &[Vec<Value>],
    ) -> Result<bool, DbError> {
        let association = child.association;
        let is_deleted = child.effect == DeleteEffect::Deleted;
        let target = &access.catalog[association.target];
        let row_limit = access.site.settings().limits.undo_rows;
        let owner_keys = owner_rows
            .iter()
            .map(|row| association.owner_columns.iter().map(|&id| row[id].clone()).collect());
        let query = Query::unscoped(access, target).without_subtables().where_in(
            &association.target_columns,
            owner,
            &association.owner_columns,
            &Vec::from_iter(owner_keys),
        );
        // One extra row shows that the limit is exceeded. Another allows for the deleted record
        // itself, which can be among its own descendants and is not counted.
        let query =
            query.limit_offset((row_limit as u64).saturating_add(2).min(u32::MAX.into()), 0);
        if self.locks_rows {
            query.lock_rows(connection).await?;
        }
        let mut rows = query.stream(connection, &[], &[]);
        let mut repeat_counts: HashMap<String, usize> = HashMap::new();
        while let Some(row) = rows.try_next().await? {
            // A table with no key can hold identical rows. Numbering the repeats keeps them all.
            let identity = row_identity(target, &row);
            let repeats =
                *repeat_counts.entry(identity.clone()).and_modify(|count| *count += 1).or_default();
            let identity = if repeats == 0 { identity } else { format!("{identity}{repeats}") };
            if self.visited.insert(VisitedRow { table: &target.table.name, is_deleted, identity }) {
                self.bytes += row.values.iter().map(size_in_bytes).sum::<usize>();
                let list = if is_deleted { &mut self.deleted } else { &mut self.detached };
                list.push(CascadedRow { scaffold: target, record: row });
            }
            if self.deleted.len() + self.detached.len() > row_limit || self.bytes > MAX_BYTES {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Locks and loads the rows that deleting `record` cascades to directly, but only in tables that
/// have a key and from which the delete can cascade further.
pub async fn lock_cascading_children<'a>(
    transaction: &mut Connection,
    access: &'a Access,
    scaffold: &Scaffold,
    record: &RecordData,
) -> Result<Vec<CascadedRow<'a>>, DbError> {
    let mut children = Vec::new();
    for ChildAssociation { association, effect } in child_associations(scaffold) {
        let child = &access.catalog[association.target];
        let cascades_further = child_associations(child).any(|grandchild| grandchild.cascades());
        if effect != DeleteEffect::Deleted || !cascades_further || child.key.is_empty() {
            continue;
        }
        let owner_keys = [record.values_of(&association.owner_columns)];
        let query = Query::unscoped(access, child);
        let query = query.where_in(
            &association.target_columns,
            scaffold,
            &association.owner_columns,
            &owner_keys,
        );
        query.lock_rows(transaction).await?;
        let rows: Vec<_> = query.stream(transaction, &[], &[]).try_collect().await?;
        children.extend(rows.into_iter().map(|record| CascadedRow { scaffold: child, record }));
    }
    Ok(children)
}

/// Identifies a row within its table: by its key, or by all its values if the table has no key.
fn row_identity(scaffold: &Scaffold, row: &RecordData) -> String {
    if scaffold.key.is_empty() {
        format!("{:?}", row.values)
    } else {
        scaffold.encode_key(&row.key(scaffold))
    }
}

/// Returns the length of a text or binary value. Other values are small, and count as 0.
fn size_in_bytes(value: &Value) -> usize {
    match value {
        Value::Text(text) => text.len(),
        Value::Bytes(bytes) | Value::BrokenText(bytes) => bytes.len(),
        _ => 0,
    }
}
