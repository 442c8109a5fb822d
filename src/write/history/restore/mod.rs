//! Writes one change back.
//!
//! What a user wrote goes back through the pipeline, with its hooks. What the database did by a
//! foreign key's rule met no hook on the way out, and meets none on the way back.

mod rings;

use std::collections::HashMap;

use super::UndoOutcome;
use super::conflicts::{scaffold_of, subtable_of};
use super::journal::Written;
use crate::access::Access;
use crate::config::Permission;
use crate::db::{Assignment, DbError, NewRows, ValueSource};
use crate::read::history::key_of;
use crate::read::{DeleteImpact, RecordData, StoredIn, rows_by_key};
use crate::scaffold::{Scaffold, naming};
use crate::state::history::{Authority, ChangeKind, ChangeSet, RecordChange};
use crate::state::random_token;
use crate::value::{ExactJson, Key, Problem, TypeKind};
use crate::write::draft::{PendingWrite, SubtableValues};
use crate::write::references::hidden_parent;
use crate::write::{Refused, UnitOfWork, WriteError, Writer};

pub struct Restorer<'a> {
    access: &'a Access,
    set: &'a ChangeSet,
    pub undone: UndoOutcome,
    /// By a change's position: the column that was moved out of the way, and what it had.
    aside: HashMap<u64, Assignment>,
}

impl<'a> Restorer<'a> {
    pub fn new(access: &'a Access, set: &'a ChangeSet) -> Self {
        Self { access, set, undone: UndoOutcome::default(), aside: HashMap::new() }
    }

    /// Returns why it was refused, having written nothing.
    pub async fn try_one(
        &mut self,
        unit: &mut UnitOfWork<'_>,
        change: &RecordChange,
    ) -> Result<Option<Refused>, WriteError> {
        let scaffold = scaffold_of(self.access, self.set, change)?.ok_or(WriteError::NotFound)?;
        unit.begin_step().await?;
        let refusal = match self.write_back(unit, &scaffold, change).await {
            Ok(()) => None,
            Err(error @ WriteError::Forbidden(_)) => return Err(error),
            Err(error) => Some(self.refusal(Some((&scaffold, change)), error)?),
        };
        unit.end_step(refusal.is_none()).await?;
        if refusal.is_none() {
            self.note_losses(&scaffold, change);
            if let (Some(subtable), Some(part)) =
                (subtable_of(self.access, change), &change.subtable)
            {
                self.note_losses(subtable, part);
            }
            self.undone.tables.insert(change.table.clone());
            self.access.progress.advance(1);
        }
        Ok(refusal)
    }

    /// Notes the columns whose values could not come back, where the user may know of them.
    fn note_losses(&mut self, scaffold: &Scaffold, change: &RecordChange) {
        if change.kind == ChangeKind::Created || !self.access.may(Permission::Read, scaffold) {
            return;
        }
        let withheld = change.withheld.iter().filter_map(|name| scaffold.find_column(name));
        self.undone.lost.extend(withheld.map(|column| scaffold.columns[column].label.clone()));
        if scaffold.columns.iter().all(|column| !column.hidden) {
            let former = change.former_columns(&scaffold.table);
            self.undone.former_columns.extend(former.into_iter().map(naming::sentence));
        }
    }

    /// It names the record by its key alone, and only one that the user's own permission reached.
    pub fn refusal(
        &self,
        place: Option<(&Scaffold, &RecordChange)>,
        error: WriteError,
    ) -> Result<Refused, WriteError> {
        let any =
            self.access.catalog.any(&self.set.scaffold).or(self.access.catalog.scaffolds().next());
        let Some(scaffold) = place.map(|(own, _)| own).or(any) else {
            return Err(error);
        };
        let key = place
            .filter(|(_, change)| change.authority == Authority::Own)
            .and_then(|(own, change)| key_of(own, &change.key));
        Ok(Refused {
            label: key.map(|key| scaffold.key_label(&key)),
            reasons: error.reasons(scaffold)?,
        })
    }

    async fn write_back(
        &self,
        unit: &mut UnitOfWork<'_>,
        scaffold: &Scaffold,
        change: &RecordChange,
    ) -> Result<(), WriteError> {
        let (writer, values) =
            (Writer { access: self.access, scaffold, params: None }, old_values(scaffold, change));
        if change.kind == ChangeKind::Updated && values.is_empty() {
            return Ok(());
        }
        let mut stored = None;
        if change.kind != ChangeKind::Deleted {
            let mut record = self.load(unit, scaffold, change).await?;
            if let Some((at, value)) = self.aside.get(&change.position) {
                record.values[*at] = value.clone();
            }
            stored = Some(record);
        }
        match (change.kind, change.authority, stored) {
            (ChangeKind::Created, authority, Some(record)) => {
                self.remove(unit, &writer, authority, &record).await
            }
            (_, Authority::Database, stored) => {
                self.write_plainly(unit, scaffold, stored.as_ref(), &values).await
            }
            (_, authority, stored) => {
                if let Some(record) = stored.as_ref().filter(|_| authority == Authority::Own) {
                    writer.permit(unit.connection(), Permission::Update, record).await?;
                }
                let mut draft = PendingWrite::new(
                    &writer,
                    stored.unwrap_or_else(|| RecordData::blank(scaffold)),
                );
                draft.changes.extend(values);
                draft.subtable = self.subtable_values(change);
                if let Some(field) = self.hidden_parent(unit, change, &draft).await? {
                    return Err(WriteError::invalid(Some(field), Problem::NoSuchRecord));
                }
                writer.write_exactly(unit, draft).await.map(drop)
            }
        }
    }

