//! Notes what a transaction does to each row, until it is time to commit.

use std::io;

use super::conflicts::is_automatic;
use super::keeping::can_be_recreated;
use crate::access::Access;
use crate::config::Permission;
use crate::db::{Assignment, Connection, DbError, ValueSource};
use crate::files;
use crate::files::Spool;
use crate::read::history::named;
use crate::read::{
    CascadedRows, DeleteEffect, Query, RecordData, StoredIn, SubtableRow, surviving_rows,
};
use crate::scaffold::{Scaffold, ScaffoldId};
use crate::state::history::{Authority, ChangeKind, RecordChange, UndoObstacle};
use crate::value::{ExactJson, Key, Value};
use crate::write::WriteError;
use crate::write::draft::PendingWrite;
use crate::write::save::permission_to_save;

/// How many keys one statement asks about.
const BATCH: usize = 200;

#[derive(Default)]
pub struct Journal {
    pub changes: Spool<RecordChange>,
    pub obstacle: Option<UndoObstacle>,
    /// The action link that is running, and the set that is being undone.
    pub action: Option<String>,
    pub undoes: Option<String>,
    /// Whether there is anything that an undo could put back.
    pub has_values: bool,
    next_position: u64,
    /// What rows had before they were moved out of each other's way, which is no change of its own.
    aside: Vec<(ScaffoldId, Key, Assignment)>,
}

/// A row before and after. One that is new has no `old`, and one that is gone no `new`.
#[derive(Clone, Copy)]
pub struct Written<'a> {
    pub scaffold: &'a Scaffold,
    pub old: Option<&'a RecordData>,
    pub new: Option<&'a RecordData>,
}

/// A record that has just been deleted, with all that was found out beforehand.
pub struct Deletion<'a> {
    pub scaffold: &'a Scaffold,
    pub record: &'a RecordData,
    pub stored_in: &'a StoredIn,
    /// None where it was too large to keep.
    pub cascade: Option<CascadedRows<'a>>,
}

impl Journal {
    /// Comes just before a draft is written. Its rows are noted first, so it takes its place now.
    pub async fn expect(
        &mut self,
        connection: &mut Connection,
        draft: &mut PendingWrite<'_>,
    ) -> Result<(), DbError> {
        draft.position = self.take_position();
        let is_replaced = |(at, _): &(usize, u64)| draft.changes.contains_key(at);
        if draft.scaffold.has_history && draft.old.unloaded.iter().any(is_replaced) {
            Query::for_written(draft.writer.access, draft.scaffold)
                .complete(connection, &mut draft.old)
                .await?;
        }
        Ok(())
    }

    pub fn moves_aside(&mut self, scaffold: &Scaffold, record: &RecordData, column: usize) {
        self.aside.push((
            scaffold.id,
            record.key(scaffold),
            (column, record.values[column].clone()),
        ));
    }

    pub fn saved(&mut self, draft: &PendingWrite, stored: &RecordData) -> io::Result<()> {
        let (scaffold, mut stored) = (draft.scaffold, stored.clone());
        for (at, _) in stored.unloaded.extract_if(.., |(at, _)| draft.changes.contains_key(at)) {
            stored.values[at] = draft.value(at).clone();
        }
        let (mut old, key) = (draft.old.clone(), draft.old.key(scaffold));
        for (.., (at, value)) in
            self.aside.extract_if(.., |(id, own, _)| (*id, &*own) == (scaffold.id, &key))
        {
            old.values[at] = value;
        }
        // A secret that was given counts as changed, or the history would confirm a guess.
        for &at in draft.changes.keys().filter(|&&at| scaffold.columns[at].secret) {
            old.values[at] = Value::BrokenText(Vec::new());
        }
        let written =
            Written { scaffold, old: Some(&old).filter(|old| !old.is_new), new: Some(&stored) };
        let permission = permission_to_save(draft.old.is_new);
        let Some(mut change) =
            self.describe(written, authority(draft.writer.access, permission, scaffold))
        else {
            return Ok(());
        };
        let is_given = |name: &str| draft.given.keys().any(|&at| scaffold.columns[at].name == name);
        change.derived = change.old.keys().filter(|name| !is_given(name)).cloned().collect();
        self.changes.push(&RecordChange { position: draft.position, ..change })
    }

