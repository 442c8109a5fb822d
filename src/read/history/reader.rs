//! Loads pages of the history, and reduces each change to what the user may see.

use sea_query::{Expr, Order, SelectStatement, UnionType};

use super::stored_values::record_from_values;
use super::{ColumnDifference, FormerColumn, HistoryEntry, VisibleChange, key_from_values};
use crate::State;
use crate::access::Access;
use crate::common::{ColumnId, Indexed};
use crate::db::{Connection, DbError};
use crate::read::query::may_read_condition;
use crate::read::{Query, RecordData};
use crate::scaffold::{Scaffold, naming};
use crate::state::history::{ChangeKind, ChangeSet, HistoryFilter, RecordChange, ValuesByName};
use crate::value::{Key, Value};

const SETS_PER_PAGE: usize = 25;
/// The most change sets that are examined for one page, however few of them the user can see.
const MAX_SCANNED_SETS: usize = 500;
/// The most changes of one set that are examined for a user who is not an admin.
const MAX_SCANNED_CHANGES: usize = 100;

/// Reads the history on behalf of one user.
pub struct HistoryReader<'a> {
    pub access: &'a Access,
    pub state: &'a State,
    /// For one record's history, the scaffold whose permissions and columns apply. With `None`,
    /// each change uses the scaffold that it was made in.
    pub record_scaffold: Option<&'a Scaffold>,
}

/// One page of change sets, newest first.
#[derive(Default)]
pub struct HistoryPage<'a> {
    pub entries: Vec<HistoryEntry<'a>>,
    /// The `before` filter for the next page, or `None` if this is the last page.
    pub next_before: Option<String>,
}

