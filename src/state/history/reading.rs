//! Finds change sets and their changes. What a user may see of them is for `read` to say.

use sea_query::{Condition, Expr, ExprTrait, Func, Order, Query, SelectStatement};

use super::{CHANGES, ChangeKind, ChangeSet, RecordChange, SETS, VACATED, WriteSource};
use crate::config::variant::{name, named};
use crate::db::{DbError, DbRow};
use crate::state::State;

/// Narrows the sets and their changes. What is None does not.
#[derive(Clone, Default)]
pub struct HistoryFilter {
    pub id: Option<String>,
    pub user: Option<String>,
    /// The ids that a set's is between.
    pub after: Option<String>,
    pub before: Option<String>,
    /// The rest are asked of a change.
    pub tables: Option<Vec<String>>,
    pub record: Option<String>,
    pub kind: Option<ChangeKind>,
    pub is_direct: bool,
    pub has_files: bool,
}

impl State {
    /// The newest first.
    pub(crate) async fn change_sets(
        &self,
        sought: &HistoryFilter,
        limit: u64,
    ) -> Result<Vec<ChangeSet>, DbError> {
        let mut changes =
            Query::select().column("set_id").from(CHANGES).cond_where(sought.of_changes()).take();
        // One record's few changes are found by their index. Any others are looked for set by set.
        let has_change = match sought.record {
            Some(_) => Expr::col("id").in_subquery(changes),
            None => {
                Expr::exists(changes.and_where(Expr::col("set_id").equals((SETS, "id"))).take())
            }
        };
        let sets = Condition::all()
            .add_option(sought.id.as_deref().map(|id| Expr::col("id").eq(id)))
            .add_option(sought.user.as_deref().map(|user| Expr::col("user_name").eq(user)))
            .add_option(sought.after.as_deref().map(|id| Expr::col("id").gt(id)))
            .add_option(sought.before.as_deref().map(|id| Expr::col("id").lt(id)));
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
            .cond_where(sets.add(has_change))
            .order_by("id", Order::Desc)
            .limit(limit);
        Ok(self.select(&select).await?.iter().map(change_set).collect())
    }

    /// Up to `limit` of one set's changes, which come after the position `past` in that order.
    pub(crate) async fn changes(
        &self,
        (set, sought): (&str, &HistoryFilter),
        (past, order): (Option<u64>, Order),
        limit: u64,
    ) -> Result<Vec<RecordChange>, DbError> {
        let (position, mut select) = (Expr::col("position"), changes());
        let is_past = past.map(|past| {
            if order == Order::Asc { position.gt(past as i64) } else { position.lt(past as i64) }
        });
        let wanted = sought
            .of_changes()
            .add(Expr::col("set_id").eq(set))
            .add(Expr::col("position").gt(0_i64))
            .add_option(is_past);
        let rows =
            self.select(select.cond_where(wanted).order_by("position", order).limit(limit)).await?;
        rows.iter().map(change).collect()
    }

    /// The confirmed changes to a record since a set, the newest first. None where there are too many.
    pub(crate) async fn changes_to_record(
        &self,
        record: &str,
        since: &str,
    ) -> Result<Option<Vec<RecordChange>>, DbError> {
        const LIMIT: usize = 100;
        let mut select = changes();
        select
            .inner_join(SETS, Expr::col("id").equals("set_id"))
            .and_where(Expr::col("record").eq(record))
            .and_where(Expr::col("set_id").gt(since))
            .and_where(Expr::col("position").gt(0_i64))
            .and_where(Expr::col("is_confirmed").eq(1_i64))
            .order_by("set_id", Order::Desc)
            .order_by("position", Order::Desc)
            .limit(LIMIT as u64);
        let rows = self.select(&select).await?;
        (rows.len() < LIMIT).then(|| rows.iter().map(change).collect()).transpose()
    }

    /// The sets after this id are about the record that has a key today. Any before it are about
    /// another record, which had the key earlier.
    pub(crate) async fn history_start(&self, record: &str) -> Result<Option<String>, DbError> {
        let gave_up_key = Condition::all()
            .add(Expr::col("kind").is_in([name(ChangeKind::Deleted), VACATED.into()]))
            .add(Expr::col("undone_by").is_null())
            .add(Expr::col("is_confirmed").eq(1_i64));
        // The earlier record may have been deleted outside Putlog, which leaves no entry.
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
            .and_where(Expr::col("record").eq(record));
        let rows = self.select(&select).await?;
        let latest = |index| rows.first().and_then(|row| row.optional_text(index));
        // Without its last character an id sorts just before its own set, which is then included.
        let before_taking = latest(1).map(|id| id[..id.len().saturating_sub(1)].to_owned());
        Ok(Ord::max(latest(0), before_taking))
    }

    /// Whether a set after `id` still needs an upload, by the random folder that its path starts with.
    pub(crate) async fn needs_file(&self, id: &str, folder: &str) -> Result<bool, DbError> {
        let sought = HistoryFilter { has_files: true, ..HistoryFilter::default() }
            .of_changes()
            .add(Expr::col("set_id").gt(id));
        let names_it = sought.add(Expr::col("body").like(format!("%{folder}%")));
        Ok(!self.select(changes().cond_where(names_it).limit(1)).await?.is_empty())
    }
}

impl HistoryFilter {
    fn of_changes(&self) -> Condition {
        Condition::all()
            .add_option(self.tables.as_ref().map(|names| Expr::col("table_name").is_in(names)))
            .add_option(self.record.as_deref().map(|hash| Expr::col("record").eq(hash)))
            .add_option(self.kind.map(|kind| Expr::col("kind").eq(name(kind))))
            .add_option(self.is_direct.then(|| Expr::col("is_direct").eq(1_i64)))
            .add_option(self.has_files.then(|| Expr::col("has_files").eq(1_i64)))
    }
}

fn changes() -> SelectStatement {
    Query::select().column("body").from(CHANGES).take()
}

fn change(row: &DbRow) -> Result<RecordChange, DbError> {
    serde_json::from_str(&row.text(0))
        .map_err(|error| DbError::Other(sqlx::Error::Decode(error.into())))
}

fn change_set(row: &DbRow) -> ChangeSet {
    ChangeSet {
        id: row.text(0),
        user: row.text(1),
        way: named(row.text(2)).unwrap_or_default(),
        scaffold: row.text(3),
        action: row.optional_text(4),
        size: row.integer(5).unwrap_or_default().unsigned_abs(),
        obstacle: row.optional_text(6).and_then(named),
        is_confirmed: row.flag(7),
        is_undone: row.optional_text(8).is_some(),
    }
}