    /// Comes just after the delete. An undo goes backwards, so the record is noted last.
    pub async fn deleted(
        &mut self,
        connection: &mut Connection,
        access: &Access,
        Deletion { scaffold, record, stored_in, cascade }: Deletion<'_>,
    ) -> Result<(), WriteError> {
        self.obstacle = self.obstacle.or(cascade.is_none().then_some(UndoObstacle::TooLarge));
        let mut cascade = cascade.unwrap_or_default();
        for rows in batches(&cascade.detached) {
            self.cascaded(connection, access, rows, DeleteEffect::Detached).await?;
        }
        cascade.deleted.reverse();
        for rows in batches(&cascade.deleted) {
            self.cascaded(connection, access, rows, DeleteEffect::Deleted).await?;
        }
        if matches!(stored_in, StoredIn::UnreadableSubtable) {
            self.obstacle = self.obstacle.or(Some(UndoObstacle::Partial));
        }
        let position = self.take_position();
        let written = Written { scaffold, old: Some(record), new: None };
        if let Some(change) =
            self.describe(written, authority(access, Permission::Delete, scaffold))
        {
            let subtable =
                stored_in.subtable().and_then(|row| self.describe_subtable(scaffold, row));
            self.changes.push(&RecordChange { position, subtable, ..change })?;
        }
        Ok(())
    }

    /// Notes what a trigger did to a row in place of deleting it.
    pub fn kept(&mut self, access: &Access, written: Written) -> io::Result<()> {
        let position = self.take_position();
        let authority = authority(access, Permission::Delete, written.scaffold);
        let Some(change) = self.describe(written, authority) else {
            return Ok(());
        };
        let derived = change.old.keys().cloned().collect();
        self.changes.push(&RecordChange { position, derived, ..change })
    }

    /// Only the columns that the subtable adds. The parent's settings decide what is kept of the rest.
    fn describe_subtable(
        &mut self,
        parent: &Scaffold,
        row: &SubtableRow,
    ) -> Option<Box<RecordChange>> {
        let written = Written { scaffold: &row.scaffold, old: Some(&row.record), new: None };
        let mut change = self.describe(written, Authority::Database)?;
        change.old.retain(|name, _| parent.table.position(name).is_none());
        change.withheld.retain(|name| parent.table.position(name).is_none());
        Some(Box::new(change))
    }

    /// `values` are those of the record that the statement was for, or none.
    pub fn ran(&mut self, scaffold: &Scaffold, values: &[Value]) -> io::Result<()> {
        self.obstacle = Some(UndoObstacle::Sql);
        if !scaffold.has_history {
            return Ok(());
        }
        let key = named(scaffold, if values.is_empty() { &[] } else { &scaffold.key }, values);
        let position = self.take_position();
        self.changes.push(&RecordChange { position, kind: ChangeKind::Ran, key, ..start(scaffold) })
    }

    pub fn note(&mut self, written: Written, authority: Authority) -> io::Result<()> {
        let position = self.take_position();
        self.describe(written, authority)
            .map_or(Ok(()), |change| self.changes.push(&RecordChange { position, ..change }))
    }

    /// Notes what became of rows of one table that a delete was expected to reach. They are read
    /// again, since a default, a trigger or a key that is not enforced can change the outcome.
    async fn cascaded(
        &mut self,
        connection: &mut Connection,
        access: &Access,
        rows: &[(&Scaffold, RecordData)],
        expected: DeleteEffect,
    ) -> Result<(), WriteError> {
        let scaffold = rows[0].0;
        let mut survivors = Vec::new();
        if !scaffold.key.is_empty() {
            let keys = Vec::from_iter(rows.iter().map(|(_, row)| row.pick(&scaffold.key)));
            survivors = surviving_rows(connection, access, scaffold, &keys).await?;
        }
        for (_, old) in rows {
            let has_its_key = |new: &&RecordData| {
                scaffold.key.iter().all(|&part| new.values[part] == old.values[part])
            };
            match survivors.iter().find(has_its_key) {
                None if expected == DeleteEffect::Detached => {
                    self.obstacle = self.obstacle.or(Some(UndoObstacle::Partial));
                }
                new => self.note(Written { scaffold, old: Some(old), new }, Authority::Database)?,
            }
        }
        Ok(())
    }