impl<'a> HistoryReader<'a> {
    /// Loads a page of the newest change sets, each with up to `max_changes` changes.
    pub async fn load_page(
        &self,
        mut filter: HistoryFilter,
        max_changes: usize,
    ) -> Result<HistoryPage<'a>, DbError> {
        let mut entries = Vec::new();
        for _ in 0..MAX_SCANNED_SETS / SETS_PER_PAGE {
            let sets = self.state.change_sets(&filter, SETS_PER_PAGE as u64 + 1).await?;
            let is_last_batch = sets.len() <= SETS_PER_PAGE;
            for set in sets.into_iter().take(SETS_PER_PAGE) {
                filter.before = Some(set.id.clone());
                let Some(set) = self.verify_committed(set).await? else {
                    continue;
                };
                let entry = self.load_entry(set, &filter, None, max_changes).await?;
                if !entry.changes.is_empty() {
                    entries.push(entry);
                }
            }
            if is_last_batch {
                return Ok(HistoryPage { entries, next_before: None });
            }
            if entries.len() >= SETS_PER_PAGE {
                break;
            }
        }
        Ok(HistoryPage { entries, next_before: filter.before })
    }

    /// Loads up to `max_changes` visible changes of one set, starting after `after_position`.
    pub async fn load_entry(
        &self,
        set: ChangeSet,
        filter: &HistoryFilter,
        after_position: Option<u64>,
        max_changes: usize,
    ) -> Result<HistoryEntry<'a>, DbError> {
        let max_scanned =
            if self.access.user.is_admin() { max_changes } else { MAX_SCANNED_CHANGES };
        // One extra change shows whether more follow.
        let limit = max_scanned + 1;
        let stored = self
            .state
            .changes_in_set(&set.id, filter, after_position, Order::Asc, limit as u64)
            .await?;
        let mut changes = Vec::new();
        let mut resume_after = None;
        for (index, change) in stored.iter().enumerate() {
            if changes.len() == max_changes || index == max_scanned {
                resume_after = Some(stored[index - 1].position);
                break;
            }
            if let Some(visible) = self.visible_change(&set, change).await? {
                changes.push(visible);
            }
        }
        Ok(HistoryEntry { set, changes, resume_after })
    }

    /// Reduces a change to what the user may see. Returns `None` if that is nothing.
    async fn visible_change(
        &self,
        set: &ChangeSet,
        change: &RecordChange,
    ) -> Result<Option<VisibleChange<'a>>, DbError> {
        let access = self.access;
        let Some(scaffold) = self.scaffold_of(change) else {
            return Ok(None);
        };
        // The state database is read before a connection to the served one is taken. They may share
        // a pool, and waiting for a second connection while holding one could deadlock.
        let history_start = self.state.history_start(&change.record_hash()).await?;
        // A change from before that start was to an earlier record that had the same key.
        let is_about_current_record = history_start.is_none_or(|id| id < set.id);
        let connection = &mut access.database().acquire().await?;
        let mut record = None;
        if is_about_current_record && let Some(key) = key_from_values(scaffold, &change.key) {
            record = Query::new(access, scaffold).find(connection, &key).await?;
        }
        let sees_every_row = access.scope_conditions(scaffold).next().is_none();
        let is_visible = sees_every_row
            || record.is_some()
            || (change.kind == ChangeKind::Deleted
                && was_in_scope(connection, access, scaffold, &change.old).await);
        if !is_visible {
            return Ok(None);
        }
        let differences = self.differences(connection, scaffold, change).await?;
        let visible = VisibleChange {
            scaffold,
            kind: change.kind,
            label: self.record_label(scaffold, change, record.as_ref()),
            key: record.map(|record| record.key(scaffold)),
            differences,
            former_columns: self.former_columns(scaffold, change),
        };
        let is_empty = visible.differences.is_empty() && visible.former_columns.is_empty();
        Ok((change.kind != ChangeKind::Updated || !is_empty).then_some(visible))
    }

    /// Labels the record that a change is about: from the `current` record if there is one, else
    /// from the stored values, else by its key.
    fn record_label(
        &self,
        scaffold: &Scaffold,
        change: &RecordChange,
        current: Option<&RecordData>,
    ) -> Option<String> {
        let stores_whole_row = match change.kind {
            ChangeKind::Created | ChangeKind::Deleted => true,
            ChangeKind::Updated | ChangeKind::Ran => false,
        };
        if !stores_whole_row && change.key.is_empty() {
            return None;
        }
        if let Some(record) = current {
            return Some(record.label(self.access, scaffold));
        }
        let key = key_from_values(scaffold, &change.key);
        let has_same_key_columns = scaffold.key.is_empty() || key.is_some();
        if stores_whole_row && has_same_key_columns {
            let stored = record_from_values(scaffold, [&change.key, &change.old, &change.new]);
            return Some(stored.label(self.access, scaffold));
        }
        let key =
            key.unwrap_or_else(|| Key(change.key.values().map(|part| part.0.clone()).collect()));
        Some(scaffold.key_label(&key))
    }

    /// Describes what a change did to columns that no longer exist.
    fn former_columns(&self, scaffold: &Scaffold, change: &RecordChange) -> Vec<FormerColumn> {
        let may_show_names = scaffold.columns.iter().all(|column| !column.hidden);
        let columns = change.former_columns(&scaffold.table).into_iter().map(|name| {
            let is_shown = self.access.user.is_admin() && !naming::looks_secret(name);
            let value =
                |values: &ValuesByName| Some(values.get(name).filter(|_| is_shown)?.0.clone());
            FormerColumn {
                name: may_show_names.then(|| name.into()),
                old: value(&change.old),
                new: value(&change.new),
            }
        });
        columns.collect()
    }

    /// Chooses the scaffold to show a change through: the one that it was made in, or else another
    /// on the same table. Returns `None` if the user has none that shows history.
    fn scaffold_of(&self, change: &RecordChange) -> Option<&'a Scaffold> {
        let candidates = self
            .access
            .readable_scaffolds()
            .filter(|scaffold| scaffold.table.name == change.table && scaffold.shows_history());
        // `false` sorts first, so the scaffold with the same name is preferred.
        self.record_scaffold
            .or_else(|| candidates.min_by_key(|scaffold| scaffold.name != change.scaffold))
    }

    /// Lists the visible columns that a change affected, with their old and new values.
    async fn differences(
        &self,
        connection: &mut Connection,
        scaffold: &Scaffold,
        change: &RecordChange,
    ) -> Result<Vec<ColumnDifference>, DbError> {
        let mut differences = Vec::new();
        for (column_id, column) in scaffold.columns.with_ids().take(scaffold.table.columns.len()) {
            let [old, new] = [&change.old, &change.new]
                .map(|values| values.get(&column.name).map(|exact| &exact.0));
            let shows_a_difference =
                old != new && [old, new].into_iter().flatten().any(|value| !value.is_null());
            if column.hidden
                || !column.has_history
                || !(shows_a_difference || change.withheld.contains(&column.name))
            {
                continue;
            }
            let old = self
                .display_value(connection, scaffold, column_id, old.filter(|_| !column.secret))
                .await?;
            let new = self
                .display_value(connection, scaffold, column_id, new.filter(|_| !column.secret))
                .await?;
            differences.push(ColumnDifference { column: column_id, old, new });
        }
        Ok(differences)
    }

    /// Returns a stored value for display. A foreign key becomes its record's label, if the user
    /// can see that record.
    async fn display_value(
        &self,
        connection: &mut Connection,
        scaffold: &Scaffold,
        column_id: ColumnId,
        value: Option<&Value>,
    ) -> Result<Option<Value>, DbError> {
        let Some(value) = value else {
            return Ok(None);
        };
        let association =
            scaffold.columns[column_id].belongs_to().map(|id| &scaffold.associations[id]);
        let association = match association {
            Some(association) if self.access.may_follow(association) && !value.is_null() => {
                association
            }
            _ => return Ok(Some(value.clone())),
        };
        let target = &self.access.catalog[association.target];
        let query = Query::new(self.access, target).where_in(
            &association.target_columns,
            scaffold,
            &[column_id],
            &[vec![value.clone()]],
        );
        let parent = query.summaries(connection, Vec::new(), &[]).await.unwrap_or_default().pop();
        Ok(Some(parent.map_or(value.clone(), |row| row.summary.label.into())))
    }
}

