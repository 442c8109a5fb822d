//! Loads change sets and their changes. It checks no permissions: `read::history` does that.

use sea_query::{Condition, Expr, ExprTrait, Func, Order, Query, SelectStatement};

use super::tables::{CHANGES, SETS, VACATED};
use super::{ChangeKind, ChangeSet, RecordChange, WriteSource};
use crate::config::variant::{from_name, name};
use crate::db::{DbError, DbRow};
use crate::state::State;

/// Selects change sets and their changes. A field that is `None` or `false` selects everything.
///
/// The first four fields test a set. The others test a change, and a set is selected if any of its
/// changes is.
#[derive(Clone, Default)]
pub struct HistoryFilter {
    pub id: Option<String>,
    pub user: Option<String>,
    /// Selects the sets with a greater id, which are newer.
    pub after: Option<String>,
    /// Selects the sets with a smaller id, which are older.
    pub before: Option<String>,
    pub tables: Option<Vec<String>>,
    /// Selects the changes to the record with this [`record_hash`](super::record_hash).
    pub record_hash: Option<String>,
    pub kind: Option<ChangeKind>,
    /// Leaves out the changes that the database made through a foreign key's rule.
    pub only_direct: bool,
    /// Selects only the changes that keep uploaded files.
    pub only_with_files: bool,
}

impl State {
    /// Loads up to `limit` sets that match the filter, newest first.
    pub(crate) async fn change_sets(
        &self,
        filter: &HistoryFilter,
        limit: u64,
    ) -> Result<Vec<ChangeSet>, DbError> {
        let mut changes = Query::select()
            .column("set_id")
            .from(CHANGES)
            .cond_where(filter.change_condition())
            .take();
        // One record has few changes, and an index finds them. So that filter uses `IN`. For any
        // other, it is faster to test each set in turn with `EXISTS`.
        let has_change = match filter.record_hash {
            Some(_) => Expr::col("id").in_subquery(changes),
            None => {
                Expr::exists(changes.and_where(Expr::col("set_id").equals((SETS, "id"))).take())
            }
        };
        let set_condition = Condition::all()
            .add_option(filter.id.as_deref().map(|id| Expr::col("id").eq(id)))
            .add_option(filter.user.as_deref().map(|user| Expr::col("user_name").eq(user)))
            .add_option(filter.after.as_deref().map(|id| Expr::col("id").gt(id)))
            .add_option(filter.before.as_deref().map(|id| Expr::col("id").lt(id)));
        let columns = [
            "id",
            "user_name",
            "way",
            "scaffold",
            "action",
            "size",
            "obstacle",
            "is_confirmed",
            "undone_by",
        ];
        let mut select = Query::select();
        select
            .columns(columns)
            .from(SETS)
            .cond_where(set_condition.add(has_change))
            .order_by("id", Order::Desc)
            .limit(limit);
        Ok(self.select(&select).await?.iter().map(decode_change_set).collect())
    }

    /// Loads up to `limit` of one set's changes, sorted by position in the given order. They start
    /// just beyond the position `start_after`, if there is one.
    pub(crate) async fn changes_in_set(
        &self,
        set_id: &str,
        filter: &HistoryFilter,
        start_after: Option<u64>,
        order: Order,
        limit: u64,
    ) -> Result<Vec<RecordChange>, DbError> {
        let position = Expr::col("position");
        let mut select = select_changes();
        let is_after_start = start_after.map(|start_after| {
            if order == Order::Asc {
                position.gt(start_after as i64)
            } else {
                position.lt(start_after as i64)
            }
        });
        // Rows with a negative position are `VACATED` markers, not changes.
        let condition = filter
            .change_condition()
            .add(Expr::col("set_id").eq(set_id))
            .add(Expr::col("position").gt(0_i64))
            .add_option(is_after_start);
        let rows = self
            .select(select.cond_where(condition).order_by("position", order).limit(limit))
            .await?;
        rows.iter().map(decode_change).collect()
    }

    /// Loads the confirmed changes to a record after a set, newest first. Returns `None` if there
    /// are too many.
    pub(crate) async fn changes_to_record(
        &self,
        record_hash: &str,
        after_set_id: &str,
    ) -> Result<Option<Vec<RecordChange>>, DbError> {
        const MAX_CHANGES: usize = 100;
        let mut select = select_changes();
        select
            .inner_join(SETS, Expr::col("id").equals("set_id"))
            .and_where(Expr::col("record").eq(record_hash))
            .and_where(Expr::col("set_id").gt(after_set_id))
            .and_where(Expr::col("position").gt(0_i64))
            .and_where(Expr::col("is_confirmed").eq(1_i64))
            .order_by("set_id", Order::Desc)
            .order_by("position", Order::Desc)
            .limit(MAX_CHANGES as u64);
        let rows = self.select(&select).await?;
        if rows.len() >= MAX_CHANGES {
            return Ok(None);
        }
        rows.iter().map(decode_change).collect::<Result<_, _>>().map(Some)
    }

