//! The whole rows that a delete takes with it, whoever may see them, so that they can be put back.

use std::collections::{HashMap, HashSet, VecDeque};

use futures_util::TryStreamExt;

use super::dependents::{BATCH, children};
use super::{DeleteEffect, Query, RecordData};
use crate::access::Access;
use crate::db::{Connection, DbError};
use crate::scaffold::{Association, Scaffold};
use crate::value::Value;

/// The rows are in memory until the delete is done.
const MAX_BYTES: usize = 64 << 20;

#[derive(Default)]
pub struct CascadedRows<'a> {
    /// Parents come before their children.
    pub deleted: Vec<(&'a Scaffold, RecordData)>,
    pub detached: Vec<(&'a Scaffold, RecordData)>,
    /// Each row's table, whether it is deleted, and its identity.
    met: HashSet<(&'a str, bool, String)>,
    bytes: usize,
    locks_rows: bool,
}

impl<'a> CascadedRows<'a> {
    /// None where it is too large to keep.
    pub async fn find(
        connection: &mut Connection,
        access: &'a Access,
        scaffold: &'a Scaffold,
        record: &RecordData,
    ) -> Result<Option<Self>, DbError> {
        Self::default().follow_all(connection, access, scaffold, record).await
    }

    /// As [`CascadedRows::find`], for a delete that is about to happen. Each row is locked before it is
    /// read, so that nobody can change it between here and the delete.
    pub async fn lock(
        transaction: &mut Connection,
        access: &'a Access,
        scaffold: &'a Scaffold,
        record: &RecordData,
    ) -> Result<Option<Self>, DbError> {
        let cascade = Self { locks_rows: true, ..Self::default() };
        cascade.follow_all(transaction, access, scaffold, record).await
    }

    async fn follow_all(
        self,
        connection: &mut Connection,
        access: &'a Access,
        scaffold: &'a Scaffold,
        record: &RecordData,
    ) -> Result<Option<Self>, DbError> {
        let mut cascade = self;
        cascade.met.insert((&scaffold.table.name, true, identity(scaffold, record)));
        let mut doomed = VecDeque::from([(scaffold, vec![record.values.clone()])]);
        while let Some((owner, rows)) = doomed.pop_front() {
            for (association, fate) in children(owner)
                .filter(|(_, fate)| matches!(fate, DeleteEffect::Deleted | DeleteEffect::Detached))
            {
                let start = cascade.deleted.len();
                for rows in rows.chunks(BATCH) {
                    if !cascade.follow(connection, access, (owner, association, fate), rows).await?
                    {
                        return Ok(None);
                    }
                }
                let fresh = Vec::from_iter(
                    cascade.deleted[start..].iter().map(|(_, row)| row.values.clone()),
                );
                doomed.extend(
                    (!fresh.is_empty()).then(|| (&access.catalog[association.target], fresh)),
                );
            }
        }
        let met = &cascade.met;
        cascade.detached.retain(|(own, row)| {
            !met.contains(&(own.table.name.as_str(), true, identity(own, row)))
        });
        Ok(Some(cascade))
    }

    /// Returns whether it is still within the limits.
    async fn follow(
        &mut self,
        connection: &mut Connection,
        access: &'a Access,
        (owner, association, fate): (&Scaffold, &Association, DeleteEffect),
        rows: &[Vec<Value>],
    ) -> Result<bool, DbError> {
        let (child, limit) =
            (&access.catalog[association.target], access.site.settings().limits.undo_rows);
        let owners = rows
            .iter()
            .map(|row| association.owner_columns.iter().map(|&at| row[at].clone()).collect());
        let query = Query::unscoped(access, child).without_subtables().among(
            &association.target_columns,
            owner,
            &association.owner_columns,
            &Vec::from_iter(owners),
        );
        let query = query.window((limit as u64).saturating_add(2).min(u32::MAX.into()), 0);
        if self.locks_rows {
            query.lock_rows(connection).await?;
        }
        let (mut found, mut twins) = (query.stream(connection, &[], &[]), HashMap::new());
        while let Some(row) = found.try_next().await? {
            // With no key, rows can be alike, and each is one more of its kind.
            let name = identity(child, &row);
            let nth: &mut usize =
                twins.entry(name.clone()).and_modify(|count| *count += 1).or_default();
            let name = if *nth == 0 { name } else { format!("{name}{nth}") };
            if self.met.insert((&child.table.name, fate == DeleteEffect::Deleted, name)) {
                self.bytes += row.values.iter().map(size).sum::<usize>();
                if fate == DeleteEffect::Deleted { &mut self.deleted } else { &mut self.detached }
                    .push((child, row));
            }
            if self.deleted.len() + self.detached.len() > limit || self.bytes > MAX_BYTES {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The rows that a delete of `record` cascades to directly, in the tables where it can go further.
pub async fn lock_branching_children<'a>(
    transaction: &mut Connection,
    access: &'a Access,
    scaffold: &Scaffold,
    record: &RecordData,
) -> Result<Vec<(&'a Scaffold, RecordData)>, DbError> {
    let mut found = Vec::new();
    for (association, fate) in children(scaffold) {
        let child = &access.catalog[association.target];
        let branches = children(child)
            .any(|(_, fate)| matches!(fate, DeleteEffect::Deleted | DeleteEffect::Detached));
        if fate != DeleteEffect::Deleted || !branches || child.key.is_empty() {
            continue;
        }
        let owner = [record.pick(&association.owner_columns)];
        let query = Query::unscoped(access, child);
        let query =
            query.among(&association.target_columns, scaffold, &association.owner_columns, &owner);
        query.lock_rows(transaction).await?;
        let rows: Vec<_> = query.stream(transaction, &[], &[]).try_collect().await?;
        found.extend(rows.into_iter().map(|row| (child, row)));
    }
    Ok(found)
}

fn identity(scaffold: &Scaffold, row: &RecordData) -> String {
    if scaffold.key.is_empty() {
        format!("{:?}", row.values)
    } else {
        scaffold.encode_key(&row.key(scaffold))
    }
}

fn size(value: &Value) -> usize {
    match value {
        Value::Text(text) => text.len(),
        Value::Bytes(bytes) | Value::BrokenText(bytes) => bytes.len(),
        _ => 0,
    }
}
