//! What a user may see of the history, by the permissions that they have today.

use sea_query::{Expr, Order, SelectStatement, UnionType};

use super::query::scope;
use super::{Query, RecordData};
use crate::State;
use crate::access::Access;
use crate::db::{Connection, DbError};
use crate::scaffold::{Scaffold, naming};
use crate::state::history::{ChangeKind, ChangeSet, HistoryFilter, RecordChange, ValuesByName};
use crate::value::{ExactJson, Key, Value};

const SETS_PER_PAGE: usize = 25;
/// A page stops after this many sets, however few of them the user could see.
const MAX_SCANNED: usize = 500;
/// The same, for the changes of one set.
const MAX_SCANNED_CHANGES: usize = 100;

pub struct HistoryReader<'a> {
    pub access: &'a Access,
    pub state: &'a State,
    /// The scaffold to see a change through, for one record's history. Otherwise it is the change's own.
    pub through: Option<&'a Scaffold>,
}

/// A set, with some of the changes that the user may see.
pub struct HistoryEntry<'a> {
    pub set: ChangeSet,
    pub changes: Vec<VisibleChange<'a>>,
    /// The position to go on from, where there may be more.
    pub rest: Option<u64>,
}

pub struct VisibleChange<'a> {
    pub scaffold: &'a Scaffold,
    pub kind: ChangeKind,
    /// None where it was about no record.
    pub label: Option<String>,
    /// Where the record is there to be opened.
    pub key: Option<Key>,
    pub differences: Vec<Difference>,
    /// What it did to columns that have since been renamed or dropped.
    pub former_columns: Vec<FormerColumn>,
}

/// Nothing says any longer who may see such a column, so only an admin gets its values.
pub struct FormerColumn {
    /// None for a role from which some columns are hidden, since this may be one of them.
    pub name: Option<String>,
    pub old: Option<Value>,
    pub new: Option<Value>,
}

/// A secret has neither value. A parent is its label, where the user may see that.
pub struct Difference {
    pub column: usize,
    pub old: Option<Value>,
    pub new: Option<Value>,
}

impl<'a> HistoryReader<'a> {
    /// The newest sets, each with up to `sample` changes, and the id that the next page comes before.
    pub async fn page(
        &self,
        mut sought: HistoryFilter,
        sample: usize,
    ) -> Result<(Vec<HistoryEntry<'a>>, Option<String>), DbError> {
        let mut entries = Vec::new();
        for _ in 0..MAX_SCANNED / SETS_PER_PAGE {
            let sets = self.state.change_sets(&sought, SETS_PER_PAGE as u64 + 1).await?;
            let is_last = sets.len() <= SETS_PER_PAGE;
            for set in sets.into_iter().take(SETS_PER_PAGE) {
                sought.before = Some(set.id.clone());
                let Some(set) = self.verified(set).await? else {
                    continue;
                };
                entries.extend(
                    Some(self.entry(set, &sought, None, sample).await?)
                        .filter(|own| !own.changes.is_empty()),
                );
            }
            if is_last {
                return Ok((entries, None));
            }
            if entries.len() >= SETS_PER_PAGE {
                break;
            }
        }
        Ok((entries, sought.before))
    }