/// Returns whether a deleted row with these values would be in the user's scope.
///
/// The row is no longer in the table, so the scope's SQL is run against a subquery that holds only
/// that row and has the table's name as its alias. If a needed value was not stored, or the
/// statement fails, the answer is `false`.
async fn was_in_scope(
    connection: &mut Connection,
    access: &Access,
    scaffold: &Scaffold,
    values: &ValuesByName,
) -> bool {
    let table = &scaffold.table;
    let mut deleted_row = SelectStatement::new();
    // The first half of the union has no rows. It gives the columns their names and types.
    let mut substitute_table = Query::unscoped(access, scaffold).statement();
    let scope_columns = Vec::from_iter(
        access.scope_conditions(scaffold).flat_map(|condition| condition.columns_read(table)),
    );
    for (column_id, column) in table.columns.with_ids() {
        let value = values.get(&column.name).map(|exact| &exact.0);
        if value.is_none() && scope_columns.contains(&column_id) {
            return false;
        }
        substitute_table.expr_as(table.column_expr(column_id), column.name.clone());
        deleted_row.expr(access.dialect().bind(value.unwrap_or(&Value::Null), &column.ty));
    }
    substitute_table.and_where(Expr::cust("1 = 0")).union(UnionType::All, deleted_row);
    let mut select = SelectStatement::new();
    select
        .expr(Expr::cust("1"))
        .from_subquery(substitute_table, table.bare_name.clone())
        .cond_where(may_read_condition(access, scaffold));
    connection.select(&select).await.is_ok_and(|rows| !rows.is_empty())
}