    /// None where there is nothing to keep.
    fn describe(
        &mut self,
        Written { scaffold, old, new }: Written,
        authority: Authority,
    ) -> Option<RecordChange> {
        if !scaffold.has_history
            || !scaffold.table.can_roll_back
            || (scaffold.key.is_empty() && new.is_some())
        {
            self.obstacle = self.obstacle.or(Some(UndoObstacle::Partial));
        }
        let (kind, row) = match (old, new) {
            _ if !scaffold.has_history => return None,
            (Some(_), Some(new)) => (ChangeKind::Updated, new),
            (Some(old), None) => (ChangeKind::Deleted, old),
            (None, new) => (ChangeKind::Created, new?),
        };
        let mut change = RecordChange {
            kind,
            authority,
            key: named(scaffold, &scaffold.key, &row.values),
            ..start(scaffold)
        };
        for at in 0..scaffold.table.columns.len() {
            if [old, new].into_iter().flatten().all(|row| row.unloaded_size(at).is_none()) {
                add_column(&mut change, scaffold, at, [old, new].map(|row| Some(&row?.values[at])));
            }
        }
        let is_empty = change.old.is_empty() && change.withheld.is_empty();
        if kind == ChangeKind::Deleted && !can_be_recreated(scaffold) {
            self.obstacle = self.obstacle.or(Some(UndoObstacle::Partial));
        }
        let is_kept =
            |name: &String| scaffold.any_column(name).is_ok_and(|at| !is_automatic(scaffold, at));
        self.has_values |= kind != ChangeKind::Updated || change.old.keys().any(is_kept);
        if kind == ChangeKind::Updated && !is_empty {
            add_timestamps(&mut change, scaffold, row);
        }
        (kind != ChangeKind::Updated || !is_empty).then_some(change)
    }

    fn take_position(&mut self) -> u64 {
        self.next_position += 1;
        self.next_position
    }
}

/// The rows in their order, in runs that are each of one table and small enough for one statement.
fn batches<'r, 's>(
    rows: &'r [(&'s Scaffold, RecordData)],
) -> Vec<&'r [(&'s Scaffold, RecordData)]> {
    rows.chunk_by(|one, next| one.0.id == next.0.id).flat_map(|run| run.chunks(BATCH)).collect()
}

fn start(scaffold: &Scaffold) -> RecordChange {
    RecordChange {
        scaffold: scaffold.name.clone(),
        table: scaffold.table.name.clone(),
        ..RecordChange::default()
    }
}

fn add_column(
    change: &mut RecordChange,
    scaffold: &Scaffold,
    at: usize,
    [old, new]: [Option<&Value>; 2],
) {
    let (column, is_null) =
        (&scaffold.columns[at], [old, new].into_iter().flatten().all(Value::is_null));
    match column.has_history && !column.secret {
        _ if old == new => {}
        false if !is_null => change.withheld.push(column.name.clone()),
        _ => {
            change.old.extend(old.map(|value| (column.name.clone(), ExactJson(value.clone()))));
            change.new.extend(new.map(|value| (column.name.clone(), ExactJson(value.clone()))));
            let paths = old
                .filter(|_| column.field.shape.holds_files())
                .and_then(|old| column.items(&old.text()));
            let paths = paths.into_iter().flatten().filter(|path| files::is_own(path));
            change.files.extend(paths.map(|path| (column.name.clone(), path)));
        }
    }
}

/// Two writes in one second leave a timestamp as it was, and an undo must then leave it too.
fn add_timestamps(change: &mut RecordChange, scaffold: &Scaffold, row: &RecordData) {
    for (at, column) in scaffold.table.columns.iter().enumerate() {
        if (scaffold.updated_at == Some(at) || column.fill == ValueSource::OnUpdate)
            && scaffold.columns[at].has_history
        {
            for values in [&mut change.old, &mut change.new] {
                values
                    .entry(column.name.clone())
                    .or_insert_with(|| ExactJson(row.values[at].clone()));
            }
        }
    }
}

fn authority(access: &Access, permission: Permission, scaffold: &Scaffold) -> Authority {
    if access.may(permission, scaffold) { Authority::Own } else { Authority::Borrowed }
}