    /// With up to `sample` of the changes that come after the position `past`.
    pub async fn entry(
        &self,
        set: ChangeSet,
        sought: &HistoryFilter,
        past: Option<u64>,
        sample: usize,
    ) -> Result<HistoryEntry<'a>, DbError> {
        let limit = if self.access.user.is_admin() { sample } else { MAX_SCANNED_CHANGES } + 1;
        let stored =
            self.state.changes((&set.id, sought), (past, Order::Asc), limit as u64).await?;
        let (mut changes, mut rest) = (Vec::new(), None);
        for (nth, change) in stored.iter().enumerate() {
            if changes.len() == sample || nth + 1 == limit {
                rest = Some(stored[nth - 1].position);
                break;
            }
            changes.extend(self.see(&set, change).await?);
        }
        Ok(HistoryEntry { set, changes, rest })
    }

    async fn see(
        &self,
        set: &ChangeSet,
        change: &RecordChange,
    ) -> Result<Option<VisibleChange<'a>>, DbError> {
        let (access, Some(scaffold)) = (self.access, self.scaffold_of(change)) else {
            return Ok(None);
        };
        // Before a connection is taken, since the two databases may share a pool.
        let is_current =
            self.state.history_start(&change.record()).await?.is_none_or(|id| id < set.id);
        let connection = &mut access.database().acquire().await?;
        let mut record = None;
        if let Some(key) = key_of(scaffold, &change.key).filter(|_| is_current) {
            record = Query::new(access, scaffold).find(connection, &key).await?;
        }
        let is_unscoped = access.conditions(scaffold).next().is_none();
        let is_visible = is_unscoped
            || record.is_some()
            || (change.kind == ChangeKind::Deleted
                && was_in_scope(connection, access, scaffold, &change.old).await);
        if !is_visible {
            return Ok(None);
        }
        let differences = self.differences(connection, scaffold, change).await?;
        let known = row_of(scaffold, [&change.key, &change.old, &change.new]);
        let is_labelled = change.kind != ChangeKind::Updated && change.kind != ChangeKind::Ran;
        let has_same_key = scaffold.key.is_empty() || key_of(scaffold, &change.key).is_some();
        let label =
            match &record {
                Some(record) => record.label(access, scaffold),
                None if is_labelled && has_same_key => known.label(access, scaffold),
                None => scaffold.key_label(&key_of(scaffold, &change.key).unwrap_or_else(|| {
                    Key(change.key.values().map(|part| part.0.clone()).collect())
                })),
            };
        let seen = VisibleChange {
            scaffold,
            kind: change.kind,
            label: Some(label).filter(|_| is_labelled || !change.key.is_empty()),
            key: record.map(|record| record.key(scaffold)),
            differences,
            former_columns: self.former_columns(scaffold, change),
        };
        let is_empty = seen.differences.is_empty() && seen.former_columns.is_empty();
        Ok((change.kind != ChangeKind::Updated || !is_empty).then_some(seen))
    }

    fn former_columns(&self, scaffold: &Scaffold, change: &RecordChange) -> Vec<FormerColumn> {
        let may_name = scaffold.columns.iter().all(|column| !column.hidden);
        let described = change.former_columns(&scaffold.table).into_iter().map(|name| {
            let is_shown = self.access.user.is_admin() && !naming::looks_secret(name);
            let value =
                |values: &ValuesByName| Some(values.get(name).filter(|_| is_shown)?.0.clone());
            FormerColumn {
                name: may_name.then(|| name.into()),
                old: value(&change.old),
                new: value(&change.new),
            }
        });
        described.collect()
    }

    /// The change's own scaffold, or else another on its table.
    fn scaffold_of(&self, change: &RecordChange) -> Option<&'a Scaffold> {
        let fitting = self
            .access
            .scaffolds()
            .filter(|own| own.table.name == change.table && own.shows_history());
        self.through.or_else(|| fitting.min_by_key(|own| own.name != change.scaffold))
    }

    async fn differences(
        &self,
        connection: &mut Connection,
        scaffold: &Scaffold,
        change: &RecordChange,
    ) -> Result<Vec<Difference>, DbError> {
        let mut differences = Vec::new();
        for (at, column) in scaffold.columns.iter().enumerate().take(scaffold.table.columns.len()) {
            let [old, new] = [&change.old, &change.new]
                .map(|values| values.get(&column.name).map(|exact| &exact.0));
            let has_values =
                old != new && [old, new].into_iter().flatten().any(|value| !value.is_null());
            if column.hidden
                || !column.has_history
                || !(has_values || change.withheld.contains(&column.name))
            {
                continue;
            }
            let old =
                self.shown(connection, (scaffold, at), old.filter(|_| !column.secret)).await?;
            let new =
                self.shown(connection, (scaffold, at), new.filter(|_| !column.secret)).await?;
            differences.push(Difference { column: at, old, new });
        }
        Ok(differences)
    }

    async fn shown(
        &self,
        connection: &mut Connection,
        (scaffold, at): (&Scaffold, usize),
        value: Option<&Value>,
    ) -> Result<Option<Value>, DbError> {
        let association = scaffold.columns[at].parent().map(|at| &scaffold.associations[at]);
        let (Some(association), Some(key)) = (
            association.filter(|own| self.access.may_follow(own)),
            value.filter(|own| !own.is_null()),
        ) else {
            return Ok(value.cloned());
        };
        let target = &self.access.catalog[association.target];
        let query = Query::new(self.access, target).among(
            &association.target_columns,
            scaffold,
            &[at],
            &[vec![key.clone()]],
        );
        let parent = query.summaries(connection, Vec::new(), &[]).await.unwrap_or_default().pop();
        Ok(Some(parent.map_or(key.clone(), |(summary, _)| summary.label.into())))
    }
}

/// Some of a row's values under their columns' names.
pub fn named(scaffold: &Scaffold, columns: &[usize], values: &[Value]) -> ValuesByName {
    columns
        .iter()
        .map(|&at| (scaffold.table.columns[at].name.clone(), ExactJson(values[at].clone())))
        .collect()
}

/// None where the key has other columns now.
pub fn key_of(scaffold: &Scaffold, values: &ValuesByName) -> Option<Key> {
    let parts = scaffold
        .key
        .iter()
        .map(|&at| Some(values.get(&scaffold.table.columns[at].name)?.0.clone()));
    parts.collect::<Option<Vec<_>>>().filter(|parts| !parts.is_empty()).map(Key)
}

fn row_of<const N: usize>(scaffold: &Scaffold, sources: [&ValuesByName; N]) -> RecordData {
    let value = |name: &String| {
        sources.iter().find_map(|values| values.get(name)).map(|exact| exact.0.clone())
    };
    RecordData {
        values: scaffold.value_columns().iter().map(|column| value(&column.name).into()).collect(),
        ..RecordData::default()
    }
}

/// Asks the scope about a row that is gone, by standing it in for its table. Any doubt is a no.
async fn was_in_scope(
    connection: &mut Connection,
    access: &Access,
    scaffold: &Scaffold,
    values: &ValuesByName,
) -> bool {
    let (table, mut row) = (&scaffold.table, SelectStatement::new());
    // The first half has no rows. It gives the columns their names and types.
    let mut typed = Query::unscoped(access, scaffold).statement();
    let conditions =
        Vec::from_iter(access.conditions(scaffold).flat_map(|condition| condition.columns(table)));
    for (at, column) in table.columns.iter().enumerate() {
        let value = values.get(&column.name).map(|exact| &exact.0);
        if value.is_none() && conditions.contains(&at) {
            return false;
        }
        typed.expr_as(table.column(at), column.name.clone());
        row.expr(access.dialect().bind(value.unwrap_or(&Value::Null), &column.ty));
    }
    typed.and_where(Expr::cust("1 = 0")).union(UnionType::All, row);
    let mut select = SelectStatement::new();
    select
        .expr(Expr::cust("1"))
        .from_subquery(typed, table.bare_name.clone())
        .cond_where(scope(access, scaffold));
    connection.select(&select).await.is_ok_and(|rows| !rows.is_empty())
}