    /// A user cannot point a record at one that they cannot read, by an undo any more than by its form.
    /// An admin can always bring a deleted record back, or it might be lost for good.
    async fn hidden_parent(
        &self,
        unit: &mut UnitOfWork<'_>,
        change: &RecordChange,
        draft: &PendingWrite<'_>,
    ) -> Result<Option<usize>, DbError> {
        if change.authority != Authority::Own || (draft.old.is_new && self.access.user.is_admin()) {
            return Ok(None);
        }
        let columns = Vec::from_iter(draft.changes.keys().copied());
        let values = draft.values();
        hidden_parent(unit.connection(), self.access, draft.scaffold, &values, &columns).await
    }

    fn subtable_values(&self, change: &RecordChange) -> Option<SubtableValues> {
        let subtable = subtable_of(self.access, change)?;
        let values = old_values(subtable, change.subtable.as_ref()?);
        Some(SubtableValues { table: subtable.table.clone(), values })
    }

    async fn load(
        &self,
        unit: &mut UnitOfWork<'_>,
        scaffold: &Scaffold,
        change: &RecordChange,
    ) -> Result<RecordData, WriteError> {
        let key = key_of(scaffold, &change.key).ok_or(WriteError::NotFound)?;
        rows_by_key(unit.connection(), (self.access, scaffold), &[key.0])
            .await?
            .pop()
            .ok_or(WriteError::NotFound)
    }

    /// Whatever still points at it came later, and must not go with it.
    async fn remove(
        &self,
        unit: &mut UnitOfWork<'_>,
        writer: &Writer<'_>,
        authority: Authority,
        record: &RecordData,
    ) -> Result<(), WriteError> {
        let scaffold = writer.scaffold;
        let stored_in = StoredIn::find(unit.connection(), self.access, scaffold, record).await?;
        let storing = stored_in.scaffold(scaffold);
        let fallout =
            DeleteImpact::find(unit.connection(), self.access, storing, stored_in.record(record));
        if !fallout.await?.0.is_empty() {
            return Err(WriteError::Blocked(Problem::InUse));
        }
        if authority == Authority::Own {
            writer.permit(unit.connection(), Permission::Delete, record).await?;
        }
        if authority != Authority::Database {
            return writer.delete(unit, record).await.map_err(WriteError::into_blocked);
        }
        let transaction = unit.connection();
        if !transaction.delete_row(&scaffold.table, &scaffold.key, &record.key(scaffold)).await? {
            return Err(transaction.no_row_written(&scaffold.table).into());
        }
        Ok(unit.journal.note(Written { scaffold, old: Some(record), new: None }, authority)?)
    }

    async fn write_plainly(
        &self,
        unit: &mut UnitOfWork<'_>,
        scaffold: &Scaffold,
        old: Option<&RecordData>,
        values: &[Assignment],
    ) -> Result<(), WriteError> {
        let (connection, mut new) = (unit.connection(), RecordData::blank(scaffold));
        if scaffold.key.is_empty() {
            let (columns, row): (Vec<_>, Vec<_>) =
                values.iter().map(|(at, value)| (*at, value)).unzip();
            let rows = NewRows { table: &scaffold.table, columns: &columns, rows: vec![row] };
            connection.insert_rows(&rows, &[]).await?;
            values.iter().for_each(|(at, value)| new.values[*at] = value.clone());
        } else {
            let key = old.map(|record| record.key(scaffold));
            let Key(key) =
                connection.save_row(&scaffold.table, &scaffold.key, key.as_ref(), values).await?;
            new = rows_by_key(connection, (self.access, scaffold), &[key])
                .await?
                .pop()
                .ok_or(WriteError::NotFound)?;
        }
        Ok(unit.journal.note(Written { scaffold, old, new: Some(&new) }, Authority::Database)?)
    }
}

/// A secret was not kept. Where a record cannot do without one, it gets one that nobody knows.
fn old_values(scaffold: &Scaffold, change: &RecordChange) -> Vec<Assignment> {
    let is_deleted = change.kind == ChangeKind::Deleted;
    let values = scaffold.table.columns.iter().enumerate().filter_map(|(at, column)| {
        let is_computed =
            column.fill == ValueSource::Computed && !(is_deleted && scaffold.key == [at]);
        let needs_secret = is_deleted && scaffold.columns[at].secret && !column.nullable;
        let value = match (change.old.get(&column.name), &column.ty.kind) {
            _ if is_computed => return None,
            (Some(ExactJson(value)), _) => value.clone(),
            (None, TypeKind::Text { max }) if needs_secret => {
                String::from_iter(random_token().chars().take(max.unwrap_or(usize::MAX))).into()
            }
            (None, _) => return None,
        };
        Some((at, value))
    });
    values.collect()
}
