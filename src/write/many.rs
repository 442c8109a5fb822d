//! Creates many records with a few statements, where their rules need no query for each.
//!
//! It only ever says yes or no. After a no, each row goes through the pipeline by itself, which
//! finds out what is wrong with which.

use std::collections::HashMap;

use super::draft::PendingWrite;
use super::history::Written;
use super::unit::UnitOfWork;
use super::{InputValues, WriteError, Writer};
use crate::config::Permission;
use crate::db::{Connection, DbError, NewRows};
use crate::read::{Query, is_taken};
use crate::scaffold::{Column, FieldKind};
use crate::state::history::Authority;
use crate::value::Value;

impl Writer<'_> {
    /// Returns whether all were created. Otherwise none was. A rehearsal creates none, and returns
    /// whether they would be, as far as that takes no write.
    pub async fn import_all(
        &self,
        unit: &mut UnitOfWork<'_>,
        rows: &[&InputValues],
        is_rehearsal: bool,
    ) -> Result<bool, WriteError> {
        let Some(drafts) = self.sound_drafts(unit.connection(), rows).await? else {
            return Ok(false);
        };
        unit.begin_step().await?;
        let tried = async {
            if !is_rehearsal {
                self.insert(unit, &drafts).await?;
            } else if self.has_unchecked_values(&drafts)
                || self.would_clash(unit.connection(), &drafts).await?
            {
                return Ok(false);
            }
            // The references come second, since a row can point at another of these.
            Ok(self.references_hold(unit.connection(), &drafts).await?)
        };
        let is_sound = match tried.await {
            Err(WriteError::Database(DbError::Refused(_) | DbError::NotOneRow(_))) => false,
            outcome => outcome?,
        };
        unit.end_step(is_sound && !is_rehearsal).await.map(|()| is_sound)
    }

    /// Whether a new record needs nothing but its own values, checked by rules that take no query.
    fn is_plain(&self) -> bool {
        let (access, scaffold) = (self.access, self.scaffold);
        let is_plain = |column: &Column| {
            let (entry, chain) = (&column.field, &column.field.chain);
            let conditions = [&chain.value, &chain.show_if, &chain.required_if, &chain.disabled_if];
            let is_chained =
                conditions.iter().any(|script| script.is_some()) || !chain.form_ui_if.is_empty();
            let is_queried = entry.offer.query.is_some() || entry.offer.condition.is_some();
            let is_special = entry.ui.required || entry.shape == FieldKind::Password;
            !is_chained && !is_queried && !is_special && column.rules.unique_within.is_none()
        };
        scaffold.table.takes_many_rows()
            && scaffold.columns.iter().all(is_plain)
            && access.may(Permission::Create, scaffold)
            && !access.has_hooks(scaffold)
            && !scaffold.is_confined()
            && access.conditions(scaffold).next().is_none()
            && scaffold.table.is_unique(&scaffold.key)
    }

    async fn sound_drafts(
        &self,
        connection: &mut Connection,
        rows: &[&InputValues],
    ) -> Result<Option<Vec<PendingWrite<'_>>>, WriteError> {
        if !self.is_plain() {
            return Ok(None);
        }
        let mut start = self.new_draft(connection).await?;
        start.stamp(connection).await?;
        let columns = 0..self.scaffold.table.columns.len();
        let takes = Vec::from_iter(columns.map(|at| {
            let column = &self.scaffold.columns[at];
            let has_field = column.is_typable() && self.scaffold.field_for(true, at).is_some();
            let is_upload = column.field.shape.holds_files() && !column.ty.kind.is_binary();
            (has_field && !is_upload)
                || (self.scaffold.table.columns[at].is_writable() && self.is_carried_over(at))
        }));
        let sound = rows.iter().map(|inputs| {
            let mut draft = PendingWrite::new(self, start.old.clone());
            (draft.changes, draft.given) = (start.changes.clone(), start.given.clone());
            for (at, input) in inputs.iter().filter(|(at, input)| !self.is_left_out(*at, input)) {
                takes[*at].then(|| draft.give(*at, input, *at))?;
            }
            draft.check_rules();
            (draft.problems.is_empty() && !draft.changes.is_empty()).then_some(draft)
        });
        Ok(sound.collect())
    }

    async fn insert(
        &self,
        unit: &mut UnitOfWork<'_>,
        drafts: &[PendingWrite<'_>],
    ) -> Result<(), WriteError> {
        for alike in drafts.chunk_by(|one, next| one.changes.keys().eq(next.changes.keys())) {
            let columns = Vec::from_iter(alike[0].changes.keys().copied());
            let rows = alike.iter().map(|draft| draft.changes.values().collect()).collect();
            let new = NewRows { table: &self.scaffold.table, columns: &columns, rows };
            let (scaffold, (connection, journal)) = (self.scaffold, unit.with_journal());
            let returned: &[usize] = if scaffold.has_history { &scaffold.key } else { &[] };
            let keys = connection.insert_rows(&new, returned).await?;
            if scaffold.has_history {
                let keys = Vec::from_iter(keys.into_iter().map(|key| key.0));
                let query = self.query().with_values(&scaffold.key, &keys);
                let records = query.whole_records(connection, &[]).await?;
                if records.len() != keys.len() {
                    return Err(DbError::NotOneRow(records.len() as u64).into());
                }
                for stored in records {
                    let written = Written { scaffold, old: None, new: Some(&stored) };
                    journal.note(written, Authority::Own)?;
                }
            }
        }
        Ok(())
    }

    /// Whether a rehearsal has to ask the database about a value, which it does row by row.
    fn has_unchecked_values(&self, drafts: &[PendingWrite]) -> bool {
        let mut columns = drafts.iter().flat_map(|draft| draft.changes.keys());
        columns.any(|&column| self.scaffold.table.columns[column].ty.is_checked_by_database())
    }

    /// Whether a unique index would refuse one of them for a row that is there already.
    async fn would_clash(
        &self,
        connection: &mut Connection,
        drafts: &[PendingWrite<'_>],
    ) -> Result<bool, DbError> {
        for columns in self.scaffold.table.unique_sets() {
            let rows = distinct(drafts, columns);
            if is_taken(connection, (self.access, self.scaffold), columns, &rows).await? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether every foreign key points at a record that the user can see.
    async fn references_hold(
        &self,
        connection: &mut Connection,
        drafts: &[PendingWrite<'_>],
    ) -> Result<bool, DbError> {
        let (access, scaffold) = (self.access, self.scaffold);
        for association in
            scaffold.columns.iter().flat_map(Column::parents).map(|at| &scaffold.associations[at])
        {
            let (target, rows) =
                (&access.catalog[association.target], distinct(drafts, &association.owner_columns));
            let is_countable = association.scope.is_none()
                && association.owner_type.is_none()
                && target.table.is_unique(&association.target_columns)
                && access.may_follow(association);
            let found = Query::new(access, target).among(
                &association.target_columns,
                scaffold,
                &association.owner_columns,
                &rows,
            );
            if !rows.is_empty()
                && (!is_countable || found.count(connection).await? != rows.len() as u64)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The values that the drafts have in some columns, less those with a NULL.
fn distinct(drafts: &[PendingWrite], columns: &[usize]) -> Vec<Vec<Value>> {
    let rows = drafts
        .iter()
        .map(|draft| Vec::from_iter(columns.iter().map(|&at| draft.value(at).clone())));
    let set = rows.filter(|row| !row.iter().any(Value::is_null));
    let named =
        set.map(|row| (Vec::from_iter(row.iter().map(|value| value.text().into_owned())), row));
    HashMap::<_, _>::from_iter(named).into_values().collect()
}