    /// Finds where the history of a record begins, as a value to compare set ids with.
    ///
    /// A key can be reused, so one `record_hash` can cover several records in turn. Sets with a
    /// greater id than the result are about the current record, and the others are about an earlier
    /// record with the same key. `None` means that every set is about the current record.
    pub(crate) async fn history_start(&self, record_hash: &str) -> Result<Option<String>, DbError> {
        let gave_up_key = Condition::all()
            .add(Expr::col("kind").is_in([name(ChangeKind::Deleted), VACATED.into()]))
            .add(Expr::col("undone_by").is_null())
            .add(Expr::col("is_confirmed").eq(1_i64));
        // An earlier record may have been deleted outside Putlog, which leaves no entry. So the
        // history also starts where a record was created with this key or moved to it. An update
        // that moved it is recognised by its `VACATED` marker row.
        let changed_key = Expr::cust(format!(
            "EXISTS (SELECT 1 FROM {CHANGES} vacated \
             WHERE vacated.set_id = {CHANGES}.set_id AND vacated.position = -{CHANGES}.position)"
        ));
        let took_key = Condition::all()
            .add(Expr::col("kind").eq(name(ChangeKind::Created)).or(changed_key))
            .add(Expr::col("way").ne(name(WriteSource::Undo)));
        let mut select = Query::select();
        select
            .exprs(
                [gave_up_key, took_key]
                    .map(|event| Func::max(Expr::case(event, Expr::col("set_id")))),
            )
            .from(CHANGES)
            .inner_join(SETS, Expr::col("id").equals("set_id"))
            .and_where(Expr::col("record").eq(record_hash));
        let rows = self.select(&select).await?;
        let latest = |index| rows.first().and_then(|row| row.optional_text(index));
        // The set in which the record took its key belongs to its history. Dropping the id's last
        // character gives a value that sorts just before that set.
        let just_before_took_key = latest(1).map(|id| id[..id.len().saturating_sub(1)].to_owned());
        Ok(Ord::max(latest(0), just_before_took_key))
    }

    /// Returns whether a set newer than `after_set_id` still refers to an upload. `folder` is the
    /// random folder name that the upload's path starts with.
    pub(crate) async fn history_references_file(
        &self,
        after_set_id: &str,
        folder: &str,
    ) -> Result<bool, DbError> {
        let later_changes_with_files =
            HistoryFilter { only_with_files: true, ..HistoryFilter::default() }
                .change_condition()
                .add(Expr::col("set_id").gt(after_set_id));
        let mentions_folder =
            later_changes_with_files.add(Expr::col("body").like(format!("%{folder}%")));
        Ok(!self.select(select_changes().cond_where(mentions_folder).limit(1)).await?.is_empty())
    }
}

impl HistoryFilter {
    /// Builds the condition on the changes table.
    fn change_condition(&self) -> Condition {
        Condition::all()
            .add_option(self.tables.as_ref().map(|names| Expr::col("table_name").is_in(names)))
            .add_option(self.record_hash.as_deref().map(|hash| Expr::col("record").eq(hash)))
            .add_option(self.kind.map(|kind| Expr::col("kind").eq(name(kind))))
            .add_option(self.only_direct.then(|| Expr::col("is_direct").eq(1_i64)))
            .add_option(self.only_with_files.then(|| Expr::col("has_files").eq(1_i64)))
    }
}

fn select_changes() -> SelectStatement {
    Query::select().column("body").from(CHANGES).take()
}

fn decode_change(row: &DbRow) -> Result<RecordChange, DbError> {
    serde_json::from_str(&row.text(0))
        .map_err(|error| DbError::Other(sqlx::Error::Decode(error.into())))
}

fn decode_change_set(row: &DbRow) -> ChangeSet {
    ChangeSet {
        id: row.text(0),
        user: row.text(1),
        source: from_name(row.text(2)).unwrap_or_default(),
        scaffold: row.text(3),
        action: row.optional_text(4),
        change_count: row.integer(5).unwrap_or_default().unsigned_abs(),
        undo_obstacle: row.optional_text(6).and_then(from_name),
        is_confirmed: row.boolean(7),
        is_undone: row.optional_text(8).is_some(),
    }
}
