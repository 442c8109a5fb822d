//! Finds the later changes to a set's records, which an undo of that set would conflict with.
//!
//! Comparing current values is not enough. It would miss a field that was changed and changed back,
//! a changed secret, and a different record with the same key and values.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};

use futures_util::TryStreamExt;
use sea_query::{Expr, ExprTrait, Query};

use super::tables::{CHANGES, SETS};
use super::{ChangeKind, RecordChange, WriteSource};
use crate::config::variant::{from_name, name};
use crate::db::DbError;
use crate::state::State;

/// The records and columns that have changed since some set.
///
/// Only hashes are kept, to save memory, since a later bulk change may have touched every record.
#[derive(Default)]
pub struct LaterChanges {
    hashes: HashSet<u64>,
    hasher: RandomState,
}

impl LaterChanges {
    /// Returns whether the record has since been deleted or given another key, or another record
    /// has taken its key.
    pub fn is_replaced(&self, record_hash: &str) -> bool {
        self.hashes.contains(&self.hasher.hash_one((record_hash, None::<&str>)))
    }

    /// Returns whether this column of the record has since been updated.
    pub fn has_changed(&self, record_hash: &str, column: &str) -> bool {
        self.hashes.contains(&self.hasher.hash_one((record_hash, Some(column))))
    }

    /// Notes a change to a column. With `None`, it notes that the record was replaced.
    fn insert(&mut self, record_hash: &str, column: Option<&str>) {
        self.hashes.insert(self.hasher.hash_one((record_hash, column)));
    }
}

impl State {
    /// Finds the confirmed changes that were made to a set's records after that set.
    ///
    /// A later set that has been undone is ignored, and so is its undo, since the two cancel out.
    pub(crate) async fn changes_after_set(&self, set_id: &str) -> Result<LaterChanges, DbError> {
        let records_in_set = Query::select()
            .column("record")
            .from(CHANGES)
            .and_where(Expr::col("set_id").eq(set_id))
            .take();
        let mut select = Query::select();
        select
            .columns(["record", "kind", "body"])
            .from(CHANGES)
            .inner_join(SETS, Expr::col("id").equals("set_id"))
            .and_where(Expr::col("record").in_subquery(records_in_set))
            .and_where(Expr::col("set_id").gt(set_id))
            .and_where(Expr::col("way").ne(name(WriteSource::Undo)))
            .and_where(Expr::col("undone_by").is_null())
            .and_where(Expr::col("is_confirmed").eq(1_i64));
        let mut connection = self.database.acquire().await?;
        let mut later = LaterChanges::default();
        let mut rows = connection.stream(&select);
        while let Some(row) = rows.try_next().await? {
            let record_hash = row.text(0);
            let change: RecordChange = serde_json::from_str(&row.text(2)).unwrap_or_default();
            match from_name(row.text(1)) {
                Some(ChangeKind::Ran) => {}
                Some(ChangeKind::Updated) if change.former_record_hash().is_none() => {
                    for column in change.new.keys().chain(&change.withheld) {
                        later.insert(&record_hash, Some(column));
                    }
                }
                // A `vacated` marker row is not a `ChangeKind`, so it parses as `None`.
                Some(ChangeKind::Created | ChangeKind::Updated | ChangeKind::Deleted) | None => {
                    later.insert(&record_hash, None)
                }
            }
        }
        Ok(later)
    }
}
