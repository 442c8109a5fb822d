//! Frees the changes of an undo that are each waiting for another.

use super::{Restorer, old_values};
use crate::db::DbError;
use crate::files::Spool;
use crate::read::{RecordData, highest};
use crate::scaffold::{Column, Scaffold};
use crate::state::history::{Authority, ChangeKind, RecordChange};
use crate::value::{ExactJson, TypeKind, Value};
use crate::write::draft::PendingWrite;
use crate::write::history::conflicts::scaffold_of;
use crate::write::{UnitOfWork, WriteError, Writer};

impl Restorer<'_> {
    /// Breaks rings. Rows that point at each other come back with NULL, and get their parents
    /// afterwards. Rows that swap a unique number first move out of each other's way.
    pub async fn loosen(
        &mut self,
        unit: &mut UnitOfWork<'_>,
        changes: Spool<RecordChange>,
    ) -> Result<Spool<RecordChange>, WriteError> {
        let mut loosened = Spool::default();
        for change in changes.into_items()? {
            let mut change = change?;
            let scaffold =
                scaffold_of(self.access, self.set, &change)?.ok_or(WriteError::NotFound)?;
            let later = match change.kind {
                // Taking its parents out must not get it past the check on them.
                ChangeKind::Deleted if self.has_hidden_parent(unit, &scaffold, &change).await? => {
                    None
                }
                ChangeKind::Deleted => without_parents(&scaffold, &mut change),
                ChangeKind::Updated => {
                    self.move_aside(unit, &scaffold, &change).await.map(|()| None)?
                }
                _ => None,
            };
            [Some(change), later].iter().flatten().try_for_each(|change| loosened.push(change))?;
        }
        Ok(loosened)
    }

    async fn has_hidden_parent(
        &self,
        unit: &mut UnitOfWork<'_>,
        scaffold: &Scaffold,
        deletion: &RecordChange,
    ) -> Result<bool, DbError> {
        let writer = Writer { access: self.access, scaffold, params: None };
        let mut draft = PendingWrite::new(&writer, RecordData::blank(scaffold));
        draft.changes.extend(old_values(scaffold, deletion));
        Ok(self.hidden_parent(unit, deletion, &draft).await?.is_some())
    }

    async fn move_aside(
        &mut self,
        unit: &mut UnitOfWork<'_>,
        scaffold: &Scaffold,
        change: &RecordChange,
    ) -> Result<(), WriteError> {
        let is_number = |at: &usize| {
            let (column, mut sets) = (&scaffold.columns[*at], scaffold.table.unique_sets());
            let is_free = column.is_stored()
                && !scaffold.key.contains(at)
                && matches!(column.ty.kind, TypeKind::Integer { .. });
            is_free && sets.any(|set| set.contains(at))
        };
        let Some(at) = old_values(scaffold, change).into_iter().map(|(at, _)| at).find(is_number)
        else {
            return Ok(());
        };
        let record = self.load(unit, scaffold, change).await?;
        let free = highest(unit.connection(), (self.access, scaffold), at)
            .await?
            .max(self.set.size.into())
            + 1;
        let key = record.key(scaffold);
        unit.connection()
            .save_row(&scaffold.table, &scaffold.key, Some(&key), &[(at, free.into())])
            .await?;
        self.aside.insert(change.position, (at, record.values[at].clone()));
        Ok(())
    }
}

/// Takes the parents that may be NULL out of a deleted row, and returns the change that puts them back.
fn without_parents(scaffold: &Scaffold, change: &mut RecordChange) -> Option<RecordChange> {
    let mut later = RecordChange {
        kind: ChangeKind::Updated,
        authority: Authority::Database,
        old: Default::default(),
        withheld: Vec::new(),
        ..change.clone()
    };
    let parts = scaffold
        .columns
        .iter()
        .flat_map(Column::parents)
        .flat_map(|at| &scaffold.associations[at].owner_columns);
    for column in
        parts.filter(|at| !scaffold.key.contains(at)).map(|&at| &scaffold.table.columns[at])
    {
        if let Some(value) = change
            .old
            .get_mut(&column.name)
            .filter(|own| column.nullable && !own.0.is_null() && !scaffold.key.is_empty())
        {
            later.old.insert(column.name.clone(), std::mem::replace(value, ExactJson(Value::Null)));
        }
    }
    (!later.old.is_empty()).then_some(later)
}
