//! What has been done since a set to its records, and still stands.
//!
//! Their values alone would not show a field that was changed and changed back, a secret, or
//! another record that has the same key and looks the same.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};

use futures_util::TryStreamExt;
use sea_query::{Expr, ExprTrait, Query};

use super::{CHANGES, ChangeKind, RecordChange, SETS, WriteSource};
use crate::config::variant::{name, named};
use crate::db::DbError;
use crate::state::State;

/// Hashes, since a later bulk change can have touched every record.
#[derive(Default)]
pub struct LaterChanges {
    marks: HashSet<u64>,
    hasher: RandomState,
}

impl LaterChanges {
    /// Whether the record has been deleted or has lost its key, or another has taken that.
    pub fn is_replaced(&self, record: &str) -> bool {
        self.marks.contains(&self.hasher.hash_one((record, None::<&str>)))
    }

    pub fn has_changed(&self, record: &str, column: &str) -> bool {
        self.marks.contains(&self.hasher.hash_one((record, Some(column))))
    }

    fn mark(&mut self, record: &str, column: Option<&str>) {
        self.marks.insert(self.hasher.hash_one((record, column)));
    }
}

impl State {
    /// A set that has been undone cancels out with its undo.
    pub(crate) async fn changes_since(&self, set: &str) -> Result<LaterChanges, DbError> {
        let records = Query::select()
            .column("record")
            .from(CHANGES)
            .and_where(Expr::col("set_id").eq(set))
            .take();
        let mut select = Query::select();
        select
            .columns(["record", "kind", "body"])
            .from(CHANGES)
            .inner_join(SETS, Expr::col("id").equals("set_id"))
            .and_where(Expr::col("record").in_subquery(records))
            .and_where(Expr::col("set_id").gt(set))
            .and_where(Expr::col("way").ne(name(WriteSource::Undo)))
            .and_where(Expr::col("undone_by").is_null())
            .and_where(Expr::col("is_confirmed").eq(1_i64));
        let (mut connection, mut later) = (self.database.acquire().await?, LaterChanges::default());
        let mut rows = connection.stream(&select);
        while let Some(row) = rows.try_next().await? {
            let (record, change) = (
                row.text(0),
                serde_json::from_str::<RecordChange>(&row.text(2)).unwrap_or_default(),
            );
            match named(row.text(1)) {
                Some(ChangeKind::Ran) => {}
                Some(ChangeKind::Updated) if change.former_record().is_none() => {
                    change
                        .new
                        .keys()
                        .chain(&change.withheld)
                        .for_each(|column| later.mark(&record, Some(column)));
                }
                _ => later.mark(&record, None),
            }
        }
        Ok(later)
    }
}
